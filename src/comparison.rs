//! Hardware against both software models.

use std::fmt;
use std::path::Path;

use rhomon_sim::compare::compare;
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
        let feed = design.open_to_run(trace)?;
        let mut report =
            spec.options().report.then(|| Report::new(spec.checked(), compiled, feed.has_time()));
        let observer = report.as_mut().map(|report| report as _);
        let summary = design
            .run(|hardware| compare(spec.checked(), compiled, feed, hardware, observer))
            .map_err(|error| spec.locate(error))?;
        let findings = summary.monitors.iter().map(|monitor| monitor.findings.clone());
        let name = trace.path().unwrap_or(Path::new("arrays"));
        Ok(Self {
            verdicts: Verdicts::new(spec, findings.collect()),
            report: report.map(|report| report.page(&summary, name)),
            summary,
        })
    }

    /// Whether there was no mismatch.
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
