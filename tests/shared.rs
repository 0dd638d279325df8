//! The cases and logs in `../shared`, which are no part of this repository.
//!
//! `cargo test shared:: -- --ignored` runs them, as `.ci/run` does where that folder exists.
//! `RHOMON_SHARED_DIR` names another place for it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use rhomon_compiler::spec::{ParseOptions, Spec};
use rhomon_compiler::{Config, Design, EngineConfig, EngineSize, Mode, Options};
use rhomon_sim::Result;
use rhomon_sim::compare::{Compared, Observer, Summary, compare, compare_engine};
use rhomon_sim::engine::{self, Loaded};
use rhomon_sim::harness::{Bench, Effort, Settings, Target};
use rhomon_sim::model::{Forecaster, Results};
use rhomon_sim::random::{Generator, Shape};
use rhomon_sim::run::{Feed, Simulated};
use rhomon_sim::trace::{Predictions, Reader, TraceOptions};
use serde::Deserialize;
use serde_json::Value;

use crate::support::{Finished, Sandbox, compile};

const DESIGNS_A_PROGRAM: usize = 25;

pub(crate) fn shared(path: &str) -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    env::var_os("RHOMON_SHARED_DIR").map_or_else(beside, PathBuf::from).join(path)
}

#[derive(Deserialize)]
struct Case {
    spec: String,
    #[serde(default)]
    flags: Vec<String>,
    trace: BTreeMap<String, Vec<f64>>,
    #[serde(default)]
    predictions: Vec<Vec<BTreeMap<String, f64>>>,
    robustness: Vec<Value>,
    ok: Option<Vec<u8>>,
    #[serde(default)]
    tolerance: f64,
}

/// The results of the real-number model, the fixed-point model and the hardware.
#[derive(Default)]
struct Kept([Results; 3]);

impl Observer for Kept {
    fn observe(&mut self, compared: &Compared) -> Result<()> {
        let new = [compared.real, compared.fixed, compared.hardware];
        self.0.iter_mut().zip(new).for_each(|(kept, new)| kept.append(new));
        Ok(())
    }
}

fn csv_line(cells: impl IntoIterator<Item = impl ToString>) -> String {
    cells.into_iter().map(|cell| cell.to_string()).collect::<Vec<_>>().join(",") + "\n"
}

fn csv(columns: &BTreeMap<String, Vec<f64>>) -> String {
    let samples = 0..columns.values().next().map_or(0, Vec::len);
    let rows = samples.map(|sample| csv_line(columns.values().map(|column| column[sample])));
    csv_line(columns.keys()) + &rows.collect::<String>()
}

impl Case {
    fn compile(&self) -> (Spec, Design) {
        let mode = match &self.flags[..] {
            [] => Mode::Exact,
            [flag, mode] if flag == "--mode" => {
                serde_json::from_value(mode.as_str().into()).unwrap()
            }
            flags => panic!("unknown flags {flags:?}"),
        };
        compile(&self.spec, &Options { mode, ..Options::default() })
    }

    fn feed(&self, spec: &Spec, design: &Design, sandbox: &Sandbox) -> Result<Feed<'static>> {
        let mut predictions = "sample,ahead,".to_owned() + &csv_line(self.trace.keys());
        for (sample, step) in self.predictions.iter().enumerate() {
            for (ahead, values) in (1..).zip(step) {
                predictions += &format!("{sample},{ahead},{}", csv_line(values.values()));
            }
        }
        sandbox.write("trace.csv", csv(&self.trace)).write("ahead.csv", predictions);

