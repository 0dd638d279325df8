//! `sim --engine` and `compare --engine`.

use std::fs;
use std::path::Path;

use rhomon::{Columns, ErrorKind, Options, Spec, Verdict};
use serde_json::{Value, json};

use crate::support::{Finished, Sandbox};

const SPEC: &str = "specification pump; period 10ms
    input int x in [0, 100]; input float y in [-1, 1] step 0.01; param int limit = 50 in [0, 100]
    monitor soon = x > limit -> eventually[0,200ms] y > 0.3
    monitor was = once[150ms,150ms] x > 20";

/// A folder with `spec.stl`, and a `trace.csv` with bursts, pauses and one value out of range.
fn sandbox() -> Sandbox {
    let (mut rng, mut time) = (fastrand::Rng::with_seed(1), 0);
    let row = |row| {
        time += if row % 40 < 30 { 1 } else { rng.u32(1..60) };
        let x = if row == 75 { 110 } else { rng.u32(..=100) };
        format!("{}.{:02},{x},{}\n", time / 100, time % 100, 2.0 * rng.f64() - 1.0)
    };
    let (sandbox, rows) = (Sandbox::new(), (0..120).map(row).collect::<String>());
    sandbox.write("spec.stl", SPEC).write("trace.csv", format!("time,x,y\n{rows}"));
    sandbox
}

fn run(sandbox: &Sandbox, command: &str, flags: &str) -> Finished {
    sandbox.run([command, "spec.stl", "trace.csv"].into_iter().chain(flags.split_whitespace()))
}

/// The flags between the backticks that follow `before`.
fn suggested<'a>(stderr: &'a str, before: &str) -> &'a str {
    stderr.split_once(before).expect(stderr).1.split('`').nth(1).unwrap()
}

#[test]
fn sim_prints_what_eval_prints() {
    let sandbox = sandbox();
    for flags in ["", "--changes", "--set limit=10", "--bits 1", "--bits 5 --changes"] {
        let expected = run(&sandbox, "eval", &format!("--fixed {flags}")).exits(0).stdout;
        assert_eq!(
            run(&sandbox, "sim", &format!("--engine {flags}")).exits(0).stdout,
            expected,
            "{flags}"
        );
    }
    let expected = run(&sandbox, "eval", "--fixed --fail-on-violation --junit eval.xml").exits(1);
    let found = run(&sandbox, "sim", "--engine --fail-on-violation --junit sim.xml").exits(1);
    assert_eq!(
        (found.stderr, sandbox.read("sim.xml")),
        (expected.stderr, sandbox.read("eval.xml"))
    );
}

#[test]
fn compare_finds_what_it_finds_for_the_pipeline() {
    let sandbox = sandbox();
    for flags in ["", "--bits 4 --set limit=70"] {
        let summary = |more: &str| {
            run(&sandbox, "compare", &format!("--json {flags} {more}")).exits(0).json()
        };
        let expected = summary("--simulator icarus");
        assert!(
            expected["monitors"][0]["excused"].as_u64() > Some(0)
                && expected.get("engine").is_none()
        );
        for found in [summary("--engine"), summary("--engine --changes")] {
            assert_eq!(
                [&found["samples"], &found["monitors"]],
                [&expected["samples"], &expected["monitors"]]
            );
            assert_eq!(found["engine"]["loss"], Value::Null);
            // Two changes a row at most, and the end.
            assert!(
                (120..=241).contains(&found["engine"]["clocks"]["beats"].as_u64().unwrap()),
                "{found}"
            );
        }
    }
    run(&sandbox, "compare", "--engine")
        .exits(0)
        .prints("clocks a beat: at most ")
        .prints("pump.hex on rhomon_engine, exact mode: no mismatch");
}

