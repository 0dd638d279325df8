// q is d as it was LENGTH enabled clocks ago, once there have been that many.
module rhomon_contract_shift #(
  parameter WIDTH  = 16,
  parameter LENGTH = 1
) (
  input  wire             clk,
  input  wire             enable,
  input  wire [WIDTH-1:0] d,
  output wire             due,
  output wire [WIDTH-1:0] expected
);

  reg [LENGTH-1:0]       filled_q = 0;
  reg [LENGTH*WIDTH-1:0] words;

  wire [LENGTH:0]             filled   = {filled_q, 1'b1};
  wire [(LENGTH+1)*WIDTH-1:0] words_at = {words, d};

  always @(posedge clk)
    if (enable) {filled_q, words} <= {filled[LENGTH-1:0], words_at[LENGTH*WIDTH-1:0]};

  assign due      = filled[LENGTH];
  assign expected = words_at[LENGTH*WIDTH +: WIDTH];

endmodule
