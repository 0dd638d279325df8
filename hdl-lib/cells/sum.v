// In each lane, the total so far of the words that are added, less those that are removed. It wraps,
// so it is exact whenever the true total fits. Blank lanes count for nothing. Only the sum of each
// beat goes round the loop. clear and valid come clog2(LANES) + 1 clocks after their beat.
// Latency clog2(LANES) + 2. About LANES * (clog2(LANES) / 2 + 2) adders.
module rhomon_cell_sum #(
  parameter WIDTH = 16,
  parameter LANES = 1
) (
  input  wire                   clk,
  input  wire                   clear,
  input  wire                   valid,
  input  wire [LANES-1:0]       blank,
  input  wire [LANES*WIDTH-1:0] added,
  input  wire [LANES*WIDTH-1:0] removed,
  output wire [LANES*WIDTH-1:0] q
);

  localparam LEVELS = $clog2(LANES);

  reg [WIDTH-1:0] total;  // up to the beat before

  genvar level, lane;
  generate
    for (level = 0; level <= LEVELS; level = level + 1) begin : g_level
      for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
        // The first lane of the upper half of this lane's group of 2^level.
        localparam UPPER = (lane >> level << level) + (1 << level) / 2;

        reg [WIDTH-1:0] prefix;

        if (level == 0) begin : g_change
          always @(posedge clk)
            prefix <= blank[lane] ? {WIDTH{1'b0}}
                                  : added[lane*WIDTH +: WIDTH] - removed[lane*WIDTH +: WIDTH];
        end else if (lane >= UPPER) begin : g_upper
          always @(posedge clk)
            prefix <= g_level[level-1].g_lane[UPPER-1].prefix + g_level[level-1].g_lane[lane].prefix;
        end else begin : g_lower
          always @(posedge clk) prefix <= g_level[level-1].g_lane[lane].prefix;
        end
      end
    end

    for (lane = 0; lane < LANES - 1; lane = lane + 1) begin : g_result
      reg [WIDTH-1:0] result;

      always @(posedge clk) result <= total + g_level[LEVELS].g_lane[lane].prefix;

      assign q[lane*WIDTH +: WIDTH] = result;
    end
  endgenerate

  always @(posedge clk)
    if (clear)      total <= {WIDTH{1'b0}};
    else if (valid) total <= total + g_level[LEVELS].g_lane[LANES-1].prefix;

  assign q[(LANES-1)*WIDTH +: WIDTH] = total;

endmodule
