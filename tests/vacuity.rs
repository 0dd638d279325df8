//! A pass that tested nothing: in the exit status, the summaries, JSON and JUnit.

use std::fs::File;

use serde_json::{Value, json};

use crate::support::{Finished, Sandbox};

const SPEC: &str = "\
input bool arm
input int x in [0, 15]
monitor idle = x > 12 -> always[0,2] x < 14
monitor tested = arm -> eventually[0,1] x < 5
monitor small = x < 12
";
const IDLE: &str = "idle: satisfied, but vacuous";
const NEVER: &str = "the left side of `x > 12 -> always[0,2] x < 14` never held in 6 samples";
const TWICE: &str = "the left side of `arm -> eventually[0,1] x < 5` held at 2 of 6 samples";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.stl", SPEC).write("log.csv", "arm,x\n0,1\n1,2\n1,3\n0,9\n0,9\n0,1\n");
    sandbox
}

fn counts(summary: &Value) -> Value {
    let of_monitor = |it: &Value| json!([it["verdict"], it["vacuous"], it["implications"]]);
    summary["monitors"].as_array().unwrap().iter().map(of_monitor).collect()
}

#[test]
fn every_way_to_run_gives_the_counts_and_keeps_the_rows() {
    let sandbox = sandbox();
    for command in [
        "eval",
        "eval --fixed",
        "eval --bits 1 --changes",
        "eval --mode now",
        "eval --mode early",
        "eval --mode predict --predictor perfect",
        "sim --simulator icarus",
        "sim --simulator icarus --engine --changes",
    ] {
        let run = |flag| sandbox.run(format!("{command} s.stl log.csv {flag}").split_whitespace());
        let failed = run("--fail-on-vacuous").exits(1).says(IDLE).says(NEVER).says(TWICE);
        assert!(!failed.stderr.contains("small"), "{command}");
        if command.starts_with("eval") {
            assert_eq!(failed.stdout, run("").exits(0).stdout, "{command}");
            run("--fail-on-violation").exits(0).says(IDLE);
            run("--fail-on-vacuous --monitor tested").exits(0).says(TWICE);
        }
    }
    let mut piped = sandbox.command("eval s.stl - --summary".split(' '));
    let piped = Finished::from(piped.stdin(File::open(sandbox.path("log.csv")).unwrap()));
    piped.exits(0).says(NEVER).says("small: satisfied");
}

#[test]
fn json_and_junit_have_them() {
    let sandbox = sandbox();
    let implication = |text, held| {
        json!([{
            "text": text, "outermost": true, "samples": 6, "held": held, "undecided": 0, "exact": true,
        }])
    };
    let expected = json!([
        ["satisfied", true, implication("x > 12 -> always[0,2] x < 14", 0)],
        ["satisfied", false, implication("arm -> eventually[0,1] x < 5", 2)],
        ["satisfied", false, []],
    ]);
    for command in ["eval", "compare --simulator icarus"] {
        let line = format!("{command} s.stl log.csv --json --junit found.xml");
        assert_eq!(counts(&sandbox.run(line.split(' ')).exits(0).json()), expected, "{command}");
        let xml = sandbox.read("found.xml");
        assert!(xml.contains(r#"failures="0" errors="0" skipped="1""#), "{xml}");
        assert!(xml.contains(r#"<skipped message="satisfied, but vacuous">"#), "{xml}");
        assert!(xml.contains("`arm -&gt; eventually[0,1] x &lt; 5` held at 2 of 6"), "{xml}");
        assert!(!xml.contains("widened"), "{xml}");
    }
    let line = "compare s.stl log.csv --simulator icarus --fail-on-vacuous";
    sandbox.run(line.split(' ')).exits(1).prints(IDLE).prints(NEVER).prints("no mismatch");
}

#[test]
fn a_left_side_is_judged_in_the_arithmetic_of_the_run() {
    let sandbox = Sandbox::new();
    sandbox.write("s.stl", "input float x in [0,4] step 1\nx > 1 -> x < 3");
    sandbox.write("log.csv", "x\n1.25\n");
    for (command, status) in [("eval", 0), ("eval --fixed", 1), ("compare --simulator icarus", 1)] {
        sandbox.run(format!("{command} s.stl log.csv --fail-on-vacuous").split(' ')).exits(status);
    }
}

#[test]
fn a_gap_of_any_length_is_counted_at_once() {
    let sandbox = Sandbox::new();
    sandbox.write("s.stl", "period 1ns\ninput bool p\ninput bool q\nalways (once[0,1s] p -> q)");
    sandbox.write("log.csv", "time,p,q\n0,0,1\n1000,1,1\n2000,0,1\n3000,0,1\n");
    let found = sandbox.run("eval s.stl log.csv --changes --summary".split(' ')).exits(0);
    found.says("held at 1001000000000 of 3000000000001 samples");
}

#[test]
fn a_dialect_tells_only_the_implications_in_its_text() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", "time,a,b\n0,0,1\n1,0,1\n2,0,1\n");
    for (file, text, expected) in [
        ("s.c2po", "INPUT a, b: bool;\nFTSPEC\nrule: a => b;", &["a => b"][..]),
        ("s.smv", "MODULE main\nVAR a: boolean; b: boolean;\nLTLSPEC G (a -> b)", &["a -> b"]),
        ("s.smv", "MODULE main\nVAR a: boolean; b: boolean;\nLTLSPEC G (a ? !b : b)", &[]),
        ("s.stl", "phi := alw (a[t] > 0 => b[t] > 0)", &["a[t] > 0 => b[t] > 0"]),
        ("s.stl", "phi := alw (alw_[1,2] (b[t] > 0))", &[]),
    ] {
        let summary =
            sandbox.write(file, text).run(["eval", file, "log.csv", "--period=1", "--json"]);
        let found = &summary.exits(0).json()["monitors"][0];
        let texts = found["implications"].as_array().unwrap().iter().map(|it| &it["text"]);
        assert_eq!(texts.collect::<Vec<_>>(), expected, "{text}");
        assert_eq!(found["vacuous"], !expected.is_empty(), "{text}");
    }
}

#[test]
fn the_summaries_and_junit_say_what_widened_the_bound() {
    let sandbox = sandbox();
    let run = |command: &str| {
        let line = format!("{command} s.stl log.csv --deadband x=1 --junit found.xml");
        let ended = sandbox.run(line.split(' ')).exits(0);
        (ended, sandbox.read("found.xml").matches("widened for --deadband x=1\n").count())
    };
    let (ended, cases) = run("eval --json");
    assert_eq!((&ended.json()["tolerances"], cases), (&json!("--deadband x=1"), 3));
    let (ended, cases) = run("compare --simulator icarus");
    ended.prints("the error bounds are widened for --deadband x=1");
    assert_eq!(cases, 4);
}

#[test]
fn the_summary_names_early_mode() {
    let sandbox = sandbox();
    let early = |flags: &str| {
        let line = "compare --formula x>0 log.csv --simulator icarus --mode early";
        sandbox.run(line.split(' ').chain(flags.split_whitespace())).exits(0)
    };
    early("").prints(", early mode: ");
    assert_eq!(early("--json").json()["early"], true);
}
