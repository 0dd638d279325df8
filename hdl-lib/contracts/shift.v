// q is d as it was LENGTH enabled clocks ago, once there have been that many.
module rhomon_contract_shift #(
  parameter WIDTH  = 16,
  parameter LENGTH = 1
) (
  input  wire             clk,
  input  wire             enable,
  input  wire [WIDTH-1:0] d,
  output wire             due,
  output wire [WIDTH-1:0] expected
);

  reg [LENGTH-1:0]       filled_q = 0;
  reg [LENGTH*WIDTH-1:0] words;

  wire [LENGTH-1:0] filled = filled_q;

  always @(posedge clk)
    if (enable) begin
      filled_q <= filled << 1 | 1'b1;
      words    <= words << WIDTH | d;
    end

  assign due      = filled[LENGTH-1];
  assign expected = words[(LENGTH-1)*WIDTH +: WIDTH];

endmodule
