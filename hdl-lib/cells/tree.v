// The join of the last LENGTH valid words, at least 2: a shift register under a pipelined tree.
// Words from before clear count as EMPTY.
// LENGTH - 1 words of registers, and LENGTH - 1 joins in clog2(LENGTH) levels.
module rhomon_cell_tree #(
  parameter             WIDTH  = 16,
  parameter             LENGTH = 8,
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

  localparam LEVELS = $clog2(LENGTH);
  localparam STEP   = UNTIL ? 2 : 1;  // the latency of a join
  localparam GROUP  = 256;            // some tools limit the turns of one generate loop

  genvar level, base, i;
  generate
    for (level = 0; level <= LEVELS; level = level + 1) begin : g_level
      localparam COUNT = ((LENGTH - 1) >> level) + 1;

      wire [WIDTH-1:0] node [0:COUNT-1];  // the newest first

      for (base = 0; base < COUNT; base = base + GROUP) begin : g_group
        for (i = base; i < COUNT && i < base + GROUP; i = i + 1) begin : g_node
          if (level == 0 && i == 0) begin : g_newest
            assign node[0] = d;
          end else if (level == 0) begin : g_tap
            rhomon_cell_history #(.WIDTH(WIDTH), .EMPTY(EMPTY)) u_tap (
              .clk(clk), .clear(clear), .valid(valid), .d(node[i-1]), .q(node[i])
            );
          end else if ((2 * i + 1) << (level - 1) < LENGTH) begin : g_pair
            rhomon_cell_join #(.WIDTH(WIDTH), .MIN(MIN), .UNTIL(UNTIL)) u_join (
              .clk(clk), .older(g_level[level-1].node[2*i+1]), .newer(g_level[level-1].node[2*i]),
              .q(node[i])
            );
          end else begin : g_single
            rhomon_cell_shift #(.WIDTH(WIDTH), .LENGTH(STEP)) u_wait (
              .clk(clk), .enable(1'b1), .d(g_level[level-1].node[2*i]), .q(node[i])
            );
          end
        end
      end
    end
  endgenerate

  assign q = g_level[LEVELS].node[0];

endmodule
