// Count puts and takes from the clock after rst. On the clock of take n + LENGTH, q is the d of
// put n. That holds for as long as the takes are never ahead of the puts, nor more than SKEW
// behind. One word is followed at a time: that of a put marked follow.
module rhomon_contract_delay #(
  parameter WIDTH  = 16,
  parameter LENGTH = 256,
  parameter SKEW   = 0
) (
  input  wire             clk,
  input  wire             rst,
  input  wire             put,
  input  wire [WIDTH-1:0] d,
  input  wire             take,
  input  wire             follow,
  output wire             due,
  output reg  [WIDTH-1:0] expected
);

  localparam BITS = $clog2(LENGTH + SKEW + 1);

  reg            in_step_q = 1'b0;
  reg            following;
  reg [BITS-1:0] behind;  // puts less takes
  reg [BITS-1:0] ahead;   // takes before the one that is due

  wire in_step = in_step_q;
  wire strays  = take && !put && behind == 0 || put && !take && behind == SKEW;

  always @(posedge clk)
    if (rst) begin
      {in_step_q, following} <= 2'b10;
      behind <= 0;
    end else begin
      in_step_q <= in_step && !strays;
      if (put != take) behind <= put ? behind + 1'b1 : behind - 1'b1;
      if (put && follow) begin
        following <= 1'b1;
        ahead     <= take ? behind + LENGTH - 1'b1 : behind + LENGTH;
        expected  <= d;
      end else if (take) begin
        following <= following && ahead != 0;
        ahead     <= ahead - 1'b1;
      end
    end

  assign due = in_step && following && take && ahead == 0;

endmodule
