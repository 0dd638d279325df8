//! The commands, as a user types them.

use serde_json::json;

use crate::support::{Finished, Sandbox, flip_comparators};

const SPEC: &str = "\
period 100ms
input float x in [-8,8] step 0.25
param float limit = 2 in [0,8] step 0.25
monitor low = x < limit
monitor soon = eventually[0,200ms] (x > 0)
";
const TRACE: &str = "time,x\n0,1\n0.1,2.6\n0.2,3\n0.3,0.5\n0.4,-1\n";
const FIXED_ROWS: &str = "\
time,low,low_ok,low_partial,soon,soon_ok,soon_partial
0,1,1,0,3,1,0
0.1,-0.5,0,0,3,1,0
0.2,-1,0,0,3,1,0
0.3,1.5,1,0,0.5,1,1
0.4,3,1,0,-1,0,1
";

fn engine() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("engine.stl", SPEC).write("log.csv", TRACE);
    sandbox
}

/// Runs a command line that has no quotes.
fn run(sandbox: &Sandbox, line: &str) -> Finished {
    sandbox.run(line.split(' '))
}

#[test]
fn eval_and_both_simulators_print_the_same_bytes() {
    let sandbox = engine();
    for command in
        ["eval --fixed", "sim", "sim --simulator icarus --reset async --reset-polarity low"]
    {
        assert_eq!(
            run(&sandbox, &format!("{command} engine.stl log.csv")).exits(0).stdout,
            FIXED_ROWS
        );
    }
    run(&sandbox, "eval engine.stl log.csv")
        .exits(0)
        .prints("\n0.1,-0.6000000000000001,0,0,3,1,0\n");

    sandbox.write("ahead.csv", "sample,ahead,x\n0,1,7\n3,1,-2\n3,2,4\n");
    for flags in [
        "--bits 1",
        "--bits 4 --set limit=0.5",
        "--mode now --skip-pass collapse-future,stream-past",
        "--mode predict --predictor linear --window block",
        "--mode predict --predictions ahead.csv",
    ] {
        let rows = |command| {
            run(&sandbox, &format!("{command} engine.stl log.csv {flags}")).exits(0).stdout
        };
        assert_eq!(rows("sim --simulator icarus"), rows("eval --fixed"), "{flags}");
        assert_ne!(rows("eval --fixed"), FIXED_ROWS, "{flags}");
        assert!(
            rows("compare --simulator icarus").ends_with("no mismatch in 5 samples\n"),
            "{flags}"
        );
    }
}

#[test]
fn a_formula_stands_in_for_the_specification_and_may_start_with_a_minus() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", "Engine speed\n-3\n");
    let rows = "time,out,out_ok,out_partial\n0,2,1,0\n";
    let mut piped =
        sandbox.command(["eval", "-", "--formula", "-x > 1", "--map", "x=Engine speed"]);
    piped.stdin(std::fs::File::open(sandbox.path("log.csv")).unwrap());
    assert_eq!(Finished::from(&mut piped).exits(0).stdout, rows);
}

#[test]
fn real_eval_runs_what_no_hardware_could() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", "x\n2\n");
    let args = ["eval", "--formula", "pow(x, 40) > 0", "log.csv"];
    sandbox.run(args).exits(0).prints("0,1099511627776,1,0");
    sandbox.run(args.into_iter().chain(["--fixed"])).exits(2);
}

#[test]
fn typos_get_a_warning() {
    let sandbox = engine();
    run(&sandbox, "eval --formula x=3 log.csv").exits(0).says("always");
    run(&sandbox, "eval log.csv engine.stl").exits(2).says("SPEC comes first");
}

