// One clock after each valid word, q is the valid word before it since clear, or that word itself
// if there is none.
module rhomon_contract_previous #(
  parameter WIDTH = 16
) (
  input  wire             clk,
  input  wire             clear,
  input  wire             valid,
  input  wire [WIDTH-1:0] d,
  output reg              due = 1'b0,
  output reg  [WIDTH-1:0] expected
);

  reg             cleared_q = 1'b0;
  reg             has_word;
  reg [WIDTH-1:0] word;

  wire cleared = cleared_q;

  always @(posedge clk)
    if (clear)      {cleared_q, has_word} <= 2'b10;
    else if (valid) {has_word, word} <= {1'b1, d};

  always @(posedge clk) begin
    due      <= cleared && valid && !clear;
    expected <= has_word ? word : d;
  end

endmodule
