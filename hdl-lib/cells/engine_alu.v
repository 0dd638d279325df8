// The accumulator, a second register, and the one adder that serves every operation on them.
// A command comes one clock before its operand, so that no decoding lies in the adder's path.
// It is one operation at most. Its operand is as from_* say, and otherwise 0.
// Latency 1 from the operand. One carry chain of BITS + 1.
module rhomon_cell_engine_alu #(
  parameter BITS = 32
) (
  input  wire            clk,
  input  wire            rst,
  // The command.
  input  wire            from_row,
  input  wire            from_immediate,
  input  wire            from_spare,
  input  wire            invert,      // the operand's bitwise NOT in its place
  input  wire            load,        // acc = operand
  input  wire            add,
  input  wire            subtract,
  input  wire            minimum,
  input  wire            maximum,
  input  wire            clip,        // infinity, if the magnitude of acc is the operand or more
  input  wire            nudge_up,    // with add: 1 more, if acc is not negative
  input  wire            nudge_down,  // with add: 1 less, if acc is negative
  input  wire            add_sign,    // with add or double: 1 more, if acc is negative
  input  wire            add_one,     // with double
  input  wire            double,      // 2 * acc + operand
  input  wire            saturate,    // with double: infinity, if the sign would change
  input  wire            halve,
  input  wire            try_digit,   // of a square root: acc is the rest, and spare 4 * root + 1
  input  wire            keep,        // with any: spare = acc
  // A clock later.
  input  wire [BITS-1:0] row,
  input  wire [BITS-1:0] immediate,
  output reg  [BITS-1:0] acc,
  output reg             was_less     // acc < operand, after a command with no operation
);

  // All but add and double work on acc + ~operand + 1. A negative acc is clipped by acc + operand.
  wire negates = !add && !double;
  wire changes = load || add || subtract || double || halve;

  reg reads_row, reads_immediate, reads_spare;
  reg flips_if_positive, flips_if_negative, carries_if_positive, carries_if_negative;
  reg changes_if_less, changes_otherwise;
  reg takes_operand, doubles, halves, clips, saturates, keeps, tries_digit;

  always @(posedge clk) begin
    {reads_row, reads_immediate, reads_spare} <= {from_row, from_immediate, from_spare};
    flips_if_positive   <= negates ^ invert;
    flips_if_negative   <= (negates && !clip) ^ (invert || nudge_down);
    carries_if_positive <= negates || add_one || nudge_up;
    carries_if_negative <= (negates && !clip) || add_one || add_sign;
    changes_if_less     <= !rst && (changes || maximum);
    changes_otherwise   <= !rst && (changes || minimum || try_digit);
    takes_operand       <= load || minimum || maximum;
    {doubles, halves, saturates} <= {double, halve, saturate};
    {clips, keeps, tries_digit}  <= rst ? 3'b000 : {clip, keep, try_digit};
  end

  reg [BITS-1:0] spare;

  wire is_negative = acc[BITS-1];
  wire flips       = is_negative ? flips_if_negative : flips_if_positive;
  wire carries     = is_negative ? carries_if_negative : carries_if_positive;
  wire is_infinite = clips || (saturates && acc[BITS-2] != is_negative);

  wire [BITS-1:0] operand = ({BITS{reads_row}} & row) | ({BITS{reads_immediate}} & immediate)
                          | ({BITS{reads_spare}} & spare);
  wire [BITS-1:0] left    = doubles ? acc << 1 : acc;
  wire [BITS-1:0] right   = operand ^ {BITS{flips}};
  wire [BITS:0]   sum     = {left[BITS-1], left} + {right[BITS-1], right} + {{BITS{1'b0}}, carries};
  wire            is_less = sum[BITS];

  // The comparison comes last, so it decides only whether acc changes, and never to what.
  // Synthesis does not know that it is late, and must not mix it into these two.
  (* keep *) wire enable_if_less, enable_otherwise;

  assign enable_if_less   = rst || changes_if_less || (clips && is_negative);
  assign enable_otherwise = rst || changes_otherwise || (clips && !is_negative);

  always @(posedge clk) begin
    if (is_less ? enable_if_less : enable_otherwise) begin
      if (rst)                acc <= {BITS{1'b0}};
      else if (is_infinite)   acc <= {is_negative, {BITS-1{!is_negative}}};
      else if (halves)        acc <= {is_negative, acc[BITS-1:1]};
      else if (takes_operand) acc <= ~right;
      else                    acc <= sum[BITS-1:0];
    end

    if (rst)              spare <= {BITS{1'b0}};
    else if (keeps)       spare <= acc;
    else if (tries_digit) spare <= {spare[BITS-2:2], !is_less, 2'b01};

    was_less <= is_less;
  end

endmodule
