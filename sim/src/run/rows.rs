//! From results, whose rows may be runs, to the rows that a user gets: every sample, or the changes.

use crate::Result;
use crate::model::{Column, Results};
use crate::trace::Time;

/// Samples that are passed on together, when a run is written out.
const BATCH_SAMPLES: usize = 1024;

/// Passes on a row for every sample of some runs, with its `time`.
pub fn every_sample(
    runs: &Results,
    time: impl Fn(u64) -> Time,
    mut on_rows: impl FnMut(&[Time], &Results) -> Result<()>,
) -> Result<()> {
    let mut samples = (0..runs.len()).flat_map(|row| runs.samples(row).map(move |at| (row, at)));
    loop {
        let batch: Vec<_> = samples.by_ref().take(BATCH_SAMPLES).collect();
        if batch.is_empty() {
            return Ok(());
        }
        pass(runs, batch, &time, &mut on_rows)?;
    }
}

/// Keeps a trace's first and last samples, and those whose results differ from the sample's before.
#[derive(Debug, Default)]
pub struct Changes {
    /// The latest sample's results.
    latest: Option<Results>,
    /// Its time, unless it has been passed on.
    withheld: Option<Time>,
}

impl Changes {
    /// Takes the next results, and passes on the changes among them, each with its `time`.
    pub fn push(
        &mut self,
        results: &Results,
        time: impl Fn(u64) -> Time,
        on_rows: impl FnMut(&[Time], &Results) -> Result<()>,
    ) -> Result<()> {
        let Some(last_row) = results.len().checked_sub(1) else { return Ok(()) };
        let is_change = |&row: &usize| match row.checked_sub(1) {
            Some(before) => differ((results, before), (results, row)),
            None => self.latest.as_ref().is_none_or(|latest| differ((latest, 0), (results, 0))),
        };
        let rows = (0..=last_row).filter(is_change);
        let changes: Vec<_> = rows.map(|row| (row, results.samples(row).start)).collect();
        let last = (last_row, results.samples(last_row).end - 1);
        self.latest = Some(results.at_samples([last]));
        self.withheld = (changes.last() != Some(&last)).then(|| time(last.1));
        if changes.is_empty() { Ok(()) } else { pass(results, changes, time, on_rows) }
    }

    /// Ends the trace, and passes on its last sample if that was no change.
    pub fn finish(self, on_rows: impl FnOnce(&[Time], &Results) -> Result<()>) -> Result<()> {
        self.withheld.zip(self.latest).map_or(Ok(()), |(time, last)| on_rows(&[time], &last))
    }
}

/// Passes on some samples, each of which comes with its row.
fn pass(
    results: &Results,
    samples: Vec<(usize, u64)>,
    time: impl Fn(u64) -> Time,
    on_rows: impl FnOnce(&[Time], &Results) -> Result<()>,
) -> Result<()> {
    let times: Vec<_> = samples.iter().map(|&(_, sample)| time(sample)).collect();
    on_rows(&times, &results.at_samples(samples))
}

/// Whether two rows print differently, apart from their times.
fn differ((a, row_a): (&Results, usize), (b, row_b): (&Results, usize)) -> bool {
    let printed = |column: &Column, row: usize| {
        let robustness = (!column.is_lost(row)).then_some(column.robustness[row]);
        (robustness, column.codes.get(row).copied(), column.ok[row], column.partial[row])
    };
    a.monitors.iter().zip(&b.monitors).any(|(a, b)| printed(a, row_a) != printed(b, row_b))
}
