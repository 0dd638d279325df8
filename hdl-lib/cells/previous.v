// The valid word before this one. The first word after clear stands in for its own.
// Latency 1. Two words of registers.
module rhomon_cell_previous #(
  parameter WIDTH = 16
) (
  input  wire             clk,
  input  wire             clear,
  input  wire             valid,
  input  wire [WIDTH-1:0] d,
  output reg  [WIDTH-1:0] q
);

  reg [WIDTH-1:0] latest;
  reg             started;

  always @(posedge clk) begin
    if (valid) latest <= d;
    started <= !clear && (started || valid);
    q       <= started ? latest : d;
  end

endmodule
