//! A model's results, waiting for the hardware's.

use std::ops::Range;

use crate::model::{Column, Results};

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
            self.results = self.rows(self.used..self.results.len());
            self.used = 0;
        }
        self.results.append(later);
    }

    pub(super) fn take(&mut self, count: usize) -> Results {
        self.used += count;
        self.rows(self.used - count..self.used)
    }

    fn rows(&self, rows: Range<usize>) -> Results {
        /// A field that the model does not fill stays empty.
        fn cut<T: Clone>(field: &[T], rows: &Range<usize>) -> Vec<T> {
            field.get(rows.clone()).unwrap_or_default().to_vec()
        }
        let column = |column: &Column| Column {
            robustness: cut(&column.robustness, &rows),
            ok: cut(&column.ok, &rows),
            partial: cut(&column.partial, &rows),
            codes: cut(&column.codes, &rows),
            witnesses: cut(&column.witnesses, &rows),
        };
        Results {
            first: self.results.first + rows.start as u64,
            monitors: self.results.monitors.iter().map(column).collect(),
            subformulas: self.results.subformulas.iter().map(column).collect(),
        }
    }
}
