// Plays LENGTH beats of history, oldest first, and otherwise passes d on. The history must end just
// before the real word, which is lane 0 of the next beat. So each beat is written back as it is
// played, moved down by one lane, and no lanes have to be rotated. read is a clock ahead of d.
// Latency 1. LENGTH beats of RAM.
module rhomon_cell_lane_recall #(
  parameter WIDTH  = 16,
  parameter LANES  = 2,
  parameter LENGTH = 256
) (
  input  wire                   clk,
  input  wire                   rst,
  input  wire                   read,
  input  wire                   is_real,
  input  wire [LANES*WIDTH-1:0] d,
  output reg  [LANES*WIDTH-1:0] q
);

  localparam BITS = LENGTH == 1 ? 1 : $clog2(LENGTH);

  wire [LANES*WIDTH-1:0]     ram_q;
  reg  [(LANES-1)*WIDTH-1:0] upper_lanes;  // of the beat before q
  reg  [BITS-1:0]            read_at, write_at;
  reg  [2:1]                 read_q;
  reg                        write, is_real_q;

  rhomon_cell_ram #(.WIDTH(LANES * WIDTH), .WORDS(LENGTH), .BITS(BITS)) u_ram (
    .clk(clk), .write(write), .write_at(write_at), .d({q[WIDTH-1:0], upper_lanes}), .read(1'b1),
    .read_at(read_at), .q(ram_q)
  );

  always @(posedge clk) begin
    {read_q, is_real_q} <= {read_q[1], read, is_real};
    write   <= !rst && (&read_q || is_real);
    read_at <= read ? read_at + 1'b1 : {BITS{1'b0}};
    q       <= read_q[1] ? ram_q : d;
    if (read_q[2]) upper_lanes <= q[LANES*WIDTH-1:WIDTH];
  end

  always @(posedge clk)
    if (rst || is_real_q) write_at <= {BITS{1'b0}};
    else if (write)       write_at <= write_at + 1'b1;

endmodule
