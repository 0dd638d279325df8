//! The simulator harness, on a design of its own that is broken in one way after another.

use rhomon_compiler::Mode;
use rhomon_compiler::manifest::Manifest;
use rhomon_sim::Error;
use rhomon_sim::harness::{Bench, Effort, Recording, Settings, Simulator, Stimulus, Target};
use serde_json::json;

/// Gives each sample back one clock later. Its names are hard on C++.
const ECHO: &str = "
module delete (
    input wire clk, rst, in_valid, in_last,
    output wire in_ready,
    input wire [99:0] sig_a__b,
    output reg new__valid, new__ok, new__partial,
    output reg [99:0] new__rob
);
  reg [3:0] step;
  reg [99:0] unset;
  assign in_ready = !rst;
  always @(posedge clk) begin
    $display(\"chatter\");
    step <= step + 1;
    new__valid <= in_valid;
    if (in_valid) {new__rob, new__ok, new__partial} <= {sig_a__b, !sig_a__b[99], in_last};
    if (rst) {step, new__valid, new__rob, new__ok, new__partial} <= {6'd0, {99{1'b1}}, 2'b10};
  end
endmodule";

fn echo(edits: &[(&str, &str)]) -> Target {
    let manifest: Manifest = serde_json::from_value(json!({
        "format": 1, "module": "delete", "files": [], "mode": "exact", "period": null,
        "reset": { "port": "rst", "active_low": false, "asynchronous": false },
        "step_clocks": 1, "ram_bits": 0, "params": [],
        "inputs": [{ "name": "a__b", "port": "sig_a__b", "width": 100, "signed": true, "frac_bits": 0 }],
        "monitors": [{ "name": "new_", "port_prefix": "new_", "width": 100, "frac_bits": 0,
                       "horizon": 0, "history": 0, "latency": 1, "error_bound": 0.0 }],
    }))
    .unwrap();
    let source = edits.iter().fold(ECHO.to_owned(), |source, (from, to)| {
        assert!(source.contains(from), "{from}");
        source.replace(from, to)
    });
    Target { inputs: manifest.inputs.clone(), manifest, sources: vec![source] }
}

fn benches(targets: &[Target], simulator: Simulator) -> Vec<Bench> {
    Bench::build_all(targets, Settings { simulator, effort: Effort::FastBuild, waves: false })
        .unwrap()
}

const WIDE: i128 = -(1 << 98) - 12345;
const STIMULI: [Stimulus; 7] = [
    Stimulus::Sample { codes: &[WIDE], last: false },
    Stimulus::Idle(3),
    Stimulus::Sample { codes: &[7], last: true },
    Stimulus::Sample { codes: &[-1], last: false },
    Stimulus::Idle(1),
    Stimulus::Reset,
    Stimulus::Sample { codes: &[-WIDE], last: true },
];

fn fault(outcome: Result<Recording, Error>) -> String {
    match outcome {
        Err(Error::Hardware(fault)) => fault,
        other => panic!("expected a fault of the hardware: {other:?}"),
    }
}

#[test]
fn every_take_and_result_is_recorded_with_its_edge() {
    let mut low = echo(&[
        ("clk, rst,", "clk, rst_n,"),
        ("(posedge clk)", "(posedge clk or negedge rst_n)"),
        ("!rst;", "rst_n;"),
        ("if (rst)", "if (!rst_n)"),
    ]);
    low.manifest.reset.port = "rst_n".to_owned();
    (low.manifest.reset.active_low, low.manifest.reset.asynchronous) = (true, true);
    let mut namesake = echo(&[("module delete", "module rhomon_wrapper")]);
    namesake.manifest.module = "rhomon_wrapper".to_owned();

    let targets = [echo(&[]), low, namesake];
    for bench in Simulator::ALL.into_iter().flat_map(|simulator| benches(&targets, simulator)) {
        let recording = bench.record(STIMULI).unwrap();
        assert_eq!((recording.takes, recording.resets), (vec![1, 5, 6, 9], vec![8]));
        let results = recording.results[0].iter();
        let results: Vec<_> =
            results.map(|(edge, r)| (*edge, r.rob.as_i128(), r.ok, r.partial)).collect();
        let expected = [
            (2, WIDE, false, false),
            (6, 7, true, true),
            (7, -1, false, false),
            (10, -WIDE, true, true),
        ];
        assert_eq!(results, expected);
    }
}

