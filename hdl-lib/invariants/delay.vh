// The addresses keep their distance, and the followed word is as far beyond read_at as it has
// takes to wait, less the two registers.

localparam BITS = $clog2(LENGTH + SKEW - 1);

localparam [BITS:0] WORDS = LENGTH + SKEW - 1, APART = LENGTH - 2;

(* hierconn *) wire                             \u_contract.in_step , \u_contract.following ;
(* hierconn *) wire [$clog2(LENGTH+SKEW+1)-1:0] \u_contract.behind , \u_contract.ahead ;
(* hierconn *) wire [BITS-1:0]                  \u_cell.write_at , \u_cell.read_at ;
(* hierconn *) wire [WIDTH-1:0]                 \u_cell.ram_q ;
(* probe *)    wire [BITS-1:0]                  \u_cell.u_ram.any_at ;
(* probe *)    wire [WIDTH-1:0]                 \u_cell.u_ram.any_word ;

function [BITS:0] distance(input [BITS-1:0] at);
  distance = at - \u_cell.read_at  + (at < \u_cell.read_at  ? WORDS : 1'b0);
endfunction

wire          following = \u_contract.in_step  && \u_contract.following ;
wire [BITS:0] ahead = \u_contract.ahead , apart = APART + \u_contract.behind ;

(* invariant *) wire points = !\u_contract.in_step  || \u_contract.behind  <= SKEW
  && \u_cell.write_at  < WORDS && \u_cell.read_at  < WORDS && distance(\u_cell.write_at ) == apart;
(* invariant *) wire written = !following || ahead <= apart + 1'b1;
(* invariant *) wire stores = !following || \u_cell.u_ram.any_at  >= WORDS
  || distance(\u_cell.u_ram.any_at ) + 2'd2 != ahead || \u_cell.u_ram.any_word  == expected;
(* invariant *) wire reads = !following || ahead != 1 || \u_cell.ram_q  == expected;
(* invariant *) wire gives = !following || ahead != 0 || q == expected;
