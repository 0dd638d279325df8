// Each level takes in folds of 2^level words, and its history keeps the last GROWTH of them.

localparam LEVELS = $clog2(LENGTH);

(* hierconn *) wire [LEVELS-1:0] \u_cell.clear_at , \u_cell.valid_at ;

genvar height, i;
generate
  for (height = 0; height < LEVELS; height = height + 1) begin : \u_cell.g_level
    localparam GROWTH = height + 1 < LEVELS ? 1 << height : LENGTH - (1 << height);
    localparam STAGE  = height * STEP;

    localparam [BITS-1:0] REACH = (1 << height) - 1;

    wire [VIEW-1:0] seen = view[STAGE];

    if (height > 0) begin : g_input
      (* invariant *) wire controlled = !view[STAGE-1][CLEARED]
        || {\u_cell.clear_at [height], \u_cell.valid_at [height]} == move[STAGE][CLEAR:VALID];
    end

    (* hierconn *) wire [WIDTH-1:0] \u_earlier.d ;

    (* invariant *) wire folds = height == 0 || move[STAGE][CLEAR:VALID] != 2'b01
      || fits(span(view[height == 0 ? 0 : STAGE-1], 0, REACH), \u_earlier.d );

    if (GROWTH >= RAM_FROM) begin : \u_earlier.g_ram
      localparam AT = $clog2(GROWTH - 1);

      localparam [BITS-1:0] LAST = GROWTH - 2;

      (* hierconn *) wire [WIDTH-1:0] ram_q, word;
      (* hierconn *) wire [AT-1:0]    write_at, read_at;
      (* hierconn *) wire             wrapped, ram_q_known;
      (* probe *)    wire [AT-1:0]    \u_ram.any_at ;
      (* probe *)    wire [WIDTH-1:0] \u_ram.any_word ;

      wire [AT-1:0]   at  = \u_ram.any_at ;
      wire [BITS-1:0] age = write_at + ~{{BITS{1'b0}}, at} + (at < write_at ? 1'b0 : LAST + 1'b1);

      (* invariant *) wire points = !seen[CLEARED] || write_at <= LAST
        && read_at == (write_at == LAST ? 1'b0 : write_at + 1'b1)
        && (ram_q_known ? wrapped : wrapped == (write_at == LAST)
                                    && (seen[1:0] == OPEN || seen[4 +: BITS] < write_at));
      (* invariant *) wire stores = !(at < write_at || wrapped && at > write_at && at <= LAST)
        || fits(span(seen, age, age + REACH), \u_ram.any_word );
      (* invariant *) wire reads = !ram_q_known || fits(span(seen, LAST, LAST + REACH), ram_q);
      (* invariant *) wire gives = fits(span(seen, LAST + 1, LAST + 1 + REACH), word);
    end else begin : \u_earlier.g_registers
      (* hierconn *) wire [GROWTH*WIDTH-1:0] line;

      for (i = 0; i < GROWTH; i = i + 1) begin : g_word
        (* invariant *) wire holds = fits(span(seen, i, i + REACH), line[i*WIDTH +: WIDTH]);
      end
    end
  end
endgenerate
