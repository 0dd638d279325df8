// The join of the last LENGTH valid words, at least 4, after van Herk, Gil and Werman. With blocks
// of LENGTH / 2, that window is a suffix of block n-2, all of block n-1 and a prefix of block n.
// Suffixes come from folding each block backwards while the next one arrives, then turning the
// results round again. Words from before clear count as EMPTY.
// Latency 6, or 8 if UNTIL. Two folds, two joins and 2 * (LENGTH / 2 + 1) words of RAM.
module rhomon_cell_block #(
  parameter             WIDTH  = 16,
  parameter             LENGTH = 511,
  parameter [0:0]       MIN    = 0,
  parameter [0:0]       UNTIL  = 0,
  parameter [WIDTH-1:0] EMPTY  = 0
) (
  input  wire             clk,
  input  wire             clear,
  input  wire             valid,
  input  wire [WIDTH-1:0] d,
  output wire [WIDTH-1:0] q
);

  localparam BLOCK = LENGTH / 2;
  localparam STEP  = UNTIL ? 2 : 1;  // the latency of a fold or a join

  // Control, by the number of clocks since its word was at d.
  reg  [4:1] clear_q, valid_q, last_q;
  reg  [3:1] first_q;
  reg        first;
  wire       last;

  always @(posedge clk) begin
    clear_q <= {clear_q[3:1], clear};
    valid_q <= {valid_q[3:1], valid};
    last_q  <= {last_q[3:1], last};
    first_q <= {first_q[2:1], first};
  end

  always @(posedge clk)
    if (clear)      first <= 1'b1;
    else if (valid) first <= last;

  // The suffix of block n-2, ready after 4 + STEP clocks.
  wire [WIDTH-1:0] backwards, folded, suffix;
  reg  [WIDTH-1:0] folded_before;
  wire             folded_last;

  rhomon_cell_reverse #(.WIDTH(WIDTH), .LENGTH(BLOCK), .EMPTY(EMPTY)) u_backwards (
    .clk(clk), .clear(clear), .valid(valid), .d(d), .last(last), .q(backwards)
  );
  rhomon_cell_fold #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL), .BACKWARD(1)) u_suffix (
    .clk(clk), .valid(valid_q[2]), .first(first_q[2]), .d(backwards), .q(folded)
  );

  // An even window takes suffixes that are one word shorter.
  always @(posedge clk)
    if (clear_q[2+STEP])      folded_before <= EMPTY;
    else if (valid_q[2+STEP]) folded_before <= folded_last ? EMPTY : folded;

  rhomon_cell_reverse #(.WIDTH(WIDTH), .LENGTH(BLOCK), .EMPTY(EMPTY)) u_forwards (
    .clk(clk), .clear(clear_q[2+STEP]), .valid(valid_q[2+STEP]),
    .d(LENGTH % 2 == 0 ? folded_before : folded), .last(folded_last), .q(suffix)
  );

  // Block n-1 and the prefix of block n, ready on the same clock.
  wire [WIDTH-1:0] late_d, prefix, recent;
  reg  [WIDTH-1:0] whole;

  rhomon_cell_shift #(.WIDTH(WIDTH), .LENGTH(4 - STEP)) u_late (
    .clk(clk), .enable(1'b1), .d(d), .q(late_d)
  );
  rhomon_cell_fold #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL)) u_prefix (
    .clk(clk), .valid(valid_q[4-STEP]), .first(first_q[4-STEP]), .d(late_d), .q(prefix)
  );

  always @(posedge clk)
    if (clear_q[4])                   whole <= EMPTY;
    else if (valid_q[4] && last_q[4]) whole <= prefix;

  rhomon_cell_join #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL)) u_recent (
    .clk(clk), .older(whole), .newer(prefix), .q(recent)
  );
  rhomon_cell_join #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL)) u_window (
    .clk(clk), .older(suffix), .newer(recent), .q(q)
  );

endmodule
