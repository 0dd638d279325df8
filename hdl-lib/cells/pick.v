// The larger of two signed words, or the smaller if MIN.
// Latency 1. One comparator.
module rhomon_cell_pick #(
  parameter       WIDTH = 16,
  parameter [0:0] MIN   = 0
) (
  input  wire             clk,
  input  wire [WIDTH-1:0] a,
  input  wire [WIDTH-1:0] b,
  output reg  [WIDTH-1:0] q
);

  wire a_is_less = $signed(a) < $signed(b);

  always @(posedge clk) q <= a_is_less == MIN ? a : b;

endmodule
