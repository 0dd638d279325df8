// Runs one queue instruction: a delay, a window or an until.
//
// A queue is a ring of runs of equal values, oldest at head. The run at tail is still open. A change
// closes it, with the time at which it will have left the window. So a delay's result is the value
// at head. A window also drops the runs that the new value outlasts and covers, which leaves its
// extreme at head.
//
// A run of an until has two rows: b, and then a. It is folded as two stacks. The older runs hold
// their fold with all that followed them at the last sweep, and the header holds the fold of the
// runs since. When the oldest run is not folded, a sweep from tail to head folds them all.
//
// A full ring becomes empty at the next change. A guarded queue then marks its monitor's results as
// lost: for as long as it reaches, for the span in a third word, or for ever.
//
// Header, row 0: {is_marked, head, tail}, and an until's b. Row 1: the mark's end, and an until's a.
// Latency 8 or more: see Instruction::most_clocks. No memory of its own.
module rhomon_cell_engine_queue #(
  parameter BITS = 14  // of a row's address
) (
  input  wire            clk,
  input  wire            rst,
  input  wire            start,
  output wire            is_done,
  // The instruction. All but last_row hold until it is done.
  input  wire            is_window,
  input  wire            is_until,
  input  wire            is_minimum,
  input  wire            is_preset,    // a delay starts with the value that its first row has
  input  wire            is_guarded,
  input  wire            has_span,
  input  wire            is_for_ever,
  input  wire [BITS-1:0] last_row,
  output wire            fetch,
  // Each queue starts where the one before it ends.
  input  wire [BITS-1:0] base,
  output wire [BITS-1:0] next_base,
  input  wire            is_new,       // the trace's first pass: the rows mean nothing yet
  output wire            is_lost,
  // The memory, and what the time and the ALU say of the row that it gives.
  output wire [BITS-1:0] address,
  output wire            write_value,
  output wire            write_due,
  output wire            write_links,
  output wire [2*BITS:0] links,
  input  wire [2*BITS:0] row_links,
  input  wire            is_due,
  input  wire            is_equal,
  input  wire            was_less,
  output wire            limit,
  output wire            load,
  output wire            minimum,
  output wire            maximum,
  output wire            swap
);

  localparam [4:0]
    IDLE = 0, OPEN = 1, READ_OLDEST = 2, EXPIRE = 3, READ_NEWEST = 4, COMPARE = 5, COMPARE_A = 6,
    DECIDE = 7, PUT = 8, PUT_A = 9, FETCH_SPAN = 10, MARK = 11, READ_MARK = 12, CHECK_MARK = 13,
    SAVE = 14, READ_FOLDED = 15, CHECK_FOLDED = 16, READ_A = 17, LIMIT_B = 18, TAKE_A = 19,
    LIMIT_A = 20, TAKE_B = 21, RAISE_B = 22, WRITE_B = 23, WRITE_A = 24, READ_RESULT = 25,
    RESULT = 26;
  // What READ_A to WRITE_A fold into the two registers.
  localparam [1:0] HEADER = 0, SWEEP = 1, OLDEST = 2;

  (* fsm_encoding = "one-hot" *)
  reg [4:0]      state;
  reg [1:0]      folding;
  reg [BITS-1:0] head, tail, last;
  reg            is_open;     // tail is the run that was open at the start
  reg            was_equal;
  reg            has_closed;  // a run was closed just now
  reg            has_overflowed, is_marked, is_folded, has_due;

  wire [BITS-1:0] first     = base + {{BITS-2{1'b0}}, 2'd2};
  wire [BITS-1:0] stride    = {{BITS-2{1'b0}}, is_until, !is_until};
  wire [BITS-1:0] next_head = head == last ? first : head + stride;
  wire [BITS-1:0] next_tail = tail == last ? first : tail + stride;
  wire [BITS-1:0] back_tail = tail == first ? last : tail - stride;

  wire       is_alone    = head == tail;
  wire       stays       = is_open && was_equal;
  wire       is_covered  = is_window && (was_equal || was_less == is_minimum);
  wire       mark_holds  = is_for_ever || !is_due;
  wire       folds       = is_folded || folding != HEADER;
  wire [4:0] after_input = is_guarded ? FETCH_SPAN : SAVE;

  always @(posedge clk) begin
    if (rst) state <= IDLE;
    else case (state)
      IDLE:         if (start) state <= OPEN;
      OPEN:         state <= is_new && !is_preset ? PUT : READ_OLDEST;
      READ_OLDEST:  state <= EXPIRE;
      EXPIRE:       state <= COMPARE;
      READ_NEWEST:  state <= COMPARE;
      COMPARE:      state <= is_until ? COMPARE_A : DECIDE;
      COMPARE_A:    state <= DECIDE;
      DECIDE:       state <= stays ? after_input : is_covered && !is_alone ? READ_NEWEST : PUT;
      PUT:          state <= is_until ? PUT_A : after_input;
      PUT_A:        state <= after_input;
      FETCH_SPAN:   state <= has_overflowed ? MARK : is_marked ? CHECK_MARK : SAVE;
      MARK:         state <= READ_MARK;
      READ_MARK:    state <= CHECK_MARK;
      CHECK_MARK:   state <= SAVE;
      SAVE:         state <= is_until ? READ_FOLDED : READ_RESULT;
      READ_FOLDED:  state <= CHECK_FOLDED;
      CHECK_FOLDED: state <= READ_A;
      READ_A:       state <= LIMIT_B;
      LIMIT_B:      state <= TAKE_A;
      TAKE_A:       state <= LIMIT_A;
      LIMIT_A:      state <= TAKE_B;
      TAKE_B:       state <= RAISE_B;
      RAISE_B:      state <= folding == OLDEST ? RESULT : WRITE_B;
      WRITE_B:      state <= WRITE_A;
      WRITE_A:      state <= folding == SWEEP && is_alone ? READ_RESULT : READ_A;
      READ_RESULT:  state <= RESULT;
      default:      state <= IDLE;
    endcase
  end

  always @(posedge clk) begin
    if (start) last <= last_row;

    if (state == OPEN) begin
      {is_marked, head, tail}               <= is_new ? {1'b0, first, first} : row_links;
      {is_open, has_closed, has_overflowed} <= 3'b100;
    end
    if (state == EXPIRE && !is_alone && is_due) head <= next_head;
    if (state == COMPARE)   was_equal <= is_equal;
    if (state == COMPARE_A) was_equal <= is_equal && was_equal;
    if (state == DECIDE && !stays) begin
      if (!is_covered)    tail <= next_tail;
      else if (!is_alone) tail <= back_tail;
      has_closed <= write_due;
      is_open    <= 1'b0;
    end
    if (state == PUT) has_overflowed <= has_closed && is_alone;

    if (state == MARK)       is_marked <= 1'b1;
    if (state == CHECK_MARK) is_marked <= mark_holds;
    if (state == SAVE)       has_due   <= !is_alone;

    // Once they are saved, tail is free to be the sweep's place.
    if (state == CHECK_FOLDED) {is_folded, folding} <= {row_links[2*BITS], HEADER};
    if (state == WRITE_A) begin
      if (folding == HEADER) folding <= is_folded ? OLDEST : SWEEP;
      else                   tail    <= back_tail;
    end
  end

  wire on_a    = state == READ_A || state == LIMIT_B || state == TAKE_A || state == WRITE_A;
  wire on_b    = state == LIMIT_A || state == TAKE_B || state == RAISE_B || state == WRITE_B;
  wire on_mark = state == FETCH_SPAN || state == MARK || state == READ_MARK;
  wire at_base = state == IDLE || state == SAVE || on_mark || ((on_a || on_b) && folding == HEADER);
  wire at_head = state == READ_OLDEST || state == READ_FOLDED || state == READ_RESULT
              || ((on_a || on_b) && folding == OLDEST);
  wire is_odd  = on_a || on_mark || state == PUT_A || state == READ_FOLDED
              || (state == COMPARE && is_until);

  assign address     = (at_base ? base : at_head ? head : tail) | {{BITS-1{1'b0}}, is_odd};
  assign write_value = state == PUT || state == PUT_A || state == WRITE_B || state == WRITE_A;
  assign write_due   = state == MARK || (state == DECIDE && is_open && !was_equal && !is_covered);
  assign write_links = state == SAVE || state == PUT_A || (state == WRITE_A && folding == SWEEP);
  // In an until's row for a, the top bit says whether the run is folded.
  assign links       = {state == SAVE ? is_marked : state == WRITE_A, head, tail};

  // The ALU's commands are for the next state. An until swaps b and a around each use of a.
  assign load    = state == READ_RESULT && !is_until;
  assign minimum = (state == READ_A || state == TAKE_A) && folds;
  assign maximum = state == TAKE_B && folds;
  assign swap    = state == LIMIT_B || state == LIMIT_A || state == WRITE_B
                || (state == RAISE_B && folding != OLDEST)
                || (is_until && (state == EXPIRE || state == COMPARE || state == PUT
                                 || (state == OPEN && is_new) || (state == DECIDE && !stays)));

  assign is_lost   = state == CHECK_MARK && mark_holds;
  assign limit     = (state == RESULT && has_due) || (is_lost && !is_for_ever);
  assign fetch     = start || (state == FETCH_SPAN && has_span) || state == RESULT;
  assign is_done   = state == RESULT;
  assign next_base = {last[BITS-1:1] + 1'b1, 1'b0};

endmodule
