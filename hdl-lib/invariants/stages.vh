// A view of the followed window for each stage of a pipeline: view[k] is the view as it was k
// clocks ago, and move[k] is what then came. The file before this one defines STAGES, VIEW, and
// the functions moved, is_sane and is_last. A view ends in {cleared, from_clear, outcome so far}.

(* hierconn *) wire                         \u_contract.cleared , \u_contract.from_clear ;
(* hierconn *) wire [$clog2(LENGTH+1)-1:0]  \u_contract.count ;
(* hierconn *) wire [WIDTH-1:0]             \u_contract.fold ;
(* hierconn *) wire [LATENCY:0]             \u_contract.due_at ;
(* hierconn *) wire [(LATENCY+1)*WIDTH-1:0] \u_contract.expected_at ;

localparam CLEARED = 3, CLEAR = 4, VALID = 3, FOLLOW = 2;

wire [VIEW-1:0] view [0:STAGES];
wire [4:0]      move [0:STAGES];
reg  [VIEW-1:0] newest = 0;

always @(posedge clk) newest <= moved(newest, move[0]);

assign view[0] = newest;
assign move[0] = {clear, valid, follow, outcome(d)};

(* invariant *) wire sees_contract = newest[CLEARED] == \u_contract.cleared  && (!newest[CLEARED]
  || is_sane(newest) && newest[2:0] == {\u_contract.from_clear , outcome(\u_contract.fold )});

genvar stage;
generate
  for (stage = 1; stage <= STAGES; stage = stage + 1) begin : g_stage
    reg [VIEW-1:0] view_q = 0;
    reg [4:0]      move_q = 0;

    always @(posedge clk) {view_q, move_q} <= {view[stage-1], move[stage-1]};

    assign {view[stage], move[stage]} = {view_q, move_q};

    (* invariant *) wire lags = view[stage-1] == moved(view_q, move_q)
      && (!view_q[CLEARED] || is_sane(view_q)) && move_q[1:0] != 2'b01;
    (* invariant *) wire ends = !\u_contract.due_at [stage]
      || view_q[CLEARED] && move_q[CLEAR:FOLLOW] == 3'b010 && is_last(view_q)
      && outcome(\u_contract.expected_at [stage*WIDTH +: WIDTH]) == view[stage-1][1:0];
  end
endgenerate
