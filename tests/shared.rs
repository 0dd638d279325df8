//! The cases and logs in `../shared`, which are no part of this repository.
//!
//! `cargo test shared:: -- --ignored` runs them, as `.ci/run` does where that folder exists.
//! `RHOMON_SHARED_DIR` names another place for it.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use rhomon::{Design, Dialect, Mode, Options, Spec};
use rhomon_sim::Result;
use rhomon_sim::compare::{Compared, Observer, Summary, compare, compare_engine};
use rhomon_sim::engine::{self, Loaded};
use rhomon_sim::harness::{Bench, Effort, Settings, Target};
use rhomon_sim::model::{Forecaster, Results};
use rhomon_sim::random::{Generator, Shape};
use rhomon_sim::run::{Feed, Simulated};
use rhomon_sim::trace::{Predictions, Reader, TraceOptions};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::support::{Finished, Sandbox};

const DESIGNS_A_PROGRAM: usize = 25;
const DECLARED: &str = "declared.stl";

type Outcome<T> = std::result::Result<T, Box<dyn Error>>;

pub(crate) fn shared(path: &str) -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    env::var_os("RHOMON_SHARED_DIR").map_or_else(beside, PathBuf::from).join(path)
}

#[derive(Deserialize)]
struct Case {
    #[serde(default)]
    why: String,
    spec: String,
    spec_file: Option<String>,
    declare: Option<String>,
    monitor: Option<String>,
    #[serde(default)]
    flags: Vec<String>,
    /// The trace is these columns, or else `text`, in a file of the name `file`.
    #[serde(default)]
    trace: BTreeMap<String, Vec<f64>>,
    text: Option<String>,
    file: Option<String>,
    #[serde(default)]
    predictions: Vec<Vec<BTreeMap<String, f64>>>,
    robustness: Option<Vec<Value>>,
    ok: Option<Vec<u8>>,
    last: Option<Value>,
    last_ok: Option<u8>,
    #[serde(default)]
    tolerance: f64,
    #[serde(default)]
    exit: i32,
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

fn read_cases(file: &str) -> Vec<Case> {
    let text = fs::read_to_string(shared(file)).unwrap();
    assert!(!text.is_empty());
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

impl Case {
    fn spec_file(&self) -> &str {
        self.spec_file.as_deref().unwrap_or("spec.stl")
    }

    fn trace_file(&self) -> &str {
        self.file.as_deref().unwrap_or("trace.csv")
    }

    fn write(&self) -> Sandbox {
        let mut predictions = "sample,ahead,".to_owned() + &csv_line(self.trace.keys());
        for (sample, step) in self.predictions.iter().enumerate() {
            for (ahead, values) in (1..).zip(step) {
                predictions += &format!("{sample},{ahead},{}", csv_line(values.values()));
            }
        }
        let sandbox = Sandbox::new();
        sandbox.write(self.spec_file(), &self.spec).write("ahead.csv", predictions);
        sandbox.write(self.trace_file(), self.text.clone().unwrap_or_else(|| csv(&self.trace)));
        self.declare.iter().fold(&sandbox, |sandbox, text| sandbox.write(DECLARED, text));
        sandbox
    }

    fn compile(&self, options: Options) -> Outcome<Design> {
        let sandbox = self.write();
        let options = match &self.flags[..] {
            [] => options,
            [flag, mode] if flag == "--mode" => options.mode_config(mode.parse()?),
            [flag, name] if flag == "--dialect" => {
                options.dialect(*Dialect::ALL.iter().find(|it| it.name() == name).unwrap())
            }
            flags => panic!("unknown flags {flags:?}"),
        };
        let options = self.monitor.iter().fold(options, Options::monitor);
        let options = self.declare.iter().fold(options, |it, _| it.declare(sandbox.path(DECLARED)));
        Ok(Spec::from_file_with(sandbox.path(self.spec_file()), &options)?.compile()?)
    }

    /// Checks both models and the hardware.
    fn compare(
        &self,
        design: &Design,
        hardware: impl FnOnce(Feed, &mut Kept) -> Result<Summary>,
    ) -> Outcome<()> {
        let (sandbox, mut kept) = (self.write(), Kept::default());
        let (spec, design) = (design.spec().checked(), design.compiled());
        let (formats, options) = (Some(&design.plan.inputs[..]), TraceOptions::default());
        let predictions = (design.manifest.mode == Mode::Predict)
            .then(|| Predictions::open(&sandbox.path("ahead.csv"), spec, formats, &options))
            .transpose()?;
        let reader = Reader::open(&sandbox.path(self.trace_file()), spec, formats, &options)?;
        let feed = Feed::new(reader, predictions.map(|file| Forecaster::from_file(spec, file)));
        if let Some(mismatch) = hardware(feed, &mut kept)?.first_mismatch {
            return Err(format!("{mismatch:?}").into());
        }
        let mut columns = kept.0.iter().map(|results| &results.monitors[0]);
        columns.try_for_each(|column| self.check(&column.robustness, &column.ok))
    }

    /// Checks what a command prints.
    fn run(&self, command: &[&str]) -> Outcome<()> {
        let sandbox = self.write();
        let mut run = sandbox.command(command);
        run.args(self.monitor.iter().flat_map(|name| ["--monitor", name]));
        run.args(self.declare.iter().flat_map(|_| ["--declare", DECLARED]));
        let ended =
            Finished::from(run.args([self.spec_file(), self.trace_file()]).args(&self.flags));
        if ended.status != Some(self.exit) {
            return Err(format!("{command:?} gave {:?}\n{}", ended.status, ended.stderr).into());
        }
        let column =
            |index| ended.stdout.lines().skip(1).flat_map(move |row| row.split(',').nth(index));
        let robustness: Vec<f64> = column(1).map(|cell| cell.parse().unwrap()).collect();
        self.check(&robustness, &column(2).map(|cell| cell == "1").collect::<Vec<_>>())
    }

    fn check(&self, robustness: &[f64], ok: &[bool]) -> Outcome<()> {
        let is_close = |(found, wanted): (&f64, &Value)| {
            let wanted = wanted.as_f64().or_else(|| wanted.as_str()?.parse().ok()).unwrap();
            *found == wanted || (found - wanted).abs() <= self.tolerance
        };
        let ok: Vec<u8> = ok.iter().map(|&ok| ok.into()).collect();
        let agrees = self.robustness.as_ref().is_none_or(|wanted| {
            robustness.len() == wanted.len() && robustness.iter().zip(wanted).all(is_close)
        }) && self.ok.as_ref().is_none_or(|wanted| *wanted == ok)
            && self
                .last
                .as_ref()
                .is_none_or(|last| robustness.last().zip(Some(last)).is_some_and(is_close))
            && self.last_ok.is_none_or(|wanted| ok.last() == Some(&wanted));
        if agrees {
            return Ok(());
        }
        let wanted = json!([self.robustness, self.ok, self.last, self.last_ok]);
        Err(format!("found {robustness:?} {ok:?}\nexpected {wanted}").into())
    }
}

/// Fails with every case that went wrong.
fn assert_all<'a>(outcomes: impl IntoIterator<Item = (&'a Case, Outcome<()>)>) {
    let failure = |(case, outcome): (&Case, Outcome<()>)| {
        Some(format!("{} {:?}\n{}\n{}", case.why, case.flags, case.spec.trim_end(), outcome.err()?))
    };
    let failures: Vec<String> = outcomes.into_iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}\n\n{} cases failed", failures.join("\n\n"), failures.len());
}

