// The square root of an unsigned word, one binary digit a clock, by long division. Below the
// root comes one more bit, set if a remainder is left, so that comparisons with it are exact.
// Latency BITS. One subtractor a stage, of up to BITS + 2 bits.
module rhomon_cell_sqrt #(
  parameter BITS = 16  // of the root; 2 or more
) (
  input  wire              clk,
  input  wire [2*BITS-1:0] d,
  output reg  [BITS:0]     q
);

  genvar k;
  generate
    for (k = 1; k <= BITS; k = k + 1) begin : digit
      localparam UNREAD = 2 * (BITS - k);

      wire [k-1:0]      root_n;  // the k digits so far, inverted for the subtractor
      wire [k+UNREAD:0] rest;    // the remainder, above the bits of d that are still to come

      if (k == 1) begin : first
        wire [1:0] top = d[UNREAD +: 2];

        assign root_n = top == 2'd0;
        assign rest   = {top == 2'd3, top == 2'd2, d[UNREAD-1:0]};
      end else begin : next
        // The remainder less 4 * root + 1.
        wire [k+1:0]      trial = digit[k-1].rest[UNREAD +: k+2] + {1'b1, digit[k-1].root_n, 2'b11};
        reg  [k-1:0]      root_n_q;
        reg  [k+UNREAD:0] rest_q;

        always @(posedge clk) begin
          root_n_q <= {digit[k-1].root_n, trial[k+1]};
          rest_q   <= digit[k-1].rest[k+UNREAD:0];
          if (!trial[k+1]) rest_q[UNREAD +: k+1] <= trial[k:0];
        end

        assign root_n = root_n_q;
        assign rest   = rest_q;
      end
    end
  endgenerate

  always @(posedge clk) q <= {~digit[BITS].root_n, |digit[BITS].rest};

endmodule
