// From the last word marked first: the best a, the best b, and the best min(a[j], b[k]) for j <= k.
// The best pair is never above the best a, so a new pair is better exactly if its b is.
// Latency 1 for best_a, and 2 for the others. Four comparators.
module rhomon_cell_ordered_fold #(
  parameter WIDTH   = 16,
  parameter A_WIDTH = WIDTH,
  parameter B_WIDTH = WIDTH
) (
  input  wire               clk,
  input  wire               valid,
  input  wire               first,
  input  wire [A_WIDTH-1:0] a,
  input  wire [B_WIDTH-1:0] b,
  output wire [A_WIDTH-1:0] best_a,
  output wire [B_WIDTH-1:0] best_b,
  output wire [WIDTH-1:0]   best_pair
);

  reg  [B_WIDTH-1:0] b_q;
  reg  [WIDTH-1:0]   pair_n;
  reg                valid_q, first_q;
  wire [WIDTH-1:0]   pair;
  wire               is_better;

  always @(posedge clk) {b_q, valid_q, first_q} <= {b, valid, first};

  rhomon_cell_scan #(.WIDTH(A_WIDTH)) u_a (
    .clk(clk), .clear(1'b0), .init({A_WIDTH{1'b0}}), .valid(valid), .first(first), .d(a), .q(best_a)
  );
  rhomon_cell_scan #(.WIDTH(B_WIDTH)) u_b (
    .clk(clk), .clear(1'b0), .init({B_WIDTH{1'b0}}), .valid(valid_q), .first(first_q), .d(b_q),
    .q(best_b)
  );
  rhomon_cell_ordered_pair #(.WIDTH(WIDTH), .A_WIDTH(B_WIDTH), .B_WIDTH(A_WIDTH)) u_pair (
    .a(b_q), .b(best_a), .q(pair)
  );

  generate
    if (B_WIDTH < WIDTH) begin : g_flag
      assign is_better = !b_q[0];
    end else begin : g_number
      rhomon_cell_above #(.WIDTH(WIDTH)) u_better (.a(b_q), .b(best_pair), .q(is_better));
    end
  endgenerate

  always @(posedge clk)
    if (valid_q && (first_q || is_better)) pair_n <= ~pair;

  assign best_pair = ~pair_n;

endmodule