fn run_command(file: &str, command: &[&str]) {
    assert_all(read_cases(file).iter().map(|case| (case, case.run(command))));
}

fn run_cases(file: &str) {
    let (cases, mut outcomes) = (read_cases(file), Vec::new());
    for batch in cases.chunks(DESIGNS_A_PROGRAM) {
        let mut compiled = Vec::new();
        for case in batch {
            match case.compile(Options::new()) {
                Ok(design) => compiled.push((case, design)),
                Err(error) => outcomes.push((case, Err(error))),
            }
        }
        let targets: Vec<_> = (compiled.iter())
            .map(|(_, design)| Target::new(design.spec().checked(), design.compiled()))
            .collect();
        let settings = Settings { effort: Effort::FastBuild, ..Settings::default() };
        let benches = Bench::build_all(&targets, settings).unwrap();
        for ((case, design), bench) in compiled.iter().zip(&benches) {
            let outcome = case.compare(design, |feed, kept| {
                let hardware = &mut Simulated::start(bench)?;
                compare(design.spec().checked(), design.compiled(), feed, hardware, Some(kept))
            });
            outcomes.push((case, outcome));
        }
    }
    assert_all(outcomes);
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
fn early_cases_in_eval() {
    run_command("cases/early.jsonl", &["eval"]);
    run_command("cases/early.jsonl", &["eval", "--fixed"]);
}

#[test]
#[ignore = "needs ../shared"]
fn early_cases_in_hardware() {
    run_cases("cases/early.jsonl");
}

#[test]
#[ignore = "needs ../shared"]
fn exact_cases_on_the_engine() {
    let files = ["cases/exact.jsonl", "cases/pitfalls.jsonl", "cases/sets.jsonl"];
    let mut simulations = BTreeMap::new();
    for case in files.into_iter().flat_map(read_cases).filter(|case| case.flags.is_empty()) {
        let compile = |bits| Some((bits, case.compile(Options::new().engine_bits(bits)).ok()?));
        let (bits, design) = [32, 160].into_iter().find_map(compile).expect(&case.spec);
        let (spec, compiled) = (design.spec().checked(), design.compiled());
        let simulation = simulations.entry(bits).or_insert_with(|| {
            let bench = engine::Bench::build(&Target::new(spec, compiled), Settings::default());
            bench.unwrap().stalling(1).start().unwrap()
        });
        simulation.expect(&compiled.manifest);
        let outcome = case.compare(&design, |feed, kept| {
            let engine = &mut Loaded::new(spec, compiled, simulation)?;
            compare_engine(spec, compiled, feed, engine, Some(kept))
        });
        assert_all([(&case, outcome)]);
    }
    assert!(!simulations.is_empty());
}

#[test]
#[ignore = "needs ../shared"]
fn a_hundred_requirements_fit_the_default_engine() {
    let (sandbox, file) = (Sandbox::new(), shared("cases/hundred.stl"));
    let spec = Spec::from_file(&file).unwrap().checked().clone();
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

#[test]
#[ignore = "needs ../shared"]
fn misread_cases() {
    run_command("cases/misread.jsonl", &["eval"]);
    run_command("cases/misread.jsonl", &["sim", "--simulator", "icarus"]);
}

#[test]
#[ignore = "needs ../shared"]
fn whole_cases_in_eval() {
    run_command("cases/whole.jsonl", &["eval"]);
}

#[test]
#[ignore = "needs ../shared"]
fn whole_cases_in_hardware() {
    run_cases("cases/whole.jsonl");
}

#[test]
#[ignore = "needs ../shared"]
fn language_cases_in_eval() {
    run_command("cases/language.jsonl", &["eval"]);
}

#[test]
#[ignore = "needs ../shared"]
fn language_cases_in_hardware() {
    run_cases("cases/language.jsonl");
}

#[test]
#[ignore = "needs ../shared"]
fn dialect_cases_in_eval() {
    run_command("cases/dialects.jsonl", &["eval"]);
}

#[test]
#[ignore = "needs ../shared"]
fn dialect_cases_in_hardware() {
    run_cases("cases/dialects.jsonl");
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
