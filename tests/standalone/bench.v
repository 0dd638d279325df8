// Plays steps.txt on a standalone design. Prints each beat, and the outputs where a step asks.
// The test defines DESIGN, which instantiates it, and SAMPLE_BITS and MONITORS.
module bench;
  localparam HOLD = 0, UNTIL_READY = 1, UNTIL_IDLE = 2, LOOK = 3, GLITCH = 4;
  localparam PATIENCE = 200000;

  reg                   clk = 0, rst = 0, clear = 0, in_valid = 0;
  reg  [`SAMPLE_BITS:0] sample;
  wire                  rst_n = !rst;
  wire                  in_ready, busy, overrun, lost;
  wire [`MONITORS-1:0]  alarms;
  reg  [`MONITORS-1:0]  seen = 0;  // the alarms that have been high since the last look

  `DESIGN

  task tick;
    begin
      #1;
`ifdef BEATS
      if (dut.beat_valid && dut.beat_ready)
        $display("beat %0d %0d %0d", dut.beat_signal, $signed(dut.beat_value), dut.beat_ticks);
`endif
      clk = 1;
      #1 clk = 0;
      seen = seen | alarms;
    end
  endtask

  integer file, kind, clocks, waited;

  initial begin
    file = $fopen("steps.txt", "r");
    while ($fscanf(file, "%d %d %b %b %b %b", kind, clocks, rst, clear, in_valid, sample) == 6)
      case (kind)
        HOLD:        repeat (clocks) tick;
        UNTIL_READY: for (waited = 0; in_ready !== 1 && waited < PATIENCE; waited = waited + 1) tick;
        UNTIL_IDLE:  for (waited = 0; busy !== 0 && waited < PATIENCE; waited = waited + 1) tick;
        GLITCH:      #1;
        LOOK: begin
          #1 $display("look %b%b%b%b %b %b", in_ready, busy, overrun, lost, alarms, seen);
          seen = 0;
        end
      endcase
    $finish;
  end
endmodule
