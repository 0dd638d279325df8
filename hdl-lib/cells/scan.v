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
  output wire [WIDTH-1:0] q
);

  reg [WIDTH-1:0] q_n;
  wire            d_is_above;

  rhomon_cell_above #(.WIDTH(WIDTH)) u_above (.a(d), .b(q), .q(d_is_above));

  always @(posedge clk)
    if (clear)      q_n <= ~init;
    else if (valid) q_n <= first || d_is_above != MIN ? ~d : q_n;

  assign q = ~q_n;

endmodule
