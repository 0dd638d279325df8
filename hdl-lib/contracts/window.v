// The contract of tree, doubling, block and timer. LATENCY clocks after each valid word, q is the
// fold of the last LENGTH valid words since clear. One window is followed at a time: the one that
// starts with a word marked follow, or after clear each of those that are not yet full.
module rhomon_contract_window #(
  parameter       WIDTH   = 16,
  parameter       LENGTH  = 8,
  parameter [0:0] MIN     = 0,
  parameter [0:0] UNTIL   = 0,
  parameter       LATENCY = 1
) (
  input  wire             clk,
  input  wire             clear,
  input  wire             valid,
  input  wire [WIDTH-1:0] d,
  input  wire             follow,
  output wire             due,
  output wire [WIDTH-1:0] expected
);

  localparam HALF = UNTIL ? WIDTH / 2 : WIDTH;

  function [HALF-1:0] smaller(input signed [HALF-1:0] x, input signed [HALF-1:0] y);
    smaller = x < y ? x : y;
  endfunction

  function [HALF-1:0] larger(input signed [HALF-1:0] x, input signed [HALF-1:0] y);
    larger = x < y ? y : x;
  endfunction

  reg                        cleared_q = 1'b0;
  reg                        from_clear;
  reg [$clog2(LENGTH+1)-1:0] count;  // of the words in fold, up to LENGTH
  reg [WIDTH-1:0]            fold;

  wire             cleared = cleared_q;
  wire [HALF-1:0]  most = {HALF{1'b1}} >> 1;
  wire [WIDTH-1:0] empty, with_d;

  generate
    if (UNTIL) begin : g_until
      wire [HALF-1:0] least_a, best_b, a, b;

      assign {least_a, best_b, a, b} = {fold, d};
      assign empty  = {most, ~most};
      assign with_d = {smaller(least_a, a), larger(best_b, smaller(least_a, b))};
    end else begin : g_extreme
      assign empty  = MIN ? most : ~most;
      assign with_d = MIN ? smaller(fold, d) : larger(fold, d);
    end
  endgenerate

  always @(posedge clk)
    if (clear) begin
      {cleared_q, from_clear} <= 2'b11;
      count <= 0;
      fold  <= empty;
    end else if (valid && follow) begin
      from_clear <= 1'b0;
      count <= 1;
      fold  <= d;
    end else if (valid) begin
      count <= count == LENGTH ? count : count + 1'b1;
      fold  <= with_d;
    end

  wire ends = cleared && valid && !clear && !follow
           && (from_clear ? count != LENGTH : count == LENGTH - 1);

  reg  [LATENCY-1:0]           due_line = 0;
  reg  [LATENCY*WIDTH-1:0]     expected_line;
  wire [LATENCY:0]             due_at      = {due_line, ends};
  wire [(LATENCY+1)*WIDTH-1:0] expected_at = {expected_line, with_d};

  always @(posedge clk) begin
    due_line      <= due_at[LATENCY-1:0];
    expected_line <= expected_at[LATENCY*WIDTH-1:0];
  end

  assign due      = due_at[LATENCY];
  assign expected = expected_at[LATENCY*WIDTH +: WIDTH];

endmodule
