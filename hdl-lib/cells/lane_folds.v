// For each lane of a beat, the join of the lanes up to it and the join of the lanes from it on, after
// Sklansky. Each level merges groups of lanes in pairs. If BACKWARD, lane 0 counts as the newest.
// Latency clog2(LANES) joins. LANES * (clog2(LANES) - 1) + 1 joins.
module rhomon_cell_lane_folds #(
  parameter       WIDTH    = 16,
  parameter       LANES    = 2,
  parameter [0:0] MIN      = 0,
  parameter [0:0] UNTIL    = 0,
  parameter [0:0] BACKWARD = 0
) (
  input  wire                   clk,
  input  wire [LANES*WIDTH-1:0] d,
  output wire [LANES*WIDTH-1:0] prefixes,
  output wire [LANES*WIDTH-1:0] suffixes
);

  localparam LEVELS = $clog2(LANES);
  localparam STEP   = UNTIL ? 2 : 1;  // the latency of a join

  genvar level, lane;
  generate
    for (level = 0; level <= LEVELS; level = level + 1) begin : g_level
      wire [WIDTH-1:0] prefix [0:LANES-1];  // within groups of 2^level lanes
      wire [WIDTH-1:0] suffix [0:LANES-1];

      for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
        localparam FIRST = lane >> level << level;
        localparam UPPER = FIRST + (1 << level) / 2;  // the first lane of the group's upper half

        if (level == 0) begin : g_input
          assign prefix[lane] = d[lane*WIDTH +: WIDTH];
          assign suffix[lane] = d[lane*WIDTH +: WIDTH];
        end else if (lane >= UPPER) begin : g_upper
          wire [WIDTH-1:0] low  = g_level[level-1].prefix[UPPER-1];
          wire [WIDTH-1:0] high = g_level[level-1].prefix[lane];

          rhomon_cell_join #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL)) u_prefix (
            .clk(clk), .older(BACKWARD ? high : low), .newer(BACKWARD ? low : high), .q(prefix[lane])
          );
          rhomon_cell_shift #(.WIDTH(WIDTH), .LENGTH(STEP)) u_suffix (
            .clk(clk), .enable(1'b1), .d(g_level[level-1].suffix[lane]), .q(suffix[lane])
          );
        end else begin : g_lower
          rhomon_cell_shift #(.WIDTH(WIDTH), .LENGTH(STEP)) u_prefix (
            .clk(clk), .enable(1'b1), .d(g_level[level-1].prefix[lane]), .q(prefix[lane])
          );

          if (lane == FIRST) begin : g_whole
            assign suffix[lane] = prefix[FIRST+(1<<level)-1];
          end else begin : g_part
            wire [WIDTH-1:0] low  = g_level[level-1].suffix[lane];
            wire [WIDTH-1:0] high = g_level[level-1].suffix[UPPER];

            rhomon_cell_join #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL)) u_suffix (
              .clk(clk), .older(BACKWARD ? high : low), .newer(BACKWARD ? low : high),
              .q(suffix[lane])
            );
          end
        end

        if (level == LEVELS) begin : g_output
          assign prefixes[lane*WIDTH +: WIDTH] = prefix[lane];
          assign suffixes[lane*WIDTH +: WIDTH] = suffix[lane];
        end
      end
    end
  endgenerate

endmodule