#[test]
fn check_explains_what_compile_writes() {
    let sandbox = engine();
    let text = run(&sandbox, "check engine.stl --diagram rows.svg").exits(0);
    text.prints("engine: exact mode, period 0.1 s")
        .prints("horizon      2 samples (0.2 s)")
        .prints("limit = 2");
    assert!(sandbox.read("rows.svg").contains("<svg"));

    run(&sandbox, "compile engine.stl -o rtl").exits(0).prints("rtl/engine.v\n");
    let manifest: serde_json::Value =
        serde_json::from_str(&sandbox.read("rtl/engine.json")).unwrap();
    let checked = run(&sandbox, "check engine.stl --json").exits(0).json();
    assert_eq!(checked["monitors"], manifest["monitors"]);
    assert_eq!(checked["rows"][0]["kind"], "input");

    let unused = sandbox
        .run(["check", "--json", "--formula", "input bool idle\nx > 0"])
        .exits(0)
        .says("idle");
    assert!(unused.json()["warnings"].to_string().contains("idle"));
}

#[test]
fn check_counts_dsp_blocks_only_where_they_are_used() {
    let formula = "input int a in [-99,99]; input int b in [-99,99]; a * b > 5";
    let check = |kind| Sandbox::new().run(["check", "--formula", formula, "--multipliers", kind]);
    check("dsp").exits(0).prints("arithmetic, 1 DSP block").prints("about 1 block of 18 by 18");
    assert!(!check("logic").exits(0).stdout.contains("DSP"));
}

#[test]
fn a_timescale_and_a_rule_for_resampling_reach_the_library() {
    let sandbox = engine();
    run(&sandbox, "compile engine.stl -o rtl --timescale 1ns/1ps").exits(0);
    assert!(sandbox.read("rtl/engine.v").contains("`timescale 1ns / 1ps"));
    run(&sandbox, "check engine.stl --timescale 1ps/1ns").exits(2).says("precision");

    sandbox.write("log.csv", "time,x\n0,1\n0.11,5\n0.2,0\n");
    run(&sandbox, "eval engine.stl log.csv").exits(0).prints("\n0.1,1,1,");
    run(&sandbox, "eval engine.stl log.csv --resample nearest").exits(0).prints("\n0.1,-3,0,");
}

#[test]
fn compare_says_when_each_requirement_was_violated() {
    let sandbox = engine();
    (run(&sandbox, "compare engine.stl log.csv").exits(0))
        .prints("low: violated at 2 samples\n  minimum robustness -1 at sample 2 (0.2 s)\n")
        .prints("violated at samples 1 to 2 (0.1 s to 0.2 s), robustness down to -1\n")
        .prints("soon: undecided at 1 sample\n");
    let summary =
        run(&sandbox, "compare engine.stl log.csv --json --fail-on-violation").exits(1).json();
    assert_eq!((&summary["samples"], &summary["first_mismatch"]), (&json!(5), &json!(null)));
    let low = &summary["monitors"][0];
    assert_eq!(low["violations"]["first"][0]["from"], json!({ "sample": 1, "time": 0.1 }));
    assert!((low["largest_error"].as_f64().unwrap() - 0.1).abs() < 1e-12);
}

#[test]
fn both_simulators_write_waveforms() {
    let sandbox = engine();
    for simulator in ["verilator", "icarus"] {
        run(
            &sandbox,
            &format!("sim engine.stl log.csv --simulator {simulator} --vcd {simulator}.vcd"),
        )
        .exits(0);
        let waves = sandbox.read(&format!("{simulator}.vcd"));
        assert!(
            waves.contains(" soon_rob ") && waves.contains("b0001010 ") | waves.contains("b1010 "),
            "{waves:.3000}"
        );
    }
}

