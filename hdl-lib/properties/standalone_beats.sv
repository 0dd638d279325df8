// The standalone top level's queue loses no sample without saying so, for a model checker.
//
// Until dropped rises, the beats give the engine every sample that was taken, once and in order,
// with every input as it was. No sample waits for a later one. dropped rises only if the queue could
// be full, and stays high until run falls.
//
// Assumed: run is low in the first clock. The samples, valid, beat_ready and run are otherwise free.
module standalone_beats_properties #(
  parameter INPUTS     = 2,
  parameter WIDTH      = 1,
  parameter DEPTH      = 2,
  parameter COUNT_BITS = 2
) (
  input wire                    clk,
  input wire                    may_run,
  input wire                    valid,
  input wire [INPUTS*WIDTH-1:0] sample,
  input wire                    beat_ready,
  input wire                    follow      // of all samples, it checks the one that this picks
);

  localparam SIGNAL_BITS = $clog2(INPUTS + 1);
  localparam OWED_BITS   = $clog2((DEPTH + 1) * (2 ** (COUNT_BITS - 1)) + 2);

  reg  started = 0;
  wire run     = started && may_run;

  wire                   waiting, dropped, beat_valid;
  wire [SIGNAL_BITS-1:0] beat_signal;
  wire [WIDTH-1:0]       beat_value;
  wire [31:0]            beat_ticks;

  rhomon_cell_standalone_beats #(
    .INPUTS(INPUTS), .WIDTH(WIDTH), .DEPTH(DEPTH), .SIGNAL_BITS(SIGNAL_BITS), .COUNT_BITS(COUNT_BITS)
  ) queue (
    .clk(clk), .run(run), .valid(valid), .sample(sample), .waiting(waiting), .dropped(dropped),
    .beat_valid(beat_valid), .beat_ready(beat_ready), .beat_signal(beat_signal),
    .beat_value(beat_value), .beat_ticks(beat_ticks)
  );

  // The engine: a beat sets an input, and then some samples pass.
  wire                   beat  = beat_valid && beat_ready;
  wire [OWED_BITS-1:0]   ticks = beat ? OWED_BITS'(beat_ticks) : 0;
  reg [INPUTS*WIDTH-1:0] held, inputs;

  always @* begin
    inputs = held;
    if (beat && beat_signal < INPUTS) inputs[beat_signal*WIDTH +: WIDTH] = beat_value;
  end

  reg [OWED_BITS-1:0]    owed;   // samples taken that have not passed
  reg [OWED_BITS-1:0]    place;  // of the followed sample among them, from 1, or 0 if there is none
  reg [INPUTS*WIDTH-1:0] followed;
  reg [3:0]              silent; // clocks for which a sample has waited and no beat was offered
  reg                    had_dropped, was_crowded;

  wire [OWED_BITS-1:0] next_owed = owed - ticks + OWED_BITS'(valid);
  wire                 passes    = place != 0 && ticks >= place;

  always @(posedge clk) begin
    started     <= 1'b1;
    held        <= inputs;
    owed        <= run ? next_owed : 0;
    silent      <= run && waiting && !beat_valid ? silent + 4'd1 : 4'd0;
    had_dropped <= dropped;
    was_crowded <= valid && owed >= DEPTH;
    if (!run || passes)       place <= 0;
    else if (place != 0)      place <= place - ticks;
    else if (valid && follow) {place, followed} <= {next_owed, sample};
  end

  always @* if (run) begin
    assert (had_dropped ? dropped : !dropped || was_crowded);
    if (!dropped) begin
      assert ((!beat || beat_ticks <= 32'(owed)) && !(&owed));
      assert (!passes || inputs == followed);
      assert (waiting == (owed != 0));
      assert (silent < DEPTH);
    end
  end

endmodule
