// Whether, in the last LENGTH valid clocks since clear, a was low and then b was low, at once or
// later: q is low if so. This is the ordered cell for one-bit words, with LENGTH at least 2.
// Latency 1. Two counters.
module rhomon_cell_ordered_timer #(
  parameter LENGTH = 8
) (
  input  wire clk,
  input  wire clear,
  input  wire valid,
  input  wire a,
  input  wire b,
  output reg  q
);

  localparam integer BITS   = $clog2(LENGTH);
  localparam integer RELOAD = LENGTH - 2;

  // How much longer the latest a stays in the window, and the latest a that a b has followed.
  reg  [BITS-1:0] a_left, pair_left;
  reg             a_running, pair_running;
  wire [BITS-1:0] a_less, pair_less;
  wire            a_borrow, pair_borrow;

  assign {a_borrow, a_less}       = {1'b0, a_left} - 1'b1;
  assign {pair_borrow, pair_less} = {1'b0, pair_left} - 1'b1;

  wire [BITS-1:0] a_next = a ? a_less : RELOAD[BITS-1:0];
  wire            a_runs = !a || a_running && !a_borrow;

  always @(posedge clk)
    if (valid) {a_left, pair_left} <= {a_next, b ? pair_less : a_next};

  always @(posedge clk)
    if (clear)      {a_running, pair_running} <= 2'b00;
    else if (valid) {a_running, pair_running} <= {a_runs, b ? pair_running && !pair_borrow : a_runs};

  always @(posedge clk) q <= !(pair_running || !b && (!a || a_running));

endmodule
