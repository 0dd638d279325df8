// What each register and RAM word of block holds, in the view of its own stage.

localparam TURN = 2 + STEP;  // the stage of u_forwards

(* hierconn *) wire [4:1]                \u_cell.clear_q , \u_cell.valid_q , \u_cell.last_q ;
(* hierconn *) wire [3:1]                \u_cell.first_q ;
(* hierconn *) wire                      \u_cell.first ;
(* hierconn *) wire [(4-STEP)*WIDTH-1:0] \u_cell.u_late.line ;
(* hierconn *) wire [WIDTH-1:0]          \u_cell.backwards , \u_cell.folded ;
(* hierconn *) wire [WIDTH-1:0]          \u_cell.suffix , \u_cell.prefix , \u_cell.whole ;
(* hierconn *) wire [WIDTH-1:0]          \u_cell.folded_before , \u_cell.recent ;

wire [BITS-1:0] offset_at [0:STAGES];
wire [3:0]      first_at = {\u_cell.first_q , \u_cell.first };

generate
  for (stage = 0; stage <= STAGES; stage = stage + 1) begin : g_control
    wire unset = !view[stage][CLEARED];

    assign offset_at[stage] = view[stage][OFFSET +: BITS];

    if (stage < 4) begin : g_first
      (* invariant *) wire starts = unset || first_at[stage] == (offset_at[stage] == 0);
    end
    if (stage > 0) begin : g_delayed
      (* invariant *) wire ends = unset
        || \u_cell.last_q [stage] == (offset_at[stage] == BLOCK - 1'b1);
      (* invariant *) wire moves = !view[stage-1][CLEARED]
        || {\u_cell.clear_q [stage], \u_cell.valid_q [stage]} == move[stage][CLEAR:VALID];
    end
    if (stage > 0 && stage <= 4 - STEP) begin : g_late
      (* invariant *) wire waits = fits({view[stage][CLEARED], move[stage][1:0]},
                                        \u_cell.u_late.line [(stage-1)*WIDTH +: WIDTH]);
    end
  end
endgenerate

// A reverse writes word n of a block at address n, or at BLOCK - n in odd blocks.
function [BITS-1:0] swept(input [VIEW-1:0] seen, input [BITS-1:0] n);
  swept = seen[ODD] ? BLOCK - n : n;
endfunction

function sweeps(input [VIEW-1:0] seen, input [BITS-1:0] write_at, read_at,
                input down, last, filled);
  reg [BITS-1:0] offset;
  begin
    offset = seen[OFFSET +: BITS];
    sweeps = !seen[CLEARED] || write_at == swept(seen, offset)
          && read_at == swept(seen, offset + 1'b1) && last == (offset == BLOCK - 1'b1)
          && (down ^ last) == seen[ODD] && filled == seen[FILLED];
  end
endfunction

// The first RAM has this block's words so far, and beyond them the rest of the block before.
(* hierconn *) wire [BITS-1:0]  \u_cell.u_backwards.write_at , \u_cell.u_backwards.read_at ;
(* hierconn *) wire             \u_cell.u_backwards.down , \u_cell.u_backwards.last ;
(* hierconn *) wire             \u_cell.u_backwards.filled ;
(* probe *)    wire [BITS-1:0]  \u_cell.u_backwards.u_ram.any_at ;
(* probe *)    wire [WIDTH-1:0] \u_cell.u_backwards.u_ram.any_word ;

wire [BITS-1:0] word_n = swept(view[0], \u_cell.u_backwards.u_ram.any_at );

(* invariant *) wire backwards_sweeps = sweeps(view[0],
  \u_cell.u_backwards.write_at , \u_cell.u_backwards.read_at ,
  \u_cell.u_backwards.down , \u_cell.u_backwards.last , \u_cell.u_backwards.filled );
(* invariant *) wire backwards_stores = \u_cell.u_backwards.u_ram.any_at  > BLOCK || fits(
  word_n < offset_at[0] ? word_at(view[0], NOW, word_n)
    : word_n > offset_at[0] && view[0][FILLED] ? word_at(view[0], BEFORE, BLOCK - word_n) : 3'b000,
  \u_cell.u_backwards.u_ram.any_word );
(* invariant *) wire backwards_gives =
  fits(word_at(view[2], BEFORE, BLOCK - 1'b1 - offset_at[2]), \u_cell.backwards );

// The folds of the block before, from ever earlier offsets.
(* invariant *) wire folds_back = fits(
  offset_at[TURN-1] != 0 ? fold_from(view[TURN-1], BEFORE, BLOCK - offset_at[TURN-1])
    : view[TURN-1][FILLED] ? fold_from(view[TURN-1], EARLIER, 0) : 3'b000,
  \u_cell.folded );
(* invariant *) wire keeps_fold = !EVEN
  || fits(fold_from(view[TURN], BEFORE, BLOCK - offset_at[TURN]), \u_cell.folded_before );

// The second RAM has those folds so far, and beyond them the rest from the block before that.
(* hierconn *) wire [BITS-1:0]  \u_cell.u_forwards.write_at , \u_cell.u_forwards.read_at ;
(* hierconn *) wire             \u_cell.u_forwards.down , \u_cell.u_forwards.last ;
(* hierconn *) wire             \u_cell.u_forwards.filled ;
(* probe *)    wire [BITS-1:0]  \u_cell.u_forwards.u_ram.any_at ;
(* probe *)    wire [WIDTH-1:0] \u_cell.u_forwards.u_ram.any_word ;

wire [BITS-1:0] fold_n = swept(view[TURN], \u_cell.u_forwards.u_ram.any_at );

(* invariant *) wire forwards_sweeps = sweeps(view[TURN],
  \u_cell.u_forwards.write_at , \u_cell.u_forwards.read_at ,
  \u_cell.u_forwards.down , \u_cell.u_forwards.last , \u_cell.u_forwards.filled );
(* invariant *) wire forwards_stores = \u_cell.u_forwards.u_ram.any_at  > BLOCK || fits(
  fold_n < offset_at[TURN] ? fold_from(view[TURN], BEFORE, BLOCK - !EVEN - fold_n)
    : fold_n > offset_at[TURN] && view[TURN][FILLED]
    ? fold_from(view[TURN], EARLIER, fold_n - !EVEN) : 3'b000,
  \u_cell.u_forwards.u_ram.any_word );

// The three parts of the window.
(* invariant *) wire folds_on = fits(
  offset_at[3] != 0 ? fold_from(view[3], NOW, 0)
    : view[3][FILLED] ? fold_from(view[3], BEFORE, 0) : 3'b000,
  \u_cell.prefix );
(* invariant *) wire keeps_block = fits(fold_from(view[4], BEFORE, 0), \u_cell.whole );
(* invariant *) wire joins = !\u_contract.due_at [4+STEP]
  || joined(outcome(\u_cell.suffix ), outcome(\u_cell.recent ))
  == outcome(\u_contract.expected_at [(4+STEP)*WIDTH +: WIDTH]);
