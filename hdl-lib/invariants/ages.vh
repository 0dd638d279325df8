// The followed window, with its words known by age. The newest has age 0. A view holds the count
// of words since the window's start, and the age of the one that decided the outcome. Both stop at
// LENGTH.

localparam STAGES = LATENCY;
localparam STEP   = UNTIL ? 2 : 1;
localparam BITS   = $clog2(LENGTH + 1);
localparam VIEW   = 2 * BITS + 4;

localparam [BITS-1:0] FULL = LENGTH;

function [VIEW-1:0] moved(input [VIEW-1:0] old, input [4:0] by);
  reg [BITS-1:0] count, age;
  reg [1:0]      start, so_far;
  begin
    {count, age, start, so_far} = old;
    if (by[4])
      moved = {{2*BITS{1'b0}}, 2'b11, OPEN};
    else if (!by[3])
      moved = old;
    else if (by[2])
      moved = {1'b1, {BITS{1'b0}}, start[1], 1'b0, by[1:0]};
    else
      moved = {count + (count != FULL), age + (so_far != OPEN && age != FULL), start,
               joined(so_far, by[1:0])};
  end
endfunction

function is_sane(input [VIEW-1:0] seen);
  reg [BITS-1:0] count, age;
  begin
    {count, age} = seen[VIEW-1:4];
    is_sane = count <= FULL && (seen[1:0] == OPEN ? age == 0
            : seen[1] && (age < count || age == FULL && count == FULL));
  end
endfunction

// Whether the next word ends a window that is followed.
function is_last(input [VIEW-1:0] seen);
  is_last = seen[2] ? seen[VIEW-1 -: BITS] != FULL : seen[VIEW-1 -: BITS] == LENGTH - 1;
endfunction

// The claim on the fold of the words from one age to another. Those before clear are open.
function [2:0] span(input [VIEW-1:0] seen, input [BITS-1:0] youngest, input [BITS-1:0] oldest);
  reg [BITS-1:0] count, age;
  begin
    {count, age} = seen[VIEW-1:4];
    span = {seen[3] && (seen[2] || oldest < count) && age <= oldest,
            age >= youngest ? seen[1:0] : OPEN};
  end
endfunction

(* invariant *) wire counts = !newest[3] || newest[VIEW-1 -: BITS] == \u_contract.count ;
