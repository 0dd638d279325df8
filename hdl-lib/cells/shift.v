// A shift register: q is d as it was LENGTH enabled clocks ago.
// LENGTH words of registers.
module rhomon_cell_shift #(
  parameter WIDTH  = 16,
  parameter LENGTH = 1
) (
  input  wire             clk,
  input  wire             enable,
  input  wire [WIDTH-1:0] d,
  output wire [WIDTH-1:0] q
);

  reg  [LENGTH*WIDTH-1:0]     line;
  wire [(LENGTH+1)*WIDTH-1:0] taps = {line, d};

  always @(posedge clk)
    if (enable) line <= taps[LENGTH*WIDTH-1:0];

  assign q = taps[LENGTH*WIDTH +: WIDTH];

endmodule
