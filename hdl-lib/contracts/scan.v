// q is the largest valid word so far, or the smallest if MIN, one clock later. It starts from
// init at clear, and from d at a word marked first.
module rhomon_contract_scan #(
  parameter       WIDTH = 16,
  parameter [0:0] MIN   = 0
) (
  input  wire             clk,
  input  wire             clear,
  input  wire [WIDTH-1:0] init,
  input  wire             valid,
  input  wire             first,
  input  wire [WIDTH-1:0] d,
  output reg              due = 1'b0,
  output reg  [WIDTH-1:0] expected
);

  wire beats = MIN ? $signed(d) < $signed(expected) : $signed(d) > $signed(expected);

  always @(posedge clk)
    if (clear)               {due, expected} <= {1'b1, init};
    else if (valid && first) {due, expected} <= {1'b1, d};
    else if (valid && beats) expected <= d;

endmodule
