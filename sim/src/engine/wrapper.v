// Packs an engine's ports into the drivers' two vectors. wiring.rs describes them, and fills in
// the parameters and the names of the engine and its reset.
/*verilator tracing_off*/
module the_wrapper #(parameter PARAMETERS) (
  input  wire                     clk,
  input  wire [STIMULUS_BITS-1:0] stimulus,
  output wire [RESPONSE_BITS-1:0] response
);
  wire reset      = stimulus[0];
  wire prog_valid = stimulus[1] & stimulus[5];
  wire waiting    = stimulus[1] & stimulus[6];
  wire in_valid   = stimulus[1] & ~stimulus[5] & ~stimulus[6];
  wire prog_ready, prog_ok, in_ready, out_valid, out_ok, out_partial, out_lost;
  wire [MONITOR_BITS-1:0] out_monitor;
  wire [31:0] out_ticks;
  wire signed [ROB_BITS-1:0] out_rob;

  // What the engine must not read is X, which Verilator takes as noise.
  wire [STIMULUS_BITS-1:0] noise = stimulus ^ {STIMULUS_BITS{1'bx}};
  wire [STIMULUS_BITS-1:0] word = prog_valid ? stimulus : noise;
  wire [STIMULUS_BITS-1:0] beat = in_valid ? stimulus : noise;

  // Half of the clocks stall, and at times 256 in a row. With the seed 0, none does.
  reg [31:0] random;
  reg [8:0] phase;
  reg long_stall;
  always @(posedge clk) begin
    random <= reset ? stimulus[63:32] : (random >> 1) ^ (random[0] ? 32'hA300_0000 : 32'd0);
    phase <= reset ? 9'd0 : phase + 9'd1;
    if (reset || phase[7:0] == 8'd0) long_stall <= !reset && phase[8] && random[2:1] == 2'd0;
  end
  wire out_ready = random == 32'd0 || random[0] && !long_stall;

  wire waited = waiting & (in_ready | ~prog_ok);
  wire taken = waited | prog_valid & prog_ready | in_valid & in_ready;
  wire [31:0] monitor = out_monitor;
  wire signed [RESPONSE_BITS-129:0] rob = out_rob;
  assign response = {
    {rob, out_ticks, monitor} & {RESPONSE_BITS - 64{out_valid}},
    stimulus[95:64] & {32{in_valid}},
    17'd0, {out_lost, out_partial, out_ok, out_ready} & {4{out_valid}}, out_valid,
    in_ready, prog_ok, prog_ready, waited, prog_valid,
    reset | taken | out_valid, taken, stimulus[2] & stimulus[1], in_valid, reset};

  /*verilator tracing_on*/
  \ENGINE dut (
    .clk(clk), .RESET_PORT(reset ^ (ACTIVE_LOW != 0)),
    .prog_valid(prog_valid), .prog_ready(prog_ready), .prog_data(word[63:32]), .prog_last(word[2]),
    .prog_ok(prog_ok),
    .in_valid(in_valid), .in_ready(in_ready), .in_signal(beat[32 +: SIGNAL_BITS]),
    .in_value(beat[96 +: VALUE_BITS]), .in_ticks(beat[95:64]), .in_last(beat[2]),
    .out_valid(out_valid), .out_ready(out_ready), .out_monitor(out_monitor), .out_ticks(out_ticks),
    .out_rob(out_rob), .out_ok(out_ok), .out_partial(out_partial), .out_lost(out_lost));
endmodule
