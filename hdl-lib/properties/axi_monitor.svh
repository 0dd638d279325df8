  // The rules of axi.sv, for the result stream of the monitor NAME. With several lanes, the order of
  // the beats is followed by their lane 0. This text goes after axi_ports.svh.
  wire [6:0] f_NAME_owed;

  axi_owed #(`MOST_OWED) f_NAME_core (clk, f_rst, f_sample, NAME_valid`LANE_0, f_NAME_owed);

`ifndef ORDER
  wire f_NAME_unused = &{f_NAME_owed, f_ends_trace};

`ifdef RESULT_LANES
  wire [$bits(m_axis_NAME_tkeep)-1:0] f_NAME_keep = m_axis_NAME_tkeep;
`else
  wire f_NAME_keep = 1'b1;
`endif

  axi_channel #($bits(m_axis_NAME_tdata) + $bits(f_NAME_keep) + 1, 1) f_NAME_stream (
    clk, f_rst, m_axis_NAME_tvalid, m_axis_NAME_tready,
    {m_axis_NAME_tdata, f_NAME_keep, m_axis_NAME_tlast}
  );
`else
  // The test gives the queue's RAM a second read port. The robustness must fit in one byte.
  // verilator lint_off UNDRIVEN
  // verilator lint_off UNUSEDSIGNAL
  (* hierconn *) wire [$bits(NAME_head)-1:0]    \NAME_queue.peek_address ;
  (* hierconn *) wire [$bits(NAME_fetched)-1:0] \NAME_queue.peek ;
  // verilator lint_on UNUSEDSIGNAL
  // verilator lint_on UNDRIVEN

  axi_order #(`ROB_BITS + 2, $bits(NAME_head), `DIGEST, `HAS_LAG, `LEMMAS) f_NAME_order (
    .clk(clk), .rst(f_rst), .follow(f_follow), .sample(f_sample), .ends_trace(f_ends_trace),
    .owed(f_NAME_owed), .given(NAME_valid`LANE_0),
    .result({NAME_partial`LANE_0, NAME_ok`LANE_0, NAME_rob[`ROB_BITS-1:0]}),
    .valid(m_axis_NAME_tvalid), .ready(m_axis_NAME_tready),
    .offered({m_axis_NAME_tlast, m_axis_NAME_tdata[9:8], m_axis_NAME_tdata[`ROB_BITS-1:0]}),
    .head(NAME_head), .tail(NAME_tail), .fresh(NAME_fresh), .due(7'(NAME_due)), .taken(taken),
`ifdef RESULT_LANES
    .counted(NAME_counted), .peek_is_kept(\NAME_queue.peek [`ROB_BITS+3]),
`else
    .counted(NAME_tail), .peek_is_kept(1'b1),
`endif
    .ending(ending), .peek_address(\NAME_queue.peek_address ),
    .peek({\NAME_queue.peek [$bits(NAME_fetched)-1], \NAME_queue.peek [`ROB_BITS+1:0]})
  );
`endif
