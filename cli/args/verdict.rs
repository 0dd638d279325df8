//! What to do about violations.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon_compiler::deliver::write_file;
use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::Spec;
use rhomon_sim::model::Results;
use rhomon_sim::run::junit::{self, Case};
use rhomon_sim::run::{Csv, Findings, Verdict};
use rhomon_sim::trace::Time;
use rhomon_sim::{Error, Result};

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
    /// Prints as CSV the rows that `run` passes on, and then acts on their verdicts.
    pub(crate) fn print_rows(
        &self,
        spec: &Spec,
        plan: Option<&Plan>,
        has_time: bool,
        has_other_output: bool,
        run: impl FnOnce(&mut dyn FnMut(&[Time], &Results) -> Result<()>) -> Result<()>,
    ) -> Result<Status> {
        let is_judged = self.fail_on_violation || self.junit.is_some();
        let mut findings =
            if is_judged { Findings::for_each_monitor(spec, has_time) } else { Vec::new() };
        let mut csv = Csv::new(spec, plan, io::stdout());
        if io::stdout().is_terminal() {
            console::hide_progress();
        }
        run(&mut |times, results| {
            for (monitor, findings) in findings.iter_mut().enumerate() {
                findings.add(monitor, times, results);
            }
            match csv.write(times, results) {
                // The rest needs the whole trace, whether or not anyone reads the rows.
                Err(Error::ClosedOutput) if is_judged || has_other_output => Ok(()),
                written => written,
            }
        })?;
        for findings in findings.iter().filter(|findings| findings.verdict != Verdict::Satisfied) {
            console::say(&findings.to_string());
        }
        self.conclude(spec, &findings, None)
    }

    /// Writes the JUnit file, with a further case if there is one, and says whether to fail.
    pub(crate) fn conclude<'a>(
        &self,
        spec: &Spec,
        findings: impl IntoIterator<Item = &'a Findings>,
        further: Option<Case>,
    ) -> Result<Status> {
        let mut cases: Vec<Case> = findings.into_iter().map(Case::from).collect();
        let violated = cases.iter().any(|case| case.verdict == Verdict::Violated);
        if let Some(path) = &self.junit {
            cases.extend(further);
            write_file(path, junit::document(&spec.name, &cases))?;
        }
        Ok(Status::finding_if(self.fail_on_violation && violated))
    }
}
