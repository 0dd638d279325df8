//! Values that go on for ever, stored by their changes, so that a long stretch costs nothing.

use super::window::{Fold, Window};

/// The first sample and the value of each run of equal values. The last run has no end.
pub(super) struct Runs<T>(Vec<(u64, T)>);

impl<T: Copy + PartialEq> Runs<T> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn at(&self, sample: u64) -> T {
        self.0[self.index(sample)].1
    }

    /// The runs from a sample on.
    pub(super) fn starting(&self, sample: u64) -> impl Iterator<Item = (u64, T)> {
        self.0[self.index(sample)..].iter().map(move |&(first, value)| (first.max(sample), value))
    }

    /// The runs of both values together, from a sample on.
    pub(super) fn zip(&self, other: &Self, sample: u64) -> impl Iterator<Item = (u64, (T, T))> {
        let changes = self.starting(sample).chain(other.starting(sample)).map(|run| run.0);
        in_order(changes).map(|sample| (sample, (self.at(sample), other.at(sample))))
    }

    /// From `start` on, the fold over the offsets `back` to `forth` around each sample. Folding a
    /// value with itself must change nothing, since each run is one element.
    pub(super) fn slide<F: Fold>(
        &self,
        (back, forth): (i64, i64),
        start: u64,
        element: impl Fn(T) -> F,
    ) -> impl Iterator<Item = (u64, F)> {
        let run =
            move |sample: u64, offset| self.index(sample.saturating_add_signed(offset)) as u64;
        let changes = self.0.iter().flat_map(|&(first, _)| {
            [back, forth].map(|offset| first.saturating_add_signed(-offset).max(start))
        });
        let mut window = Window::new();
        window.restart(run(start, back));
        in_order(changes.chain([start])).map(move |sample| {
            let covered = run(sample, back)..run(sample, forth) + 1;
            (sample, window.cover(covered, |run| element(self.0[run as usize].1)))
        })
    }

    fn index(&self, sample: u64) -> usize {
        self.0.partition_point(|&(first, _)| first <= sample).saturating_sub(1)
    }
}

/// Adds values that each hold from their sample on. The samples must rise.
impl<T: PartialEq> Extend<(u64, T)> for Runs<T> {
    fn extend<I: IntoIterator<Item = (u64, T)>>(&mut self, later: I) {
        for (sample, value) in later {
            if self.0.last().is_none_or(|(_, last)| *last != value) {
                self.0.push((sample, value));
            }
        }
    }
}

fn in_order(samples: impl Iterator<Item = u64>) -> std::vec::IntoIter<u64> {
    let mut samples: Vec<_> = samples.collect();
    samples.sort();
    samples.dedup();
    samples.into_iter()
}
