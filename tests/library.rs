//! The library, where the command and the examples in `docs/library.md` do not reach it.

use std::io;
use std::sync::{Arc, Mutex};

use rhomon::{
    Columns, Design, Error, ErrorKind, Event, Interface, Mode, Options, Results, Simulator, Spec,
    Verdict,
};

use crate::support::Sandbox;

const SPEC: &str = "\
input int x in [0, 100]
param int limit = 50 in [0, 100]
monitor low = always[0,2] x < limit
monitor soon = eventually[0,5] x > 95
";

fn x(values: &[f64]) -> Columns {
    Columns::new().with("x", values)
}

fn icarus() -> Options {
    Options::new().simulator(Simulator::Icarus)
}

#[test]
fn arrays_files_and_hardware_give_the_same_results_over_many_batches() {
    let values: Vec<f64> = (0..20_000).map(|sample| f64::from(sample * 7 % 91)).collect();
    let sandbox = Sandbox::new();
    let rows: String = values.iter().map(|value| format!("{value}\n")).collect();
    sandbox.write("log.csv", format!("x\n{rows}"));
    let spec = Spec::parse_with(SPEC, &icarus().fixed(true).set("limit", 20)).unwrap();
    let design = spec.compile().unwrap();

    let expected = spec.evaluate(x(&values)).unwrap();
    assert_eq!(expected["low"].robustness[..2], [6.0, -1.0]);
    assert_eq!(expected.verdicts()["low"].undecided.samples, 0);
    assert_eq!(expected.verdicts()["soon"].undecided.samples, 5);
    for found in [spec.evaluate(sandbox.path("log.csv")), design.simulate(x(&values))] {
        let found = found.unwrap();
        assert!(found.iter().eq(expected.iter()) && found.times() == expected.times());
        assert_eq!(found.verdicts(), expected.verdicts());
    }
    assert_eq!(design.compare(x(&values)).unwrap().verdicts(), expected.verdicts());
    assert!(expected.get("high").is_none());
}

#[test]
fn other_options_read_the_text_again() {
    let spec = Spec::parse("param bool on = true\non -> once[0,2] x > 0").unwrap();
    let history = |spec: &Spec| spec.compile().unwrap().manifest().monitors[0].history;
    let other = spec.with_options(&Options::new().period(0.5).set("on", false)).unwrap();
    assert_eq!([history(&spec), history(&other)], [2, 4]);
    let verdict = |spec: &Spec| spec.evaluate_stream(x(&[0.0]))?.verdicts().map(|it| it.overall());
    assert_eq!(verdict(&spec).unwrap(), Verdict::Violated);
    assert_eq!(verdict(&other).unwrap(), Verdict::Satisfied);
    assert!(spec.signals().eq(["x"]) && spec.monitors().eq(["out"]));
}

#[test]
fn the_listener_hears_notices_and_progress() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = heard.clone();
    let options = Options::new().bits(4).listener(move |event| {
        log.lock().unwrap().push(match event {
            Event::Notice(notice) => notice.code().to_owned(),
            other => format!("{other:?}"),
        });
    });
    let results = Spec::parse_with(SPEC, &options).unwrap().evaluate(x(&[1.0, 2.0])).unwrap();
    assert_eq!(results["low"].robustness, [f64::INFINITY; 2], "`bits` implies fixed point");
    let expected = ["bits", "Progress { samples: 2, fraction: Some(1.0) }", "Idle"];
    assert_eq!(*heard.lock().unwrap(), expected);
}

#[test]
fn each_error_shows_its_own_specification() {
    let wide = Spec::parse_with("pow(y, 40) > 0", &Options::new().fixed(true)).unwrap();
    let errors = [
        (Spec::parse("x >> 1").unwrap_err(), "x >> 1"),
        (wide.compile().unwrap_err(), "pow(y, 40) > 0"),
        (wide.evaluate(x(&[1.0])).unwrap_err(), "pow(y, 40) > 0"),
    ];
    for (error, line) in errors {
        let shown = format!("{error:?}");
        assert!(shown.contains(line) && shown.contains("specification:1:"), "{shown}");
    }
}

#[test]
fn an_error_from_the_caller_ends_a_stream_and_comes_back() {
    let (spec, mut calls) = (Spec::parse(SPEC).unwrap(), 0);
    let stopped = spec.evaluate_stream(x(&[1.0; 9])).unwrap().for_each(|_| {
        calls += 1;
        Err(Error::output(io::Error::other("enough")))
    });
    assert!(stopped.unwrap_err().to_string().contains("enough"));
    assert_eq!(calls, 1);
}

#[test]
fn options_that_cannot_work_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", "x\n1\n");
    for (options, advice) in [
        (icarus().period("soon"), "soon"),
        (icarus().set("limit", f64::NAN), "NaN"),
        (icarus().bits(0), "leaves no result"),
        (icarus().mode(Mode::Predict), "needs predictions"),
        (icarus().interface(Interface::Axi), "plain ports"),
        (icarus().port(sandbox.path("board")).netlist(true), "no netlist"),
        (icarus().port(sandbox.path("board")).baud(0), "cannot be 0"),
        (icarus().vcd(sandbox.path("./log.csv")), "would overwrite"),
    ] {
        let run = || Spec::parse_with(SPEC, &options)?.compile()?.simulate(sandbox.path("log.csv"));
        let error = run().unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(advice), "{error}");
    }
    assert_eq!(sandbox.read("log.csv"), "x\n1\n");
}

/// This is checked when it compiles.
const _: fn() = || {
    fn crosses_threads<T: Send + Sync + 'static>() {}
    crosses_threads::<(Options, Spec, Design, Results, rhomon::Comparison, Error)>();
};
