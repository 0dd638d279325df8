//! `--changes` gives the plain run's changes and all of its findings, however long the trace is.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use rhomon::{Columns, Mode, Options, Predictor, Spec, Time};
use rhomon_sim::random::{Generator, Shape};

use crate::support::Sandbox;

const SPEC: &str = "\
period 10ms
input bool trig
input float x in [0, 15] step 0.25
monitor holds = trig -> always[0,40ms] x < 5
monitor reaches = trig -> x < 14 until[20ms,300ms] x > 12
monitor smooth = abs(x - prev x) < 6
monitor ever = eventually x > 14
";
const TRACE: &str = "\
time,trig,x\n5,0,1\n5.2,1,1\n5.35,0,13\n5.36,0,2.3\n6,1,9\n6.013,0,9\n7,0,9\n7.5,1,1\n7.52,0,9\n";

/// The header, the first and last rows, and those that differ from the row before.
fn changes_of(csv: &str) -> String {
    let lines: Vec<_> = csv.lines().collect();
    let results = |line: usize| lines[line].split_once(',').unwrap().1;
    let is_kept =
        |&line: &usize| line == 0 || line == lines.len() - 1 || results(line) != results(line - 1);
    (0..lines.len()).filter(is_kept).map(|line| format!("{}\n", lines[line])).collect()
}

#[test]
fn every_command_prints_the_changes_and_finds_the_same() {
    let sandbox = Sandbox::new();
    sandbox.write("s.stl", SPEC).write("log.csv", TRACE);
    for command in [
        "eval",
        "eval --fixed",
        "eval --bits 1",
        "eval --resample nearest",
        "eval --mode now",
        "eval --mode predict --predictor linear",
        "sim --simulator icarus",
        "sim --simulator icarus --engine",
    ] {
        let [(plain, plain_xml), (changes, changes_xml)] = ["", "--changes"].map(|flag| {
            let line = format!("{command} s.stl log.csv --fail-on-violation --junit j.xml {flag}");
            (sandbox.run(line.split_whitespace()).exits(1), sandbox.read("j.xml"))
        });
        assert_eq!(changes.stdout, changes_of(&plain.stdout), "{command}");
        assert!(changes.stdout.len() * 2 < plain.stdout.len(), "{command}");
        assert_eq!(changes_xml, plain_xml, "{command}");
        let summary = |stderr: &str| stderr[stderr.find("holds:").unwrap()..].to_owned();
        assert_eq!(summary(&changes.stderr), summary(&plain.stderr), "{command}");
    }
}

/// The traces have more rows than the reader gives at once, or very few.
#[test]
fn random_formulas_give_the_changes_with_their_samples_and_times() {
    for seed in 0..40 {
        let mut generator = Generator::new(seed, Shape::default());
        let (text, mut rng) = (generator.spec_text(), fastrand::Rng::with_seed(seed));
        let (options, has_period) = (Options::new().fixed(seed % 2 == 0), seed % 3 > 0);
        let options = if has_period { options.period("1s") } else { options };
        let plain = Spec::parse_with(&text, &options).unwrap();
        let rows = generator.trace(plain.checked(), None, [1, 2, 30, 30, 700][seed as usize % 5]);
        let held: Vec<_> = (0..rows.len()).flat_map(|row| vec![row; rng.usize(1..14)]).collect();
        // Without a period, each sample keeps its own time.
        let time = |sample: u64| if has_period { sample + 7 } else { sample * sample } as f64;
        let times = (0..held.len() as u64).map(time);
        let mut columns = Columns::new().with("time", times.collect::<Vec<_>>());
        for (input, values) in plain.checked().inputs.iter().zip(&rows.values) {
            if !input.is_param() {
                let column: Vec<_> = held.iter().map(|&row| values[row]).collect();
                columns = columns.with(&input.name, column);
            }
        }
        let changes = plain.with_options(&options.changes(true)).unwrap();
        let [expected, found] = [&plain, &changes].map(|spec| {
            let mut csv = Vec::new();
            let verdicts = spec.evaluate_stream(&columns).unwrap().write_csv(&mut csv).unwrap();
            (String::from_utf8(csv).unwrap(), verdicts)
        });
        assert_eq!(found, (changes_of(&expected.0), expected.1), "{text}");
        let results = changes.evaluate(&columns).unwrap();
        let times = results.samples().map(time);
        assert!(times.eq(results.times().iter().copied().map(Time::to_f64)), "{text}");
    }
}

