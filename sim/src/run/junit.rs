//! Findings as JUnit XML, which CI services show as tests.

use rhomon_compiler::text::escape_xml;

use super::{Findings, Verdict};

/// One test.
#[derive(Clone, Debug)]
pub struct Case {
    /// Its name.
    pub name: String,
    /// A violation is a failure, and an undecided case is skipped, since it is no pass.
    pub verdict: Verdict,
    /// One line about it.
    pub message: String,
    /// The details.
    pub text: String,
}

impl From<&Findings> for Case {
    fn from(findings: &Findings) -> Self {
        Self {
            name: findings.name.clone(),
            // A pass that tested nothing is skipped too.
            verdict: if findings.vacuous { Verdict::Undecided } else { findings.verdict },
            message: findings.headline(),
            text: findings.to_string(),
        }
    }
}

/// A document with one suite.
pub fn document(suite: &str, cases: &[Case]) -> String {
    let suite = escape_xml(suite);
    let count = |verdict| cases.iter().filter(|case| case.verdict == verdict).count();
    let totals = format!(
        r#"name="{suite}" tests="{}" failures="{}" errors="0""#,
        cases.len(),
        count(Verdict::Violated)
    );
    // Jenkins' schema allows `skipped` on a suite, and not on the list of suites.
    let skipped = count(Verdict::Undecided);
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <testsuites {totals}>\n  <testsuite {totals} skipped=\"{skipped}\">\n"
    );
    for case in cases {
        let [name, message, text] =
            [&case.name, &case.message, &case.text].map(|text| escape_xml(text));
        let body = match case.verdict {
            Verdict::Satisfied => format!("<system-out>{text}</system-out>"),
            Verdict::Undecided => format!(r#"<skipped message="{message}">{text}</skipped>"#),
            Verdict::Violated => format!(r#"<failure message="{message}">{text}</failure>"#),
        };
        xml += &format!(
            "    <testcase classname=\"{suite}\" name=\"{name}\">\n      {body}\n    </testcase>\n"
        );
    }
    xml + "  </testsuite>\n</testsuites>\n"
}
