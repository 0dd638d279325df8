// Whether d was LEVEL in any of the last LENGTH valid clocks since clear, with LENGTH at least 2:
// q is LEVEL if so. This is a whole window of one-bit words.
// Latency 1. One counter.
module rhomon_cell_timer #(
  parameter       LENGTH = 8,
  parameter [0:0] LEVEL  = 1
) (
  input  wire clk,
  input  wire clear,
  input  wire valid,
  input  wire d,
  output reg  q
);

  localparam integer BITS   = $clog2(LENGTH);
  localparam integer RELOAD = LENGTH - 2;

  reg  [BITS-1:0] left;
  reg             running;
  wire            borrow;
  wire [BITS-1:0] less;

  assign {borrow, less} = {1'b0, left} - 1'b1;

  always @(posedge clk)
    if (valid) left <= d == LEVEL ? RELOAD[BITS-1:0] : less;

  always @(posedge clk)
    if (clear)      running <= 1'b0;
    else if (valid) running <= d == LEVEL || running && !borrow;

  always @(posedge clk) q <= d == LEVEL || running ? LEVEL : !LEVEL;

endmodule
