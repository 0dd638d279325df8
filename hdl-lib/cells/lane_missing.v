// Marks the lanes of a step's history that are from before rst. The history is LENGTH beats, and
// each real word makes one more of its words exist. missing is all ones from a rest until the first
// beat that has a word, and then keeps that beat's marks.
// Latency 1. Two counters.
module rhomon_cell_lane_missing #(
  parameter         LANES  = 2,
  parameter integer LENGTH = 256
) (
  input  wire             clk,
  input  wire             rst,
  input  wire             rest,
  input  wire             valid,
  input  wire             is_real,
  output reg  [LANES-1:0] missing
);

  localparam integer BITS = $clog2(LENGTH + 1);
  localparam integer LAST = LENGTH - 1;

  reg [BITS:0]    beats;  // the beats that are wholly missing, less 1
  reg [LANES-2:0] words;  // the missing lanes of the beat after those
  reg [BITS:0]    left;   // counts down to -1

  always @(posedge clk)
    if (rst) begin
      beats <= LAST[BITS:0];
      words <= {LANES-1{1'b0}};
    end else if (is_real && words[0]) begin
      words <= words >> 1;
    end else if (is_real && !beats[BITS]) begin
      beats <= beats - 1'b1;
      words <= {LANES-1{1'b1}};
    end

  always @(posedge clk)
    if (rest) begin
      left    <= beats;
      missing <= {LANES{1'b1}};
    end else if (valid && missing[LANES-1]) begin
      left    <= left - 1'b1;
      missing <= left[BITS] ? {1'b0, words} : {LANES{1'b1}};
    end

endmodule