#[test]
fn samples_are_counted_from_the_start_of_the_trace_in_every_mode() {
    let x: Vec<_> = (0..10_000).map(|sample| f64::from(sample != 9000)).collect();
    let predict = Options::new().mode(Mode::Predict).predictor(Predictor::Hold);
    for options in [Options::new(), Options::new().mode(Mode::Now), predict] {
        let run = |changes| {
            let spec = Spec::parse_with("x > 0", &options.clone().changes(changes)).unwrap();
            spec.evaluate(Columns::new().with("x", x.clone())).unwrap()
        };
        let (all, changes) = (run(false), run(true));
        assert!(all.samples().eq(0..10_000));
        assert!(changes.samples().eq([0, 9000, 9001, 9999]));
        assert_eq!(changes["out"].ok, [true, false, true, true]);
        assert_eq!(all.verdicts()["out"].violations.first[0].from.sample, 9000);
        assert_eq!(all.verdicts(), changes.verdicts());
    }
}

#[test]
fn an_hour_at_ten_nanoseconds_takes_the_longest_window() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", "time [s],x\n0,0\n100,7\n101,0\n3600,0\n");
    let formula = "period 10ns; input int x in [0,9]; eventually[0,2147483648 samples] x > 5";
    for arithmetic in [None, Some("--fixed")] {
        let args = ["eval", "--formula", formula, "log.csv", "--changes", "--fail-on-violation"];
        let ended = (sandbox.run(args.into_iter().chain(arithmetic)).exits(1))
            .says("violated at 355605032705 samples in 2 stretches")
            .says("undecided at samples 357852516353 to 360000000000 (3578.52516353 s to 3600 s)");
        assert_eq!(
            ended.stdout,
            "time,out,out_ok,out_partial\n0,-5,0,0\n78.52516352,2,1,0\n101,-5,0,0\n\
             3578.52516353,-5,0,1\n3600,-5,0,1\n"
        );
    }
}

#[test]
fn lost_results_print_as_nan_and_fail_after_the_last_row() {
    let sandbox = Sandbox::new();
    let ramp: String = (0..40).map(|sample| format!("{}\n", 9 - sample.min(8))).collect();
    sandbox
        .write("s.stl", "input int x in [0,9]; once[0,12] x > 0")
        .write("log.csv", format!("x\n{ramp}"));
    let [plain, changes] = ["", "--changes --junit j.xml"].map(|flags| {
        let line = format!("sim s.stl log.csv --engine --capacity 2 --simulator icarus {flags}");
        sandbox.run(line.split_whitespace()).exits(1).says("--capacity").prints(",nan,0,0\n")
    });
    assert_eq!(changes.stdout, changes_of(&plain.stdout));
    changes.prints("\n39,1,1,0\n").says("out: undecided; lost at");
    assert!(sandbox.read("j.xml").contains("<skipped message=\"undecided; lost at"));
}

#[test]
fn a_change_is_printed_while_the_pipe_is_still_open() {
    let sandbox = Sandbox::new();
    let formula = "period 1ns; eventually[0,1s] x > 5";
    let mut command = sandbox.command(["eval", "--formula", formula, "-", "--changes"]);
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = piped.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut rows = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap).skip(1);
    input.write_all(b"time [s],x\n0,0\n60,9\n70,9\n").unwrap();
    assert_eq!(rows.by_ref().take(2).collect::<Vec<_>>(), ["0,-5,0,0", "59,4,1,0"]);
    drop(input);
    assert_eq!(rows.collect::<Vec<_>>(), ["69.000000001,4,1,1", "70,4,1,1"]);
    assert!(child.wait().unwrap().success());
}

#[test]
fn without_it_the_longest_window_runs_on_a_short_trace_or_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", "x\n1\n9\n2\n");
    let eval = |formula: &str, flags: &str| {
        let args = ["eval", "--formula", formula, "log.csv"];
        sandbox.run(args.into_iter().chain(flags.split_whitespace()))
    };
    let apart = "once[0,2147483648] x > 5 or x > 0 until[0,2147483648] x > 8";
    let nested = "eventually[0,2147483648] historically[0,2147483648] x > 0";
    for formula in [apart, nested] {
        eval(formula, "--fail-on-violation").exits(0).prints("\n2,");
        eval(formula, "--table 1").exits(2).says("shorten the intervals");
        eval(formula, "--mode predict --predictor linear").exits(2).says("shorten the");
    }
    for flags in
        ["--mode now", "--mode predict --predictor hold", "--mode predict --predictor perfect"]
    {
        eval(apart, flags).exits(0).prints("\n2,4,1,0\n");
        eval(nested, flags).exits(2).says("use --mode exact with --changes");
    }
    eval("x > 0", "--table 1 --changes").exits(2).says("cannot be used with");
}
