// A stream of beats, SAMPLES words earlier (1 to LANES): the lanes move up, and the lowest ones come
// from the beat before. Words from before clear count as EMPTY.
// Latency 0. SAMPLES words of registers.
module rhomon_cell_lane_earlier #(
  parameter             WIDTH   = 16,
  parameter             LANES   = 2,
  parameter             SAMPLES = 1,
  parameter [WIDTH-1:0] EMPTY   = 0
) (
  input  wire                   clk,
  input  wire                   clear,
  input  wire                   valid,
  input  wire [LANES*WIDTH-1:0] d,
  output wire [LANES*WIDTH-1:0] q
);

  reg  [SAMPLES*WIDTH-1:0] kept;
  wire [SAMPLES*WIDTH-1:0] latest;

  assign {latest, q} = {d, kept};

  always @(posedge clk)
    if (clear)      kept <= {SAMPLES{EMPTY}};
    else if (valid) kept <= latest;

endmodule
