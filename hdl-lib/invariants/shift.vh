// Each word that has been filled is the contract's.

(* hierconn *) wire [LENGTH:0]         \u_contract.filled ;
(* hierconn *) wire [LENGTH*WIDTH-1:0] \u_contract.words , \u_cell.line ;

genvar i;
generate
  for (i = 0; i < LENGTH; i = i + 1) begin : g_word
    (* invariant *) wire holds = !\u_contract.filled [i+1]
      || \u_cell.line [i*WIDTH +: WIDTH] == \u_contract.words [i*WIDTH +: WIDTH];
  end
endgenerate
