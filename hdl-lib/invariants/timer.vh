// The counter runs for at least as long as the deciding word keeps it, and no longer than a word
// from before the window would.

(* hierconn *) wire [$clog2(LENGTH)-1:0] \u_cell.left ;
(* hierconn *) wire                      \u_cell.running ;

wire [BITS+1:0] left  = \u_cell.left ;
wire [BITS-1:0] count = newest[VIEW-1 -: BITS], age = newest[4 +: BITS];

(* invariant *) wire runs = !newest[CLEARED] || newest[1:0] == OPEN || age >= LENGTH - 1
  || \u_cell.running  && left + age >= LENGTH - 2;
(* invariant *) wire stops = !newest[CLEARED] || !\u_cell.running
  || (newest[1:0] == OPEN ? !newest[2] && left + count <= LENGTH - 2 : left <= LENGTH - 2);
