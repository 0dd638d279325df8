  // The rules of axi.sv, for the ports that every wrapper has. This text goes at the wrapper's end.
  // Assumed: the first clock is a reset, and the AXI4-Lite master holds a request until it is taken.
  reg  f_started = 0;
  wire f_rst     = `RESET;
  wire f_beat    = s_axis_tvalid && s_axis_tready;

  always @(posedge clk) f_started <= 1'b1;
  always @* assume (f_started || f_rst);

`ifdef RESULT_LANES
`define LANE_0 [0]
`else
`define LANE_0
`endif

`ifdef STEPS
  reg  f_in_step;
  wire f_sample = f_beat && !f_in_step, f_ends_trace = s_axis_tuser;

  always @(posedge clk) f_in_step <= !f_rst && (f_beat ? !s_axis_tlast : f_in_step);
  always @* assert (f_rst || f_in_step == in_step);
`else
  wire f_sample = f_beat, f_ends_trace = s_axis_tlast;
`endif

`ifdef ORDER
  // verilator lint_off UNDRIVEN
  (* anyseq *) wire f_follow;
  // verilator lint_on UNDRIVEN
`else
  // The core takes each beat of s_axis, and no other.
  // verilator lint_off UNDRIVEN
  (* hierconn *) wire \core.in_valid , \core.in_ready ;
  // verilator lint_on UNDRIVEN

  always @* assert (f_rst || f_beat == (\core.in_valid && \core.in_ready ));

  localparam F_ADDRESS = $bits(s_axi_awaddr);

  axi_channel #(F_ADDRESS, 0) f_aw (clk, f_rst, s_axi_awvalid, s_axi_awready, s_axi_awaddr);
  axi_channel #(36, 0) f_w (clk, f_rst, s_axi_wvalid, s_axi_wready, {s_axi_wdata, s_axi_wstrb});
  axi_channel #(F_ADDRESS, 0) f_ar (clk, f_rst, s_axi_arvalid, s_axi_arready, s_axi_araddr);
  axi_channel #(2, 1) f_b (clk, f_rst, s_axi_bvalid, s_axi_bready, s_axi_bresp);
  axi_channel #(34, 1) f_r (clk, f_rst, s_axi_rvalid, s_axi_rready, {s_axi_rdata, s_axi_rresp});

  axi_responses #(2) f_writes (
    clk, f_rst, {s_axi_awvalid, s_axi_wvalid}, {s_axi_awready, s_axi_wready}, s_axi_bvalid, s_axi_bready
  );
  axi_responses #(1) f_reads (clk, f_rst, s_axi_arvalid, s_axi_arready, s_axi_rvalid, s_axi_rready);
`endif
