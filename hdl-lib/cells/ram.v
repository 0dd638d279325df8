// A memory with one write port and one registered read port. Its users make no use of a word that
// is read as it is written, so synthesis need not add logic for that.
// Synthesis builds a deep memory of odd size from shallow blocks under a wide, slow multiplexer.
// Cut at a power of two, its larger part needs none. One word over such a size saves a block too.
// Latency 1. WORDS words of RAM.
module rhomon_cell_ram #(
  parameter WIDTH = 16,
  parameter WORDS = 256,
  parameter BITS  = 8
) (
  input  wire             clk,
  input  wire             write,
  input  wire [BITS-1:0]  write_at,
  input  wire [WIDTH-1:0] d,
  input  wire             read,
  input  wire [BITS-1:0]  read_at,
  output wire [WIDTH-1:0] q
);

  localparam LOWER = 1 << (BITS - 1);
  localparam UPPER = WORDS - LOWER;

  generate
    if (UPPER < LOWER && LOWER >= (UPPER == 1 ? 256 : 2048)) begin : g_cut
      localparam UPPER_BITS = UPPER == 1 ? 1 : $clog2(UPPER);

      (* no_rw_check *)
      reg [WIDTH-1:0] lower [0:LOWER-1];
      (* no_rw_check *)
      reg [WIDTH-1:0] upper [0:UPPER-1];
      reg [WIDTH-1:0] lower_q, upper_q;
      reg             is_upper;

      always @(posedge clk) begin
        if (write && !write_at[BITS-1]) lower[write_at[BITS-2:0]] <= d;
        if (write && write_at[BITS-1])  upper[write_at[UPPER_BITS-1:0]] <= d;
        if (read) begin
          lower_q  <= lower[read_at[BITS-2:0]];
          upper_q  <= upper[read_at[UPPER_BITS-1:0]];
          is_upper <= read_at[BITS-1];
        end
      end

      assign q = is_upper ? upper_q : lower_q;
    end else begin : g_whole
      (* no_rw_check *)
      reg [WIDTH-1:0] words [0:WORDS-1];
      reg [WIDTH-1:0] word;

      always @(posedge clk) begin
        if (write) words[write_at] <= d;
        if (read)  word <= words[read_at];
      end

      assign q = word;
    end
  endgenerate

endmodule
