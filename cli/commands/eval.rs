//! `rhomon eval`

use clap::Args;
use rhomon::{Error, Mode, Result, Spec, Trace};

use super::Status;
use crate::cli::Caller;
use crate::cli::args::{RowArgs, RunArgs};
use crate::cli::console;

/// Runs the software reference on a trace, and prints CSV. Needs no other tool
#[derive(Debug, Args)]
#[command(override_usage = "rhomon eval [OPTIONS] <SPEC|--formula TEXT> <TRACE>")]
pub(crate) struct Eval {
    #[command(flatten)]
    run: RunArgs,

    /// Computes bit for bit as the hardware does, and not on real numbers
    #[arg(long)]
    fixed: bool,

    /// Prints the on-line algorithm's robustness table at this step, in place of the CSV
    #[arg(long, value_name = "SAMPLE")]
    #[arg(conflicts_with_all = ["summary", "json", "fail_on_violation", "fail_on_vacuous", "junit", "changes"])]
    pub(crate) table: Option<u64>,

    #[command(flatten)]
    pub(crate) rows: RowArgs,
}

impl Eval {
    pub(crate) fn load(&self, caller: &Caller) -> Result<(Spec, Trace)> {
        if self.table.is_some() && self.run.compile.mode == Some(Mode::Exact.into()) {
            return Err(Error::usage(
                "exact mode has no robustness table",
                "use --mode now or --mode predict",
            ));
        }
        let outputs = [self.rows.verdicts.junit.as_deref()];
        self.run.load(caller, &outputs, |options| options.fixed(self.fixed))
    }

    pub(super) fn run(self) -> Result<Status> {
        let (spec, trace) = self.load(&Caller::Shell)?;
        match self.table {
            Some(sample) => console::print(spec.table(trace, sample)?).map(|()| Status::Done),
            None => self.rows.print(spec.evaluate_stream(trace)?, false),
        }
    }
}
