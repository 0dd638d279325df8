// The larger of two signed words, or the smaller if MIN.
// Latency 1. One comparator.
module rhomon_cell_pick #(
  parameter       WIDTH = 16,
  parameter [0:0] MIN   = 0
) (
  input  wire             clk,
  input  wire [WIDTH-1:0] a,
  input  wire [WIDTH-1:0] b,
  output wire [WIDTH-1:0] q
);

  reg [WIDTH-1:0] q_n;
  wire            a_is_above;

  rhomon_cell_above #(.WIDTH(WIDTH)) u_above (.a(a), .b(b), .q(a_is_above));

  always @(posedge clk) q_n <= a_is_above != MIN ? ~a : ~b;

  assign q = ~q_n;

endmodule
