// The memory of a result queue, with a registered read. The queue never reads
// the word that it is writing, so no bypass is needed.
module rhomon_cell_axi_ram #(
  parameter WIDTH        = 8,
  parameter ADDRESS_BITS = 4
) (
  input  wire                    clk,
  input  wire                    write,
  input  wire [ADDRESS_BITS-1:0] write_address,
  input  wire        [WIDTH-1:0] write_data,
  input  wire                    read,
  input  wire [ADDRESS_BITS-1:0] read_address,
  output reg         [WIDTH-1:0] read_data
);

  (* no_rw_check *) reg [WIDTH-1:0] words [0:(1 << ADDRESS_BITS) - 1];

  always @(posedge clk) begin
    if (write) words[write_address] <= write_data;
    if (read)  read_data <= words[read_address];
  end

endmodule
