//! Hardware against both software models.

use std::fmt;
use std::path::Path;

use rhomon_sim::compare::{compare, compare_engine, compare_events};
use rhomon_sim::model::{Arithmetic, Triggers};
use rhomon_sim::report::Report;
use rhomon_sim::run::junit::Case;

use crate::{Design, Result, Summary, Trace, Verdict, Verdicts};

/// The outcome of [`Design::compare`]. It displays as the command prints it.
#[derive(Clone, Debug)]
pub struct Comparison {
    summary: Summary,
    verdicts: Verdicts,
    report: Option<String>,
}

impl Comparison {
    pub(crate) fn new(design: &Design, trace: &Trace) -> Result<Self> {
        let (spec, compiled) = (design.spec(), design.compiled());
        let mut triggers = Triggers::new(spec.checked(), Arithmetic::Fixed(&compiled.plan));
        let feed = design.open_to_run(trace)?.counting(Some(&mut triggers));
        let mut report =
            spec.options().report.then(|| Report::new(spec.checked(), compiled, feed.has_time()));
        let observer = report.as_mut().map(|report| report as _);
        let compared = if design.program().is_some() {
            let compare = if spec.options().changes { compare_events } else { compare_engine };
            design.run_loaded(|engine| compare(spec.checked(), compiled, feed, engine, observer))
        } else {
            design.run(|hardware| compare(spec.checked(), compiled, feed, hardware, observer))
        };
        let mut summary = compared.map_err(|error| spec.locate(error))?;
        triggers.finish(summary.monitors.iter_mut().map(|monitor| &mut monitor.findings));
        summary.tolerances = spec.options().tolerances.flags();
        let findings = summary.monitors.iter().map(|monitor| monitor.findings.clone());
        let mut verdicts = Verdicts::new(spec, findings.collect());
        let loss = summary.engine.as_mut().and_then(|engine| engine.loss.as_mut());
        verdicts.loss = loss.map(|loss| design.explain(loss));
        let name = trace.path().unwrap_or(Path::new("arrays"));
        Ok(Self { verdicts, report: report.map(|report| report.page(&summary, name)), summary })
    }

    /// Whether there was no mismatch. A result that the engine lost is none: see [`Verdicts::loss`].
    pub fn agrees(&self) -> bool {
        self.summary.mismatches == 0
    }

    /// The details, which serialise as `compare --json` prints them.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// What the hardware's results say of each requirement.
    pub fn verdicts(&self) -> &Verdicts {
        &self.verdicts
    }

    /// The self-contained HTML page, if [`Options::report`](crate::Options::report) asked for it.
    pub fn report(&self) -> Option<&str> {
        self.report.as_deref()
    }

    /// As [`Verdicts::junit`], with one more test that fails on a mismatch.
    pub fn junit(&self) -> String {
        self.verdicts.junit_with(Some(Case {
            name: "hardware agrees with software".to_owned(),
            verdict: if self.agrees() { Verdict::Satisfied } else { Verdict::Violated },
            message: self.summary.headline(),
            text: self.summary.headline(),
        }))
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.summary.fmt(out)
    }
}
