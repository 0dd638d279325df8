// The word from LENGTH valid words ago, or EMPTY if that was before clear. RAM has no reset, so
// it is masked until the address has been round once.
// Latency 0. LENGTH words of registers, or LENGTH - 1 words of RAM if IN_RAM (LENGTH at least 3).
module rhomon_cell_history #(
  parameter             WIDTH  = 16,
  parameter             LENGTH = 1,
  parameter [0:0]       IN_RAM = 0,
  parameter [WIDTH-1:0] EMPTY  = 0
) (
  input  wire             clk,
  input  wire             clear,
  input  wire             valid,
  input  wire [WIDTH-1:0] d,
  output wire [WIDTH-1:0] q
);

  generate
    if (IN_RAM) begin : g_ram
      localparam integer LAST = LENGTH - 2;
      localparam integer BITS = $clog2(LAST + 1);

      wire [WIDTH-1:0] ram_q;
      reg  [WIDTH-1:0] word;
      reg  [BITS-1:0]  write_at, read_at;
      reg              wrapped, ram_q_known;

      wire wraps = read_at == LAST[BITS-1:0];

      rhomon_cell_ram #(.WIDTH(WIDTH), .WORDS(LAST + 1), .BITS(BITS)) u_ram (
        .clk(clk), .write(valid), .write_at(write_at), .d(d), .read(valid), .read_at(read_at),
        .q(ram_q)
      );

      always @(posedge clk)
        if (clear) begin
          write_at    <= 0;
          read_at     <= 1;
          wrapped     <= 1'b0;
          ram_q_known <= 1'b0;
          word        <= EMPTY;
        end else if (valid) begin
          write_at    <= read_at;
          read_at     <= wraps ? {BITS{1'b0}} : read_at + 1'b1;
          wrapped     <= wrapped || wraps;
          ram_q_known <= wrapped;
          word        <= ram_q_known ? ram_q : EMPTY;
        end

      assign q = word;
    end else begin : g_registers
      reg  [LENGTH*WIDTH-1:0]     line;
      wire [(LENGTH+1)*WIDTH-1:0] taps = {line, d};

      always @(posedge clk)
        if (clear)      line <= {LENGTH{EMPTY}};
        else if (valid) line <= taps[LENGTH*WIDTH-1:0];

      assign q = taps[LENGTH*WIDTH +: WIDTH];
    end
  endgenerate

endmodule
