// The time within a beat, and how far the present pass's result holds. Times are counted modulo
// 2 ** 32. A pass ends no later than anything falls due, so no due time is ever passed, and the
// wrap does no harm.
// Latency 2 from a limit to step. Three carry chains of 32.
module rhomon_cell_engine_time (
  input  wire        clk,
  input  wire        rst,
  input  wire [31:0] span,
  output wire [31:0] after_span,
  input  wire        start_beat,  // a beat of span samples starts now
  input  wire        start_pass,  // its result holds to the end of the beat,
  input  wire        limit,       // or only until due
  input  wire [31:0] due,
  output wire        is_due,
  output reg  [31:0] step,
  output reg         is_cut,      // step ends before the beat does
  input  wire        advance,     // step samples pass
  input  wire        rewind       // back to the start of the beat, for the next monitor
);

  reg [31:0] now, beat_start, beat_end;
  reg [31:0] left;  // until the end of the beat, or until due
  reg        left_starts, left_limits;

  assign after_span = now + (advance ? step : span);
  assign is_due     = due == now;

  always @(posedge clk) begin
    if (rst)          now <= 32'd0;
    else if (rewind)  now <= beat_start;
    else if (advance) now <= after_span;

    if (start_beat) begin
      beat_start <= now;
      beat_end   <= after_span;
    end

    left        <= (start_pass ? beat_end : due) - now;
    left_starts <= start_pass;
    left_limits <= limit;

    if (rst) begin
      step <= 32'd0;
    end else if (left_starts || (left_limits && left < step)) begin
      step   <= left;
      is_cut <= left_limits;
    end
  end

endmodule
