// Registers whose values the test chooses one clock before. They are X until the first reset.
module device (
  input  wire              clk,
  input  wire              rst,
  input  wire              valid,
  input  wire              request,
  input  wire              grant,
  input  wire signed [7:0] next_level,
  output reg  signed [7:0] level
);
  wire       rst_n = !rst;
  wire [7:0] cells [0:1];
  integer    whole;
  real       half;

  assign cells[0] = 8'd200;
  assign cells[1] = level;
  always @(posedge clk) level <= rst ? 8'sd0 : next_level;
  always @(level) begin
    whole = level;
    half  = level / 2.0;
  end
endmodule
