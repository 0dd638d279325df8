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
  output reg  [WIDTH-1:0] q
);

  reg              clear_q, valid_q, first_q;
  reg  [WIDTH-1:0] low;
  wire [WIDTH-1:0] high;

  always @(posedge clk) {clear_q, valid_q, first_q, low} <= {clear, valid, first, b};

  rhomon_cell_pick #(.WIDTH(WIDTH)) u_high (.clk(clk), .a(a), .b(b), .q(high));

  wire below = $signed(q) < $signed(low);
  wire above = $signed(high) < $signed(q);

  always @(posedge clk)
    if (clear_q)      q <= init;
    else if (valid_q) q <= first_q || below ? low : above ? high : q;

endmodule
