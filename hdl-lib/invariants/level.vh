// A window's words, seen from one level that is arbitrary but never changes. A word has then won,
// or lost, or left the outcome open, and a fold has the outcome of its oldest word that is not
// open. For a maximum, a word above the level wins. For a minimum, one that is not above it loses.

localparam            HALF = UNTIL ? WIDTH / 2 : WIDTH;
localparam [HALF-1:0] MOST = {HALF{1'b1}} >> 1;
localparam [1:0]      OPEN = 2'b00, LOST = 2'b10, WON = 2'b11;

reg [HALF-1:0] any_level;
reg            only_a;  // of an until's pair

always @(posedge clk) {any_level, only_a} <= {any_level, only_a};

wire signed [HALF-1:0] level = any_level == MOST ? ~MOST : any_level;

function [1:0] outcome(input [WIDTH-1:0] word);
  if (UNTIL)
    outcome = !only_a && $signed(word[HALF-1:0]) > level ? WON
            : $signed(word[WIDTH-1 -: HALF]) > level ? OPEN : LOST;
  else if (MIN)
    outcome = $signed(word) > level ? OPEN : LOST;
  else
    outcome = $signed(word) > level ? WON : OPEN;
endfunction

function [1:0] joined(input [1:0] older, input [1:0] newer);
  joined = older == OPEN ? newer : older;
endfunction

// A claim is a bit that says whether anything is known, above the outcome if so.
function fits(input [2:0] claim, input [WIDTH-1:0] word);
  fits = !claim[2] || outcome(word) == claim[1:0];
endfunction

// The proof trusts this. Two words that differ have different outcomes when the level is the
// smaller of them, so words that agree at every level are equal.
wire differs = outcome(q) != outcome(expected);
