//! Violated, undecided or satisfied: in the exit status, the summaries and JUnit.

use serde_json::json;

use crate::support::Sandbox;

/// The trace ends inside both windows. Only `holds` has failed for certain.
const SPEC: &str = "\
input bool trig
input int x in [0, 15]
monitor holds = trig -> always[0,4] x < 5
monitor reaches = trig -> eventually[0,2] x > 12
monitor small = x < 12
";

fn cut_short() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.stl", SPEC).write("log.csv", "trig,x\n0,1\n0,1\n0,1\n0,1\n1,1\n0,9\n");
    sandbox
}

#[test]
fn only_a_decided_result_that_counts_is_a_violation() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", "x\n-1\n1\n-2\n");
    let judge =
        |formula| sandbox.run(["eval", "--formula", formula, "log.csv", "--fail-on-violation"]);
    judge("x > 0").exits(1).says("violated at 2 samples in 2 stretches");
    judge("eventually[0,1] (x > 0)").exits(0).says("undecided at sample 2");
    judge("always (x > -2)").exits(1).says("violated at sample 2");
    assert_eq!(judge("eventually (x > 0)").exits(0).stderr, "");
    judge("eventually (x > 1)").exits(1).says("violated at the end of the trace");
}

#[test]
fn a_certain_violation_at_the_end_fails_every_command_and_stays_partial() {
    let sandbox = cut_short();
    for command in [
        "eval",
        "eval --fixed",
        "eval --bits 1",
        "sim --simulator icarus",
        "sim --simulator icarus --bits 2",
    ] {
        let line = format!("{command} s.stl log.csv --fail-on-violation");
        let ended = (sandbox.run(line.split(' ')).exits(1))
            .says("holds: violated at 1 sample")
            .says("reaches: undecided at 1 sample");
        let row: Vec<_> = ended.stdout.lines().nth(5).unwrap().split(',').collect();
        assert_eq!([row[2], row[3], row[5], row[6]], ["0", "1", "0", "1"], "{command}");
    }
    let line = "compare s.stl log.csv --simulator icarus --json --fail-on-violation";
    let summary = sandbox.run(line.split(' ')).exits(1).json();
    let facts = |index: usize| {
        let found = &summary["monitors"][index];
        json!([found["verdict"], found["violations"]["samples"], found["undecided"]["samples"]])
    };
    assert_eq!([facts(0), facts(1)], [json!(["violated", 1, 0]), json!(["undecided", 0, 1])]);
    assert_eq!(summary["monitors"][0]["min_robustness"], -4.0);
}

#[test]
fn the_best_case_is_judged_in_the_arithmetic_of_the_run() {
    let sandbox = Sandbox::new();
    sandbox.write("s.stl", "input float x in [0,4] step 1\nx > 1 and s_next x > 1");
    sandbox.write("log.csv", "x\n1.25\n");
    for (command, status) in [
        ("eval", 0),
        ("eval --fixed", 1),
        ("sim --simulator icarus", 1),
        ("compare --simulator icarus", 1),
    ] {
        sandbox
            .run(format!("{command} s.stl log.csv --fail-on-violation").split(' '))
            .exits(status);
    }
}

#[test]
fn junit_has_a_case_for_each_requirement_and_only_what_jenkins_allows() {
    let sandbox = cut_short();
    sandbox.run("compare s.stl log.csv --simulator icarus --junit found.xml".split(' ')).exits(0);
    let xml = sandbox.read("found.xml");
    let tags = xml.split('<').skip(2).filter(|tag| !tag.starts_with('/'));
    let tags: Vec<_> = tags.map(|tag| tag.split_once('>').unwrap().0).collect();
    // Each of these elements and attributes is in junit-10.xsd, which has no `skipped` on the first.
    let expected = [
        r#"testsuites name="s" tests="4" failures="1" errors="0""#,
        r#"testsuite name="s" tests="4" failures="1" errors="0" skipped="1""#,
        r#"testcase classname="s" name="holds""#,
        r#"failure message="violated at 1 sample""#,
        r#"testcase classname="s" name="reaches""#,
        r#"skipped message="undecided at 1 sample""#,
        r#"testcase classname="s" name="small""#,
        "system-out",
        r#"testcase classname="s" name="hardware agrees with software""#,
        "system-out",
    ];
    assert_eq!(tags, expected);
}
