// The running join of a stream, from the last word marked first. If BACKWARD, each word is older
// than the one before it.
// Latency 1 and one comparator; if UNTIL, latency 2 and three comparators, or four if BACKWARD.
module rhomon_cell_fold #(
  parameter       WIDTH    = 16,
  parameter [0:0] MIN      = 0,
  parameter [0:0] UNTIL    = 0,
  parameter [0:0] BACKWARD = 0
) (
  input  wire             clk,
  input  wire             valid,
  input  wire             first,
  input  wire [WIDTH-1:0] d,
  output wire [WIDTH-1:0] q
);

  localparam HALF = WIDTH / 2;

  generate
    if (UNTIL) begin : g_until
      wire [HALF-1:0] next_a, next_b, least_a, best_b;
      reg  [HALF-1:0] least_a_q;

      assign {next_a, next_b} = d;
      assign q = {least_a_q, best_b};

      rhomon_cell_scan #(.WIDTH(HALF), .MIN(1)) u_least (
        .clk(clk), .clear(1'b0), .init({HALF{1'b0}}), .valid(valid), .first(first), .d(next_a),
        .q(least_a)
      );
      always @(posedge clk) least_a_q <= least_a;

      if (BACKWARD) begin : g_backward
        rhomon_cell_clamp #(.WIDTH(HALF)) u_best (
          .clk(clk), .clear(1'b0), .init({HALF{1'b0}}), .valid(valid), .first(first), .a(next_a),
          .b(next_b), .q(best_b)
        );
      end else begin : g_forward
        reg [HALF-1:0] reached_b;
        reg            valid_q, first_q;
        wire           is_capped;

        // least_a does not have next_a in it yet.
        rhomon_cell_above #(.WIDTH(HALF)) u_capped (.a(next_b), .b(least_a), .q(is_capped));

        always @(posedge clk) begin
          reached_b <= is_capped && !first ? least_a : next_b;
          {valid_q, first_q} <= {valid, first};
        end

        rhomon_cell_scan #(.WIDTH(HALF)) u_best (
          .clk(clk), .clear(1'b0), .init({HALF{1'b0}}), .valid(valid_q), .first(first_q),
          .d(reached_b), .q(best_b)
        );
      end
    end else begin : g_extreme
      rhomon_cell_scan #(.WIDTH(WIDTH), .MIN(MIN)) u_scan (
        .clk(clk), .clear(1'b0), .init({WIDTH{1'b0}}), .valid(valid), .first(first), .d(d), .q(q)
      );
    end
  endgenerate

endmodule
