//! From the results of a left side's negation to the counts.
//!
//! A left side holds for certain exactly where its negation is violated.

use std::collections::VecDeque;
use std::ops::Range;

use super::Implication;
use super::reach::Reach;
use crate::Results;

/// Where a tally finds its results.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    /// This column has one for each sample.
    EachSample(usize),
    /// This column's last result says whether the left side held anywhere in the reach.
    LastResult(usize),
    /// There are none, as the left side is too large for the models.
    None,
}

pub(super) struct Tally {
    source: Source,
    reach: Reach,
    /// Where the left side was true, and whether for certain, until the reach is known there.
    waiting: VecDeque<(Range<u64>, bool)>,
    held: u64,
    undecided: u64,
}

impl Tally {
    pub(super) fn new(source: Source, reach: Reach) -> Self {
        Self { source, reach, waiting: VecDeque::new(), held: 0, undecided: 0 }
    }

    /// Takes the next results. The trace has at least `length` samples.
    pub(super) fn add(&mut self, results: &Results, length: u64) {
        let Some(last) = results.len().checked_sub(1) else { return };
        match self.source {
            Source::EachSample(column) => self.add_each(results, column, length),
            Source::LastResult(column) => {
                let column = &results.monitors[column];
                self.held = column.is_violation(last).into();
                self.undecided = u64::from(!column.ok[last]) - self.held;
            }
            Source::None => {}
        }
    }

    fn add_each(&mut self, results: &Results, column: usize, length: u64) {
        let (column, settled) = (&results.monitors[column], self.reach.settled(length));
        let is_whole = column.partial.last() != Some(&true);
        let mut row = 0;
        // Most rows are single samples that need not wait, and counting those takes no branch.
        if is_whole && results.runs.is_empty() {
            let row_of =
                |sample: u64| sample.saturating_sub(results.first).min(column.ok.len() as u64);
            row = row_of(settled) as usize;
            for read in self.reach.ranges(length) {
                let [start, end] =
                    [read.start, read.end].map(|it| row_of(it.min(settled)) as usize);
                self.held += count_false(&column.ok[start..end]);
            }
        }
        // Equal verdicts go together, unless some are partial and so may differ in certainty.
        let bounds = self.reach.bounds();
        for rows in column.ok[row..].chunk_by(|a, b| a == b && is_whole) {
            let start = results.samples(row).start.max(bounds.start);
            let end = results.samples(row + rows.len() - 1).end.min(bounds.end);
            if !rows[0] && start < end {
                self.waiting.push_back((start..end, column.is_violation(row)));
            }
            row += rows.len();
        }
        self.count(settled, length);
    }

    /// Counts what waits before the sample `end`.
    fn count(&mut self, end: u64, length: u64) {
        let read = self.reach.ranges(length);
        while let Some((held, is_certain)) = self.waiting.pop_front_if(|(it, _)| it.end <= end) {
            let overlap = |read: &Range<u64>| {
                held.end.min(read.end).saturating_sub(held.start.max(read.start))
            };
            let total = if is_certain { &mut self.held } else { &mut self.undecided };
            *total += read.iter().map(overlap).sum::<u64>();
        }
    }

    /// Ends a trace of this length, and gives an implication its counts.
    pub(super) fn finish(&mut self, length: u64, implication: &mut Implication) {
        self.count(length, length);
        implication.samples = self.reach.ranges(length).iter().map(|it| it.end - it.start).sum();
        (implication.held, implication.undecided) = (self.held, self.undecided);
        implication.exact = match self.source {
            Source::EachSample(_) => true,
            Source::LastResult(_) => self.held == 0 || implication.samples == 1,
            Source::None => implication.samples == 0,
        };
    }
}

/// It adds in bytes, of which one vector instruction takes many.
fn count_false(verdicts: &[bool]) -> u64 {
    let in_chunk = |chunk: &[bool]| chunk.iter().map(|&ok| u8::from(!ok)).sum::<u8>();
    verdicts.chunks(128).map(|chunk| u64::from(in_chunk(chunk))).sum()
}