#[test]
fn each_broken_rule_of_the_ports_is_named() {
    let claiming = |change: fn(&mut Manifest), edits: &[(&str, &str)]| {
        let mut target = echo(edits);
        change(&mut target.manifest);
        target
    };
    let stalls = [
        ("!rst;", "!rst && step != 6 && step != 7;"),
        ("<= in_valid", "<= in_valid && in_ready"),
        ("if (in_valid)", "if (in_valid && in_ready)"),
    ];
    let cases = [
        (
            echo(&[("<= in_valid", "<= 0"), ("if (in_valid)", "if (0)")]),
            "result 0 of `new_` is later than",
        ),
        (echo(&[("<= in_valid", "<= 1")]), "result 1 of `new_` comes before its sample"),
        (
            echo(&[("if (in_valid)", "")]),
            "do not hold their values before result 1, at clock edge 3",
        ),
        (echo(&[("2'b10", "2'b00")]), "do not hold their values before result 0, at clock edge 1"),
        (echo(&[("!rst;", "1;")]), "in_ready is high during reset"),
        (
            echo(&[("!rst;", "!rst && step != 2;")]),
            "in_ready is low without cause, at clock edge 3",
        ),
        (
            echo(&[("!rst;", "!rst && step < 5;"), stalls[1], stalls[2]]),
            "beyond the manifest's drain of 1 clocks",
        ),
        (
            claiming(|manifest| manifest.monitors[0].latency = 2, &[]),
            "has latency 1, and the manifest says 2",
        ),
        (claiming(|manifest| manifest.monitors[0].horizon = 1, &[]), "comes before its sample"),
        (
            claiming(
                |manifest| (manifest.mode, manifest.step_clocks) = (Mode::Now, 2),
                &[
                    ("in_valid, in_last,", "in_valid,"),
                    ("in_last}", "1'b0}"),
                    ("!rst;", "!rst && (step < 5 || step > 6);"),
                    stalls[1],
                    stalls[2],
                ],
            ),
            "beyond the manifest's step of 2 clocks",
        ),
    ];
    let (targets, faults): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    for (bench, expected) in benches(&targets, Simulator::Verilator).iter().zip(faults) {
        let found = fault(bench.record(STIMULI));
        assert!(found.contains(expected), "{found}, not {expected}");
    }
}

#[test]
fn a_design_that_is_never_ready_is_an_error_and_no_hang() {
    for simulator in Simulator::ALL {
        let mut simulation = benches(&[echo(&[("!rst;", "0;")])], simulator)[0].start().unwrap();
        let error = std::iter::repeat(STIMULI[0])
            .find_map(|sample| simulation.drive(sample, |_| Ok(())).err());
        assert!(fault(Err(error.unwrap())).starts_with("the design hangs"));
    }
}

#[test]
fn what_was_never_set_is_random_in_verilator_and_an_error_in_icarus() {
    let leaky = [echo(&[
        ("<= {sig_a__b,", "<= {unset,"),
        ("step <= step + 1;", "if (step == 15 && !rst) unset <= sig_a__b; step <= step + 1;"),
    ])];
    let bench = &benches(&leaky, Simulator::Verilator)[0];
    let leaked = [1, 1, 2]
        .map(|seed| bench.clone().seeded(seed).record(STIMULI).unwrap().results[0][0].1.rob);
    assert!(leaked[0] == leaked[1] && leaked[1] != leaked[2], "{leaked:?}");

    let icarus = |target| fault(benches(&[target], Simulator::Icarus)[0].record(STIMULI));
    assert_eq!(icarus(leaky[0].clone()), "X or Z on new__rob, at clock edge 2");
    let listens_when_idle = echo(&[("if (in_valid)", "")]);
    assert_eq!(
        icarus(listens_when_idle),
        "X or Z on new__ok, new__partial, new__rob, at clock edge 3"
    );
}

#[test]
fn verilog_that_cannot_be_built_or_that_stops_is_a_tool_failure() {
    for simulator in Simulator::ALL {
        let settings = Settings { simulator, ..Settings::default() };
        let error = Bench::build(&echo(&[("endmodule", "")]), settings).unwrap_err();
        assert!(
            matches!(&error, Error::Tool { help, .. } if help.contains("syntax error")),
            "{error:?}"
        );
        let quitter =
            echo(&[("step <= step + 1;", "step <= step + 1; if (step == 2 && !rst) $stop;")]);
        assert_eq!(benches(&[quitter], simulator)[0].record(STIMULI).unwrap_err().exit_status(), 3);
    }
}
