// For one lane. q is the total since clear of the words that are added, less those that are
// removed, and it wraps. clear and valid come one clock after their words, and q one clock later.
module rhomon_contract_sum #(
  parameter WIDTH = 16
) (
  input  wire             clk,
  input  wire             clear,
  input  wire             valid,
  input  wire             blank,
  input  wire [WIDTH-1:0] added,
  input  wire [WIDTH-1:0] removed,
  output reg              due = 1'b0,
  output reg  [WIDTH-1:0] expected
);

  reg [WIDTH-1:0] change;

  always @(posedge clk) change <= blank ? {WIDTH{1'b0}} : added - removed;

  always @(posedge clk)
    if (clear)      {due, expected} <= {1'b1, {WIDTH{1'b0}}};
    else if (valid) expected <= expected + change;

endmodule
