// The least signed value since a clear, or the greatest code if there is none.
// A value at the edge of a clear is the first of the new run. No comparator
// lies in the loop: a clock early, each value is compared with the minimum and
// with the value before it, which may be about to become the minimum.
module rhomon_cell_axi_minimum #(
  parameter WIDTH = 16  // 2 or more
) (
  input  wire             clk,
  input  wire             clear,
  input  wire [WIDTH-1:0] coming,  // what `value` will be after this edge
  input  wire             valid,
  input  wire [WIDTH-1:0] value,
  output reg  [WIDTH-1:0] minimum
);

  reg  below_minimum, below_previous, took_previous, empty;
  wire below = took_previous ? below_previous : below_minimum;
  wire take  = valid && (clear || empty || below);

  always @(posedge clk) begin
    below_minimum  <= $signed(coming) < $signed(minimum);
    below_previous <= $signed(coming) < $signed(value);
    took_previous  <= take;
    empty          <= (clear || empty) && !valid;
    if (take || clear) minimum <= valid ? value : {1'b0, {(WIDTH - 1){1'b1}}};
  end

endmodule
