//! `--deadband`, `--rate` and `--max-gap`: the error bound holds against the dense trace.

use std::sync::{Arc, Mutex};

use fastrand::Rng;
use num_traits::ToPrimitive;
use rhomon::{Columns, Event, Options, Spec};
use rhomon_compiler::spec::{Input, InputKind};
use rhomon_sim::random::{Generator, Numbers, Shape};

use crate::support::{Finished, Sandbox};

const SAMPLES: usize = 60;

/// A walk within the input's range, and its longest step. Flags change at random.
fn walk(rng: &mut Rng, input: &Input) -> (Vec<f64>, f64) {
    if input.kind == InputKind::Bool {
        return ((0..SAMPLES).map(|_| f64::from(rng.bool())).collect(), 1.0);
    }
    let ends = |(low, high): &(_, _)| [low, high].map(|end| ToPrimitive::to_f64(end).unwrap());
    let [low, high] = input.range.as_ref().map_or([-100.0, 100.0], ends);
    let is_whole = input.kind == InputKind::Int;
    let round = |value: f64| if is_whole { value.ceil() } else { (value * 1024.0).ceil() / 1024.0 };
    let (step, mut value) = (round((high - low) / 20.0), round(low + (high - low) * rng.f64()));
    let mut next = || {
        value = (value + step * rng.choice([-1.0, -1.0, 0.0, 1.0, 1.0]).unwrap()).clamp(low, high);
        value
    };
    ((0..SAMPLES).map(|_| next()).collect(), step)
}

#[test]
fn random_formulas_stay_within_the_bound_of_the_dense_trace() {
    let (sandbox, mut beyond_plain_bound) = (Sandbox::new(), 0);
    for seed in 0..150 {
        let shape =
            Shape { numbers: vec![Numbers::Whole, Numbers::Fractional], ..Shape::default() };
        let text = Generator::new(seed, shape).spec_text();
        let (rng, mut options) = (&mut Rng::with_seed(seed), Options::new().period("1s"));
        let plain = Spec::parse_with(&text, &options).unwrap();

        let (mut dense, gap) = (Columns::new(), rng.usize(1..=4));
        let mut rows: Vec<_> = (0..SAMPLES).map(|sample| sample.to_string()).collect();
        let mut header = String::from("time");
        for input in plain.checked().inputs.iter().filter(|input| !input.is_param()) {
            let ((values, step), name) = (walk(rng, input), &input.name);
            let is_number = input.kind != InputKind::Bool;
            if is_number && rng.bool() {
                options = options.deadband(name, step * rng.choice([0.5, 1.0, 2.0]).unwrap());
            }
            let is_sparse = is_number && gap > 1 && rng.bool();
            if is_sparse {
                options = options.rate(name, step).max_gap(gap);
            }
            for (sample, row) in rows.iter_mut().enumerate() {
                let is_sent = !is_sparse || sample % gap == 0;
                *row += &if is_sent { format!(",{}", values[sample]) } else { ",".into() };
            }
            header += &format!(",{name}");
            dense = dense.with(name, values);
        }
        sandbox.write("sent.csv", format!("{header}\n{}\n", rows.join("\n")));

        let options = options.listener(|event| {
            assert!(
                !matches!(event, Event::Notice(it) if ["rate", "max-gap"].contains(&it.code()))
            );
        });
        let (truth, released) = (plain.evaluate(dense).unwrap(), plain.compile().unwrap());
        let design = plain.with_options(&options).unwrap().compile().unwrap();
        assert_eq!(design.verilog(), released.verilog());
        for options in [options.clone().fixed(true), options] {
            let spec = plain.with_options(&options).unwrap();
            let results = spec.evaluate(sandbox.path("sent.csv")).unwrap();
            for (index, (name, found)) in results.iter().enumerate() {
                let slack = 2.0 * design.compiled().plan.monitors[index].reference_slack;
                let bound = design.manifest().monitors[index].error_bound + slack;
                let plain_bound = released.manifest().monitors[index].error_bound + slack;
                for (sample, &wanted) in truth[name].robustness.iter().enumerate() {
                    let value = found.robustness[sample];
                    let error = if value == wanted { 0.0 } else { (value - wanted).abs() };
                    let is_same_verdict = found.ok[sample] == truth[name].ok[sample];
                    assert!(
                        error <= bound && (is_same_verdict || wanted.abs() <= bound),
                        "seed {seed}, `{name}` at {sample}: {value}, {wanted}, {bound}\n{text}"
                    );
                    beyond_plain_bound += u32::from(error > plain_bound);
                }
            }
        }
    }
    assert!(beyond_plain_bound > 1_000, "only {beyond_plain_bound} results needed the wider bound");
}

/// What a deadband lets through, and the notice about it.
fn thinned(declaration: &str, width: &str, values: &[f64], fixed: bool) -> (Vec<f64>, String) {
    let notice = Arc::new(Mutex::new(String::new()));
    let heard = notice.clone();
    let options = Options::new().deadband("x", width).fixed(fixed).listener(move |event| {
        if let Event::Notice(it) = event
            && it.code() == "deadband"
        {
            *heard.lock().unwrap() = it.text().to_owned();
        }
    });
    let spec = Spec::parse_with(&format!("input {declaration}\nx >= 0"), &options).unwrap();
    let results = spec.evaluate(Columns::new().with("x", values)).unwrap();
    (results["out"].robustness.clone(), notice.lock().unwrap().clone())
}

