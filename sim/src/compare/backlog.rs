//! A model's results, waiting for the hardware's.

use crate::model::Results;

#[derive(Default)]
pub(super) struct Backlog {
    results: Results,
    /// How many rows at the start have been taken.
    used: usize,
}

impl Backlog {
    pub(super) fn len(&self) -> usize {
        self.results.len() - self.used
    }

    pub(super) fn append(&mut self, later: &Results) {
        if self.used > self.len() {
            self.results = self.results.slice(self.used..self.results.len());
            self.used = 0;
        }
        self.results.append(later);
    }

    pub(super) fn take(&mut self, count: usize) -> Results {
        self.used += count;
        self.results.slice(self.used - count..self.used)
    }
}
