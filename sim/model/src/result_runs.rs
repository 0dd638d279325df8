//! From each monitor's runs of equal results to rows for all monitors.

use ethnum::I256;

use super::runs::{Run, Runs};
use super::{Column, Results};

/// Results in one batch of rows, which bounds its memory.
const BATCH_RESULTS: usize = 1 << 14;

/// Each monitor's runs of equal results, kept until the other monitors have caught up.
#[derive(Clone, Debug)]
pub struct ResultRuns {
    monitors: Vec<Runs<Outcome>>,
    /// The first sample that has not been taken.
    taken: u64,
}

/// One row of a [`Column`], without its witness.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Outcome {
    /// As bits, so that lost results are equal.
    robustness: u64,
    code: Option<I256>,
    ok: bool,
    partial: bool,
    pub(crate) best_case_ok: Option<bool>,
}

impl ResultRuns {
    /// No results yet, of this many monitors.
    pub fn new(monitors: usize) -> Self {
        Self { monitors: vec![Runs::starting_at(0); monitors], taken: 0 }
    }

    /// Adds a monitor's next results, with a length for each row. Runs may be cut anywhere.
    pub fn extend(
        &mut self,
        monitor: usize,
        column: &Column,
        lengths: impl IntoIterator<Item = u64>,
    ) {
        let runs = &mut self.monitors[monitor];
        for (row, length) in lengths.into_iter().enumerate() {
            runs.push(runs.end() + length, Outcome::of(column, row));
        }
    }

    /// How many results a monitor has given.
    pub fn end(&self, monitor: usize) -> u64 {
        self.monitors[monitor].end()
    }

    /// For how many samples every monitor has given its result.
    pub fn complete(&self) -> u64 {
        self.monitors.iter().map(Runs::end).min().unwrap_or(0)
    }

    /// Drops a monitor's results before a sample, and gives the verdict of the run there.
    pub(crate) fn skip_to(&mut self, monitor: usize, sample: u64) -> Run<bool> {
        self.monitors[monitor].forget_before(sample);
        let run = self.monitors[monitor].seek(&mut 0, sample);
        Run { end: run.end, value: run.value.ok }
    }

    /// Removes a batch of the complete results before the sample `end`. A new row starts wherever
    /// a monitor's result changes. Call it until it gives no rows.
    pub fn take(&mut self, end: u64) -> Results {
        let [results] = Self::take_together([self], end, []);
        results
    }

    /// As [`Self::take`], for several sources of one trace's results, which are always taken
    /// together. All get the same rows. A new row also starts at each of the rising samples `cuts`.
    pub fn take_together<const N: usize>(
        mut sources: [&mut Self; N],
        end: u64,
        cuts: impl IntoIterator<Item = u64>,
    ) -> [Results; N] {
        let end = sources.iter().map(|source| source.complete()).fold(end, u64::min);
        let first = sources.first().map_or(end, |source| source.taken);
        let columns: usize = sources.iter().map(|source| source.monitors.len()).sum();
        let (mut cuts, mut rows, mut start) = (cuts.into_iter().peekable(), Vec::new(), first);
        let mut batches = sources
            .each_ref()
            .map(|source| Results::new(first, vec![Column::default(); source.monitors.len()]));
        while start < end && rows.len() * columns < BATCH_RESULTS {
            while cuts.next_if(|&cut| cut <= start).is_some() {}
            let mut next = cuts.peek().map_or(end, |&cut| cut.min(end));
            for (source, batch) in sources.iter_mut().zip(&mut batches) {
                for (runs, column) in source.monitors.iter_mut().zip(&mut batch.monitors) {
                    runs.forget_before(start);
                    let run = runs.seek(&mut 0, start);
                    run.value.add_to(column);
                    next = next.min(run.end);
                }
            }
            rows.push(start..next);
            start = next;
        }
        sources.iter_mut().for_each(|source| source.taken = start);
        batches.iter_mut().for_each(|batch| batch.runs.clone_from(&rows));
        batches
    }
}

impl Outcome {
    pub(crate) fn of(column: &Column, row: usize) -> Self {
        Self {
            robustness: column.robustness[row].to_bits(),
            code: column.codes.get(row).copied(),
            ok: column.ok[row],
            partial: column.partial[row],
            best_case_ok: column.best_case(row),
        }
    }

    pub(crate) fn add_to(self, column: &mut Column) {
        column.robustness.push(f64::from_bits(self.robustness));
        column.codes.extend(self.code);
        column.ok.push(self.ok);
        column.partial.push(self.partial);
        column.best_case_ok.extend(self.best_case_ok);
    }
}
