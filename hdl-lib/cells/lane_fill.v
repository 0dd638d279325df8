// Fills the lanes that hold no word with the latest word, of this beat or of an earlier one. keep
// marks the lanes that hold words, from lane 0 up.
// Latency 2. A multiplexer over the lanes, and one in each.
module rhomon_cell_lane_fill #(
  parameter WIDTH = 16,
  parameter LANES = 2
) (
  input  wire                   clk,
  input  wire [LANES-1:0]       keep,
  input  wire [LANES*WIDTH-1:0] d,
  output reg  [LANES*WIDTH-1:0] q
);

  wire [LANES-1:0]       is_top = keep & ~(keep >> 1);
  reg  [WIDTH-1:0]       top, latest;
  reg  [LANES-1:0]       keep_q;
  reg  [LANES*WIDTH-1:0] d_q;
  integer                lane;

  always @* begin
    top = {WIDTH{1'b0}};
    for (lane = 0; lane < LANES; lane = lane + 1)
      top = top | d[lane*WIDTH +: WIDTH] & {WIDTH{is_top[lane]}};
  end

  always @(posedge clk) begin
    {keep_q, d_q} <= {keep, d};
    if (keep[0]) latest <= top;
  end

  genvar filled;
  generate
    for (filled = 0; filled < LANES; filled = filled + 1) begin : g_lane
      always @(posedge clk)
        q[filled*WIDTH +: WIDTH] <= keep_q[filled] ? d_q[filled*WIDTH +: WIDTH] : latest;
    end
  endgenerate

endmodule
