// Level 0 holds the words themselves, and each node above it the fold of the words under it.

genvar height, i;
generate
  for (height = 0; height < $clog2(LENGTH); height = height + 1) begin : \u_cell.g_level
    localparam COUNT = ((LENGTH - 1) >> height) + 1;
    localparam STAGE = height * STEP;

    (* hierconn *) wire [WIDTH-1:0] node [0:COUNT-1];

    // The taps are registers, which do not have the newest word yet.
    localparam TAPS = height == 0 ? 1 : 0;

    wire [VIEW-1:0] seen   = view[TAPS ? 0 : STAGE-1];
    wire            is_fed = TAPS || move[STAGE][CLEAR:VALID] == 2'b01;

    for (i = TAPS; i < COUNT; i = i + 1) begin : g_claim
      localparam END = (i + 1) << height < LENGTH ? (i + 1) << height : LENGTH;

      wire [WIDTH-1:0] word = node[i];

      (* invariant *) wire holds =
        !is_fed || fits(span(seen, (i << height) - TAPS, END - 1 - TAPS), word);
    end
  end
endgenerate
