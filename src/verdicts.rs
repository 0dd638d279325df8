//! What a trace says of each requirement.

use std::fmt;
use std::ops::Index;

use rhomon_sim::run::junit::{self, Case};
use serde::Serialize;

use crate::results::or_panic;
use crate::{Error, Findings, Spec, Verdict};

/// Each monitor's [`Findings`]. `verdicts["name"]` panics if there is no such monitor.
/// It serialises as `eval --json` prints it.
#[derive(Clone, Debug, Serialize)]
pub struct Verdicts {
    /// The version of this layout as JSON.
    format: u32,
    #[serde(skip)]
    spec_name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    tolerances: Option<String>,
    #[serde(rename = "monitors")]
    findings: Vec<Findings>,
    #[serde(skip)]
    pub(crate) loss: Option<Error>,
}

impl Verdicts {
    pub(crate) fn new(spec: &Spec, findings: Vec<Findings>) -> Self {
        let tolerances = spec.options().tolerances.flags();
        Self { format: 1, spec_name: spec.name().to_owned(), tolerances, findings, loss: None }
    }

    /// The worst of the monitors' verdicts.
    pub fn overall(&self) -> Verdict {
        self.iter().map(|findings| findings.verdict).max().unwrap_or(Verdict::Satisfied)
    }

    /// Whether a monitor is [vacuous](Findings::vacuous).
    pub fn any_vacuous(&self) -> bool {
        self.iter().any(|findings| findings.vacuous)
    }

    /// If the engine [lost results](crate::Column::is_lost), an error that names the
    /// capacity that would do. The monitors that lost them are undecided, unless they are violated.
    pub fn loss(&self) -> Option<&Error> {
        self.loss.as_ref()
    }

    /// A monitor's findings.
    pub fn get(&self, monitor: &str) -> Option<&Findings> {
        self.iter().find(|findings| findings.name == monitor)
    }

    /// Each monitor's findings, in the order written.
    pub fn iter(&self) -> impl Iterator<Item = &Findings> {
        self.findings.iter()
    }

    /// JUnit XML with a test for each monitor: violated is a failure, and undecided or vacuous is
    /// skipped. If results were lost, one more test fails.
    pub fn junit(&self) -> String {
        self.junit_with(None)
    }

    pub(crate) fn junit_with(&self, further: Option<Case>) -> String {
        let loss = self.loss.iter().map(|loss| Case {
            name: "no result is lost".to_owned(),
            verdict: Verdict::Violated,
            message: "a queue of the engine overflowed".to_owned(),
            text: loss.to_string(),
        });
        let mut cases: Vec<_> = self.iter().map(Case::from).chain(further).collect();
        if let Some(flags) = &self.tolerances {
            for case in &mut cases {
                let text = case.text.trim_end();
                case.text = format!("{text}\n  the error bound is widened for {flags}\n");
            }
        }
        cases.extend(loss);
        junit::document(&self.spec_name, &cases)
    }
}

impl PartialEq for Verdicts {
    fn eq(&self, other: &Self) -> bool {
        (&self.spec_name, &self.findings) == (&other.spec_name, &other.findings)
    }
}

impl Index<&str> for Verdicts {
    type Output = Findings;
    fn index(&self, monitor: &str) -> &Findings {
        or_panic(self.get(monitor), monitor)
    }
}

impl fmt::Display for Verdicts {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.iter().try_for_each(|findings| write!(out, "{findings}"))
    }
}
