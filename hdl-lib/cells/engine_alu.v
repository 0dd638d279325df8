// The accumulator, a second register, and the one adder that serves every operation on them.
// At most one operation is high in a clock, but keep may go with load. The operand is the row, the
// immediate or the second register, as from_* say, and otherwise 0.
// Latency 1. One carry chain of BITS + 1.
module rhomon_cell_engine_alu #(
  parameter BITS = 32
) (
  input  wire            clk,
  input  wire            rst,
  input  wire [BITS-1:0] row,
  input  wire [BITS-1:0] immediate,
  input  wire            from_row,
  input  wire            from_immediate,
  input  wire            from_spare,
  input  wire            invert,     // the operand's bitwise NOT in its place
  input  wire            carry,      // adds 1, in add and double
  input  wire            load,       // acc = operand
  input  wire            add,        // acc + operand
  input  wire            subtract,   // acc - operand
  input  wire            minimum,
  input  wire            maximum,
  input  wire            clip,       // infinity, if the magnitude of acc is the operand or more
  input  wire            double,     // 2 * acc + operand
  input  wire            saturate,   // with double: infinity, if the sign would change
  input  wire            halve,
  input  wire            try_digit,  // a digit of a square root: acc is the rest, spare 4 * root + 1
  input  wire            keep,       // spare = acc
  output reg  [BITS-1:0] acc,
  output reg             was_less    // a clock ago, with no operation that adds: acc < operand
);

  reg [BITS-1:0] spare;

  wire is_negative = acc[BITS-1];
  wire negates     = !(add || double || (clip && is_negative));

  wire [BITS-1:0] operand = ({BITS{from_row}} & row) | ({BITS{from_immediate}} & immediate)
                          | ({BITS{from_spare}} & spare);
  wire [BITS-1:0] left    = double ? acc << 1 : acc;
  wire [BITS-1:0] right   = operand ^ {BITS{invert ^ negates}};
  wire [BITS:0]   sum     = {left[BITS-1], left} + {right[BITS-1], right}
                          + {{BITS{1'b0}}, carry || negates};
  wire            is_less = sum[BITS];

  // The comparison comes last, so it decides only whether acc changes, and never to what.
  wire changes_if_less = maximum || (clip && is_negative);
  wire changes_if_not  = minimum || (clip && !is_negative) || try_digit;
  wire changes         = load || add || subtract || double || halve;
  wire is_infinite     = clip || (saturate && acc[BITS-2] != is_negative);

  always @(posedge clk) begin
    if (rst || changes || (is_less ? changes_if_less : changes_if_not)) begin
      if (rst)                             acc <= {BITS{1'b0}};
      else if (is_infinite)                acc <= {is_negative, {BITS-1{!is_negative}}};
      else if (halve)                      acc <= {is_negative, acc[BITS-1:1]};
      else if (load || minimum || maximum) acc <= ~right;
      else                                 acc <= sum[BITS-1:0];
    end

    if (rst)            spare <= {BITS{1'b0}};
    else if (keep)      spare <= acc;
    else if (try_digit) spare <= {spare[BITS-2:2], !is_less, 2'b01};

    was_less <= is_less;
  end

endmodule
