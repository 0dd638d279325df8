// A delay of LENGTH words, at least 3, in RAM. take is put, SKEW clocks later, so one memory also
// carries the stream down the pipeline. q runs ahead of the RAM by two registers, and is ready on
// the clock of its take. No address is read as it is written.
// LENGTH + SKEW - 1 words of RAM.
module rhomon_cell_delay #(
  parameter WIDTH  = 16,
  parameter LENGTH = 256,
  parameter SKEW   = 0
) (
  input  wire             clk,
  input  wire             rst,
  input  wire             put,
  input  wire [WIDTH-1:0] d,
  input  wire             take,
  output reg  [WIDTH-1:0] q
);

  localparam integer LAST       = LENGTH + SKEW - 2;
  localparam integer FIRST_READ = SKEW + 1;
  localparam integer BITS       = $clog2(LAST + 1);

  wire [WIDTH-1:0] ram_q;
  reg  [BITS-1:0]  write_at, read_at;

  always @(posedge clk)
    if (rst)      write_at <= {BITS{1'b0}};
    else if (put) write_at <= write_at == LAST[BITS-1:0] ? {BITS{1'b0}} : write_at + 1'b1;

  always @(posedge clk)
    if (rst)       read_at <= FIRST_READ[BITS-1:0];
    else if (take) read_at <= read_at == LAST[BITS-1:0] ? {BITS{1'b0}} : read_at + 1'b1;

  rhomon_cell_ram #(.WIDTH(WIDTH), .WORDS(LAST + 1), .BITS(BITS)) u_ram (
    .clk(clk), .write(put), .write_at(write_at), .d(d), .read(take), .read_at(read_at), .q(ram_q)
  );

  always @(posedge clk)
    if (take) q <= ram_q;

endmodule
