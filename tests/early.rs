//! `--mode early` in each command. The AXI wrapper and the board have their tests elsewhere.

use rhomon::{Columns, Mode, ModeConfig, Options, Spec};
use rhomon_sim::tool::{IVERILOG, Tool, VVP};

use crate::support::{Finished, Sandbox};

const GUARD: &str = "
    input bool arm
    input int current in [0, 100]
    monitor safe = arm -> always[0,3] current < 40";
const TRACE: &str = "arm,current\n0,10\n1,20\n0,45\n0,20\n0,20\n0,20\n";
const RESULTS: &str = "time,safe,safe_ok,safe_partial\n\
                       0,inf,1,0\n1,20,1,0\n2,-5,0,0\n3,-5,0,0\n4,-5,0,0\n5,inf,1,0\n";

/// A monitor that is replayed, with rounding, a condition and a predicate that reads ahead.
const NESTED: &str = "
    input bool arm
    input float current in [0, 100] step 0.5
    monitor settles = arm -> eventually[0,3] always[0,2] current < 60.2
    monitor steady = always[0,2] (holds(current > 30.1) or (next[2] current) < 90)";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("guard.stl", GUARD).write("nested.stl", NESTED).write("trace.csv", TRACE);
    let current = |i: u32| match i {
        50 => 300.0,
        90 => 30.2,
        _ => f64::from(i * i % 997) / 10.0,
    };
    let rows: String = (0..200).map(|i| format!("{},{}\n", i % 3 / 2, current(i))).collect();
    sandbox.write("long.csv", format!("arm,current\n{rows}"));
    sandbox
}

fn early(sandbox: &Sandbox, line: &str) -> Finished {
    sandbox.run(line.split(' ').chain(["--mode", "early"]))
}

#[test]
fn the_alarm_comes_with_the_overcurrent() {
    let sandbox = sandbox();
    for command in ["eval", "eval --fixed", "sim --simulator icarus"] {
        let run = early(&sandbox, &format!("{command} guard.stl trace.csv --fail-on-violation"));
        assert_eq!(run.exits(1).says("violated at samples 2 to 4").stdout, RESULTS, "{command}");
    }
    let changes = early(&sandbox, "eval guard.stl trace.csv --changes").exits(0);
    assert_eq!(changes.stdout, RESULTS.replace("3,-5,0,0\n4,-5,0,0\n", ""));
    early(&sandbox, "eval guard.stl trace.csv --deadband current=30")
        .exits(0)
        .prints("2,-5,0,0")
        .says("the error bound of `safe` is 30");
}

#[test]
fn the_last_choice_of_a_mode_holds() {
    let verdicts = |options: Options| {
        let trace = Columns::new().with("arm", [1.0, 0.0]).with("current", [20.0, 45.0]);
        let results = Spec::parse_with(GUARD, &options).unwrap().evaluate(trace).unwrap();
        results["safe"].ok.clone()
    };
    let early = Options::new().mode(Mode::Predict).mode_config(ModeConfig::EARLY);
    assert_eq!(verdicts(early.clone()), [true, false]);
    assert_eq!(verdicts(early.mode(Mode::Now)), [true, true]);
}

#[test]
fn what_it_cannot_do_is_refused() {
    let sandbox = sandbox();
    sandbox.write("open.stl", "input bool arm; always (arm -> eventually not arm)");
    let last = "only the last result of `out` counts";
    let cases = [
        ("eval guard.stl trace.csv --table 2", "early mode has no robustness table"),
        ("eval guard.stl trace.csv --predictor hold", "--predictor has no effect in early mode"),
        ("eval guard.stl trace.csv --engine", "the engine cannot take `--mode early`"),
        ("eval open.stl trace.csv", last),
        ("sim open.stl trace.csv", last),
        ("check open.stl", last),
    ];
    for (line, words) in cases {
        assert_eq!(early(&sandbox, line).exits(2).says(words).stdout, "");
    }
}

#[test]
fn compare_excuses_only_the_results_that_see_an_odd_sample() {
    let sandbox = sandbox();
    let line = "compare nested.stl long.csv --simulator icarus --json --report page.html";
    let summary = early(&sandbox, line).exits(0).json();
    assert_eq!((&summary["samples"], &summary["mismatches"]), (&200.into(), &0.into()));
    assert_eq!((&summary["mode"], &summary["early"]), (&"now".into(), &true.into()));
    // Sample 50 is out of range, and stays in view for a horizon.
    assert_eq!(summary["monitors"][0]["excused"], 6);
    assert!(sandbox.path("page.html").exists());
}

#[test]
fn its_test_bench_passes_and_fails_the_logic_of_now_mode() {
    let sandbox = sandbox();
    let bench = |name: &str, folder: &str| {
        let files = [format!("{folder}/{name}.v"), format!("early/{name}_tb.v")];
        let run = |tool: Tool, args: &[&str]| {
            let mut command = std::process::Command::new(tool.find().unwrap());
            Finished::from(command.current_dir(sandbox.path("")).args(args))
        };
        run(IVERILOG, &["-g2005", "-o", "bench", &files[0], &files[1]]).exits(0);
        run(VVP, &["bench"])
    };
    for (name, interface) in [("nested", "axi"), ("guard", "plain")] {
        let line = format!("compile {name}.stl -o early --interface {interface}");
        early(&sandbox, &format!("{line} --testbench long.csv")).exits(0);
        bench(name, "early").exits(0).prints("gave all 200 results");
    }
    let manifest: serde_json::Value =
        serde_json::from_str(&sandbox.read("early/guard.json")).unwrap();
    assert_eq!((&manifest["mode"], &manifest["early"]), (&"now".into(), &true.into()));
    sandbox.run("compile guard.stl -o now --mode now".split(' ')).exits(0);
    assert!(!bench("guard", "now").exits(1).stdout.contains("PASS"));
}

#[test]
fn synth_finds_a_sample_a_clock() {
    let report = early(&sandbox(), "synth guard.stl --device ice40-hx8k --json").exits(0).json();
    assert_eq!((&report["fits"], &report["step_clocks"]), (&true.into(), &1.into()));
}
