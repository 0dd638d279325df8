// The engine's queue loses no entry without saying so, for a model checker.
//
// The queue runs on the engine's own ALU and memories. Its user is modelled here, and gives it any
// values. At each sample:
// - the result is that of a shift register of the samples, unless the pass was marked as lost;
// - after a wrong result the marks go on for SPAN - REACH samples, for the windows that read it, or
//   with FOR_EVER to the end of the trace;
// - there is a mark only if the window held more than RUNS changes within the last SPAN samples, or
//   with FOR_EVER at some time in the trace;
// - the queue writes only its own rows, and is done within CLOCKS - 6 clocks.
//
// Assumed of the user, which is engine_core and the program:
// - It runs the instruction once in each pass, with is_new in a trace's first, and with the operand in
//   acc. An until has b in acc and a in spare. A preset delay finds its value in its first row.
// - A pass holds for one sample or more, and ends no later than a time given with limit.
// - Nothing else writes the queue's rows. The ALU gets no other command while the queue runs.
// - Without a guard, there are enough RUNS for any trace.
module engine_queue_properties #(
  parameter [47:0] KIND = "delay",  // "preset", "min", "max" or "until"

  parameter REACH      = 2,
  parameter RUNS       = 1,
  parameter GUARDED    = 1,
  parameter SPAN       = REACH,
  parameter FOR_EVER   = 0,
  parameter VALUE_BITS = 1,
  parameter CLOCKS     = 20  // for each sample
) (
  input wire                  clk,
  input wire                  wants_pass,   // though nothing is due
  input wire                  wants_trace,
  input wire [VALUE_BITS-1:0] free_a,
  input wire [VALUE_BITS-1:0] free_b
);

  localparam IS_UNTIL  = KIND == "until";
  localparam IS_WINDOW = KIND == "min" || KIND == "max";
  localparam IS_PRESET = KIND == "preset";
  localparam STRIDE    = IS_UNTIL ? 2 : 1;
  localparam LAST_ROW  = 2 + RUNS * STRIDE;
  localparam ROWS      = (LAST_ROW + 2) / 2 * 2;
  localparam BITS      = $clog2(ROWS);
  localparam TIME_BITS = $clog2(SPAN + 1);  // so times wrap as soon as they may
  localparam LINK_BITS = 2 * BITS + 1;
  localparam WORD_BITS = 4;                 // the ALU's least

  localparam [BITS-1:0] FIRST_ROW = 2;

  // For each sample the user may load a and b and run the instruction. Then it reads the result.
  localparam ASK_A = 1, LOAD_A = 2, LOAD_B = 3, START = 4, SAMPLE = CLOCKS - 1;

  reg [$clog2(CLOCKS)-1:0] clock = 0;
  reg                      is_new = 1, has_pass = 1, started = 0;

  wire rst = !started && clock == 0;

  reg                         is_busy, is_marked, has_fetched;
  reg signed [VALUE_BITS-1:0] a, b;
  reg [TIME_BITS-1:0]         now;
  reg [2**TIME_BITS-1:0]      ends_pass;  // for each time

  wire [BITS-1:0]      address, next_base;
  wire [LINK_BITS-1:0] links, row_links;
  wire [WORD_BITS-1:0] acc, row_value;
  wire                 is_done, fetch, is_lost, write_value, write_due, write_links, was_less;
  wire                 limit, load, minimum, maximum, swap;

  wire [TIME_BITS-1:0] due        = row_links[TIME_BITS-1:0];
  wire [TIME_BITS-1:0] next       = now + 1'b1;
  wire [TIME_BITS-1:0] after_span = now + (has_fetched ? SPAN : REACH);
  wire                 presets    = IS_PRESET && is_new && clock == LOAD_B;
  wire                 start      = has_pass && clock == START;

  always @(posedge clk) begin
    clock   <= clock == SAMPLE ? 0 : clock + 1'b1;
    is_busy <= clock >= START && (start || (is_busy && !is_done));
    if (fetch)   has_fetched <= !start;
    if (is_lost) is_marked <= 1'b1;
    if (limit)   ends_pass <= ends_pass | 1 << due;
    if (has_pass && clock == ASK_A) begin
      {a, b}                 <= {free_a, free_b};
      {is_marked, ends_pass} <= 0;
    end
    if (clock == SAMPLE) begin
      {started, now, is_new} <= {1'b1, next, wants_trace};
      has_pass <= wants_pass || wants_trace || ends_pass[next];
    end
  end

  rhomon_cell_engine_queue #(.BITS(BITS)) queue (
    .clk(clk), .rst(rst), .start(start), .is_done(is_done), .is_window(IS_WINDOW),
    .is_until(IS_UNTIL), .is_minimum(KIND == "min"), .is_preset(IS_PRESET),
    .is_guarded(GUARDED != 0), .has_span(SPAN != REACH), .is_for_ever(FOR_EVER != 0),
    .last_row(LAST_ROW[BITS-1:0]), .fetch(fetch), .base({BITS{1'b0}}), .next_base(next_base),
    .is_new(is_new), .is_lost(is_lost), .address(address), .write_value(write_value),
    .write_due(write_due), .write_links(write_links), .links(links), .row_links(row_links),
    .is_due(due == now), .is_equal(acc == row_value), .was_less(was_less), .limit(limit),
    .load(load), .minimum(minimum), .maximum(maximum), .swap(swap)
  );

  rhomon_cell_engine_ram #(.WIDTH(VALUE_BITS), .WORDS(ROWS), .BITS(BITS)) values (
    .clk(clk), .address(presets ? FIRST_ROW : address), .write(presets || write_value),
    .d(acc[VALUE_BITS-1:0]), .q(row_value[VALUE_BITS-1:0])
  );

  assign row_value[WORD_BITS-1:VALUE_BITS] = {WORD_BITS-VALUE_BITS{row_value[VALUE_BITS-1]}};

  rhomon_cell_engine_ram #(.WIDTH(LINK_BITS), .WORDS(ROWS), .BITS(BITS)) times (
    .clk(clk), .address(address), .write(write_due || write_links),
    .d(write_links ? links : {{LINK_BITS-TIME_BITS{1'b0}}, after_span}), .q(row_links)
  );

  // As in engine_core, and two loads before the instruction.
  wire                  asks    = has_pass && (clock == ASK_A || clock == LOAD_A);
  wire [VALUE_BITS-1:0] loaded  = clock == LOAD_A ? a : b;
  wire [WORD_BITS-1:0]  operand = {{WORD_BITS-VALUE_BITS{loaded[VALUE_BITS-1]}}, loaded};

  rhomon_cell_engine_alu #(.BITS(WORD_BITS)) alu (
    .clk(clk), .rst(rst), .from_row(is_busy && !swap), .from_immediate(asks), .from_spare(swap),
    .load(asks || load || swap), .keep((asks && clock == LOAD_A) || swap), .minimum(minimum),
    .maximum(maximum), .invert(1'b0), .add(1'b0), .subtract(1'b0), .clip(1'b0), .nudge_up(1'b0),
    .nudge_down(1'b0), .add_sign(1'b0), .add_one(1'b0), .double(1'b0), .saturate(1'b0),
    .halve(1'b0), .try_digit(1'b0), .row(row_value), .immediate(operand), .acc(acc),
    .was_less(was_less)
  );

  // The definition. Word k is the sample k ago. Before the trace it is the first, or the preset a.
  reg  [REACH*VALUE_BITS-1:0]     earlier_a, earlier_b;
  wire [(REACH+1)*VALUE_BITS-1:0] all_a = {is_new ? {REACH{a}} : earlier_a, a};
  wire [(REACH+1)*VALUE_BITS-1:0] all_b = {is_new ? {REACH{IS_PRESET ? a : b}} : earlier_b, b};

  reg signed [VALUE_BITS-1:0] result, a_k, b_k;
  integer                     k, changes;

  always @* begin
    result  = b;
    changes = 0;
    for (k = 1; k <= REACH; k = k + 1) begin
      a_k = all_a[k*VALUE_BITS +: VALUE_BITS];
      b_k = all_b[k*VALUE_BITS +: VALUE_BITS];
      if (IS_UNTIL && a_k < result) result = a_k;
      if (KIND == "min" ? b_k < result : KIND == "max" || IS_UNTIL ? b_k > result : 1) result = b_k;
      if (b_k != all_b[(k-1)*VALUE_BITS +: VALUE_BITS]
          || (IS_UNTIL && a_k != all_a[(k-1)*VALUE_BITS +: VALUE_BITS])) changes = changes + 1;
    end
  end

  // Bit k is about the sample k ago. With FOR_EVER, bit 0 stays high.
  reg  [SPAN-1:0] were_wrong, were_crowded;
  wire [SPAN-1:0] kept       = SPAN'(FOR_EVER);
  wire [SPAN-1:0] is_wrong   = (is_new ? 0 : were_wrong << 1 | were_wrong & kept)
                             | {{SPAN-1{1'b0}}, acc[VALUE_BITS-1:0] != $unsigned(result)};
  wire [SPAN-1:0] is_crowded = (is_new ? 0 : were_crowded << 1 | were_crowded & kept)
                             | {{SPAN-1{1'b0}}, changes > RUNS};

  always @(posedge clk) if (clock == SAMPLE) begin
    {earlier_a, earlier_b}     <= {all_a[REACH*VALUE_BITS-1:0], all_b[REACH*VALUE_BITS-1:0]};
    {were_wrong, were_crowded} <= {is_wrong, is_crowded};
  end

  always @* if (!rst) begin
    if (clock == SAMPLE) assert (is_marked ? |is_crowded : !(|is_wrong[SPAN-REACH:0]));
    if (write_value || write_due || write_links) assert (is_busy && 32'(address) < ROWS);
    if (clock == SAMPLE) assert (!is_busy);
    if (is_done) assert (next_base == ROWS[BITS-1:0]);
  end

endmodule
