// Each stage has the contract's digits, and what their square leaves of the word.

wire [5*BITS:0] tried [2:BITS];

genvar k;
generate
  for (k = 2; k <= BITS; k = k + 1) begin : \u_contract.digit
    (* hierconn *) wire              filled;
    (* hierconn *) wire [BITS-1:0]   root;
    (* hierconn *) wire [2*BITS-1:0] word, square;

    assign tried[k] = {filled, root, word, square};
  end

  for (k = 2; k <= BITS; k = k + 1) begin : \u_cell.digit
    localparam N = BITS - k;

    (* hierconn *) wire [k-1:0]   root_n;
    (* hierconn *) wire [k+2*N:0] rest;

    wire              filled;
    wire [BITS-1:0]   root;
    wire [2*BITS-1:0] word, square;
    wire [k-1:0]      digits = ~root_n;
    wire [2*BITS:0]   total  = square + rest;

    assign {filled, root, word, square} = tried[k];

    (* invariant *) wire divides = !filled || root == digits << N && total == word
      && square == square >> 2 * N << 2 * N && rest[2*N +: k+1] <= {digits, 1'b0};
  end
endgenerate