#[test]
fn a_deadband_counts_from_the_last_value_taken() {
    for fixed in [false, true] {
        let (taken, notice) =
            thinned("int x in [0, 99]", "2", &[5., 6., 7., 8., 8., 6., 5.], fixed);
        assert_eq!(taken, [5.0, 5.0, 5.0, 8.0, 8.0, 8.0, 5.0]);
        assert_eq!(notice, "the trace: the deadband of 2 on `x` ignored 3 of 5 changes");
    }
    // The edge of the band is in it, by the numbers as written.
    assert_eq!(thinned("float x", "0.1", &[0.3, 0.4, 0.41], false).0, [0.3, 0.3, 0.41]);
    // A value outside the range is not held once the signal is back.
    assert_eq!(thinned("int x in [0, 9]", "2", &[10.0, 9.0, 10.0], true).0, [10.0, 9.0, 9.0]);
    // The band carries over from one block of samples to the next.
    let slow: Vec<_> = (0..10_000).map(f64::from).collect();
    assert!(thinned("int x", "9999", &slow, true).0.iter().all(|&value| value == 0.0));
}

const SPEC: &str = "period 10ms; input int x in [0, 99]; input int y in [0, 9]; input bool on
    param int k = 1 in [0, 9]; monitor a = on and x > k; monitor b = once[0,20ms] x - prev(x) < y";

fn run(command: &str, flags: &str, trace: &str) -> Finished {
    let trace = (!trace.is_empty()).then_some(trace);
    let sandbox = Sandbox::new();
    sandbox.write("t", trace.unwrap_or_default());
    let words = [command, "--formula", SPEC].into_iter().chain(flags.split_whitespace());
    sandbox.run(words.chain(trace.map(|_| "t")))
}

#[test]
fn every_command_gives_the_wider_bound() {
    let flags = "--changes --deadband x=2 --rate y=50 --max-gap 20ms";
    let trace = "time,x,y,on\n0,10,1,1\n0.01,12,1,1\n0.03,8,2,1\n0.04,13,2,1\n";
    let field = |json: &serde_json::Value, name: &str| {
        [0, 1].map(|monitor| json["monitors"][monitor][name].as_f64().unwrap())
    };
    for hardware in ["--json", "--json --engine"] {
        let checked = run("check", &format!("{flags} {hardware}"), "").exits(0).json();
        assert_eq!(field(&checked, "error_bound"), [2.0, 5.0]);
        let compared = run("compare", &format!("{flags} {hardware} --simulator icarus"), trace);
        let compared = compared.exits(0).json();
        assert_eq!(field(&compared, "error_bound"), [2.0, 5.0]);
        assert_eq!(field(&compared, "largest_error"), [2.0, 4.0]);
    }
    let evaluated = run("eval", flags, trace).exits(0).says("ignored 2 of 3 changes");
    let evaluated = evaluated.says("with --deadband and --rate, the error bound of `b` is 5");
    assert!(!evaluated.stderr.contains("warning"), "{}", evaluated.stderr);
    for hardware in ["", "--engine"] {
        let simulated = run("sim", &format!("{flags} {hardware} --simulator icarus"), trace);
        assert_eq!(simulated.exits(0).stdout, evaluated.stdout);
    }
}

#[test]
fn a_trace_that_breaks_the_model_gets_a_warning_with_the_place() {
    let waves = "$timescale 1 ms $end $scope module t $end $var reg 7 x x $end $var reg 4 y y $end
        $var reg 1 o on $end $upscope $end $enddefinitions $end #0 b0 x b0 y 1o";
    for (trace, warning) in [
        (
            "time,x,y,on\n0,0,0,1\n0.02,2,0,1\n0.03,4,0,1\n",
            "t, row 4, column 1 (`time`): `x` moves from 2 to 4 in 0.01 s, which is faster than \
             --rate x=100",
        ),
        (
            "time,x,y,on\n0,0,0,1\n0.02,,0,1\n0.025,,0,1\n",
            "row 4, column 1 (`time`): `x` has no new value from 0 s to 0.025 s",
        ),
        ("x,y,on\n0,0,1\n2,0,1\n", "t, row 3: `x` moves from 0 to 2 in 0.01 s"),
        (&format!("{waves} #1 b1 x #2 b0 x #10\n"), "t, at #1: `x` moves from 0 to 1 in 0.001 s"),
        (&format!("{waves} #20 b0 x #41 b1 y\n"), "at #41: `x` has no new value from 0.02 s"),
    ] {
        for changes in ["", "--changes"] {
            run("eval", &format!("--rate x=100 --max-gap 20ms {changes}"), trace)
                .exits(0)
                .says(warning);
        }
    }
}

#[test]
fn options_that_mean_nothing_are_refused() {
    for (flags, message) in [
        ("--deadband xx=1", "`xx` in --deadband is not a signal"),
        ("--deadband on=1", "`on` in --deadband is a bool"),
        ("--rate k=1 --max-gap 1s", "`k` in --rate is a parameter"),
        ("--deadband x=-1", "`x` in --deadband has a negative number"),
        ("--deadband x=1 --deadband x=2", "`x` in --deadband is given twice"),
        ("--deadband x=much", "--deadband: `much` is not a number"),
        ("--deadband x", "write it like speed=0.5"),
        ("--rate x=1", "--rate bounds no error without --max-gap"),
        ("--max-gap 1s", "--max-gap has no effect without --rate"),
        ("--rate x=1 --max-gap -1s", "--max-gap: `-1s` is not a time above zero"),
    ] {
        run("check", flags, "").exits(2).says(message);
        run("eval", flags, "x,y,on\n1,1,1\n").exits(2).says(message);
    }
    let linear = "--deadband x=1 --mode predict --predictor linear";
    run("eval", linear, "x,y,on\n1,1,1\n").exits(2).says("--predictor linear magnifies");
    let no_period = ["check", "--formula", "x > 0", "--rate", "x=1", "--max-gap", "1s"];
    Sandbox::new().run(no_period).exits(2).says("--rate needs a period");
}
