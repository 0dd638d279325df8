// The smaller of a and b. Each has WIDTH bits, or one if it is always infinite.
// No latency. One comparator, unless an operand has one bit.
module rhomon_cell_ordered_pair #(
  parameter WIDTH   = 16,
  parameter A_WIDTH = WIDTH,
  parameter B_WIDTH = WIDTH
) (
  input  wire [A_WIDTH-1:0] a,
  input  wire [B_WIDTH-1:0] b,
  output wire [WIDTH-1:0]   q
);

  localparam [WIDTH-1:0] LEAST = ~({WIDTH{1'b1}} >> 1);

  generate
    if (A_WIDTH < WIDTH) begin : g_a_flag
      assign q = a[0] ? LEAST : b;
    end else if (B_WIDTH < WIDTH) begin : g_b_flag
      assign q = b[0] ? LEAST : a;
    end else begin : g_numbers
      wire a_is_above;

      rhomon_cell_above #(.WIDTH(WIDTH)) u_above (.a(a), .b(b), .q(a_is_above));

      assign q = a_is_above ? b : a;
    end
  endgenerate

endmodule
