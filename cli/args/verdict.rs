//! What to do about violations.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon::{Result, Stream, Verdict, Verdicts};
use rhomon_compiler::deliver::write_file;

use crate::commands::Status;
use crate::console;

const HEADING: &str = "Verdicts";

#[derive(Debug, Args)]
pub(crate) struct VerdictArgs {
    /// Exits with 1 if a requirement is violated
    #[arg(long, help_heading = HEADING)]
    fail_on_violation: bool,

    /// Writes each requirement's outcome as JUnit XML
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = HEADING)]
    pub(crate) junit: Option<PathBuf>,
}

impl VerdictArgs {
    /// Prints the stream as CSV, and then acts on its verdicts. Lost results are an error.
    pub(crate) fn print_rows(&self, stream: Stream, has_other_output: bool) -> Result<Status> {
        let is_judged = self.fail_on_violation || self.junit.is_some();
        // The rest needs the whole trace, whether or not anyone reads the rows.
        let out = console::rows(is_judged || has_other_output);
        if !is_judged {
            return stream.write_csv_only(out).map(|()| Status::Done);
        }
        let verdicts = stream.write_csv(out)?;
        for findings in verdicts.iter().filter(|findings| findings.verdict != Verdict::Satisfied) {
            console::say(&findings.to_string());
        }
        let status = self.conclude(&verdicts, || verdicts.junit())?;
        verdicts.loss().cloned().map_or(Ok(status), Err)
    }

    /// Writes the JUnit file, and says whether to fail.
    pub(crate) fn conclude(
        &self,
        verdicts: &Verdicts,
        junit: impl FnOnce() -> String,
    ) -> Result<Status> {
        if let Some(path) = &self.junit {
            write_file(path, junit())?;
        }
        Ok(Status::finding_if(self.fail_on_violation && verdicts.overall() == Verdict::Violated))
    }
}
