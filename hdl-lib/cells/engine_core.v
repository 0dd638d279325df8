// The engine: an accumulator machine that runs each monitor in passes. A pass gives one result,
// which holds until the beat ends or one of the monitor's queues has a run fall due.
//
// An instruction is a 4-bit opcode, 4 flags and a 24-bit operand. Its row is read as it is decoded,
// and the ALU works on that while the next is decoded. A row is a value and a time.
// Robustness is in ones' complement: one less than its value where the formula is false.
module rhomon_cell_engine_core #(
  parameter [31:0] FORMAT        = 32'h52484501,
  parameter        WORD_BITS     = 32,
  parameter        PROGRAM_WORDS = 2048,
  parameter        ROWS          = 16384,
  parameter        SIGNAL_BITS   = 12,
  parameter        MONITOR_BITS  = 10
) (
  input  wire                    clk,
  input  wire                    rst,
  input  wire                    prog_valid,
  output wire                    prog_ready,
  input  wire [31:0]             prog_data,
  input  wire                    prog_last,
  output wire                    prog_ok,
  input  wire                    in_valid,
  output wire                    in_ready,
  input  wire [SIGNAL_BITS-1:0]  in_signal,
  input  wire [WORD_BITS-1:0]    in_value,
  input  wire [31:0]             in_ticks,
  input  wire                    in_last,
  output wire                    out_valid,
  input  wire                    out_ready,
  output reg  [MONITOR_BITS-1:0] out_monitor,
  output wire [31:0]             out_ticks,
  output wire [WORD_BITS-1:0]    out_rob,
  output reg                     out_ok,
  output reg                     out_partial,
  output reg                     out_lost
);

  localparam PC_BITS    = $clog2(PROGRAM_WORDS);
  localparam ROW_BITS   = $clog2(ROWS);
  localparam LINK_BITS  = 2 * ROW_BITS + 1;
  localparam TIME_BITS  = LINK_BITS > 32 ? LINK_BITS : 32;
  localparam COUNT_BITS = $clog2(WORD_BITS);

  localparam [PC_BITS-1:0] ENTRY = 5;
  localparam [31:0] TOP_BIT = WORD_BITS - 1;
  // A root takes its operand's bits in pairs. The sign is 0, and may be left out.
  localparam [31:0] TOP_PAIR = WORD_BITS / 2 * 2 - 1;

  // Up to CLIP, the flags are: inverted, immediate, nudged up, nudged down.
  localparam [3:0]
    LOAD = 0, ADD = 1, SUBTRACT = 2, MINIMUM = 3, MAXIMUM = 4, CLIP = 5, STORE = 6, SWAP = 7,
    SHIFT = 8, MULTIPLY = 9, ROOT = 10, EMIT = 11, DELAY = 12, WINDOW = 13, UNTIL = 14, CONTROL = 15;
  // The flags of CONTROL.
  localparam [3:0] RESTART = 0, WAIT = 1, DRAIN = 2, QUEUES = 3, JUMP = 4, JUMP_IN_TRACE = 5;

  localparam [3:0]
    FETCH = 0, DECODE = 1, EXECUTE = 2, REPEAT = 3, DIGIT = 4, QUEUE = 5, IDLE = 6, START_DRAIN = 7,
    START_PASS = 8, OFFER = 9, END_PASS = 10;

  (* fsm_encoding = "one-hot" *)
  reg [3:0]            state;
  reg [PC_BITS-1:0]    pc, monitor_pc;
  reg [ROW_BITS-1:0]   base, monitor_base;  // the next queue's first row
  reg [3:0]            opcode, flags;
  reg [COUNT_BITS-1:0] count;
  reg                  ends_pair, is_final;  // of this repetition
  reg                  is_new_trace, is_first_pass, is_ending;

  wire [31:0]          word, after_span;
  wire [WORD_BITS-1:0] acc, row_value;
  wire [TIME_BITS-1:0] row_time;
  wire [ROW_BITS-1:0]  queue_address, next_base;
  wire [LINK_BITS-1:0] links;
  wire                 is_loaded, is_cut, is_due, was_less, write_due, write_links;
  wire                 queue_is_done, queue_fetch, queue_is_lost, queue_limit, queue_write;
  wire                 queue_load, queue_minimum, queue_maximum, queue_swap;

  wire halt       = rst || !is_loaded;
  wire is_idle    = state == IDLE;
  wire takes_beat = in_valid && in_ready;

  assign prog_ok    = !halt;
  assign prog_ready = !rst && (!is_loaded || is_idle);
  assign in_ready   = !halt && is_idle && !prog_valid;
  assign out_valid  = !halt && state == OFFER;
  assign out_rob    = acc;

  // The instruction in word, which is being decoded.
  wire [3:0] next_opcode = word[31:28];
  wire [3:0] next_flags  = word[27:24];
  wire       decodes     = state == DECODE;
  wire       is_queue    = next_opcode == DELAY || next_opcode == WINDOW || next_opcode == UNTIL;
  wire       is_brief    = next_opcode == SWAP || (next_opcode <= CLIP && next_flags[1:0] == 2'b00);
  wire       controls    = decodes && next_opcode == CONTROL;
  wire       restarts    = controls && next_flags == RESTART;
  wire       waits       = controls && next_flags == WAIT;
  wire       drains      = controls && next_flags == DRAIN;
  wire       sets_base   = controls && next_flags == QUEUES;
  wire       jumps       = controls
                        && (next_flags == JUMP || (next_flags == JUMP_IN_TRACE && !out_partial));

  // The instruction in opcode and flags, which is being executed.
  wire executes    = state == EXECUTE;
  wire repeats     = state == REPEAT;
  wire will_nudge  = executes && opcode <= CLIP;
  wire stores      = executes && opcode == STORE;
  wire is_repeated = opcode == SHIFT || opcode == MULTIPLY || opcode == ROOT;
  wire is_outside  = row_value[WORD_BITS-1];  // EMIT: the result is for no sample of the trace
  wire is_last     = flags[0];                // EMIT: no monitor follows
  wire emits       = executes && opcode == EMIT;
  wire needs_digit = repeats && opcode == ROOT && ends_pair;
  wire has_stepped = (repeats && !needs_digit) || state == DIGIT;
  wire ends_pass   = state == END_PASS;

  always @(posedge clk) begin
    if (halt) state <= FETCH;
    else case (state)
      DECODE: begin
        if (is_queue)                 state <= QUEUE;
        else if (is_brief)            state <= DECODE;
        else if (!controls)           state <= EXECUTE;
        else if (waits && !is_ending) state <= IDLE;
        else if (drains)              state <= START_DRAIN;
        else if (sets_base)           state <= START_PASS;
        else                          state <= FETCH;
      end
      EXECUTE: begin
        if (emits)            state <= is_outside ? END_PASS : OFFER;
        else if (is_repeated) state <= REPEAT;
        else                  state <= DECODE;
      end
      REPEAT:   state <= needs_digit ? DIGIT : is_final ? DECODE : REPEAT;
      DIGIT:    state <= is_final ? DECODE : REPEAT;
      QUEUE:    if (queue_is_done) state <= DECODE;
      // After a beat with no samples, WAIT is decoded again.
      IDLE:     if (takes_beat) state <= in_ticks == 32'd0 ? DECODE : FETCH;
      OFFER:    if (out_ready) state <= END_PASS;
      END_PASS: state <= START_PASS;
      default:  state <= DECODE;
    endcase
  end

  wire fetch = state == FETCH || state == START_DRAIN || state == START_PASS || drains
            || (decodes && is_brief) || will_nudge || stores || (has_stepped && is_final)
            || queue_fetch;

  always @(posedge clk) begin
    if (halt)                     pc <= ENTRY;
    else if (jumps)               pc <= word[PC_BITS-1:0];
    else if (ends_pass && is_cut) pc <= monitor_pc;
    else if (fetch)               pc <= pc + 1'b1;

    if (sets_base)                base <= word[ROW_BITS-1:0];
    else if (ends_pass && is_cut) base <= monitor_base;
    else if (queue_is_done)       base <= next_base;

    if (state == START_PASS) {monitor_pc, monitor_base} <= {pc, base};
    if (sets_base || ends_pass) is_first_pass <= sets_base || !is_cut;

    if (decodes) begin
      {opcode, flags} <= {next_opcode, next_flags};
      case (next_opcode)
        MULTIPLY: count <= TOP_BIT[COUNT_BITS-1:0];
        ROOT:     count <= TOP_PAIR[COUNT_BITS-1:0];
        default:  count <= word[COUNT_BITS-1:0];
      endcase
    end else if (executes || has_stepped) begin
      {ends_pair, is_final} <= {!count[0], count == 0};
      count                 <= count - 1'b1;
    end

    if (restarts)                             is_new_trace <= 1'b1;
    else if (ends_pass && !is_cut && is_last) is_new_trace <= 1'b0;

    if (restarts)        is_ending <= 1'b0;
    else if (takes_beat) is_ending <= in_last;

    if (halt || restarts)        out_partial <= 1'b0;
    else if (waits && is_ending) out_partial <= 1'b1;

    if (halt || sets_base)         out_monitor <= {MONITOR_BITS{1'b0}};
    else if (ends_pass && !is_cut) out_monitor <= out_monitor + 1'b1;

    if (halt || state == START_PASS) out_lost <= 1'b0;
    else if (queue_is_lost)          out_lost <= 1'b1;

    if (halt)       out_ok <= 1'b1;
    else if (emits) out_ok <= !acc[WORD_BITS-1] && !out_lost;
  end

  rhomon_cell_engine_loader #(
    .FORMAT(FORMAT), .WORD_BITS(WORD_BITS), .PROGRAM_WORDS(PROGRAM_WORDS), .ROWS(ROWS),
    .PC_BITS(PC_BITS)
  ) loader (
    .clk(clk), .rst(rst), .take(prog_valid && prog_ready), .data(prog_data), .last(prog_last),
    .ok(is_loaded), .fetch(fetch), .pc(pc), .word(word)
  );

  // An input's row is its index. WAIT's operand is the number of inputs.
  wire sets_input = takes_beat && {1'b0, in_signal} < word[SIGNAL_BITS:0];
  wire in_queue   = state == QUEUE || (decodes && is_queue);

  reg [ROW_BITS-1:0]  address;
  reg [TIME_BITS-1:0] new_time;

  always @* begin
    address = in_queue ? queue_address : is_idle ? {ROW_BITS{1'b0}} : word[ROW_BITS-1:0];
    if (is_idle) address[SIGNAL_BITS-1:0] = in_signal;

    new_time       = {TIME_BITS{1'b0}};
    new_time[31:0] = after_span;
    if (write_links) new_time[LINK_BITS-1:0] = links;
  end

  rhomon_cell_engine_ram #(.WIDTH(WORD_BITS), .WORDS(ROWS), .BITS(ROW_BITS)) values (
    .clk(clk), .address(address), .write(sets_input || stores || queue_write),
    .d(is_idle ? in_value : acc), .q(row_value)
  );

  rhomon_cell_engine_ram #(.WIDTH(TIME_BITS), .WORDS(ROWS), .BITS(ROW_BITS)) times (
    .clk(clk), .address(address), .write(write_due || write_links), .d(new_time), .q(row_time)
  );

  rhomon_cell_engine_queue #(.BITS(ROW_BITS)) queue (
    .clk(clk), .rst(halt), .start(decodes && is_queue), .is_done(queue_is_done),
    .is_window(opcode == WINDOW), .is_until(opcode == UNTIL), .is_minimum(flags[3]),
    .is_preset(flags[2]), .is_guarded(flags[1:0] != 2'd0), .has_span(flags[1:0] == 2'd2),
    .is_for_ever(flags[1:0] == 2'd3),
    .last_row(word[ROW_BITS-1:0]), .fetch(queue_fetch), .base(base), .next_base(next_base),
    .is_new(is_new_trace && is_first_pass), .is_lost(queue_is_lost), .address(queue_address),
    .write_value(queue_write), .write_due(write_due), .write_links(write_links), .links(links),
    .row_links(row_time[LINK_BITS-1:0]), .is_due(is_due), .is_equal(acc == row_value),
    .was_less(was_less), .limit(queue_limit), .load(queue_load), .minimum(queue_minimum),
    .maximum(queue_maximum), .swap(queue_swap)
  );

  rhomon_cell_engine_time clock (
    .clk(clk), .rst(halt), .span(is_idle ? in_ticks : word), .after_span(after_span),
    .start_beat(takes_beat || state == START_DRAIN), .start_pass(state == START_PASS),
    .limit(queue_limit), .due(row_time[31:0]), .is_due(is_due), .step(out_ticks), .is_cut(is_cut),
    .advance(ends_pass), .rewind(ends_pass && !is_cut && !is_last)
  );

  localparam IMMEDIATE_BITS = WORD_BITS < 24 ? WORD_BITS : 24;

  reg [WORD_BITS-1:0] immediate;

  always @(posedge clk) begin
    immediate                     <= {WORD_BITS{1'b0}};
    immediate[IMMEDIATE_BITS-1:0] <= word[IMMEDIATE_BITS-1:0];
  end

  // The ALU's commands are for the next clock. EMIT adds the sign bit, which gives two's complement.
  wire will_apply  = decodes && next_opcode <= CLIP;
  wire will_emit   = decodes && next_opcode == EMIT;
  wire will_swap   = (decodes && next_opcode == SWAP) || queue_swap;
  wire will_repeat = (executes && is_repeated) || (has_stepped && !is_final);
  wire will_halve  = will_repeat && opcode == SHIFT && flags[0];
  wire will_scale  = will_repeat && opcode == SHIFT && flags[1];
  wire next_bit    = will_repeat && row_value[count];

  rhomon_cell_engine_alu #(.BITS(WORD_BITS)) alu (
    .clk(clk), .rst(halt),
    .from_row((will_apply && !next_flags[2]) || (state == QUEUE && !queue_swap)),
    .from_immediate(will_apply && next_flags[2]),
    .from_spare(will_swap || needs_digit || (opcode == MULTIPLY && next_bit)),
    .invert(will_apply && next_flags[3]),
    .load((decodes && next_opcode == LOAD) || queue_load || will_swap),
    .add((decodes && next_opcode == ADD) || will_nudge || will_emit),
    .subtract(decodes && next_opcode == SUBTRACT),
    .minimum((decodes && next_opcode == MINIMUM) || queue_minimum),
    .maximum((decodes && next_opcode == MAXIMUM) || queue_maximum),
    .clip(decodes && next_opcode == CLIP),
    .nudge_up(will_nudge && flags[1]), .nudge_down(will_nudge && flags[0]),
    .add_sign(will_emit || will_scale), .add_one(opcode == ROOT && next_bit),
    .double(will_repeat && !will_halve), .saturate(will_scale), .halve(will_halve),
    .try_digit(needs_digit), .keep(will_swap || (decodes && next_opcode == MULTIPLY)),
    .row(row_value), .immediate(immediate), .acc(acc), .was_less(was_less)
  );

endmodule