        let (formats, options) = (Some(&design.plan.inputs[..]), TraceOptions::default());
        let predictions = (design.manifest.mode == Mode::Predict)
            .then(|| Predictions::open(&sandbox.path("ahead.csv"), spec, formats, &options))
            .transpose()?;
        let reader = Reader::open(&sandbox.path("trace.csv"), spec, formats, &options)?;
        Ok(Feed::new(reader, predictions.map(|file| Forecaster::from_file(spec, file))))
    }

    fn check(
        &self,
        spec: &Spec,
        design: &Design,
        compare: impl FnOnce(Feed, &mut Kept) -> Result<Summary>,
    ) {
        let (sandbox, mut kept) = (Sandbox::new(), Kept::default());
        let feed = self.feed(spec, design, &sandbox).unwrap();
        let summary = compare(feed, &mut kept);
        let about = format!("{:?}\n{}", self.flags, self.spec);
        assert_eq!(summary.expect(&about).first_mismatch, None, "{about}");

        let number =
            |value: &Value| value.as_f64().or_else(|| value.as_str()?.parse().ok()).unwrap();
        let expected: Vec<f64> = self.robustness.iter().map(number).collect();
        let is_close = |(found, wanted): (&f64, &f64)| {
            found == wanted || (found - wanted).abs() <= self.tolerance
        };
        for column in kept.0.iter().map(|results| &results.monitors[0]) {
            let found = &column.robustness;
            let agrees = found.len() == expected.len() && found.iter().zip(&expected).all(is_close);
            assert!(agrees, "{about}\nfound {found:?}\nexpected {expected:?}");
            if let Some(ok) = &self.ok {
                assert_eq!(
                    &column.ok.iter().map(|&ok| u8::from(ok)).collect::<Vec<_>>(),
                    ok,
                    "{about}"
                );
            }
        }
    }
}

fn read_cases(file: &str) -> Vec<Case> {
    let text = fs::read_to_string(shared(file)).unwrap();
    let cases: Vec<Case> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(!cases.is_empty());
    cases
}