#[test]
fn senseless_command_lines_say_what_to_type() {
    let sandbox = engine();
    for (line, advice) in [
        ("eval engine.stl", "give SPEC TRACE"),
        ("check", "name a SPEC file"),
        ("eval engine.stl log.csv --formula x>0", "leave one of them out"),
        ("sim engine.stl log.csv --mode predict", "add --predictor hold, linear or perfect"),
        ("eval engine.stl log.csv --predictor hold", "use --mode predict"),
        ("eval engine.stl - --mode predict --predictions -", "put one of them in a file"),
        (
            "eval engine.stl log.csv --mode predict --predictor hold --predictions log.csv",
            "cannot be used with",
        ),
        ("eval engine.stl log.csv --mode exact --table 1", "use --mode now"),
        ("eval engine.stl log.csv --table 5", "from 0 to 4"),
        ("eval engine.stl log.csv --map x", "write it like"),
        ("check engine.stl --skip-pass fold", "fold-constants"),
        ("check --formula x>>", "--formula:1:"),
        ("sim engine.stl missing.csv", "missing.csv"),
        ("sim engine.stl log.csv --vcd no/waves.vcd", "no/waves.vcd"),
        ("sim engine.stl log.csv --vcd same --junit ./same", "a name of its own"),
    ] {
        assert_eq!(run(&sandbox, line).exits(2).says(advice).stdout, "");
    }
}

#[test]
fn a_column_title_cannot_reorder_the_message_that_quotes_it() {
    let sandbox = engine();
    sandbox.write("log.csv", "time,\u{202e}speed\n0,1\n");
    run(&sandbox, "eval engine.stl log.csv").exits(2).says("`\u{fffd}speed`");
}

#[test]
fn a_counterexample_with_a_signal_named_t_says_how_to_replay_it() {
    let sandbox = Sandbox::new();
    sandbox.write("s.stl", "period 1s\ninput int t in [-4, 3]\nonce[0,1] t > 0");
    run(&sandbox, "compile s.stl -o .").exits(0);
    sandbox.write("broken.v", flip_comparators(&sandbox.read("s.v")));
    (run(&sandbox, "prove s.stl --verilog broken.v --counterexample run.csv --timeout 3600"))
        .exits(1)
        .prints("and --map time=.");
    run(&sandbox, "compare s.stl run.csv --simulator icarus --verilog broken.v --map time=")
        .exits(1);
}

#[test]
fn no_output_replaces_the_file_that_results_are_printed_to() {
    let sandbox = engine();
    let redirected = |junit| {
        let mut command = sandbox.command(["eval", "engine.stl", "log.csv", "--junit", junit]);
        Finished::from(command.stdout(std::fs::File::create(sandbox.path("both")).unwrap()))
    };
    redirected("both").exits(2).says("a name of its own");
    redirected("/dev/stdout").exits(0);
    let both = sandbox.read("both");
    assert!(both.starts_with("time,low,") && both.ends_with("</testsuites>\n"), "{both}");
}

#[test]
fn no_output_overwrites_an_input() {
    let sandbox = engine();
    std::os::unix::fs::symlink("log.csv", sandbox.path("link")).unwrap();
    for line in [
        "sim engine.stl log.csv --vcd link",
        "eval engine.stl log.csv --junit ./engine.stl",
        "check engine.stl --diagram engine.stl",
        "compare engine.stl - --junit log.csv",
    ] {
        let mut command = sandbox.command(line.split(' '));
        command.stdin(std::fs::File::open(sandbox.path("log.csv")).unwrap());
        Finished::from(&mut command).exits(2).says("would overwrite the input");
    }
    assert_eq!((&*sandbox.read("engine.stl"), &*sandbox.read("log.csv")), (SPEC, TRACE));
}

#[test]
fn a_missing_tool_is_exit_3_with_how_to_install_it() {
    let sandbox = engine();
    let without_tools = |line: &str| {
        Finished::from(
            sandbox
                .command(line.split(' '))
                .env("PATH", sandbox.path("bin"))
                .env_remove("RHOMON_VERILATOR"),
        )
    };
    without_tools("sim engine.stl log.csv").exits(3).says("apt-get install verilator");
    without_tools("doctor").exits(3).prints("apt-get install iverilog");
    without_tools("eval engine.stl log.csv").exits(0);
    run(&sandbox, "doctor").exits(0).prints("Icarus Verilog version");
}

#[test]
fn completions_know_commands_and_values() {
    run(&Sandbox::new(), "completions bash")
        .exits(0)
        .prints("compare")
        .prints("auto tree doubling block");
}
