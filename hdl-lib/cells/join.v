// The fold of two stretches of a stream, which may overlap: their maximum, or minimum if MIN.
// If UNTIL, a word is a pair {a, b}: the least a of the stretch, and the best b that is reached
// through the a before it.
// Latency 1 and one comparator; if UNTIL, latency 2 and three comparators.
module rhomon_cell_join #(
  parameter       WIDTH = 16,
  parameter [0:0] MIN   = 0,
  parameter [0:0] UNTIL = 0
) (
  input  wire             clk,
  input  wire [WIDTH-1:0] older,
  input  wire [WIDTH-1:0] newer,
  output wire [WIDTH-1:0] q
);

  localparam HALF = WIDTH / 2;

  generate
    if (UNTIL) begin : g_until
      wire [HALF-1:0] older_a, older_b, newer_a, newer_b, least_a, reached_b;
      reg  [HALF-1:0] least_a_q, older_b_q;

      assign {older_a, older_b} = older;
      assign {newer_a, newer_b} = newer;

      rhomon_cell_pick #(.WIDTH(HALF), .MIN(1)) u_least (
        .clk(clk), .a(older_a), .b(newer_a), .q(least_a)
      );
      rhomon_cell_pick #(.WIDTH(HALF), .MIN(1)) u_reached (
        .clk(clk), .a(older_a), .b(newer_b), .q(reached_b)
      );
      always @(posedge clk) {least_a_q, older_b_q} <= {least_a, older_b};

      rhomon_cell_pick #(.WIDTH(HALF)) u_best (
        .clk(clk), .a(older_b_q), .b(reached_b), .q(q[HALF-1:0])
      );
      assign q[WIDTH-1:HALF] = least_a_q;
    end else begin : g_extreme
      rhomon_cell_pick #(.WIDTH(WIDTH), .MIN(MIN)) u_pick (.clk(clk), .a(older), .b(newer), .q(q));
    end
  endgenerate

endmodule
