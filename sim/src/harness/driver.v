// Drives a wrapped design in Icarus. pipes.rs describes the commands and the reports.
`timescale 1ns / 1ns
module `RHOMON_DRIVER;
  localparam STIMULUS_BITS = 32 * `RHOMON_STIMULUS_WORDS;
  localparam RESPONSE_BITS = 32 * `RHOMON_RESPONSE_WORDS;
  localparam [31:0] OFFER = 0, IDLE = 1;
  localparam [31:0] EDGE = 0, DONE = 1, HUNG = 2, UNKNOWN = 3;
  localparam READY = 3, NOTABLE = 4;  // Bits of the response.
  localparam STDIN = 32'h8000_0000;
  localparam HEARTBEAT = 16;

  reg clk = 1'b0;
  reg [STIMULUS_BITS-1:0] stimulus;
  wire [RESPONSE_BITS-1:0] response;
  `RHOMON_WRAPPER wrapper (.clk(clk), .stimulus(stimulus), .response(response));

  integer reports, i;
  reg running = 1'b1;
  reg [63:0] edge_number = 0;
  reg [RESPONSE_BITS-1:0] seen;  // The response at the latest edge.
  reg [31:0] command, count;
  reg [STIMULUS_BITS-1:0] given;

  task report(input [31:0] status);
    begin
      $fwrite(reports, "%u", {seen, edge_number, status});
      $fflush(reports);
      if (status != EDGE) running = 1'b0;
    end
  endtask

  task clock(input always_report);
    begin
      #5;
      if (edge_number != 0 && ^response === 1'bx) begin
        for (i = 0; i < RESPONSE_BITS; i = i + 1) seen[i] = ^response[i] === 1'bx;
        report(UNKNOWN);
      end else if (response !== seen || response[NOTABLE] || always_report
                   || edge_number % HEARTBEAT == 0) begin
        seen = response;
        report(EDGE);
      end
      clk = 1'b1;
      #5 clk = 1'b0;
      edge_number = edge_number + 1;
    end
  endtask

  initial begin
    // A descriptor of their own, out of reach of $display.
    reports = $fopen("/dev/fd/3", "wb");
    if ($test$plusargs("waves")) begin
      $dumpfile("waves.vcd");
      $dumpvars(0, wrapper.dut);
    end
    // Lets the design's processes start waiting before the first input changes.
    #0;
    while (running) begin
      if ($fscanf(STDIN, "%u%u%u", command, count, given) != 3) begin
        report(DONE);
      end else if (command == OFFER) begin
        stimulus = given;
        clock(1'b0);
        while (running && !seen[READY]) begin
          count = count - 1;
          if (count == 0) report(HUNG);
          else clock(1'b0);
        end
      end else begin
        stimulus = command == IDLE ? {{STIMULUS_BITS - 2{1'bx}}, 2'b00} : given;
        while (running && count != 0) begin
          clock(count == 1);
          count = count - 1;
        end
      end
    end
    $finish(0);
  end
endmodule
