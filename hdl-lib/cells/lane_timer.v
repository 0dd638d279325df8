// In each lane, whether d was LEVEL in any of the last LENGTH words since clear, with LENGTH more
// than 3 * LANES: q is LEVEL if so. Only the latest such word matters, so a timer counts the beats
// since it came, and a register keeps its lane.
// Latency 3. One counter, and a few gates a lane.
module rhomon_cell_lane_timer #(
  parameter       LANES  = 2,
  parameter       LENGTH = 7,
  parameter [0:0] LEVEL  = 1
) (
  input  wire             clk,
  input  wire             clear,
  input  wire             valid,
  input  wire [LANES-1:0] d,
  output reg  [LANES-1:0] q
);

  localparam BEATS = (LENGTH - 1) / LANES;
  localparam LONG  = (LENGTH - 1) % LANES;  // the lanes below this reach one beat further

  wire [LANES-1:0] hits = LEVEL ? d : ~d;
  wire [LANES-1:0] any_up_to, any_from, reached;
  reg  [LANES-1:0] prefixes, prefixes_q, suffixes, suffixes_q, latest;
  reg  [2:1]       clear_q, valid_q;
  reg  [2:0]       recent;  // bit n: the latest hit was at most BEATS - 1 + n beats ago
  wire             running;

  always @(posedge clk) begin
    {clear_q, valid_q}       <= {clear_q[1], clear, valid_q[1], valid};
    {prefixes, suffixes}     <= {any_up_to, any_from};
    {prefixes_q, suffixes_q} <= {prefixes, suffixes};
    q                        <= LEVEL ? prefixes_q | reached : ~(prefixes_q | reached);
  end

  rhomon_cell_timer #(.LENGTH(BEATS - 1)) u_beats (
    .clk(clk), .clear(clear_q[1]), .valid(valid_q[1]), .d(suffixes[0]), .q(running)
  );

  always @(posedge clk)
    if (valid_q[2] && suffixes_q[0]) latest <= suffixes_q;

  always @(posedge clk)
    if (clear_q[2])      recent <= 3'b000;
    else if (valid_q[2]) recent <= {recent[1:0], 1'b0} | {3{running}};

  genvar lane;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
      localparam FURTHER = lane < LONG ? 1 : 0;

      assign any_up_to[lane] = |hits[lane:0];
      assign any_from[lane]  = |hits[LANES-1:lane];
      assign reached[lane]   = recent[FURTHER]
                               || recent[FURTHER+1] && latest[lane-LONG+FURTHER*LANES];
    end
  endgenerate

endmodule
