//! The frame of the bench: its clock, its source, its checkers and its verdict.

use rhomon_compiler::deliver::banner;
use rhomon_compiler::manifest::Manifest;
use rhomon_hdl::netlist::directives;

use super::vector::Table;

/// More clocks than the longest stall, with the wrapper's delays and its register reads.
const MARGIN: u64 = 300;

/// How a design fits the frame's wires: `sample`, `offered` and `ready`, and for monitor N
/// `resultN`, `validN` and `readyN`.
pub(super) struct Hookup {
    pub samples: Table,
    pub results: Vec<Table>,
    /// Whether the design heeds `readyN`.
    pub stalls_results: bool,
    /// The lanes whose valid bits are the lowest bits of `resultN`, if `validN` comes from those.
    pub valid_lanes: Option<u32>,
    pub epilogue: Option<Epilogue>,
    connections: Vec<String>,
}

/// Further checks, which start when `settled` rises after the last result.
pub(super) struct Epilogue {
    pub checks: String,
    /// The condition that they have passed.
    pub done: String,
    /// The filling of their table.
    pub contents: String,
}

impl Hookup {
    pub(super) fn new(samples: Table) -> Self {
        let (results, connections) = (Vec::new(), Vec::new());
        Self {
            samples,
            results,
            stalls_results: false,
            valid_lanes: None,
            epilogue: None,
            connections,
        }
    }

    pub(super) fn connect(&mut self, port: impl AsRef<str>, to: impl AsRef<str>) {
        self.connections.push(format!(".{}({})", port.as_ref(), to.as_ref()));
    }
}

pub(super) fn bench(manifest: &Manifest, hookup: &Hookup, results: usize) -> String {
    let module = &manifest.module;
    let monitors = 0..manifest.monitors.len();
    let checkers: String = monitors.clone().map(|index| checker(manifest, hookup, index)).collect();
    let each = |term: &str, joint: &str| {
        let terms = monitors.clone().map(|index| term.replace('#', &index.to_string()));
        terms.collect::<Vec<_>>().join(joint)
    };
    let contents =
        hookup.results.iter().enumerate().map(|(i, table)| table.contents(&format!("expected{i}")));
    let contents: String =
        [hookup.samples.contents("samples")].into_iter().chain(contents).collect();
    let (checks, done, more_contents) = match &hookup.epilogue {
        Some(Epilogue { checks, done, contents }) => {
            (format!("{checks}\n"), done.as_str(), contents.as_str())
        }
        None => (String::new(), "settled", ""),
    };
    let longest_wait = manifest.step_clocks + manifest.horizon() + manifest.latency();
    let reads = if hookup.epilogue.is_some() { 100 * manifest.monitors.len() as u64 } else { 0 };
    let [opening, closing] = directives(manifest.timescale.as_deref());

    format!(
        r#"// {banner}
//
// Plays a trace through {module}, in {mode} mode, and checks every result against the software
// model. It needs no other file but the design, and ends with a line that starts PASS or FAIL.

{opening}
module {module}_tb;

  localparam BEATS    = {beats};  // of samples, with any predictions
  localparam RESULTS  = {results};  // for each monitor
  localparam SETTLING = {settling};  // clocks in which a result too many would show
  localparam PATIENCE = {patience};  // clocks without progress that mean a hang

{CLOCK}
  // The source.
  {samples}
  reg [{top}:0] sample = 0;
  reg     offered = 1'b0;
  wire    ready;
  integer sent = 0;
  always @(posedge clk) if (!reset && (!offered || ready)) begin
    if (sent < BEATS && !(stalling && noise[31])) begin
      offered <= 1'b1;
      sample  <= samples[sent];
      sent    <= sent + 1;
    end else begin
      offered <= 1'b0;
      sample  <= ~sample;
    end
  end

{checkers}  wire progress = offered && ready
    || {progress};
  wire complete = sent == BEATS && !offered
    && {complete};
  integer quiet = 0;
  wire    settled = complete && quiet >= SETTLING;

{checks}  always @(posedge clk) if (!reset) begin
    quiet <= progress === 1'b1 ? 0 : quiet + 1;
    if ({done}) begin
      if (!failed) $display("PASS: {module} gave all %0d results of each monitor", RESULTS);
      $finish;
    end else if (quiet == SETTLING + PATIENCE) begin
      $display("FAIL: the design stopped, with %0d of %0d beats offered", sent, BEATS);
      fail;
    end
  end

  {module} dut (
    .clk(clk),
    .{reset_port}({not}reset),
    {connections}
  );

{contents}{more_contents}
endmodule

{closing}"#,
        banner = banner(module),
        mode = manifest.mode_config(),
        beats = hookup.samples.rows.len(),
        settling = longest_wait + MARGIN,
        patience = longest_wait + MARGIN + reads,
        samples = hookup.samples.declaration("samples"),
        top = hookup.samples.width() - 1,
        progress = each("taken#", "\n    || "),
        complete = each("received# == DUE#", "\n    && "),
        reset_port = manifest.reset.port,
        not = if manifest.reset.active_low { "!" } else { "" },
        connections = hookup.connections.join(",\n    "),
    )
}

const CLOCK: &str = "  reg clk = 1'b0;
  always #5 clk <= !clk;

  // Spells at full rate alternate with spells of random stalls.
  reg [63:0] clocks = 0;
  reg [31:0] noise = 1;
  reg        reset = 1'b1;
  wire       stalling = clocks[7];
  always @(posedge clk) begin
    clocks <= clocks + 1;
    noise  <= noise * 32'd1664525 + 32'd1013904223;
    reset  <= clocks < 3;
  end

  // Verilog-2005 has no exit status, but two simulators can be given one.
  reg failed = 1'b0;
  task fail;
    begin
      failed <= 1'b1;
`ifdef __ICARUS__
      $fatal(1);
`elsif VERILATOR
      $stop;
`endif
      $finish;
    end
  endtask
";

fn checker(manifest: &Manifest, hookup: &Hookup, index: usize) -> String {
    let (name, table) = (&manifest.monitors[index].port_prefix, &hookup.results[index]);
    let (ready, and_ready) = if hookup.stalls_results {
        let bit = 30 - index % 16;
        let ready = format!("  wire    ready{index} = !stalling || (clocks[8] && noise[{bit}]);\n");
        (ready, format!(" && ready{index}"))
    } else {
        Default::default()
    };
    let unit = if manifest.result_lanes() == 1 { "sample" } else { "beat" };
    let any_lane = hookup.valid_lanes.map(|lanes| format!(" = |result{index}[{}:0]", lanes - 1));
    let any_lane = any_lane.unwrap_or_default();
    format!(
        r#"  // Monitor {name}.
  localparam DUE{index} = {due};  // beats of results
  {expected}
  wire [{top}:0] result{index};
  wire    valid{index}{any_lane};
{ready}  wire    taken{index} = valid{index} !== 1'b0{and_ready};
  integer received{index} = 0;
  always @(posedge clk) if (!reset && taken{index}) begin
    if (received{index} == DUE{index} || valid{index} !== 1'b1) begin
      $display("FAIL: {name} has a stray result after %0d good ones", received{index});
      fail;
    end else if (result{index} !== expected{index}[received{index}]) begin
      $display("FAIL: {name} at {unit} %0d gave {{{legend}}} = %h, not %h",
               received{index}, result{index}, expected{index}[received{index}]);
      fail;
    end
    received{index} <= received{index} + 1;
  end

"#,
        expected = table.declaration(&format!("expected{index}")),
        legend = table.legend,
        due = table.rows.len(),
        top = table.width() - 1,
    )
}
