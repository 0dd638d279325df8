// The last LENGTH words written, read out oldest first. Exactly LENGTH reads come between writes,
// so one address serves both: it ends each round at the oldest word, which the write replaces.
// missing marks a word from before rst.
// Latency 1. LENGTH words of RAM.
module rhomon_cell_recall #(
  parameter WIDTH  = 16,
  parameter LENGTH = 256
) (
  input  wire             clk,
  input  wire             rst,
  input  wire             write,
  input  wire [WIDTH-1:0] d,
  input  wire             read,
  output wire [WIDTH-1:0] q,
  output reg              missing
);

  localparam integer LAST = LENGTH - 1;
  localparam integer BITS = LENGTH == 1 ? 1 : $clog2(LENGTH);

  reg [BITS-1:0] at;
  reg            full, known;

  wire wraps = at == LAST[BITS-1:0];

  rhomon_cell_ram #(.WIDTH(WIDTH), .WORDS(LENGTH), .BITS(BITS)) u_ram (
    .clk(clk), .write(write), .write_at(at), .d(d), .read(1'b1), .read_at(at), .q(q)
  );

  always @(posedge clk) missing <= read && !known;

  // Until the RAM is full, the words that were written are those after the address wraps.
  always @(posedge clk)
    if (rst) begin
      at    <= {BITS{1'b0}};
      full  <= 1'b0;
      known <= 1'b0;
    end else if (read || write) begin
      at    <= wraps ? {BITS{1'b0}} : at + 1'b1;
      full  <= full || write && wraps;
      known <= wraps || (write ? full : known);
    end

endmodule
