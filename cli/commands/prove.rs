//! `rhomon prove`

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum, ValueHint, value_parser};
use rhomon::Result;
use rhomon_compiler::deliver::write_file;
use rhomon_compiler::spec::Spec;
use rhomon_flow::prove::{Counterexample, Freedom, Method, ProveConfig, Settings, Subject};

use super::Status;
use crate::cli::args::{CompileArgs, SpecArgs, guard_outputs, read_verilog};
use crate::cli::console;

const HEADING: &str = "Proof";

/// Proves that the Verilog equals the definition
///
/// It proves a small design whole, and a large one by parts, and says what it showed and what it
/// assumed. The exit status is 1 if it finds a fault, or reaches no proof.
#[derive(Debug, Args)]
pub(crate) struct Prove {
    #[command(flatten)]
    spec: SpecArgs,

    #[command(flatten)]
    compile: CompileArgs,

    /// How to go about it
    #[arg(long, value_enum, default_value_t = MethodName::Auto, help_heading = HEADING)]
    method: MethodName,

    /// Tries only the Verilog itself
    #[arg(long, help_heading = HEADING)]
    full_width: bool,

    /// Tries only the one-bit design
    #[arg(long, conflicts_with_all = ["full_width", "verilog"], help_heading = HEADING)]
    one_bit: bool,

    /// Proves this file, at full width, in place of what `compile` emits with the same options
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = HEADING)]
    verilog: Option<PathBuf>,

    /// Checks only the runs of up to this many clocks
    #[arg(long, value_name = "CLOCKS", value_parser = value_parser!(u32).range(2..=1_000_000))]
    #[arg(help_heading = HEADING)]
    depth: Option<u32>,

    /// When to give up
    #[arg(long, value_name = "SECONDS", default_value_t = 120, help_heading = HEADING)]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    timeout: u32,

    /// Writes the trace that shows a fault here, and not to standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = HEADING)]
    counterexample: Option<PathBuf>,

    /// In predict mode, writes that trace's predictions here, and not to standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = HEADING)]
    counterexample_predictions: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum MethodName {
    /// A small design whole, and any other by parts. If one gives no answer, it tries the other
    Auto,
    /// Each cell against its contract, and then the top module. Long windows cost little
    Parts,
    /// One search of the whole design, which finishes only for short windows
    Whole,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Auto => Self::Auto,
            MethodName::Parts => Self::Parts,
            MethodName::Whole => Self::Whole,
        }
    }
}

impl Prove {
    pub(super) fn run(self) -> Result<Status> {
        let inputs = self.spec.inputs(&[self.verilog.as_deref()]);
        let outputs = [&self.counterexample, &self.counterexample_predictions];
        guard_outputs(&inputs, &outputs.map(Option::as_deref))?;
        let subject = match &self.verilog {
            Some(path) => Subject::Verilog(read_verilog(path)?),
            None if self.full_width => Subject::Full,
            None if self.one_bit => Subject::OneBit,
            None => Subject::Strongest,
        };
        let timeout = Duration::from_secs(self.timeout.into());
        let settings = Settings { subject, depth: self.depth.map(u64::from), timeout };
        let spec = self.spec.load(self.compile.options())?;
        let proof = ProveConfig::from(settings)
            .method(self.method.into())
            .prove(spec.checked(), spec.config(), console::steps())
            .map_err(|error| spec.locate(error))?;

        console::print(proof.to_string())?;
        if let Some(counterexample) = proof.counterexample() {
            self.hand_over(spec.checked(), counterexample)?;
        }
        Ok(Status::finding_if(!proof.passed()))
    }

    fn hand_over(&self, spec: &Spec, counterexample: &Counterexample) -> Result<()> {
        if counterexample.needs > Freedom::Samples {
            console::print(format!("\nEvery port at every clock:\n{}", counterexample.clocks))?;
        }
        let verilog = if self.verilog.is_some() { ", --verilog among them" } else { "" };
        let map = if has_time_namesake(spec) { ", and --map time=" } else { "" };
        let replay =
            format!("`rhomon compare` replays it, given the same hardware options{verilog}{map}.");
        console::print(match &self.counterexample {
            Some(path) => {
                write_file(path, &counterexample.trace)?;
                format!("\nIts trace is in {}. {replay}\n", path.display())
            }
            None => format!("\nIts trace follows. {replay}\n{}", counterexample.trace),
        })?;
        let Some(predictions) = &counterexample.predictions else { return Ok(()) };
        console::print(match &self.counterexample_predictions {
            Some(path) => {
                write_file(path, predictions)?;
                format!("It also needs --predictions {}.\n", path.display())
            }
            None => format!("\nIt also needs these --predictions:\n{predictions}"),
        })
    }
}

/// Whether a signal's column could be taken for the time, which a counterexample does not have.
fn has_time_namesake(spec: &Spec) -> bool {
    let mut names = spec.inputs.iter().map(|input| &input.name);
    names.any(|name| name == "t" || name.to_ascii_lowercase().starts_with("time"))
}
