//! What to say and do about the verdicts.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon::{Findings, Result, Stream, Verdict, Verdicts};
use rhomon_compiler::deliver::write_file;

use crate::cli::commands::Status;
use crate::cli::console;

const HEADING: &str = "Verdicts";

#[derive(Debug, Args)]
pub(crate) struct VerdictArgs {
    /// Exits with 1 if a requirement is violated
    #[arg(long, help_heading = HEADING)]
    fail_on_violation: bool,

    /// Exits with 1 if a requirement is vacuous: the left side of its implication never held
    #[arg(long, help_heading = HEADING)]
    fail_on_vacuous: bool,

    /// Writes each requirement's outcome as JUnit XML
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = HEADING)]
    pub(crate) junit: Option<PathBuf>,
}

/// What `eval` and `sim` print.
#[derive(Debug, Args)]
pub(crate) struct RowArgs {
    /// Sums up every requirement on standard error, after the rows
    #[arg(long, help_heading = HEADING)]
    summary: bool,

    /// Prints the summary as JSON, in place of the CSV
    #[arg(long, help_heading = HEADING)]
    json: bool,

    #[command(flatten)]
    pub(crate) verdicts: VerdictArgs,
}

impl RowArgs {
    /// Prints the stream as CSV, and then acts on its verdicts. Lost results are an error.
    pub(crate) fn print(&self, stream: Stream, has_other_output: bool) -> Result<Status> {
        let VerdictArgs { fail_on_violation, fail_on_vacuous, ref junit } = self.verdicts;
        let is_judged = self.summary || fail_on_violation || fail_on_vacuous || junit.is_some();
        let verdicts = match (self.json, is_judged) {
            (true, _) => stream.verdicts()?,
            // The rest needs the whole trace, whether or not anyone reads the rows.
            (_, true) => stream.write_csv(console::rows(true))?,
            _ => {
                return stream
                    .write_csv_only(console::rows(has_other_output))
                    .map(|()| Status::Done);
            }
        };
        if self.json {
            console::print_json(&verdicts)?;
        }
        let is_notable =
            |it: &Findings| it.verdict != Verdict::Satisfied || !it.implications.is_empty();
        for findings in verdicts.iter().filter(|it| self.summary || !self.json && is_notable(it)) {
            console::say(&findings.to_string());
        }
        let status = self.verdicts.conclude(&verdicts, || verdicts.junit())?;
        verdicts.loss().cloned().map_or(Ok(status), Err)
    }
}

impl VerdictArgs {
    /// Writes the JUnit file, and says whether to fail.
    pub(crate) fn conclude(
        &self,
        verdicts: &Verdicts,
        junit: impl FnOnce() -> String,
    ) -> Result<Status> {
        if let Some(path) = &self.junit {
            write_file(path, junit())?;
        }
        Ok(Status::finding_if(
            self.fail_on_violation && verdicts.overall() == Verdict::Violated
                || self.fail_on_vacuous && verdicts.any_vacuous(),
        ))
    }
}
