// Turns samples into an engine's beats. A sample that equals the one before is only counted, and
// the count goes out as a beat whenever nothing else waits. A changed sample waits in a queue, with
// the count of the samples before it. It goes out as a beat for that count, and one for each input.
// The queue is a row of registers, since a wide sample would take too many RAM blocks.
// Latency DEPTH. DEPTH samples and counts of registers.
module rhomon_cell_standalone_beats #(
  parameter INPUTS      = 2,   // fewer than 2 ** SIGNAL_BITS
  parameter WIDTH       = 8,   // of each
  parameter DEPTH       = 2,
  parameter SIGNAL_BITS = 12,
  parameter COUNT_BITS  = 32
) (
  input  wire                    clk,
  input  wire                    run,      // low empties it
  input  wire                    valid,
  input  wire [INPUTS*WIDTH-1:0] sample,
  output wire                    waiting,  // a sample has not gone out yet
  output wire                    dropped,  // a changed sample has found the queue full
  output wire                    beat_valid,
  input  wire                    beat_ready,
  output reg  [SIGNAL_BITS-1:0]  beat_signal,
  output wire [WIDTH-1:0]        beat_value,
  output reg  [31:0]             beat_ticks
);

  localparam BITS       = INPUTS * WIDTH;
  localparam INDEX_BITS = INPUTS > 1 ? $clog2(INPUTS) : 1;

  localparam [31:0] LAST_INPUT = INPUTS - 1;

  reg [BITS-1:0]       latest;
  reg [COUNT_BITS-1:0] before_latest, count;  // samples that no beat has told of
  reg                  has_count, is_first, has_dropped;
  reg [DEPTH-1:0]      is_taken;              // for each place in the queue
  reg [INDEX_BITS-1:0] index;
  reg                  sets_inputs;

  // A count that grows too large is queued like a change, so it never wraps.
  wire changes = valid && (is_first || sample != latest || count[COUNT_BITS-1]);

  // Place 0 is latest. An entry moves up while any later place is free.
  wire [COUNT_BITS+BITS-1:0] entries [0:DEPTH-1];
  wire [DEPTH-1:0]           has_room;
  wire [DEPTH:0]             is_offered = {is_taken, changes};

  assign entries[0] = {before_latest, latest};

  genvar k;
  generate
    for (k = 0; k < DEPTH; k = k + 1) begin : g_place
      assign has_room[k] = !(&is_taken[DEPTH-1:k]);

      if (k > 0) begin : g_later
        reg [COUNT_BITS+BITS-1:0] entry;

        always @(posedge clk) if (is_offered[k] && has_room[k]) entry <= entries[k-1];
        assign entries[k] = entry;
      end
    end
  endgenerate

  wire [COUNT_BITS-1:0] before_head;
  wire [BITS-1:0]       head;
  wire [WIDTH-1:0]      codes [0:INPUTS-1];

  assign {before_head, head} = entries[DEPTH-1];

  generate
    for (k = 0; k < INPUTS; k = k + 1) begin : g_input
      assign codes[k] = head[k*WIDTH +: WIDTH];
    end
  endgenerate

  wire has_head     = is_offered[DEPTH];
  wire offers_count = has_count && !(|is_taken);
  wire sends_count  = beat_ready && offers_count;
  wire sends_head   = beat_ready && has_head;
  wire ends_head    = sets_inputs && index == LAST_INPUT[INDEX_BITS-1:0];

  assign waiting    = run && has_count;
  assign dropped    = run && has_dropped;
  assign beat_valid = run && (has_head || offers_count);
  assign beat_value = codes[index];

  // All ones is the index of no input.
  always @* begin
    beat_signal = {SIGNAL_BITS{!sets_inputs}};
    beat_ticks  = 32'd0;
    if (sets_inputs) beat_signal[INDEX_BITS-1:0] = index;
    else             beat_ticks[COUNT_BITS-1:0]  = has_head ? before_head : count;
  end

  always @(posedge clk) begin
    if (valid)                  latest        <= sample;
    if (changes && has_room[0]) before_latest <= sends_count ? {COUNT_BITS{1'b0}} : count;

    if (!run || changes || sends_count) begin
      count     <= {{(COUNT_BITS - 1){1'b0}}, run && valid};
      has_count <= run && valid;
    end else if (valid) begin
      count     <= count + 1'b1;
      has_count <= 1'b1;
    end

    if (!run) begin
      is_first    <= 1'b1;
      has_dropped <= 1'b0;
      is_taken    <= {DEPTH{1'b0}};
    end else begin
      if (valid)                   is_first    <= 1'b0;
      if (changes && !has_room[0]) has_dropped <= 1'b1;
      is_taken <= is_offered[DEPTH-1:0] | ~has_room;
      if (sends_head && ends_head) is_taken[DEPTH-1] <= 1'b0;
    end

    if (!run || (sends_head && ends_head)) begin
      sets_inputs <= 1'b0;
      index       <= {INDEX_BITS{1'b0}};
    end else if (sends_head) begin
      sets_inputs <= 1'b1;
      if (sets_inputs) index <= index + 1'b1;
    end
  end

endmodule
