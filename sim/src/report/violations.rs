//! The stretches of false results, each with what decided it.

use std::ops::Range;

use serde::Serialize;

use crate::model::Column;
use crate::run::serialize_extended;

/// The most stretches that a page lists for a monitor. It shades all of them.
const MOST_LISTED: usize = 2_000;

/// Consecutive samples whose hardware verdicts are false.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Violation {
    from: u64,
    to: u64,
    /// Whether later samples could make the results true.
    pub(super) undecided: bool,
    /// The first sample with the least real-number robustness, and that robustness.
    worst: u64,
    #[serde(serialize_with = "serialize_extended")]
    robustness: f64,
    /// The predicate and the sample that this robustness came from.
    witness: Option<(usize, u64)>,
}

#[derive(Default)]
pub(super) struct Violations(pub(super) Vec<Violation>);

impl Violations {
    /// Adds rows of results, each with its samples.
    pub(super) fn extend(
        &mut self,
        samples: &[Range<u64>],
        hardware: &Column,
        real: &Column,
        only_last_counts: bool,
    ) {
        let mut rows = 0..hardware.ok.len();
        if only_last_counts && !rows.is_empty() {
            self.0.clear();
            rows.start = rows.end - 1;
        }
        for row in rows.filter(|&row| !hardware.ok[row] && !hardware.is_lost(row)) {
            let last = samples[row].end - 1;
            let sample = if only_last_counts { last } else { samples[row].start };
            let witness = real.witnesses.get(row).copied().flatten();
            let here = Violation {
                from: sample,
                to: last,
                undecided: !hardware.is_violation(row),
                worst: sample,
                robustness: real.robustness[row],
                witness: witness.map(|witness| (witness.predicate.0, witness.sample)),
            };
            let has_room = self.0.len() < MOST_LISTED;
            match self
                .0
                .last_mut()
                .filter(|open| open.to + 1 == sample && open.undecided == here.undecided)
            {
                Some(open) if here.robustness < open.robustness => {
                    *open = Violation { from: open.from, ..here }
                }
                Some(open) => open.to = last,
                None if has_room => self.0.push(here),
                None => {}
            }
        }
    }
}
