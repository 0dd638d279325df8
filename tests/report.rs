//! `compare --report`, in a real browser.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Finished, Sandbox};

const SPEC: &str = "period 10ms\ninput int x in [0, 100]\nmonitor low = always[0,20ms] x < 50\n";

/// Writes a report, and gives what `report/probe.js` sees of it in Chromium.
fn browse(sandbox: &Sandbox, args: &[&str]) -> Value {
    sandbox.run(["compare", "--report", "report.html"].iter().chain(args)).exits(0);
    probe(sandbox)
}

fn probe(sandbox: &Sandbox) -> Value {
    let probe = format!("<script>{}</script></head>", include_str!("report/probe.js"));
    sandbox.write("probed.html", sandbox.read("report.html").replacen("</head>", &probe, 1));

    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    browser.args(["--disable-background-networking", "--disable-component-update"]);
    browser.args(["--window-size=1200,900", "--virtual-time-budget=20000", "--dump-dom"]);
    browser.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    if sandbox.path("probed.html").metadata().unwrap().uid() == 0 {
        browser.arg("--no-sandbox");
    }
    let page = Finished::from(browser.arg(sandbox.path("probed.html"))).exits(0).stdout;
    // The probe writes bytes as numbers, which HTML leaves alone.
    let (_, bytes) = page.trim_end().trim_end_matches("</html>").rsplit_once("SEEN").unwrap();
    let seen: Value =
        serde_json::from_slice(&serde_json::from_str::<Vec<u8>>(bytes).unwrap()).unwrap();
    assert_eq!((&seen["errors"], &seen["requests"]), (&json!([]), &json!(0)));
    seen
}

#[test]
fn a_spike_of_one_sample_is_drawn_listed_and_explained() {
    let value = |sample| match sample {
        61_803 => "90\n",
        99_999 => "60\n",
        _ => "10\n",
    };
    let trace: String = ["x\n"].into_iter().chain((0..100_000).map(value)).collect();
    let sandbox = Sandbox::new();
    let name = "<!--<script> & co.csv";
    sandbox.write("spec.stl", SPEC).write(name, trace);
    let seen = browse(&sandbox, &["spec.stl", name]);

    let facts = format!("{name} · 100,000 samples · period 0.01 s · exact mode");
    assert_eq!(seen["header"], json!([facts, "Hardware agrees with software", "violated"]));
    assert!(seen["signalExtent"].as_f64().unwrap() > 0.75, "{seen}");
    assert!(seen["hardwareExtent"].as_f64().unwrap() > 0.75, "{seen}");
    let spike = [
        "violated",
        "618.01 s to 618.03 s",
        "3",
        "−40 at 618.01 s",
        "x < 50",
        "sample 61,803 (618.03 s)",
    ];
    assert_eq!(seen["rows"][0], json!(spike));
    // Two of these three results are partial, but no later sample can undo the 60.
    assert_eq!([&seen["rows"][1][0], &seen["rows"][1][2]], ["violated", "3"]);

    assert_eq!([&seen["whole"], &seen["reset"]], ["0 s to 999.99 s"; 2]);
    assert_eq!(seen["dragged"], "0 s to 499.99 s");
    assert_eq!(seen["chosen"], "617.81 s to 618.23 s");
    assert_eq!(seen["deciding"], json!(["x < 50", "−40"]));
}

#[test]
fn a_partial_result_is_undecided_only_if_it_can_still_come_true() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.stl", "x < 50 and eventually[0,3] x > 90");
    sandbox.write("trace.csv", "x\n60\n10\n");
    let seen = browse(&sandbox, &["spec.stl", "trace.csv", "--simulator", "icarus"]);
    assert_eq!([&seen["rows"][0][0], &seen["rows"][1][0]], ["violated", "undecided"]);
}

