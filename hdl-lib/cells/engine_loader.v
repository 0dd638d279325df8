// The program memory, and the check of what goes into it. A program starts with five words: its
// format, the three sizes that it was compiled for, and its length. Its last word is the CRC-32 of
// the others. ok falls with the first word, and rises after the last if all of that is right.
// Latency 1. PROGRAM_WORDS words of RAM.
module rhomon_cell_engine_loader #(
  parameter [31:0] FORMAT        = 32'h52484501,
  parameter [31:0] WORD_BITS     = 32,
  parameter [31:0] PROGRAM_WORDS = 2048,
  parameter [31:0] ROWS          = 16384,
  parameter        PC_BITS       = 11
) (
  input  wire               clk,
  input  wire               rst,
  input  wire               take,
  input  wire [31:0]        data,
  input  wire               last,
  output reg                ok,
  input  wire               fetch,
  input  wire [PC_BITS-1:0] pc,
  output reg  [31:0]        word
);

  localparam [31:0] POLYNOMIAL = 32'hedb88320;
  localparam [31:0] FINAL      = PROGRAM_WORDS - 1;

  function [31:0] crc_after(input [31:0] remainder);
    integer k;
    begin
      crc_after = remainder;
      for (k = 0; k < 32; k = k + 1)
        crc_after = (crc_after >> 1) ^ (POLYNOMIAL & {32{crc_after[0]}});
    end
  endfunction

  reg [PC_BITS-1:0] index, length;  // both count modulo 2 ** PC_BITS
  reg [31:0]        crc;
  reg               is_faulty;
  reg               is_wrong;       // data is not the header word that belongs here

  wire [PC_BITS-1:0] next_index = index + 1'b1;

  always @* begin
    case (index)
      0:       is_wrong = data != FORMAT;
      1:       is_wrong = data != WORD_BITS;
      2:       is_wrong = data != PROGRAM_WORDS;
      3:       is_wrong = data != ROWS;
      default: is_wrong = 1'b0;
    endcase
  end

  always @(posedge clk) begin
    if (rst || (take && last)) begin
      index     <= {PC_BITS{1'b0}};
      length    <= {PC_BITS{1'b0}};
      crc       <= {32{1'b1}};
      is_faulty <= 1'b0;
    end else if (take) begin
      index <= next_index;
      crc   <= crc_after(crc ^ data);
      if (index == 4) length <= data[PC_BITS-1:0];
      if (is_wrong || index == FINAL[PC_BITS-1:0]) is_faulty <= 1'b1;
    end

    if (rst)       ok <= 1'b0;
    else if (take) ok <= last && !is_faulty && next_index == length && data == ~crc;
  end

  // Nothing is fetched while a program loads.
  (* no_rw_check *)
  reg [31:0] words [0:PROGRAM_WORDS-1];

  always @(posedge clk) begin
    if (take && !is_faulty) words[index] <= data;
    if (fetch) word <= words[pc];
  end

endmodule
