// The word that is kept is the contract's.

(* hierconn *) wire             \u_contract.cleared , \u_contract.has_word , \u_cell.started ;
(* hierconn *) wire [WIDTH-1:0] \u_contract.word , \u_cell.latest ;

(* invariant *) wire keeps = !\u_contract.cleared  || \u_cell.started  == \u_contract.has_word
  && (!\u_cell.started  || \u_cell.latest  == \u_contract.word );
