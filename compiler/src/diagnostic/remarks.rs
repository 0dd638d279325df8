//! A collection of warnings and notices that stays short.

use std::collections::BTreeMap;

use super::{Diagnostic, Severity};

/// How many messages with one code are kept. The rest are counted.
const MOST_OF_A_KIND: usize = 10;

#[derive(Default)]
pub(crate) struct Remarks {
    kept: Vec<Diagnostic>,
    counts: BTreeMap<&'static str, usize>,
}

impl Remarks {
    pub(crate) fn add(&mut self, remark: Diagnostic) {
        // The body of a quantifier or a template is read many times.
        if self.kept.contains(&remark) {
            return;
        }
        let count = self.counts.entry(remark.code).or_default();
        *count += 1;
        if *count <= MOST_OF_A_KIND {
            self.kept.push(remark);
        }
    }

    /// The messages in the order of the text, then the counts of those left out.
    pub(crate) fn finish(mut self) -> Vec<Diagnostic> {
        self.kept.sort_by_key(|remark| remark.span.map(|span| span.start));
        for (code, count) in self.counts.into_iter().filter(|&(_, count)| count > MOST_OF_A_KIND) {
            let message = format!("{} more of this kind are not shown", count - MOST_OF_A_KIND);
            let help = "they appear as those above are dealt with";
            self.kept.push(Diagnostic::new(Severity::Notice, code, message, help));
        }
        self.kept
    }
}
