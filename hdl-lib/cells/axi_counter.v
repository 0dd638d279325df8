// Counts steps, and stops at all ones. A step at the edge of a restart is the
// first of the new count. The carry chain is cut in two: the bits above the
// lowest two change at most every fourth step, so whether they are all ones
// can be worked out a clock ahead.
module rhomon_cell_axi_counter #(
  parameter WIDTH = 48  // 6 or more
) (
  input  wire             clk,
  input  wire             restart,
  input  wire             step,
  output wire [WIDTH-1:0] count
);

  localparam LOW  = WIDTH / 2;
  localparam HIGH = WIDTH - LOW;

  reg  [LOW-1:0]  low;
  reg  [HIGH-1:0] high;
  reg             will_carry, will_stop;
  wire            carries = will_carry && &low[1:0];
  wire            stopped = will_stop && &low[1:0];

  assign count = {high, low};

  always @(posedge clk) begin
    will_carry <= &low[LOW-1:2] && !(&high);
    will_stop  <= &count[WIDTH-1:2];
    if (restart) begin
      low  <= {{(LOW - 1){1'b0}}, step};
      high <= {HIGH{1'b0}};
    end else if (step) begin
      if (!stopped) low  <= low + 1'b1;
      if (carries)  high <= high + 1'b1;
    end
  end

endmodule
