// BITS clocks after d, q is the largest root whose square is at most d, above a bit that is set if
// the square is less. Each clock tries one more digit. It keeps the root's square, by
// (r + 2^n)^2 = r^2 + r * 2^(n+1) + 4^n, as solvers cannot reason about wide products.
module rhomon_contract_sqrt #(
  parameter BITS = 16
) (
  input  wire              clk,
  input  wire [2*BITS-1:0] d,
  output reg               due = 1'b0,
  output reg  [BITS:0]     expected
);

  genvar k;
  generate
    for (k = 0; k <= BITS; k = k + 1) begin : digit
      wire              filled;
      wire [BITS-1:0]   root;
      wire [2*BITS-1:0] word, square;

      if (k == 0) begin : none
        assign {filled, word, root, square} = {1'b1, d, {3*BITS{1'b0}}};
      end else begin : next
        localparam            N    = BITS - k;
        localparam [2*BITS:0] UNIT = 1 << N;

        wire [2*BITS:0] so_far = {{BITS+1{1'b0}}, digit[k-1].root};
        wire [2*BITS:0] larger = digit[k-1].square + (so_far << N + 1 | UNIT << N);
        wire            fits   = larger <= {1'b0, digit[k-1].word};
        wire [5*BITS:0] tried  = {digit[k-1].filled, digit[k-1].word,
                                  fits ? digit[k-1].root | UNIT[BITS-1:0] : digit[k-1].root,
                                  fits ? larger[2*BITS-1:0] : digit[k-1].square};
        reg  [5*BITS:0] tried_q = 0;

        always @(posedge clk) tried_q <= tried;

        assign {filled, word, root, square} = k == 1 ? tried : tried_q;
      end
    end
  endgenerate

  always @(posedge clk) begin
    due      <= digit[BITS].filled;
    expected <= {digit[BITS].root, digit[BITS].square != digit[BITS].word};
  end

endmodule
