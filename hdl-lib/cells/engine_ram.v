// A memory with one port, which reads at every clock that does not write. That is the form of the
// iCE40 UltraPlus's single-port RAM, and any block RAM has it too.
// Latency 1. WORDS words of RAM.
module rhomon_cell_engine_ram #(
  parameter WIDTH = 32,
  parameter WORDS = 16384,
  parameter BITS  = 14
) (
  input  wire             clk,
  input  wire [BITS-1:0]  address,
  input  wire             write,
  input  wire [WIDTH-1:0] d,
  output reg  [WIDTH-1:0] q
);

  reg [WIDTH-1:0] words [0:WORDS-1];

  always @(posedge clk) begin
    if (write) words[address] <= d;
    else       q <= words[address];
  end

endmodule
