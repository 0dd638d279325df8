//! The input of one on-line step.

use std::ops::Range;

use rhomon_trace::{Block, Time};

/// A real sample and what its step predicts: row 0 is real, and row k is k samples ahead.
///
/// There is a column for each of `Spec::inputs`, as in a [`Block`]. The models take parameters
/// from row 0 alone, and ignore the rows beyond the horizon.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Forecast {
    /// The number of predicted samples, so one less than the number of rows.
    pub ahead: usize,
    /// The real numbers.
    pub values: Vec<Vec<f64>>,
    /// The port codes, if the trace has them.
    pub codes: Vec<Vec<i128>>,
}

impl Forecast {
    /// One row of a block, with no predictions.
    pub fn of_row(block: &Block, row: usize) -> Self {
        let mut forecast = Self::default();
        forecast.restart(block, row);
        forecast
    }

    /// The real sample alone, with no time or place in a trace.
    pub(crate) fn real_sample(&self) -> Block {
        let (values, codes) = (self.values.clone(), self.codes.clone());
        Block { first: 0, times: vec![Time::default()], values, codes }.slice(0..1)
    }

    /// Becomes [`Self::of_row`] without allocating.
    pub(crate) fn restart(&mut self, block: &Block, row: usize) {
        fn copy<T: Copy>(to: &mut Vec<Vec<T>>, from: &[Vec<T>], row: usize) {
            to.resize(from.len(), Vec::new());
            for (to, from) in to.iter_mut().zip(from) {
                to.clear();
                to.push(from[row]);
            }
        }
        self.ahead = 0;
        copy(&mut self.values, &block.values, row);
        copy(&mut self.codes, &block.codes, row);
    }

    /// Repeats the real sample `ahead` times, for predictions to overwrite.
    pub(crate) fn hold(&mut self, ahead: usize) {
        self.ahead = ahead;
        self.values.iter_mut().for_each(|column| column.resize(1 + ahead, column[0]));
        self.codes.iter_mut().for_each(|column| column.resize(1 + ahead, column[0]));
    }

    /// Predicts that the given inputs will follow some rows of a block, and the others will hold.
    pub fn predict(
        &mut self,
        inputs: impl Iterator<Item = usize>,
        from: &Block,
        rows: Range<usize>,
    ) {
        self.hold(rows.len());
        for input in inputs.filter(|_| !rows.is_empty()) {
            self.values[input][1..].copy_from_slice(&from.values[input][rows.clone()]);
            if let Some(codes) = self.codes.get_mut(input) {
                codes[1..].copy_from_slice(&from.codes[input][rows.clone()]);
            }
        }
    }
}
