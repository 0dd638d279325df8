// Cuts a stream into blocks of LENGTH words, at least 2, and gives each block backwards while the
// next comes in. The first block after clear gives EMPTY. The address sweeps up and then down, and
// each word is written where the one before was read, so no address is read as it is written.
// last marks the end of a block on the clock of its d.
// Latency 2. LENGTH + 1 words of RAM.
module rhomon_cell_reverse #(
  parameter             WIDTH  = 16,
  parameter integer     LENGTH = 255,
  parameter [WIDTH-1:0] EMPTY  = 0
) (
  input  wire             clk,
  input  wire             clear,
  input  wire             valid,
  input  wire [WIDTH-1:0] d,
  output reg              last,
  output reg  [WIDTH-1:0] q
);

  localparam integer BITS      = $clog2(LENGTH + 1);
  localparam integer BELOW_TOP = LENGTH - 1;

  wire [WIDTH-1:0] ram_q;
  reg  [BITS-1:0]  write_at, read_at;
  reg              down, filled, ram_q_known;

  wire turns = down ? read_at == 1 : read_at == BELOW_TOP[BITS-1:0];

  always @(posedge clk)
    if (clear) begin
      write_at <= 0;
      read_at  <= 1;
      down     <= 1'b0;
      last     <= 1'b0;
      filled   <= 1'b0;
    end else if (valid) begin
      write_at <= read_at;
      read_at  <= read_at + {{BITS-1{down}}, 1'b1};
      down     <= down ^ turns;
      last     <= turns;
      filled   <= filled || last;
    end

  rhomon_cell_ram #(.WIDTH(WIDTH), .WORDS(LENGTH + 1), .BITS(BITS)) u_ram (
    .clk(clk), .write(valid), .write_at(write_at), .d(d), .read(1'b1), .read_at(read_at), .q(ram_q)
  );

  always @(posedge clk) begin
    ram_q_known <= filled;
    q           <= ram_q_known ? ram_q : EMPTY;
  end

endmodule
