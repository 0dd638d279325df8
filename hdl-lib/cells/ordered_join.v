// The best pair of two stretches of a stream, one right after the other: it is within one of them,
// or has its a in the older and its b in the newer.
// Latency 2. Three comparators.
module rhomon_cell_ordered_join #(
  parameter WIDTH   = 16,
  parameter A_WIDTH = WIDTH,
  parameter B_WIDTH = WIDTH
) (
  input  wire               clk,
  input  wire [A_WIDTH-1:0] older_a,
  input  wire [WIDTH-1:0]   older_pair,
  input  wire [B_WIDTH-1:0] newer_b,
  input  wire [WIDTH-1:0]   newer_pair,
  output wire [WIDTH-1:0]   q
);

  wire [WIDTH-1:0] across, inside_one;
  reg  [WIDTH-1:0] across_q;

  rhomon_cell_ordered_pair #(.WIDTH(WIDTH), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH)) u_across (
    .a(older_a), .b(newer_b), .q(across)
  );

  always @(posedge clk) across_q <= across;

  rhomon_cell_pick #(.WIDTH(WIDTH)) u_inside (
    .clk(clk), .a(older_pair), .b(newer_pair), .q(inside_one)
  );
  rhomon_cell_pick #(.WIDTH(WIDTH)) u_best (.clk(clk), .a(across_q), .b(inside_one), .q(q));

endmodule
