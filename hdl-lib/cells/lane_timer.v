// In each lane, whether d was LEVEL in any of the last LENGTH words since clear, with LENGTH more
// than 3 * LANES: q is LEVEL if so. Only the latest such word matters, so a timer counts the beats
// since it came, and a register keeps its lane.
// Latency 4. One counter, and a few gates a lane.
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
  localparam GROUP = LANES < 4 ? LANES : 4;  // the lanes that one look-up table takes

  localparam [LANES-1:0] ALL    = {LANES{1'b1}};
  localparam [LANES-1:0] FIRSTS = {LANES/GROUP{{GROUP-1{1'b0}}, 1'b1}};  // of the groups

  // Whether any lane up to this one has a hit, or any from it on: in its group, and then in the beat.
  wire [LANES-1:0] hits = LEVEL ? d : ~d;
  reg  [LANES-1:0] group_prefixes, group_suffixes, prefixes, suffixes, prefixes_q, suffixes_q;
  wire [LANES-1:0] groups = group_suffixes & FIRSTS;

  reg  [3:1]       clear_q, valid_q;
  reg  [LANES-1:0] latest;  // the suffixes of the latest beat with a hit
  reg  [2:0]       recent;  // bit n: that was at most BEATS - 1 + n beats ago
  wire             running;

  always @(posedge clk) begin
    {clear_q, valid_q}       <= {clear_q[2:1], clear, valid_q[2:1], valid};
    {prefixes_q, suffixes_q} <= {prefixes, suffixes};
  end

  rhomon_cell_timer #(.LENGTH(BEATS - 1)) u_beats (
    .clk(clk), .clear(clear_q[2]), .valid(valid_q[2]), .d(suffixes[0]), .q(running)
  );

  always @(posedge clk)
    if (valid_q[3] && suffixes_q[0]) latest <= suffixes_q;

  always @(posedge clk)
    if (clear_q[3])      recent <= 3'b000;
    else if (valid_q[3]) recent <= {recent[1:0], 1'b0} | {3{running}};

  genvar lane;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
      localparam FIRST   = lane / GROUP * GROUP;
      localparam FURTHER = lane < LONG ? 1 : 0;

      wire reached = recent[FURTHER] || recent[FURTHER+1] && latest[lane-LONG+FURTHER*LANES];

      always @(posedge clk) begin
        group_prefixes[lane] <= |hits[lane:FIRST];
        group_suffixes[lane] <= |hits[FIRST+GROUP-1:lane];
        prefixes[lane]       <= group_prefixes[lane] || |(groups & ~(ALL << FIRST));
        suffixes[lane]       <= group_suffixes[lane] || |(groups & ALL << FIRST + GROUP);
        q[lane]              <= prefixes_q[lane] || reached ? LEVEL : !LEVEL;
      end
    end
  endgenerate

endmodule
