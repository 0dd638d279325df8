//! Which trace to run, and how to read it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};
use indicatif::HumanCount;
use rhomon_compiler::Mode;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;
use rhomon_sim::Result;
use rhomon_sim::model::{Forecaster, Predictor};
use rhomon_sim::run::{Feed, News};
use rhomon_sim::trace::{DecimalMark, Predictions, Reader, TimeUnit, TraceOptions};

use super::{CompileArgs, SpecArgs, guard_outputs, misuse, one_of};
use crate::console;

const HEADING: &str = "Trace";
/// A run shows its progress once it has lasted this long.
const QUIET_TIME: Duration = Duration::from_millis(500);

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
    pub(crate) reading: TraceArgs,
}

impl RunArgs {
    /// Checks the arguments and the files to be written, and gives the specification and the trace's path.
    pub(crate) fn load(&self, outputs: &[Option<&Path>]) -> Result<(Spec, PathBuf)> {
        let mut spec = self.spec.clone();
        // With --formula, a lone positional argument is the trace.
        let lone = || spec.formula.as_ref().and_then(|_| spec.spec.take());
        let Some(trace) = self.trace.clone().or_else(lone) else {
            return Err(misuse(
                "this command needs a specification and a trace",
                "give SPEC TRACE, or --formula TEXT TRACE; the TRACE `-` is standard input",
            ));
        };
        self.reading.check(&trace, self.compile.options().mode)?;
        guard_outputs(&[spec.path(), Some(&trace), self.reading.predictions.as_deref()], outputs)?;
        Ok((spec.load()?, trace))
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

    /// With --mode predict: how each step forecasts the signals
    #[arg(long, value_name = "NAME", value_parser = one_of(&Predictor::ALL, Predictor::name))]
    #[arg(conflicts_with = "predictions", help_heading = HEADING)]
    predictor: Option<Predictor>,

    /// With --mode predict: a CSV of forecasts, with the columns sample, ahead and the signals
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = HEADING)]
    pub(crate) predictions: Option<PathBuf>,
}

impl TraceArgs {
    /// Checks that predictions are named if, and only if, the mode takes them.
    pub(crate) fn check(&self, trace: &Path, mode: Mode) -> Result<()> {
        let stdin = Path::new("-");
        if trace == stdin && self.predictions.as_deref() == Some(stdin) {
            let message = "the trace and the predictions cannot both come from standard input";
            return Err(misuse(message, "put one of them in a file"));
        }
        let flag = self.predictor.map(|_| "--predictor");
        match (flag.or(self.predictions.as_ref().map(|_| "--predictions")), mode) {
            (None, Mode::Predict) => Err(misuse(
                "--mode predict needs predictions",
                "add --predictor hold, linear or perfect, or --predictions FILE; \
                 or use --mode now, which takes none",
            )),
            (Some(flag), Mode::Exact | Mode::Now) => Err(misuse(
                format!("{flag} has no effect in {} mode", mode.name()),
                format!("use --mode predict, or leave {flag} out"),
            )),
            _ => Ok(()),
        }
    }

    /// Opens a trace, whose notices and progress go to standard error. With the `formats` of the
    /// ports, its samples have codes.
    pub(crate) fn open(
        &self,
        trace: &Path,
        spec: &Spec,
        formats: Option<&[Format]>,
    ) -> Result<Feed<'static>> {
        let options = TraceOptions {
            map: self.map.clone(),
            time_unit: self.time_unit,
            clock: self.sample_on.clone(),
            decimal: self.decimal,
            skip_unset: self.skip_unset,
        };
        let reader = Reader::open(trace, spec, formats, &options)?;
        let forecaster = match &self.predictions {
            Some(path) => {
                Some(Forecaster::from_file(spec, Predictions::open(path, spec, formats, &options)?))
            }
            None => self.predictor.map(|predictor| Forecaster::new(spec, formats, predictor)),
        };
        let bar = console::bar(match reader.progress().total {
            Some(_) => "{wide_bar} {percent:>3}%  {msg} samples, {eta} left",
            None => "{spinner} {msg} samples",
        });
        let mut started = None;
        Ok(Feed::new(reader, forecaster).telling(move |news| match news {
            News::Notice(notice) => console::show(&notice),
            News::Progress(..)
                if started.get_or_insert_with(Instant::now).elapsed() < QUIET_TIME => {}
            News::Progress(samples, progress) => {
                progress.total.into_iter().for_each(|total| bar.set_length(total));
                bar.set_position(progress.bytes);
                bar.set_message(HumanCount(samples).to_string());
            }
        }))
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
