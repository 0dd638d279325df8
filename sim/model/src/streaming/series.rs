//! A stretch of one node's values.

use std::ops::Range;

/// The values at consecutive samples.
pub(super) struct Series<V> {
    /// The sample of the first value.
    pub(super) first: u64,
    pub(super) values: Vec<V>,
}

impl<V: Copy> Series<V> {
    pub(super) fn new() -> Self {
        Self { first: 0, values: Vec::new() }
    }

    /// The sample after the last value.
    #[inline]
    pub(super) fn end(&self) -> u64 {
        self.first + self.values.len() as u64
    }

    /// The value at a sample. Past the end, the last value repeats.
    #[inline]
    pub(super) fn at(&self, sample: u64) -> V {
        self.values[((sample - self.first) as usize).min(self.values.len() - 1)]
    }

    /// The values at those of the samples that come before the end.
    #[inline]
    pub(super) fn slice(&self, samples: Range<u64>) -> &[V] {
        let index = |sample: u64| ((sample - self.first) as usize).min(self.values.len());
        &self.values[index(samples.start)..index(samples.end)]
    }

    /// Lets go of the values before a sample, once they outnumber those that have to move.
    pub(super) fn forget_before(&mut self, sample: u64) {
        let stale = sample.saturating_sub(self.first) as usize;
        if stale >= (self.values.len() / 2).max(64) {
            self.values.drain(..stale);
            self.first = sample;
        }
    }
}
