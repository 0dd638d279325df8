//! The commands as calls, which give values and print nothing.
//!
//! A call's flags go through the command's own parser. So Python's keywords are the command's
//! options, with the same rules and messages, and a new option needs no code for Python.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Arg, ArgAction, Args, Command, FromArgMatches};
use rhomon::{
    Columns, Comparison, Design, Error, Event, Options, Result, Rows, Spec, Stream, Verdicts,
};

use super::Caller;
use crate::cli::args::VerdictArgs;
use crate::cli::commands::Status;
use crate::cli::commands::compare::Compare;
use crate::cli::commands::compile::Compile;
use crate::cli::commands::eval::Eval;
use crate::cli::commands::sim::Sim;

/// A command that can be called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Eval,
    Sim,
    Compare,
    Compile,
}

/// An option of a command.
#[derive(Clone, Debug)]
pub struct Flag {
    /// Its long name, without the dashes before it.
    pub name: String,
    /// Its heading in the help.
    pub group: Option<String>,
    pub takes_value: bool,
    pub repeats: bool,
}

/// A command's inputs.
pub struct Call {
    /// The specification.
    pub text: String,
    /// The file that the text was read from.
    pub path: Option<PathBuf>,
    /// Each as `--name` or `--name=value`.
    pub flags: Vec<OsString>,
    /// The trace, if it is a file.
    pub trace: Option<PathBuf>,
    /// The trace, if it is in memory. For `compile`, it is that of `--testbench`.
    pub columns: Option<Columns>,
    /// Whether a comparison makes its page, also with no file for it.
    pub report: bool,
    pub listener: Arc<dyn Fn(Event) + Send + Sync>,
}

/// How a run of `eval` or `sim` ended.
pub struct Outcome {
    pub spec: Spec,
    pub has_time: bool,
    pub verdicts: Verdicts,
    /// Whether an option such as `--fail-on-violation` makes the verdicts a failure.
    pub fails: bool,
}

impl Method {
    /// The command's options.
    pub fn flags(self) -> Vec<Flag> {
        let command = match self {
            Self::Eval => parser::<Eval>(),
            Self::Sim => parser::<Sim>(),
            Self::Compare => parser::<Compare>(),
            Self::Compile => parser::<Compile>(),
        };
        let flag = |argument: &Arg| {
            Some(Flag {
                name: argument.get_long()?.to_owned(),
                group: argument.get_help_heading().map(str::to_owned),
                takes_value: argument.get_action().takes_values(),
                repeats: matches!(argument.get_action(), ArgAction::Append),
            })
        };
        command.get_arguments().filter_map(flag).collect()
    }
}

impl Call {
    /// Reads a specification's file, for [`Self::text`].
    pub fn read(path: &Path) -> Result<String> {
        Ok(rhomon_compiler::spec::read(path)?)
    }

    /// The specification, with the options of `eval`.
    pub fn spec(&self) -> Result<Spec> {
        Ok(self.with_trace::<Eval>()?.load(&Caller::Program(self))?.0)
    }

    /// `eval`
    pub fn eval(&self, on_rows: impl FnMut(Rows) -> Result<()>) -> Result<Outcome> {
        let command: Eval = self.with_trace()?;
        let (spec, trace) = command.load(&Caller::Program(self))?;
        run(&spec, spec.evaluate_stream(trace)?, &command.rows.verdicts, on_rows)
    }

    /// `eval`, with the flag `--table`.
    pub fn table(&self) -> Result<String> {
        let command: Eval = self.with_trace()?;
        let (spec, trace) = command.load(&Caller::Program(self))?;
        spec.table(trace, command.table.unwrap_or_default())
    }

    /// `sim`
    pub fn sim(&self, on_rows: impl FnMut(Rows) -> Result<()>) -> Result<Outcome> {
        let command: Sim = self.with_trace()?;
        let (spec, trace) = command.load(&Caller::Program(self))?;
        run(&spec, spec.compile()?.simulate_stream(trace)?, &command.rows.verdicts, on_rows)
    }

    /// `compare`, and [whether its verdicts fail](Outcome::fails).
    pub fn compare(&self) -> Result<(Comparison, bool)> {
        let command: Compare = self.with_trace()?;
        let comparison = command.compare(&Caller::Program(self))?;
        let status = command.verdicts.conclude(comparison.verdicts(), || comparison.junit())?;
        Ok((comparison, status == Status::Finding))
    }

    /// `compile`, and the paths of the files that it wrote.
    pub fn compile(&self) -> Result<(Design, Vec<PathBuf>)> {
        self.command::<Compile>(None)?.write(&Caller::Program(self))
    }

    pub(crate) fn parse(&self, options: Options) -> Result<Spec> {
        let listener = self.listener.clone();
        let options = options.listener(move |event| listener(event));
        let options = if self.report { options.report(true) } else { options };
        match &self.path {
            Some(path) => Spec::parse_file(&self.text, path, &options),
            None => Spec::parse_with(&self.text, &options),
        }
    }

    fn with_trace<C: Args + FromArgMatches>(&self) -> Result<C> {
        self.command(Some(self.trace.as_deref().unwrap_or(Path::new("-"))))
    }

    /// The command gets the paths of its inputs, so that it can guard them from its outputs.
    fn command<C: Args + FromArgMatches>(&self, trace: Option<&Path>) -> Result<C> {
        let mut line = self.flags.clone();
        line.extend(self.path.is_none().then(|| "--formula=".into()));
        line.push("--".into());
        line.extend(self.path.as_deref().into_iter().chain(trace).map(OsString::from));
        let matches = parser::<C>().try_get_matches_from(line);
        matches.and_then(|matches| C::from_arg_matches(&matches)).map_err(|error| refusal(&error))
    }
}

fn parser<C: Args>() -> Command {
    C::augment_args(Command::new("rhomon").no_binary_name(true).disable_help_flag(true))
}

/// The parser's message, without its advice on command lines.
fn refusal(error: &clap::Error) -> Error {
    let text = error.to_string();
    let mut paragraphs = text.trim_start_matches("error: ").split("\n\n").map(str::trim);
    let message = paragraphs.next().unwrap_or_default();
    let tip = paragraphs.find_map(|paragraph| paragraph.strip_prefix("tip: "));
    Error::usage(message, tip.unwrap_or_default())
}

fn run(
    spec: &Spec,
    stream: Stream,
    judge: &VerdictArgs,
    on_rows: impl FnMut(Rows) -> Result<()>,
) -> Result<Outcome> {
    let has_time = stream.has_time();
    let verdicts = stream.for_each(on_rows)?;
    let fails = judge.conclude(&verdicts, || verdicts.junit())? == Status::Finding;
    Ok(Outcome { spec: spec.clone(), has_time, verdicts, fails })
}