#[test]
fn a_wrong_engine_is_a_mismatch_with_waveforms() {
    let sandbox = sandbox();
    sandbox.write("trace.csv", "time,x,y\n0,60,0\n0.5,10,0\n");
    sandbox.run(["compile", "spec.stl", "--engine", "-o", "."]).exits(0);
    let verilog = sandbox.read("rhomon_engine.v");
    let flags = "--engine --verilog wrong.v --simulator icarus --vcd waves.vcd --json";
    for (right, wrong, kind) in
        [("(in_value)", "(in_value ^ 32'd2)", "fixed"), ("(in_ticks)", "(in_ticks >> 1)", "ports")]
    {
        assert!(verilog.contains(right));
        sandbox.write("wrong.v", verilog.replace(right, wrong));
        let summaries = ["", "--changes"]
            .map(|more| run(&sandbox, "compare", &format!("{flags} {more}")).exits(1).json());
        assert_eq!(summaries[0]["first_mismatch"]["kind"], kind);
        for field in ["mismatches", "first_mismatch"] {
            assert_eq!(summaries[0][field], summaries[1][field]);
        }
        assert!(sandbox.read("waves.vcd").contains("out_ticks"));
        fs::remove_file(sandbox.path("waves.vcd")).unwrap();
    }
}

#[test]
fn an_engine_that_stops_in_a_long_beat_is_reported() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.stl", "period 1ns; input bool p; once[0,1s] p");
    sandbox.write("trace.csv", "time [s],p\n0,1\n0.5,0\n100,0\n");
    sandbox.run(["compile", "spec.stl", "--engine", "-o", "."]).exits(0);
    // It takes the first beat, and its runs stay inside.
    let verilog =
        sandbox.read("rhomon_engine.v").replace(".out_ready(out_ready)", ".out_ready(1'b0)");
    let stuck = verilog.replace(".out_valid(out_valid)", ".out_valid()").replacen(
        "endmodule",
        "assign out_valid = 0; endmodule",
        1,
    );
    sandbox.write("stuck.v", stuck);
    run(&sandbox, "compare", "--engine --changes --verilog stuck.v")
        .exits(1)
        .prints("the engine hangs");
}

#[test]
fn lost_results_fail_and_name_the_capacity() {
    let sandbox = sandbox();
    let expected = run(&sandbox, "eval", "--fixed").exits(0).stdout;
    let lossy = run(&sandbox, "sim", "--engine --capacity 2").exits(1).says("the engine lost ");
    assert!(!lossy.stderr.contains("--engine-rows"));
    let mut lost = 0;
    assert_eq!(lossy.stdout.lines().count(), expected.lines().count());
    for (found, expected) in lossy.stdout.lines().zip(expected.lines()) {
        let [found, expected] = [found, expected].map(|row| row.split(',').collect::<Vec<_>>());
        for (found, expected) in found[1..].chunks(3).zip(expected[1..].chunks(3)) {
            assert!(found == expected || found == ["nan", "0", expected[2]], "{found:?}");
            lost += u64::from(found[0] == "nan");
        }
    }
    let enough = suggested(&lossy.stderr, "overflowed");
    assert_eq!(run(&sandbox, "sim", &format!("--engine {enough}")).exits(0).stdout, expected);
    let capacity: u64 = enough.strip_prefix("--capacity ").unwrap().parse().unwrap();
    run(&sandbox, "sim", &format!("--engine --capacity {}", capacity - 1)).exits(1).says(enough);

    for flags in ["", "--changes"] {
        let flags = format!("--engine --capacity 2 --junit out.xml {flags}");
        let summary =
            run(&sandbox, "compare", &format!("{flags} --json")).exits(1).says(enough).json();
        assert_eq!(summary["mismatches"], 0);
        assert_eq!(summary["engine"]["loss"], json!({ "results": lost, "capacity": capacity }));
        assert!(summary["monitors"][1]["lost"]["samples"].as_u64() > Some(0));
        assert!(sandbox.read("out.xml").contains("name=\"no result is lost\">\n      <failure"));
        run(&sandbox, "compare", &flags).exits(1).prints(&format!("; {lost} results LOST"));
    }
}

#[test]
fn a_capacity_that_does_not_fit_names_the_rows_too() {
    let sandbox = Sandbox::new();
    let rows: String = (0..30).map(|row| format!("{}\n", row % 2)).collect();
    sandbox
        .write("spec.stl", "input bool p; once[20,20] p")
        .write("trace.csv", format!("p\n{rows}"));
    let sim = |flags: &str| run(&sandbox, "sim", &format!("--engine --simulator icarus {flags}"));
    let stderr = sim("--engine-rows 16").exits(1).stderr;
    let flags = [suggested(&stderr, "overflowed"), suggested(&stderr, "does not fit")];
    assert!(flags[1].starts_with("--engine-rows "), "{stderr}");
    sim(&flags.join(" ")).exits(0);
}

