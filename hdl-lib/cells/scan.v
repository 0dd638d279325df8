// The running maximum of a stream, or its minimum if MIN. It goes on from init after clear, and
// starts anew at a word marked first.
// Latency 1. One comparator, in a loop.
module rhomon_cell_scan #(
  parameter       WIDTH = 16,
  parameter [0:0] MIN   = 0
) (
  input  wire             clk,
  input  wire             clear,
  input  wire [WIDTH-1:0] init,
  input  wire             valid,
  input  wire             first,
  input  wire [WIDTH-1:0] d,
  output reg  [WIDTH-1:0] q
);

  wire d_is_less = $signed(d) < $signed(q);

  always @(posedge clk)
    if (clear)      q <= init;
    else if (valid) q <= first || d_is_less == MIN ? d : q;

endmodule
