// The join of the last LENGTH valid words, at least 2. Each level joins a window with its own
// delayed copy, which doubles it; the last level overlaps the two to end at LENGTH. Words from
// before clear count as EMPTY. Delays of RAM_FROM words or more are in RAM.
// clog2(LENGTH) joins, one after the other, and LENGTH - 1 words of delay.
module rhomon_cell_doubling #(
  parameter             WIDTH    = 16,
  parameter             LENGTH   = 8,
  parameter [0:0]       MIN      = 0,
  parameter [0:0]       UNTIL    = 0,
  parameter [WIDTH-1:0] EMPTY    = 0,
  parameter             RAM_FROM = 17
) (
  input  wire             clk,
  input  wire             clear,
  input  wire             valid,
  input  wire [WIDTH-1:0] d,
  output wire [WIDTH-1:0] q
);

  localparam LEVELS = $clog2(LENGTH);
  localparam STEP   = UNTIL ? 2 : 1;  // the latency of a join

  wire [WIDTH-1:0] window [0:LEVELS];
  wire [LEVELS-1:0] clear_at, valid_at;

  assign {window[0], clear_at[0], valid_at[0]} = {d, clear, valid};
  assign q = window[LEVELS];

  genvar level;
  generate
    for (level = 0; level < LEVELS; level = level + 1) begin : g_level
      localparam GROWTH = level + 1 < LEVELS ? 1 << level : LENGTH - (1 << level);

      wire [WIDTH-1:0] earlier;

      rhomon_cell_history #(
        .WIDTH(WIDTH), .LENGTH(GROWTH), .IN_RAM(GROWTH >= RAM_FROM), .EMPTY(EMPTY)
      ) u_earlier (
        .clk(clk), .clear(clear_at[level]), .valid(valid_at[level]), .d(window[level]), .q(earlier)
      );
      rhomon_cell_join #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL)) u_join (
        .clk(clk), .older(earlier), .newer(window[level]), .q(window[level+1])
      );

      if (level + 1 < LEVELS) begin : g_control
        rhomon_cell_shift #(.WIDTH(2), .LENGTH(STEP)) u_control (
          .clk(clk), .enable(1'b1), .d({clear_at[level], valid_at[level]}),
          .q({clear_at[level+1], valid_at[level+1]})
        );
      end
    end
  endgenerate

endmodule