#[test]
fn a_whole_trace_monitor_names_the_sample_that_decided_it() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.stl", "input int x in [0, 100]\nalways (x > 50 -> eventually x < 5)");
    sandbox.write("trace.csv", "x\n60\n0\n70\n40\n45\n");
    for flag in ["--simulator=icarus", "--engine"] {
        let seen = browse(&sandbox, &["spec.stl", "trace.csv", flag]);
        let row = ["violated", "4", "1", "−20 at 4", "x > 50", "sample 2"];
        assert_eq!(seen["rows"], json!([row]));
    }
}

#[test]
fn a_predicted_sample_can_decide_a_violation() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.stl", SPEC).write("trace.csv", "x\n10\n10\n30\n30\n");
    let flags = ["--mode", "predict", "--predictor", "linear", "--simulator", "icarus"];
    let seen = browse(&sandbox, &[&["spec.stl", "trace.csv"], &flags[..]].concat());
    let row =
        ["violated", "0.02 s", "1", "−20 at 0.02 s", "x < 50", "sample 4 (0.04 s), as predicted"];
    assert_eq!(seen["rows"], json!([row]));
}

#[test]
fn the_engines_report_explains_a_violation_too() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.stl", SPEC).write("trace.csv", "x\n10\n10\n10\n70\n10\n10\n10\n");
    let seen = browse(&sandbox, &["spec.stl", "trace.csv", "--engine"]);
    let row = ["violated", "0.01 s to 0.03 s", "3", "−20 at 0.01 s", "x < 50", "sample 3 (0.03 s)"];
    assert_eq!(seen["rows"], json!([row]));
}

#[test]
fn events_are_drawn_over_an_hour_and_lost_results_are_no_violations() {
    let sandbox = Sandbox::new();
    let burst: String = (0..9).map(|row| format!("3000.000{row},{}\n", 40 - row)).collect();
    sandbox.write("spec.stl", SPEC.replace("10ms", "10ns"));
    sandbox
        .write("trace.csv", format!("time,x\n0,10\n1000,90\n1000.00000001,10\n{burst}3600,10\n"));
    let args = "compare spec.stl trace.csv --report report.html --engine --changes --capacity 2";
    sandbox.run(args.split(' ')).exits(1).says("--capacity 7");
    let seen = probe(&sandbox);
    assert_eq!(seen["header"][1], "Hardware agrees with software");
    assert_eq!(seen["whole"], "0 s to 3600 s");
    assert!(seen["signalExtent"].as_f64().unwrap() > 0.75, "{seen}");
    let spike = ["violated", "999.98 s to 1000 s", "2,000,001", "−40 at 999.98 s"];
    assert_eq!(seen["rows"], json!([spike]));
    assert!(seen["loss"].as_str().unwrap().contains("With --capacity 7, this trace loses none"));
}

#[test]
fn implications_and_a_deadband_are_told() {
    let sandbox = Sandbox::new();
    let spec = "input int x in [0, 100]\nmonitor a = x > 5 -> x < 50\nmonitor b = x > 90 -> x < 95";
    sandbox.write("spec.stl", spec).write("trace.csv", "x\n0\n10\n70\n");
    let seen = browse(&sandbox, &["spec.stl", "trace.csv", "--simulator=icarus", "--deadband=x=2"]);
    let facts = "trace.csv · 3 samples · exact mode · error bounds widened for --deadband x=2";
    let header = [facts, "Hardware agrees with software", "violated", "satisfied", "vacuous"];
    assert_eq!(seen["header"], json!(header));
    let implications = [
        ["x > 5 -> x < 50", "left side held at 2 of 3 samples"],
        ["x > 90 -> x < 95", "left side never held in 3 samples"],
    ];
    assert_eq!(seen["implications"], json!(implications.concat()));
}

#[test]
fn a_report_never_overwrites_the_trace() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.stl", SPEC).write("trace.csv", "x\n1\n");
    sandbox.run(["compare", "spec.stl", "trace.csv", "--report", "trace.csv"]).exits(2);
    assert_eq!(sandbox.read("trace.csv"), "x\n1\n");
}
