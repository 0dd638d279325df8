//! Which trace to run, and how to read it.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use rhomon::{DecimalMark, Error, Options, Predictor, Resample, Result, Spec, TimeUnit, Trace};

use super::{CompileArgs, EventArgs, Given, SpecArgs, guard_outputs, one_of};
use crate::cli::Caller;

const HEADING: &str = "Trace";

/// The arguments of a command that runs a specification on a trace.
#[derive(Debug, Args)]
pub(crate) struct RunArgs {
    #[command(flatten)]
    spec: SpecArgs,

    /// The trace: CSV, VCD or FST, or `-` for standard input
    #[arg(value_name = "TRACE", value_hint = ValueHint::FilePath)]
    trace: Option<PathBuf>,

    #[command(flatten)]
    pub(crate) compile: CompileArgs,

    #[command(flatten)]
    reading: TraceArgs,

    #[command(flatten)]
    events: EventArgs,
}

impl RunArgs {
    /// Checks the files to be written, and gives the specification and the trace.
    /// `further` adds the command's own options.
    pub(crate) fn load(
        &self,
        caller: &Caller,
        outputs: &[Option<&Path>],
        further: impl FnOnce(Options) -> Options,
    ) -> Result<(Spec, Trace)> {
        let mut spec = self.spec.clone();
        // With --formula, a lone positional argument is the trace.
        let lone = || spec.formula.as_ref().and_then(|_| spec.spec.take());
        let Some(trace) = self.trace.clone().or_else(lone) else {
            return Err(Error::usage(
                "this command needs a specification and a trace",
                "give SPEC TRACE, or --formula TEXT TRACE; the TRACE `-` is standard input",
            ));
        };
        guard_outputs(&spec.inputs(&[Some(&trace), self.reading.predictions.as_deref()]), outputs)?;
        let options = self.events.apply(self.reading.apply(self.compile.options()));
        Ok((spec.load_for(caller, further(options))?, caller.trace(&trace)))
    }
}

/// How to read a trace, and where its predictions come from.
#[derive(Debug, Args)]
pub(crate) struct TraceArgs {
    /// Reads a signal, or `time`, from a column of another name; may be repeated
    #[arg(long, value_name = "SIGNAL=COLUMN", value_parser = parse_binding, help_heading = HEADING)]
    map: Vec<(String, String)>,

    /// The unit of the time column: d, h, min, s, ms, us, ns or ps [default: the header's, or s]
    #[arg(long, value_name = "UNIT", help_heading = HEADING)]
    time_unit: Option<TimeUnit>,

    /// The decimal mark, `point` or `comma`, where the file leaves it in doubt
    #[arg(long, value_name = "MARK", help_heading = HEADING)]
    decimal: Option<DecimalMark>,

    /// Samples a VCD or FST file at this clock's rising edges, or at `negedge NAME`
    #[arg(long, value_name = "CLOCK", help_heading = HEADING)]
    sample_on: Option<String>,

    /// Starts at the first sample where every signal has a value
    #[arg(long, help_heading = HEADING)]
    skip_unset: bool,

    /// Which row a sample takes: the last at or before its time, or the nearest [default: hold]
    #[arg(long, value_name = "RULE", value_parser = one_of(Resample::ALL, Resample::name))]
    #[arg(help_heading = HEADING)]
    resample: Option<Resample>,

    /// With --mode predict: how each step forecasts the signals
    #[arg(long, value_name = "NAME", value_parser = one_of(&Predictor::ALL, Predictor::name))]
    #[arg(conflicts_with = "predictions", help_heading = HEADING)]
    predictor: Option<Predictor>,

    /// With --mode predict: a CSV of forecasts, with the columns sample, ahead and the signals
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = HEADING)]
    predictions: Option<PathBuf>,
}

impl TraceArgs {
    pub(crate) fn apply(&self, options: Options) -> Options {
        options
            .given(&self.map, |options, (signal, column)| options.map(signal, column))
            .given(self.time_unit, Options::time_unit)
            .given(self.decimal, Options::decimal)
            .given(&self.sample_on, Options::sample_on)
            .skip_unset(self.skip_unset)
            .given(self.resample, Options::resample)
            .given(self.predictor, Options::predictor)
            .given(&self.predictions, Options::predictions)
    }
}

fn parse_binding(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((signal, column)) if !signal.trim().is_empty() => {
            Ok((signal.trim().to_owned(), column.to_owned()))
        }
        _ => Err("write it like --map 'rpm=Engine speed'"),
    }
}
