// Whether a is above b, as signed words. This is the carry of a + ~b, spelt out so that it is
// always b that is inverted. Some carry chains cannot invert their inputs, so the cells around it
// keep their results inverted and pass them as b, which saves a logic level and a cell a bit.
// No latency.
module rhomon_cell_above #(
  parameter WIDTH = 16
) (
  input  wire [WIDTH-1:0] a,
  input  wire [WIDTH-1:0] b,
  output wire             q
);

  localparam [WIDTH-1:0] SIGN = ~({WIDTH{1'b1}} >> 1);

  wire [WIDTH-1:0] unused_sum;

  assign {q, unused_sum} = {1'b0, a ^ SIGN} + {1'b0, ~b ^ SIGN};

endmodule
