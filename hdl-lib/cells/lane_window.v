// In each lane, the join of the last LENGTH words, more than 2 * LANES. That window is a suffix of an
// old beat, then whole beats, then a prefix of this beat. With BEATS = (LENGTH - 1) / LANES:
//   whole     is the join of the last BEATS - 1 beats, on the clock of valid and clear;
//   prefixes  are this beat's, one join later;
//   suffixes  are those of BEATS beats ago, one clock less than two joins later.
// Words from before clear count as EMPTY.
// Latency 3 joins. 2 * LANES + 1 joins.
module rhomon_cell_lane_window #(
  parameter             WIDTH  = 16,
  parameter             LANES  = 2,
  parameter             LENGTH = 5,
  parameter [0:0]       MIN    = 0,
  parameter [0:0]       UNTIL  = 0,
  parameter [WIDTH-1:0] EMPTY  = 0
) (
  input  wire                   clk,
  input  wire                   clear,
  input  wire                   valid,
  input  wire [WIDTH-1:0]       whole,
  input  wire [LANES*WIDTH-1:0] prefixes,
  input  wire [LANES*WIDTH-1:0] suffixes,
  output wire [LANES*WIDTH-1:0] q
);

  localparam integer BEATS = (LENGTH - 1) / LANES;
  localparam integer LONG  = (LENGTH - 1) % LANES;  // the lanes below this reach one beat further
  localparam integer BITS  = $clog2(BEATS);
  localparam integer LAST  = BEATS - 1;
  localparam integer STEP  = UNTIL ? 2 : 1;         // the latency of a join

  // The whole beats before this one.
  wire [WIDTH-1:0] previous, near, far;

  rhomon_cell_history #(.WIDTH(WIDTH), .EMPTY(EMPTY)) u_previous (
    .clk(clk), .clear(clear), .valid(valid), .d(whole), .q(previous)
  );
  rhomon_cell_shift #(.WIDTH(WIDTH), .LENGTH(STEP)) u_near (
    .clk(clk), .enable(1'b1), .d(previous), .q(near)
  );

  // The old suffixes, which are EMPTY until BEATS beats have come.
  wire                   late_clear, late_valid;
  reg  [BITS:0]          left;  // counts down to -1
  reg  [LANES*WIDTH-1:0] known;
  wire [LANES*WIDTH-1:0] oldest;

  rhomon_cell_shift #(.WIDTH(2), .LENGTH(2 * STEP - 1)) u_control (
    .clk(clk), .enable(1'b1), .d({clear, valid}), .q({late_clear, late_valid})
  );

  always @(posedge clk)
    if (late_clear)                     left <= LAST[BITS:0];
    else if (late_valid && !left[BITS]) left <= left - 1'b1;

  always @(posedge clk) known <= left[BITS] ? suffixes : {LANES{EMPTY}};

  genvar lane;
  generate
    if (LONG == 0) begin : g_even
      assign far    = near;
      assign oldest = known;
    end else begin : g_uneven
      wire [WIDTH-1:0] before_previous;
      reg              known_clear, known_valid;

      rhomon_cell_history #(.WIDTH(WIDTH), .EMPTY(EMPTY)) u_before (
        .clk(clk), .clear(clear), .valid(valid), .d(previous), .q(before_previous)
      );
      rhomon_cell_join #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL)) u_far (
        .clk(clk), .older(before_previous), .newer(previous), .q(far)
      );

      always @(posedge clk) {known_clear, known_valid} <= {late_clear, late_valid};

      rhomon_cell_lane_earlier #(
        .WIDTH(WIDTH), .LANES(LANES), .SAMPLES(LONG), .EMPTY(EMPTY)
      ) u_oldest (
        .clk(clk), .clear(known_clear), .valid(known_valid), .d(known), .q(oldest)
      );
    end

    for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
      wire [WIDTH-1:0] recent;

      rhomon_cell_join #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL)) u_recent (
        .clk(clk), .older(lane < LONG ? far : near), .newer(prefixes[lane*WIDTH +: WIDTH]),
        .q(recent)
      );
      rhomon_cell_join #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL)) u_window (
        .clk(clk), .older(oldest[lane*WIDTH +: WIDTH]), .newer(recent), .q(q[lane*WIDTH +: WIDTH])
      );
    end
  endgenerate

endmodule
