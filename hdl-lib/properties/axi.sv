// The rules of the AXI wrapper's ports, for a model checker. axi_ports.svh and axi_monitor.svh connect
// them. In each module rst is high in reset.
//
// They are proved in two runs. With ORDER defined, the order of the results is proved by induction.
// Without it, all the other rules are proved.

// One channel: what is offered stays as it is until it is taken, and nothing is offered in reset.
// The rules are asserted if the wrapper drives the channel, and assumed if the master does.
module axi_channel #(
  parameter WIDTH     = 1,
  parameter IS_OUTPUT = 1
) (
  input wire             clk,
  input wire             rst,
  input wire             valid,
  input wire             ready,
  input wire [WIDTH-1:0] data
);

  reg             was_reset = 0, was_stalled = 0;
  reg [WIDTH-1:0] offered;

  always @(posedge clk) {was_reset, was_stalled, offered} <= {rst, !rst && valid && !ready, data};

  wire holds    = rst || !was_stalled || (valid && data == offered);
  wire is_quiet = !valid || !(was_reset || (`IS_ASYNC && rst));

  always @* begin
    if (IS_OUTPUT)  assert (holds && is_quiet);
    if (!IS_OUTPUT) assume (holds);
  end

endmodule

// Each request of AXI4-Lite gets exactly one response, after it is taken and without delay. A write
// has two requests, its address and its data.
module axi_responses #(
  parameter REQUESTS = 1
) (
  input wire                clk,
  input wire                rst,
  input wire [REQUESTS-1:0] request_valid,
  input wire [REQUESTS-1:0] request_ready,
  input wire                valid,
  input wire                ready
);

  reg [REQUESTS-1:0] is_owed;
  reg [1:0]          waited;  // clocks for which a whole request has had no response

  wire [REQUESTS-1:0] taken = request_valid & request_ready;
  wire [REQUESTS-1:0] stays = valid && ready ? {REQUESTS{1'b0}} : is_owed;

  always @(posedge clk) begin
    is_owed <= rst ? {REQUESTS{1'b0}} : stays | taken;
    waited  <= !rst && &(is_owed | request_valid) && !valid ? waited + 2'd1 : 2'd0;
  end

  always @* if (!rst) begin
    assert (!valid || &is_owed);
    assert (!(|(stays & taken)));  // it takes one request at a time
    assert (waited <= 2);
  end

endmodule

// The core gives no result that it does not owe, and owes few. One run proves that, and the other
// assumes it.
module axi_owed #(
  parameter MOST = 1
) (
  input  wire       clk,
  input  wire       rst,
  input  wire       sample,
  input  wire       given,
  output reg  [6:0] owed
);

  reg had_sample;

  always @(posedge clk) {owed, had_sample} <= rst ? 8'd0 : {owed + 7'(sample) - 7'(given), sample};

  wire holds = rst || (owed <= MOST && (!given || owed > 7'(had_sample)));

`ifdef ORDER
  always @* assume (holds);
`else
  always @* assert (holds);
`endif

endmodule

// Each result of the core comes out once, in order and without delay, however the stream is stalled.
// It has tlast if its sample ended a trace. This follows one sample, which may be any.
module axi_order #(
  parameter WIDTH        = 1,
  parameter ADDRESS_BITS = 4,
  parameter DIGEST       = 0,  // clocks for which a queued result is held back
  parameter HAS_LAG      = 0,
  parameter LEMMAS       = 1
) (
  input  wire                    clk,
  input  wire                    rst,
  input  wire                    follow,
  input  wire                    sample,
  input  wire                    ends_trace,
  input  wire [6:0]              owed,
  input  wire                    given,
  input  wire [WIDTH-1:0]        result,
  input  wire                    valid,
  input  wire                    ready,
  input  wire [WIDTH:0]          offered,  // tlast, and the result
  // The wrapper's own state, which only the lemmas read.
  input  wire [ADDRESS_BITS-1:0] head,
  input  wire [ADDRESS_BITS-1:0] tail,
  input  wire [ADDRESS_BITS-1:0] counted,
  input  wire                    fresh,
  input  wire [6:0]              due,
  input  wire                    taken,
  input  wire                    ending,
  output wire [ADDRESS_BITS-1:0] peek_address,
  input  wire [WIDTH:0]          peek,
  input  wire                    peek_is_kept
);

  reg [6:0]     queued;  // results given and not yet sent
  reg [6:0]     place;   // of the followed sample among all not yet sent, from 1; 0 if there is none
  reg [WIDTH:0] followed;
  reg [3:0]     silent;  // clocks for which a result has waited and none was offered

  wire [6:0] sent = 7'(valid && ready);

  always @(posedge clk) begin
    queued <= rst ? 7'd0 : queued + 7'(given) - sent;
    silent <= !rst && queued != 0 && !valid ? silent + 4'd1 : 4'd0;
    if (rst)                   place <= 7'd0;
    else if (place != 0)       place <= place - sent;
    else if (sample && follow) {place, followed[WIDTH]} <= {queued + owed + 7'd1 - sent, ends_trace};
    if (given && place == queued + 7'd1) followed[WIDTH-1:0] <= result;
  end

  always @* if (!rst) begin
    assert (!valid || queued != 0);
    assert (!valid || place != 1 || offered == followed);
    assert (silent <= 2 + DIGEST);
  end

  // Lemmas, which make the above inductive. They are proved with it.
  wire [ADDRESS_BITS-1:0] level = tail - head, uncounted = tail - counted;
  wire [6:0]              in_ram = 7'(level), fetched = 7'(valid);

  reg [DIGEST:0]         were_fresh;
  reg [ADDRESS_BITS-1:0] in_digest;
  integer                age;

  always @(posedge clk) were_fresh <= rst ? 0 : were_fresh << 1 | (DIGEST + 1)'(fresh);

  always @* begin
    in_digest = 0;
    for (age = 0; age < DIGEST; age = age + 1) if (were_fresh[age]) in_digest = in_digest + 1'b1;
  end

  assign peek_address = head + ADDRESS_BITS'(place - fetched - 7'd1);

  always @* if (LEMMAS && !rst) begin
    assert (queued == fetched + in_ram + 7'(fresh));
    assert (owed == due + 7'(taken));
    assert (place <= queued + owed);
    assert (uncounted == in_digest && uncounted <= level);
    assert (HAS_LAG || queued + owed <= 2 ** ADDRESS_BITS);
    if (place > queued) assert (followed[WIDTH] == (ending && place == queued + owed));
    if (place > fetched && place <= fetched + in_ram) assert (peek == followed && peek_is_kept);
  end

endmodule
