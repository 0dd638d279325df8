// In each lane, the join of the last LENGTH words, from 2 to 2 * LANES. Each level joins a window
// with its own earlier copy, which doubles it; the last level overlaps the two to end at LENGTH.
// Words from before clear count as EMPTY.
// Latency clog2(LENGTH) joins. LANES joins a level, and LENGTH - 1 words of registers.
module rhomon_cell_lane_doubling #(
  parameter             WIDTH  = 16,
  parameter             LANES  = 2,
  parameter             LENGTH = 4,
  parameter [0:0]       MIN    = 0,
  parameter [0:0]       UNTIL  = 0,
  parameter [WIDTH-1:0] EMPTY  = 0
) (
  input  wire                   clk,
  input  wire                   clear,
  input  wire                   valid,
  input  wire [LANES*WIDTH-1:0] d,
  output wire [LANES*WIDTH-1:0] q
);

  localparam LEVELS = $clog2(LENGTH);
  localparam STEP   = UNTIL ? 2 : 1;  // the latency of a join

  wire [LANES*WIDTH-1:0] window [0:LEVELS];
  wire [LEVELS-1:0]      clear_at, valid_at;

  assign {window[0], clear_at[0], valid_at[0]} = {d, clear, valid};
  assign q = window[LEVELS];

  genvar level, lane;
  generate
    for (level = 0; level < LEVELS; level = level + 1) begin : g_level
      localparam GROWTH = level + 1 < LEVELS ? 1 << level : LENGTH - (1 << level);

      wire [LANES*WIDTH-1:0] earlier, joined;

      rhomon_cell_lane_earlier #(
        .WIDTH(WIDTH), .LANES(LANES), .SAMPLES(GROWTH), .EMPTY(EMPTY)
      ) u_earlier (
        .clk(clk), .clear(clear_at[level]), .valid(valid_at[level]), .d(window[level]), .q(earlier)
      );

      for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
        rhomon_cell_join #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL)) u_join (
          .clk(clk), .older(earlier[lane*WIDTH +: WIDTH]),
          .newer(window[level][lane*WIDTH +: WIDTH]), .q(joined[lane*WIDTH +: WIDTH])
        );
      end

      assign window[level+1] = joined;

      if (level + 1 < LEVELS) begin : g_control
        rhomon_cell_shift #(.WIDTH(2), .LENGTH(STEP)) u_control (
          .clk(clk), .enable(1'b1), .d({clear_at[level], valid_at[level]}),
          .q({clear_at[level+1], valid_at[level+1]})
        );
      end
    end
  endgenerate

endmodule
