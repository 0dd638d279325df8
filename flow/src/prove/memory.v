// Yosys's memory cell, for a memory marked no_rw_check. Synthesis may then use a RAM that gives
// anything for a word that is read as it is written, so here such a read is undefined too.
(* techmap_celltype = "$mem_v2" *)
module unchecked_memory (RD_CLK, RD_EN, RD_ARST, RD_SRST, RD_ADDR, RD_DATA,
                         WR_CLK, WR_EN, WR_ADDR, WR_DATA);
  parameter MEMID = "", SIZE = 1, OFFSET = 0, ABITS = 1, WIDTH = 1, INIT = 0;
  parameter RD_PORTS = 1, RD_CLK_ENABLE = 0, RD_CLK_POLARITY = 0, RD_WIDE_CONTINUATION = 0;
  parameter RD_TRANSPARENCY_MASK = 0, RD_COLLISION_X_MASK = 0, RD_CE_OVER_SRST = 0;
  parameter RD_ARST_VALUE = 0, RD_SRST_VALUE = 0, RD_INIT_VALUE = 0;
  parameter WR_PORTS = 1, WR_CLK_ENABLE = 1, WR_CLK_POLARITY = 1, WR_WIDE_CONTINUATION = 0;
  parameter WR_PRIORITY_MASK = 0;

  input  [RD_PORTS-1:0]       RD_CLK, RD_EN, RD_ARST, RD_SRST;
  input  [RD_PORTS*ABITS-1:0] RD_ADDR;
  output [RD_PORTS*WIDTH-1:0] RD_DATA;
  input  [WR_PORTS-1:0]       WR_CLK;
  input  [WR_PORTS*ABITS-1:0] WR_ADDR;
  input  [WR_PORTS*WIDTH-1:0] WR_EN, WR_DATA;

  wire _TECHMAP_FAIL_ = WR_PORTS != 1 || !WR_CLK_ENABLE || !WR_CLK_POLARITY || RD_CLK_ENABLE;
  wire [1023:0] _TECHMAP_DO_ = "proc; memory_collect; memory_map";

  reg [WIDTH-1:0] words [OFFSET:OFFSET+SIZE-1];

  always @(posedge WR_CLK)
    if (|WR_EN) words[WR_ADDR] <= WR_DATA & WR_EN | words[WR_ADDR] & ~WR_EN;

  genvar port;
  generate for (port = 0; port < RD_PORTS; port = port + 1) begin : read
    wire [ABITS-1:0] address = RD_ADDR[port*ABITS +: ABITS];
    wire clash = |WR_EN && address == WR_ADDR;
    assign RD_DATA[port*WIDTH +: WIDTH] = clash ? {WIDTH{1'bx}} : words[address];
  end endgenerate
endmodule