fn run_cases(file: &str) {
    for batch in read_cases(file).chunks(DESIGNS_A_PROGRAM) {
        let compiled: Vec<_> = batch.iter().map(Case::compile).collect();
        let targets: Vec<_> =
            compiled.iter().map(|(spec, design)| Target::new(spec, design)).collect();
        let settings = Settings { effort: Effort::FastBuild, ..Settings::default() };
        let benches = Bench::build_all(&targets, settings).unwrap();
        for ((case, (spec, design)), bench) in batch.iter().zip(&compiled).zip(&benches) {
            case.check(spec, design, |feed, kept| {
                compare(spec, design, feed, &mut Simulated::start(bench)?, Some(kept))
            });
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn exact_cases() {
    ["cases/exact.jsonl", "cases/pitfalls.jsonl"].into_iter().for_each(run_cases);
}

#[test]
#[ignore = "needs ../shared"]
fn on_line_and_set_cases() {
    ["cases/online.jsonl", "cases/sets.jsonl"].into_iter().for_each(run_cases);
}

#[test]
#[ignore = "needs ../shared"]
fn exact_cases_on_the_engine() {
    let files = ["cases/exact.jsonl", "cases/pitfalls.jsonl", "cases/sets.jsonl"];
    let mut simulations = BTreeMap::new();
    for case in files.into_iter().flat_map(read_cases).filter(|case| case.flags.is_empty()) {
        let (spec, _) = Spec::parse(&case.spec, &ParseOptions::default()).unwrap();
        let compile = |bits| {
            let engine = EngineConfig::from(EngineSize::default().with_word_bits(bits));
            Some((bits, Config::default().engine(engine).compile(&spec).ok()?))
        };
        let (bits, design) = [32, 160].into_iter().find_map(compile).expect(&case.spec);
        let simulation = simulations.entry(bits).or_insert_with(|| {
            let bench = engine::Bench::build(&Target::new(&spec, &design), Settings::default());
            bench.unwrap().stalling(1).start().unwrap()
        });
        simulation.expect(&design.manifest);
        case.check(&spec, &design, |feed, kept| {
            let engine = &mut Loaded::new(&spec, &design, simulation)?;
            compare_engine(&spec, &design, feed, engine, Some(kept))
        });
    }
    assert!(!simulations.is_empty());
}

#[test]
#[ignore = "needs ../shared"]
fn a_hundred_requirements_fit_the_default_engine() {
    let (sandbox, file) = (Sandbox::new(), shared("cases/hundred.stl"));
    let (spec, _) =
        Spec::parse(&fs::read_to_string(&file).unwrap(), &ParseOptions::default()).unwrap();
    let mut generator = Generator::new(1, Shape::default());
    let names = spec.inputs.iter().map(|input| input.name.clone());
    sandbox
        .write("trace.csv", csv(&names.zip(generator.trace(&spec, None, 1000).values).collect()));
    let args = ["compare", "--engine", "--json", file.to_str().unwrap(), "trace.csv"];
    let ended = sandbox.run(args).exits(0);
    assert!(!ended.stderr.contains("shared out"), "{}", ended.stderr);
    assert_eq!(ended.json()["monitors"].as_array().unwrap().len(), 100);
    assert_eq!(ended.json()["samples"], 1000);
}

/// A small input that the command could misread.
#[derive(Deserialize)]
struct Misread {
    why: String,
    spec: String,
    #[serde(default)]
    flags: Vec<String>,
    /// The trace is these columns, or else `text` in a file of the name `file`.
    #[serde(default)]
    trace: BTreeMap<String, Vec<f64>>,
    text: Option<String>,
    file: Option<String>,
    robustness: Option<Vec<f64>>,
    #[serde(default)]
    exit: i32,
}

#[test]
#[ignore = "needs ../shared"]
fn misread_cases() {
    let text = fs::read_to_string(shared("cases/misread.jsonl")).unwrap();
    assert!(!text.is_empty());
    for line in text.lines() {
        let case: Misread = serde_json::from_str(line).unwrap();
        let (sandbox, file) = (Sandbox::new(), case.file.as_deref().unwrap_or("trace.csv"));
        sandbox.write("spec.stl", case.spec);
        sandbox.write(file, case.text.unwrap_or_else(|| csv(&case.trace)));
        for command in [&["eval"][..], &["sim", "--simulator", "icarus"]] {
            let mut run = sandbox.command(command);
            let ended = Finished::from(run.args(["spec.stl", file]).args(&case.flags));
            let rows = ended.exits(case.exit).stdout;
            let found = rows.lines().skip(1).map(|row| row.split(',').nth(1).unwrap());
            if let Some(expected) = &case.robustness {
                let found: Vec<f64> = found.map(|cell| cell.parse().unwrap()).collect();
                assert_eq!(&found, expected, "{command:?}: {}", case.why);
            }
        }
    }
}

/// Runs `rhomon compare` on a log, and gives the number of samples.
fn compare_log(file: &str, formula: &str, flags: &str) -> u64 {
    let sandbox = Sandbox::new();
    let log = shared("data").join(file);
    let args = ["compare", "--json", "--formula", formula, log.to_str().unwrap()];
    let summary = sandbox.run(args.into_iter().chain(flags.split_whitespace())).exits(0).json();
    assert_eq!(summary["monitors"][0]["excused"], 0, "{file}: {formula}");
    summary["samples"].as_u64().unwrap()
}

#[test]
#[ignore = "needs ../shared"]
fn the_papers_requirements_on_a_real_engine() {
    let past = "bad -> once[0,1s] historically[0,1s] not bad";
    let future = "bad -> eventually[0,1s] always[0,1s] not bad";
    let both = &format!("historically[0,2s] ({future})");
    for (formula, flags) in [
        (past, "--window block"),
        (future, "--window block"),
        (both, "--mode now"),
        (both, "--mode predict --predictor linear"),
    ] {
        let text = format!(
            "period 10ms\ninput float lambda in [0,2]\nbad = abs(lambda - 1) > 0.1\n{formula}"
        );
        assert_eq!(compare_log("speeduino_engine.csv", &text, flags), 35_142);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_log_runs_as_it_is() {
    let logs = [
        (
            "afc_sim_1000.csv",
            "bad = abs(af_minus_afref) > 0.05\nbad -> eventually[0,1] not bad",
            "--period 0.1",
        ),
        ("cysat_eps.csv", "FiveV_Bus_Enabled -> once[0,3] (FiveV_Bus_Current < 4)", ""),
        ("psytaliro_trajectory.csv", "always[0,4] (240 <= x1 <= 250)", "--period 100ms"),
        (
            "px4_vehicle_attitude.csv",
            "historically[0,1s] (abs(w) <= 1)",
            "--period 10ms --time-unit us --map w=q[0]",
        ),
        (
            "rocket_SACLaunchData.csv",
            "eventually[0,1s] (alt < 10780)",
            "--period 50ms --time-unit ms",
        ),
        ("rtamt_example1.csv", "(req >= 3) -> eventually[0,5] (gnt >= 3)", "--period 1s"),
        ("speeduino_engine.csv", "once[0,5] (rpm < 6500)", ""),
    ];
    let files = fs::read_dir(shared("data"))
        .unwrap()
        .map(|file| file.unwrap().file_name().into_string().unwrap());
    for file in files.filter(|name| name.ends_with(".csv")) {
        let (_, formula, flags) = logs.iter().find(|(name, ..)| *name == file).expect(&file);
        assert!(compare_log(&file, formula, flags) > 1);
    }
}
