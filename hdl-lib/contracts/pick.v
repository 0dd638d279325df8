// One clock after a and b, q is the larger of them, or the smaller if MIN.
module rhomon_contract_pick #(
  parameter       WIDTH = 16,
  parameter [0:0] MIN   = 0
) (
  input  wire             clk,
  input  wire [WIDTH-1:0] a,
  input  wire [WIDTH-1:0] b,
  output reg              due = 1'b0,
  output reg  [WIDTH-1:0] expected
);

  always @(posedge clk) begin
    due      <= 1'b1;
    expected <= (MIN ? $signed(a) < $signed(b) : $signed(a) > $signed(b)) ? a : b;
  end

endmodule
