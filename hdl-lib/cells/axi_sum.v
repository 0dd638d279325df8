// Adds up amounts of at most 2^LOW, and stops at all ones. An amount at the edge of a restart is
// the first of the new sum. The low bits carry into a counter, which is a clock behind them.
// Latency 2.
module rhomon_cell_axi_sum #(
  parameter WIDTH = 48,
  parameter LOW   = 1
) (
  input  wire             clk,
  input  wire             restart,
  input  wire [LOW:0]     amount,
  output wire [WIDTH-1:0] sum
);

  reg  [LOW-1:0]       low, low_q;
  reg                  carry, restart_q, stopped;
  wire [WIDTH-LOW-1:0] high;

  always @(posedge clk) begin
    {carry, low}       <= {1'b0, restart ? {LOW{1'b0}} : low} + amount;
    {restart_q, low_q} <= {restart, low};
    stopped            <= &high && !restart_q;
  end

  rhomon_cell_axi_counter #(.WIDTH(WIDTH - LOW)) u_high (
    .clk(clk), .restart(restart_q), .step(carry), .count(high)
  );

  assign sum = {high, low_q | {LOW{stopped}}};

endmodule