#[test]
fn the_library_keeps_the_results_beside_a_loss() {
    let design = Spec::parse_with("input bool p; once[9,9] p", &Options::default().capacity(1))
        .unwrap()
        .compile()
        .unwrap();
    let trace = Columns::new()
        .with("p", (0..40).map(|row| f64::from(row < 8 && row % 2 == 0)).collect::<Vec<_>>());
    let (results, comparison) = (design.simulate(&trace).unwrap(), design.compare(&trace).unwrap());
    assert!(results["out"].is_lost(12) && !results["out"].is_lost(39));
    assert!(comparison.agrees() && comparison.verdicts() == results.verdicts());
    for verdicts in [results.verdicts(), comparison.verdicts()] {
        assert_eq!(verdicts.loss().unwrap().kind(), ErrorKind::Lost);
        assert_ne!(verdicts.overall(), Verdict::Satisfied);
    }
    let standalone = Spec::parse_with("input bool p; p", &Options::default().standalone()).unwrap();
    assert_eq!(
        standalone.compile().unwrap().simulate(&trace).unwrap_err().kind(),
        ErrorKind::Input
    );
}

#[test]
fn an_hour_at_ten_nanoseconds_takes_a_few_beats() {
    let sandbox = Sandbox::new();
    let spec = "period 10ns; input bool trig; input int v in [0, 4095]; trig -> eventually[0,10ms] v > 3000";
    let trace = "time,trig,v\n0,0,0\n1000,1,0\n1000.00000001,0,0\n1000.01,0,4000\n1001,0,0\n2000,1,0\n2000.00000002,0,0\n3600,0,0\n";
    sandbox.write("spec.stl", spec).write("trace.csv", trace);
    let expected = run(&sandbox, "eval", "--fixed --changes").exits(0).stdout;
    assert_eq!(run(&sandbox, "sim", "--engine --changes").exits(0).stdout, expected);
    let summary = run(&sandbox, "compare", "--engine --changes --json").exits(0).json();
    assert_eq!(summary["samples"], 360_000_000_001_u64);
    let violations = &summary["monitors"][0]["violations"];
    assert_eq!(
        [&violations["samples"], &violations["first"][0]["from"]["time"]],
        [&json!(2), &json!(2000.0)]
    );
    // 84 of them only fill the gaps.
    assert!(summary["engine"]["clocks"]["beats"].as_u64().unwrap() < 100);
}

#[test]
fn the_netlist_runs_the_program() {
    let flags = "--engine --engine-bits 16 --engine-program 256 --engine-rows 256 --netlist";
    let sandbox = sandbox();
    sandbox.write("trace.csv", "time,x,y\n0,60,0\n0.1,10,0.5\n0.3,70,-1\n");
    run(&sandbox, "compare", &format!("{flags} --simulator icarus")).exits(0).prints("no mismatch");
}

#[test]
fn every_example_runs_on_the_size_that_is_named() {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap();
    let specs = folder
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension() == Some("stl".as_ref()));
    let compared = specs.map(|spec| {
        let compare = |size: &str| {
            let mut command = Sandbox::new().command(["compare", "--engine", "--changes"]);
            command.current_dir(spec.parent().unwrap()).args([&spec, &spec.with_extension("csv")]);
            Finished::from(command.args(size.split_whitespace()))
        };
        match compare("") {
            refused if refused.status == Some(2) => {
                compare(suggested(&refused.stderr, "does not fit"))
            }
            compared => compared,
        }
        .exits(0)
        .prints("no mismatch")
    });
    assert!(compared.count() >= 5);
}

#[test]
fn another_reset_style_leaves_the_first_engine_in_place() {
    let sandbox = Sandbox::new();
    let compile = ["compile", "--formula", "input bool p; p", "--engine", "-o", "."];
    sandbox.run(compile).exits(0);
    let first = sandbox.read("rhomon_engine.v");
    sandbox
        .run(compile.into_iter().chain(["--reset", "async", "--reset-polarity", "low"]))
        .exits(0);
    assert_eq!(sandbox.read("rhomon_engine.v"), first);
    assert!(sandbox.read("rhomon_engine_async_low.v").contains("negedge rst_n"));
}
