// In each lane, the running maximum of a stream, or its minimum if MIN. Only the total of each beat
// goes round the loop. It goes on from init after clear, which is read clog2(LANES) clocks later.
// Latency clog2(LANES) + 1. LANES * (clog2(LANES) / 2 + 1) + 1 comparators.
module rhomon_cell_lane_scan #(
  parameter       WIDTH = 16,
  parameter       LANES = 2,
  parameter [0:0] MIN   = 0
) (
  input  wire                   clk,
  input  wire                   clear,
  input  wire [WIDTH-1:0]       init,
  input  wire                   valid,
  input  wire [LANES*WIDTH-1:0] d,
  output wire [LANES*WIDTH-1:0] q
);

  wire [LANES*WIDTH-1:0] prefixes, unused_suffixes;
  wire [WIDTH-1:0]       so_far;  // up to the beat before
  wire                   late_clear, late_valid;

  rhomon_cell_lane_folds #(.WIDTH(WIDTH), .LANES(LANES), .MIN(MIN)) u_folds (
    .clk(clk), .d(d), .prefixes(prefixes), .suffixes(unused_suffixes)
  );
  rhomon_cell_shift #(.WIDTH(2), .LENGTH($clog2(LANES))) u_control (
    .clk(clk), .enable(1'b1), .d({clear, valid}), .q({late_clear, late_valid})
  );
  rhomon_cell_scan #(.WIDTH(WIDTH), .MIN(MIN)) u_beats (
    .clk(clk), .clear(late_clear), .init(init), .valid(late_valid), .first(1'b0),
    .d(prefixes[(LANES-1)*WIDTH +: WIDTH]), .q(so_far)
  );

  genvar lane;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
      rhomon_cell_pick #(.WIDTH(WIDTH), .MIN(MIN)) u_pick (
        .clk(clk), .a(so_far), .b(prefixes[lane*WIDTH +: WIDTH]), .q(q[lane*WIDTH +: WIDTH])
      );
    end
  endgenerate

endmodule
