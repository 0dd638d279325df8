// In each lane, the recurrence q = max(b, min(a, q)). Several such steps are again one such step,
// whose {a, b} is the join of an until taken backwards. So only one step a beat goes round the loop.
// It goes on from init after clear, which is read 2 * clog2(LANES) + 1 clocks later.
// Latency 2 * clog2(LANES) + 3. LANES * (3 * clog2(LANES) / 2 + 2) + 3 comparators.
module rhomon_cell_lane_clamp #(
  parameter WIDTH = 16,
  parameter LANES = 2
) (
  input  wire                   clk,
  input  wire                   clear,
  input  wire [WIDTH-1:0]       init,
  input  wire                   valid,
  input  wire [LANES*WIDTH-1:0] a,
  input  wire [LANES*WIDTH-1:0] b,
  output wire [LANES*WIDTH-1:0] q
);

  localparam PAIR = 2 * WIDTH;

  wire [LANES*PAIR-1:0] pairs, steps, unused_suffixes;
  wire [WIDTH-1:0]      beat_a, beat_b;
  wire [WIDTH-1:0]      so_far;  // up to the beat before
  wire                  late_clear, late_valid;

  rhomon_cell_lane_folds #(.WIDTH(PAIR), .LANES(LANES), .UNTIL(1), .BACKWARD(1)) u_folds (
    .clk(clk), .d(pairs), .prefixes(steps), .suffixes(unused_suffixes)
  );
  rhomon_cell_shift #(.WIDTH(2), .LENGTH(2 * $clog2(LANES))) u_control (
    .clk(clk), .enable(1'b1), .d({clear, valid}), .q({late_clear, late_valid})
  );

  assign {beat_a, beat_b} = steps[(LANES-1)*PAIR +: PAIR];

  rhomon_cell_clamp #(.WIDTH(WIDTH)) u_beats (
    .clk(clk), .clear(late_clear), .init(init), .valid(late_valid), .first(1'b0), .a(beat_a),
    .b(beat_b), .q(so_far)
  );

  genvar lane;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
      reg  [WIDTH-1:0] step_a, step_b, step_b_q;
      wire [WIDTH-1:0] capped;

      assign pairs[lane*PAIR +: PAIR] = {a[lane*WIDTH +: WIDTH], b[lane*WIDTH +: WIDTH]};

      always @(posedge clk) {step_a, step_b, step_b_q} <= {steps[lane*PAIR +: PAIR], step_b};

      rhomon_cell_pick #(.WIDTH(WIDTH), .MIN(1)) u_capped (
        .clk(clk), .a(step_a), .b(so_far), .q(capped)
      );
      rhomon_cell_pick #(.WIDTH(WIDTH)) u_result (
        .clk(clk), .a(step_b_q), .b(capped), .q(q[lane*WIDTH +: WIDTH])
      );
    end
  endgenerate

endmodule
