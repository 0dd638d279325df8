// Each stage has the contract's digits, and what their square leaves of the word.

genvar k;
generate
  for (k = 2; k <= BITS; k = k + 1) begin : \u_contract.digit
    (* hierconn *) wire              filled;
    (* hierconn *) wire [2*BITS-1:0] word, root, square;
  end

  for (k = 2; k <= BITS; k = k + 1) begin : \u_cell.digit
    localparam N = BITS - k;

    (* hierconn *) wire [k-1:0]   root_n;
    (* hierconn *) wire [k+2*N:0] rest;

    wire [k-1:0]      digits = ~root_n;
    wire [2*BITS-1:0] square = \u_contract.digit [k].square;
    wire [2*BITS:0]   total  = square + rest;

    (* invariant *) wire divides = !\u_contract.digit [k].filled
      || \u_contract.digit [k].root == digits << N && total == \u_contract.digit [k].word
      && square == square >> 2 * N << 2 * N && rest[2*N +: k+1] <= {digits, 1'b0};
  end
endgenerate
