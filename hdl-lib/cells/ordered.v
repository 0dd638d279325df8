// The best a that is followed by b, in the last LENGTH valid words, at least 4: the maximum of
// min(a[j], b[k]) for j <= k. A stretch of the stream folds to its best a, its best b and its best
// pair, and the stretches are those of the block cell. Of the oldest only a and the pair count.
// An operand has WIDTH bits, or one if it is always infinite. Words from before clear are -inf.
// Latency 8. Fifteen comparators, and 2 * (LENGTH / 2 + 1) pairs of words of RAM.
module rhomon_cell_ordered #(
  parameter WIDTH   = 16,
  parameter A_WIDTH = WIDTH,
  parameter B_WIDTH = WIDTH,
  parameter LENGTH  = 511
) (
  input  wire               clk,
  input  wire               clear,
  input  wire               valid,
  input  wire [A_WIDTH-1:0] a,
  input  wire [B_WIDTH-1:0] b,
  output wire [WIDTH-1:0]   q
);

  localparam BLOCK = LENGTH / 2;

  localparam [WIDTH-1:0]   NO_PAIR = ~({WIDTH{1'b1}} >> 1);
  localparam [A_WIDTH-1:0] NO_A    = NO_PAIR[WIDTH-1 -: A_WIDTH];
  localparam [B_WIDTH-1:0] NO_B    = NO_PAIR[WIDTH-1 -: B_WIDTH];

  // Control, by the number of clocks since its words were at a and b.
  reg  [4:1] clear_q, valid_q, last_q;
  reg  [2:1] first_q;
  reg        first;
  wire       last;

  always @(posedge clk) begin
    clear_q <= {clear_q[3:1], clear};
    valid_q <= {valid_q[3:1], valid};
    last_q  <= {last_q[3:1], last};
    first_q <= {first_q[1], first};
  end

  always @(posedge clk)
    if (clear)      first <= 1'b1;
    else if (valid) first <= last;

  // The suffix of block n-2, ready after 6 clocks.
  wire [A_WIDTH-1:0]       back_a, folded_a, suffix_a;
  wire [B_WIDTH-1:0]       back_b, unused_folded_b;
  wire [WIDTH-1:0]         folded_pair, suffix_pair;
  reg  [A_WIDTH+WIDTH-1:0] folded_before;
  wire                     folded_last;

  rhomon_cell_reverse #(
    .WIDTH(A_WIDTH + B_WIDTH), .LENGTH(BLOCK), .EMPTY({NO_A, NO_B})
  ) u_backwards (
    .clk(clk), .clear(clear), .valid(valid), .d({a, b}), .last(last), .q({back_a, back_b})
  );
  rhomon_cell_ordered_fold #(.WIDTH(WIDTH), .A_WIDTH(B_WIDTH), .B_WIDTH(A_WIDTH)) u_suffix (
    .clk(clk), .valid(valid_q[2]), .first(first_q[2]), .a(back_b), .b(back_a),
    .best_a(unused_folded_b), .best_b(folded_a), .best_pair(folded_pair)
  );

  // An even window takes suffixes that are one word shorter.
  always @(posedge clk)
    if (clear_q[4])      folded_before <= {NO_A, NO_PAIR};
    else if (valid_q[4]) folded_before <= folded_last ? {NO_A, NO_PAIR} : {folded_a, folded_pair};

  rhomon_cell_reverse #(
    .WIDTH(A_WIDTH + WIDTH), .LENGTH(BLOCK), .EMPTY({NO_A, NO_PAIR})
  ) u_forwards (
    .clk(clk), .clear(clear_q[4]), .valid(valid_q[4]),
    .d(LENGTH % 2 == 0 ? folded_before : {folded_a, folded_pair}), .last(folded_last),
    .q({suffix_a, suffix_pair})
  );

  // The prefix of block n, ready after 4 clocks, and all of block n-1.
  wire [A_WIDTH-1:0] late_a, prefix_a;
  wire [B_WIDTH-1:0] late_b, prefix_b;
  wire [WIDTH-1:0]   prefix_pair;
  reg  [A_WIDTH-1:0] whole_a;
  reg  [B_WIDTH-1:0] whole_b;
  reg  [WIDTH-1:0]   whole_pair;

  rhomon_cell_shift #(.WIDTH(A_WIDTH + B_WIDTH), .LENGTH(2)) u_late (
    .clk(clk), .enable(1'b1), .d({a, b}), .q({late_a, late_b})
  );
  rhomon_cell_ordered_fold #(.WIDTH(WIDTH), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH)) u_prefix (
    .clk(clk), .valid(valid_q[2]), .first(first_q[2]), .a(late_a), .b(late_b),
    .best_a(prefix_a), .best_b(prefix_b), .best_pair(prefix_pair)
  );

  // The prefix has its a a clock before the rest.
  reg [A_WIDTH-1:0] ended_a;

  always @(posedge clk) ended_a <= prefix_a;

  always @(posedge clk)
    if (clear_q[4])                   {whole_a, whole_b, whole_pair} <= {NO_A, NO_B, NO_PAIR};
    else if (valid_q[4] && last_q[4]) {whole_a, whole_b, whole_pair} <= {ended_a, prefix_b, prefix_pair};

  // Those two together, ready after 6 clocks, and then the window.
  wire [B_WIDTH-1:0] either_b;
  reg  [B_WIDTH-1:0] recent_b;
  wire [WIDTH-1:0]   recent_pair;

  rhomon_cell_pick #(.WIDTH(B_WIDTH)) u_either (.clk(clk), .a(whole_b), .b(prefix_b), .q(either_b));

  always @(posedge clk) recent_b <= either_b;

  rhomon_cell_ordered_join #(.WIDTH(WIDTH), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH)) u_recent (
    .clk(clk), .older_a(whole_a), .older_pair(whole_pair), .newer_b(prefix_b),
    .newer_pair(prefix_pair), .q(recent_pair)
  );
  rhomon_cell_ordered_join #(.WIDTH(WIDTH), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH)) u_window (
    .clk(clk), .older_a(suffix_a), .older_pair(suffix_pair), .newer_b(recent_b),
    .newer_pair(recent_pair), .q(q)
  );

endmodule
