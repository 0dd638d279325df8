// The followed window, with its words known by place: a block's number above an offset in it. The
// block that is coming in is NOW, and all before EARLIER are place 0. A view holds the offset of
// the next word, and the places of the window's start and of the word that decided the outcome.

localparam STAGES = 4;
localparam STEP   = UNTIL ? 2 : 1;
localparam BITS   = $clog2(LENGTH / 2 + 1);
localparam PLACE  = BITS + 2;

localparam [BITS-1:0] BLOCK = LENGTH / 2;
localparam [0:0]      EVEN  = LENGTH % 2 == 0;
localparam [1:0]      NOW = 3, BEFORE = 2, EARLIER = 1;

// The fields of a view. FILLED is set by the first whole block, and ODD flips with each.
localparam FROM_CLEAR = 2, FILLED = 4, ODD = 5, OFFSET = 6;
localparam START = OFFSET + BITS, DECIDER = START + PLACE, VIEW = DECIDER + PLACE;

function [PLACE-1:0] aged(input [PLACE-1:0] place);
  aged = place[PLACE-1] ? {place[BITS +: 2] - 1'b1, place[BITS-1:0]} : {PLACE{1'b0}};
endfunction

function [VIEW-1:0] moved(input [VIEW-1:0] old, input [4:0] by);
  reg [PLACE-1:0] decider, start;
  reg [BITS-1:0]  offset;
  reg             odd, filled, cleared, from_clear;
  reg [1:0]       so_far;
  begin
    {decider, start, offset, odd, filled, cleared, from_clear, so_far} = old;
    if (by[2]) {start, from_clear, so_far} = {NOW, offset, 1'b0, OPEN};
    if (so_far == OPEN) {decider, so_far} = {NOW, offset, by[1:0]};
    if (offset == BLOCK - 1'b1)
      {decider, start, offset, odd, filled} =
        {aged(decider), aged(start), {BITS{1'b0}}, !odd, 1'b1};
    else
      offset = offset + 1'b1;
    moved = by[4] ? {{2{NOW, {BITS{1'b0}}}}, {BITS{1'b0}}, 4'b0011, OPEN}
          : by[3] ? {decider, start, offset, odd, filled, cleared, from_clear, so_far} : old;
  end
endfunction

function is_sane(input [VIEW-1:0] seen);
  reg [PLACE-1:0] decider, start;
  reg [BITS-1:0]  offset;
  begin
    {decider, start, offset} = seen[VIEW-1:OFFSET];
    is_sane = offset < BLOCK && start[BITS-1:0] < BLOCK && start <= {NOW, offset}
           && (seen[1:0] == OPEN || seen[1] && decider[BITS-1:0] < BLOCK && start <= decider
               && decider < {NOW, offset} && (seen[FILLED] || decider[BITS +: 2] == NOW));
  end
endfunction

// Whether the next word ends a window that is followed.
function is_last(input [VIEW-1:0] seen);
  reg [BITS-1:0]  offset;
  reg [PLACE-1:0] oldest;
  begin
    offset  = seen[OFFSET +: BITS] + EVEN;
    oldest  = offset == BLOCK ? {BEFORE, {BITS{1'b0}}} : {EARLIER, offset};
    is_last = seen[FROM_CLEAR] ? seen[START +: PLACE] >= oldest : seen[START +: PLACE] == oldest;
  end
endfunction

// Whether no word of the window before this place has decided. Those before clear are open.
function is_known(input [VIEW-1:0] seen, input [PLACE-1:0] place);
  is_known = seen[3] && (seen[FROM_CLEAR] || place >= seen[START +: PLACE])
          && (seen[1:0] == OPEN || place <= seen[DECIDER +: PLACE]);
endfunction

// The claim on one word.
function [2:0] word_at(input [VIEW-1:0] seen, input [1:0] block, input [BITS-1:0] offset);
  word_at = {is_known(seen, {block, offset}),
             seen[DECIDER +: PLACE] == {block, offset} ? seen[1:0] : OPEN};
endfunction

// The claim on the fold of a block from this offset on, as far as the block has come.
function [2:0] fold_from(input [VIEW-1:0] seen, input [1:0] block, input [BITS-1:0] offset);
  fold_from = offset == BLOCK ? {seen[3], OPEN}
            : {is_known(seen, {block, offset}), seen[VIEW-1 -: 2] == block ? seen[1:0] : OPEN};
endfunction

wire [1:0]       start_block = newest[START+BITS +: 2];
wire [PLACE-1:0] passed = start_block == NOW ? 1'b0 : start_block == BEFORE ? BLOCK : {BLOCK, 1'b0};

(* invariant *) wire counts = !newest[3] || \u_contract.count  == LENGTH
  || \u_contract.count  < LENGTH && start_block != 0
  && \u_contract.count  + newest[START +: BITS] == passed + newest[OFFSET +: BITS];
