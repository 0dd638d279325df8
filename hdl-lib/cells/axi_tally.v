// How many of the bits are set, and the lowest that is, from a tree over the lanes.
// Latency clog2(LANES).
module rhomon_cell_axi_tally #(
  parameter LANES = 2,
  parameter BITS  = 1  // clog2(LANES)
) (
  input  wire             clk,
  input  wire [LANES-1:0] bits,
  output wire [BITS:0]    count,
  output wire [BITS-1:0]  lowest
);

  genvar level, i;
  generate
    for (level = 0; level <= BITS; level = level + 1) begin : g_level
      for (i = 0; i < LANES >> level; i = i + 1) begin : g_node
        wire [level:0]  sum;
        wire [BITS-1:0] first;

        if (level == 0) begin : g_lane
          localparam integer LANE = i;

          assign {sum, first} = {bits[i], LANE[BITS-1:0]};
        end else begin : g_pair
          wire [level-1:0] low  = g_level[level-1].g_node[2*i].sum;
          wire [level-1:0] high = g_level[level-1].g_node[2*i+1].sum;
          reg  [level:0]   sum_q;
          reg  [BITS-1:0]  first_q;

          always @(posedge clk) begin
            sum_q   <= {1'b0, low} + {1'b0, high};
            first_q <= |low ? g_level[level-1].g_node[2*i].first
                            : g_level[level-1].g_node[2*i+1].first;
          end

          assign {sum, first} = {sum_q, first_q};
        end
      end
    end
  endgenerate

  assign {count, lowest} = {g_level[BITS].g_node[0].sum, g_level[BITS].g_node[0].first};

endmodule
