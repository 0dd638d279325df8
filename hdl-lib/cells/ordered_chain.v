// The ordered cell for a few words, at least 2. For each length up to LENGTH it keeps the best a and
// the best pair, and works them out from those of one word fewer.
// Latency 2. Three comparators for each word but the first.
module rhomon_cell_ordered_chain #(
  parameter WIDTH   = 16,
  parameter A_WIDTH = WIDTH,
  parameter B_WIDTH = WIDTH,
  parameter LENGTH  = 4
) (
  input  wire               clk,
  input  wire               clear,
  input  wire               valid,
  input  wire [A_WIDTH-1:0] a,
  input  wire [B_WIDTH-1:0] b,
  output wire [WIDTH-1:0]   q
);

  localparam [WIDTH-1:0]   NO_PAIR = ~({WIDTH{1'b1}} >> 1);
  localparam [A_WIDTH-1:0] NO_A    = NO_PAIR[WIDTH-1 -: A_WIDTH];

  reg  [B_WIDTH-1:0] b_q;
  reg                clear_q, valid_q;
  wire [A_WIDTH-1:0] best_a    [0:LENGTH];
  wire [WIDTH-1:0]   best_pair [0:LENGTH];

  always @(posedge clk) {b_q, clear_q, valid_q} <= {b, clear, valid};

  assign {best_a[0], best_pair[0]} = {NO_A, NO_PAIR};
  assign q = best_pair[LENGTH];

  genvar words;
  generate
    for (words = 1; words <= LENGTH; words = words + 1) begin : g_words
      reg  [A_WIDTH-1:0] a_n;
      reg  [WIDTH-1:0]   pair_n;
      wire [WIDTH-1:0]   pair;
      wire               a_is_better, pair_is_better;

      rhomon_cell_above #(.WIDTH(A_WIDTH)) u_a (.a(a), .b(best_a[words-1]), .q(a_is_better));
      rhomon_cell_ordered_pair #(.WIDTH(WIDTH), .A_WIDTH(B_WIDTH), .B_WIDTH(A_WIDTH)) u_pair (
        .a(b_q), .b(best_a[words]), .q(pair)
      );
      if (B_WIDTH < WIDTH) begin : g_flag
        assign pair_is_better = !b_q[0];
      end else begin : g_number
        rhomon_cell_above #(.WIDTH(WIDTH)) u_b (.a(b_q), .b(best_pair[words-1]), .q(pair_is_better));
      end

      always @(posedge clk)
        if (clear)      a_n <= ~NO_A;
        else if (valid) a_n <= words == 1 || a_is_better ? ~a : ~best_a[words-1];

      always @(posedge clk)
        if (clear_q)      pair_n <= ~NO_PAIR;
        else if (valid_q) pair_n <= words == 1 || pair_is_better ? ~pair : ~best_pair[words-1];

      assign {best_a[words], best_pair[words]} = ~{a_n, pair_n};
    end
  endgenerate

endmodule
