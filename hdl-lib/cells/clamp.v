// The recurrence q = max(b, min(a, q)). That clamps q between b and max(a, b), so the loop's two
// comparisons run side by side. It goes on from init after clear, and is b at a word marked first.
// init is read one clock after clear.
// Latency 2. Three comparators.
module rhomon_cell_clamp #(
  parameter WIDTH = 16
) (
  input  wire             clk,
  input  wire             clear,
  input  wire [WIDTH-1:0] init,
  input  wire             valid,
  input  wire             first,
  input  wire [WIDTH-1:0] a,
  input  wire [WIDTH-1:0] b,
  output wire [WIDTH-1:0] q
);

  reg             clear_q, valid_q, first_q;
  reg [WIDTH-1:0] low, high, q_n;
  wire            a_is_above, low_is_above, high_is_above;

  rhomon_cell_above #(.WIDTH(WIDTH)) u_operands (.a(a), .b(b), .q(a_is_above));
  rhomon_cell_above #(.WIDTH(WIDTH)) u_low (.a(low), .b(q), .q(low_is_above));
  rhomon_cell_above #(.WIDTH(WIDTH)) u_high (.a(high), .b(q), .q(high_is_above));

  always @(posedge clk) begin
    {clear_q, valid_q, first_q} <= {clear, valid, first};
    low  <= b;
    high <= a_is_above ? a : b;
  end

  always @(posedge clk)
    if (clear_q)      q_n <= ~init;
    else if (valid_q) q_n <= first_q || low_is_above ? ~low : high_is_above ? q_n : ~high;

  assign q = ~q_n;

endmodule
