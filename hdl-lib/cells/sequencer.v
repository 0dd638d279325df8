// Plays each step as one short trace: HISTORY recalled samples, the real one, then HORIZON more
// (at least 1), and a clock of rest. Those after the real one are the offered predictions, and then
// the last one again; any beyond HORIZON are taken and dropped. The history is played while the real
// sample is still awaited, so it adds nothing to the time from that sample to its result.
// Latency 1 to valid, is_real and rest. One counter.
module rhomon_cell_sequencer #(
  parameter HISTORY = 0,
  parameter HORIZON = 1
) (
  input  wire clk,
  input  wire rst,
  input  wire in_valid,
  input  wire in_last,
  output reg  ready,
  output reg  recalling,
  output reg  awaiting,
  output reg  valid,
  output reg  is_real,
  output reg  rest
);

  localparam integer BITS        = $clog2(HISTORY > HORIZON ? HISTORY + 1 : HORIZON + 1);
  localparam integer RECALL_FROM = HISTORY - 2;
  localparam integer AHEAD_FROM  = HORIZON - 1;

  reg [BITS:0] left;  // counts down to -1
  reg          ahead;

  wire spent        = left[BITS];
  wire takes_real   = awaiting && in_valid;
  wire plays_ahead  = ahead && !spent && (in_valid || !ready);
  wire ends_step    = ahead && spent && !ready;
  wire starts_await = HISTORY == 0 ? ends_step : recalling && spent;

  always @(posedge clk)
    if (rst)                           left <= {BITS+1{1'b1}};
    else if (awaiting)                 left <= AHEAD_FROM[BITS:0];
    else if (ends_step)                left <= RECALL_FROM[BITS:0];
    else if (recalling || plays_ahead) left <= left - 1'b1;

  always @(posedge clk)
    if (rst) begin
      {recalling, awaiting, ahead, ready} <= 4'b0010;
      {valid, is_real, rest}              <= 3'b001;
    end else begin
      recalling <= HISTORY != 0 && (ends_step || recalling && !spent);
      awaiting  <= starts_await || awaiting && !in_valid;
      ahead     <= takes_real || ahead && !ends_step;
      ready     <= starts_await || ready && !(in_valid && in_last);
      valid     <= recalling || takes_real || plays_ahead;
      is_real   <= takes_real;
      rest      <= ends_step;
    end

endmodule
