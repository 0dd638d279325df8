//! Any text, as an option's value, a board file or a manifest, is read or refused, and never
//! panics. What is read can be used, and reads the same when it is written again.

#![no_main]

use std::fmt::{Debug, Display};
use std::str::FromStr;
use std::sync::LazyLock;

use rhomon_compiler::deliver::Clock;
use rhomon_compiler::fixed::Plan;
use rhomon_compiler::manifest::Manifest;
use rhomon_compiler::spec::{
    ParseConfig, ParseOptions, Spec, format_number, parse_duration, parse_number, parse_setting,
};
use rhomon_compiler::{Config, Diagnostic, ModeConfig, Options, Rational, Timescale};
use rhomon_flow::board::{Board, Project};
use rhomon_sim::Error;
use rhomon_sim::serial::DEFAULT_BAUD;
use rhomon_trace::{DecimalMark, Resample, TimeUnit, TraceConfig};

const TEXT: &str = "period 1ms
    input float x in [-4, 4] step 0.25
    param float top = 1 in [0, 3] step 0.25
    once[0,2ms] x > top";
const TRACE: &[u8] = b"time,x\n0,1\n0.001,1.25\n0.004,-3\n";

static SPEC: LazyLock<Spec> = LazyLock::new(|| ParseConfig::new().parse(TEXT).unwrap().0);
static MANIFEST: LazyLock<Manifest> =
    LazyLock::new(|| Config::default().compile(&SPEC).unwrap().manifest);

libfuzzer_sys::fuzz_target!(|text: &str| {
    words(text);
    let outcomes = [number(text), duration(text), setting(text), board(text)];
    for error in outcomes.into_iter().filter_map(Result::err) {
        let shown = error.render("f", TEXT, false);
        assert!(!error.help.is_empty() && shown.len() < 4000 + 10 * text.len(), "{shown}");
        assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
    }
    manifest(text);
});

type Outcome = Result<(), Diagnostic>;

fn words(text: &str) {
    fn reads_back<T: FromStr + PartialEq + Debug, W: Display>(text: &str, write: fn(&T) -> W) {
        if let Ok(value) = text.parse() {
            assert_eq!(write(&value).to_string().parse().ok(), Some(value));
        }
    }
    reads_back(text, Timescale::to_string);
    reads_back(text, ModeConfig::to_string);
    reads_back(text, |unit: &TimeUnit| unit.name());
    reads_back(text, |rule: &Resample| rule.name());
    let _ = text.parse::<DecimalMark>();
    if let Ok(clock) = text.parse::<Clock>() {
        let _ = clock.too_slow_for(&MANIFEST);
    }
}

/// As for `--deadband` and `--rate`.
fn number(text: &str) -> Outcome {
    let number = parse_number(text)?;
    // Written out, it may have more digits than a number may have.
    assert!(parse_number(&format_number(&number)).ok().is_none_or(|again| again == number));
    let config = TraceConfig::default().deadband("x", number.clone()).rate("x", number);
    read(&SPEC, &config.max_gap(Rational::from_integer(1.into())))
}

/// As for `--max-gap` and `--period`.
fn duration(text: &str) -> Outcome {
    let seconds = parse_duration(text)?;
    assert!(seconds > Rational::default());
    let config = TraceConfig::default().rate("x", Rational::from_integer(1.into()));
    let as_gap = read(&SPEC, &config.max_gap(seconds.clone()));
    let options = ParseOptions { period: Some(seconds), ..ParseOptions::default() };
    read(&ParseConfig::from(options).parse(TEXT)?.0, &TraceConfig::default()).and(as_gap)
}

fn setting(text: &str) -> Outcome {
    let options = ParseOptions { set: vec![parse_setting(text)?], ..ParseOptions::default() };
    Config::default().compile(&ParseConfig::from(options).parse(TEXT)?.0).map(drop)
}

fn read(spec: &Spec, config: &TraceConfig) -> Outcome {
    let plan = Plan::new(spec, &Options::default())?;
    config.input_errors(spec)?;
    let mut reader = config.open_bytes("trace", TRACE, spec, Some(&plan.inputs))?;
    while reader.next_runs()?.is_some() {}
    Ok(())
}

/// Nothing from a board file can start a command or a comment in a tool's script.
fn board(text: &str) -> Outcome {
    let project = Board::parse("board.toml", text).and_then(|board| {
        Project::new(&SPEC, &Options::default(), &board, board.fpga(None)?, DEFAULT_BAUD)
    });
    let project = project.map_err(|error| match error {
        Error::Input(error) => error,
        other => panic!("{other} is no fault of the file"),
    })?;
    for (_, script) in project.files.iter().filter(|(name, _)| !name.ends_with(".v")) {
        assert!(script.chars().all(|c| c == '\n' || matches!(c, ' '..='~') && c != '`'));
        let count = |character| script.matches(character).count();
        assert!(count('{') == count('}') && count('[') == count(']') && count('"') % 2 == 0);
    }
    Ok(())
}

fn manifest(text: &str) {
    let Ok(manifest) = serde_json::from_str::<Manifest>(text) else { return };
    let again: Manifest = serde_json::from_str(&serde_json::to_string(&manifest).unwrap()).unwrap();
    assert_eq!(format!("{:?}", again.ports()), format!("{:?}", manifest.ports()));
    let _ = "1MHz".parse::<Clock>().unwrap().too_slow_for(&manifest);
}
