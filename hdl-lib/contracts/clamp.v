// Two clocks after each valid a and b, q becomes max(b, min(a, q)). It starts from b at a word
// marked first, and at clear from the init of the next clock.
module rhomon_contract_clamp #(
  parameter WIDTH = 16
) (
  input  wire             clk,
  input  wire             clear,
  input  wire [WIDTH-1:0] init,
  input  wire             valid,
  input  wire             first,
  input  wire [WIDTH-1:0] a,
  input  wire [WIDTH-1:0] b,
  output reg              due = 1'b0,
  output reg  [WIDTH-1:0] expected
);

  reg             clear_q = 1'b0, valid_q = 1'b0;
  reg             first_q;
  reg [WIDTH-1:0] a_q, b_q;

  wire [WIDTH-1:0] capped = $signed(a_q) < $signed(expected) ? a_q : expected;

  always @(posedge clk) {clear_q, valid_q, first_q, a_q, b_q} <= {clear, valid, first, a, b};

  always @(posedge clk)
    if (clear_q)                 {due, expected} <= {1'b1, init};
    else if (valid_q && first_q) {due, expected} <= {1'b1, b_q};
    else if (valid_q)            expected <= $signed(b_q) > $signed(capped) ? b_q : capped;

endmodule
