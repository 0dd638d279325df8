//! Consecutive samples, stored by column.

use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;

use super::Time;
use super::grid::Grid;
use super::port::Level;
use super::quantizer::Quantizer;

/// Consecutive samples, with one column for each of [`Spec::inputs`].
///
/// A parameter's column holds its default, an unused signal's holds 0, and a `bool` is 0 or 1.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    /// The index of the first sample in the whole trace.
    pub first: u64,
    /// The time of each sample.
    pub times: Vec<Time>,
    /// `values[input][sample]`, as real numbers.
    pub values: Vec<Vec<f64>>,
    /// `codes[input][sample]`, as the ports carry them. Empty unless port formats were given.
    pub codes: Vec<Vec<i128>>,
}

impl Block {
    /// A trace of `length` samples from memory, with `columns[input][sample]`.
    ///
    /// A column that is empty or missing holds the parameter's default, or 0. With `formats`,
    /// codes are rounded to nearest, ties to even, and saturate.
    ///
    /// # Panics
    /// If a column is neither empty nor `length` long.
    pub fn from_values(
        spec: &Spec,
        formats: Option<&[Format]>,
        length: usize,
        mut columns: Vec<Vec<f64>>,
    ) -> Self {
        columns.resize(spec.inputs.len(), Vec::new());
        let mut codes = Vec::new();
        for (index, (column, input)) in columns.iter_mut().zip(&spec.inputs).enumerate() {
            let quantizer = formats.map(|formats| Quantizer::new(formats[index]));
            if column.is_empty() {
                let idle = Level::idle(input, quantizer);
                column.resize(length, idle.value);
                codes.extend(quantizer.map(|_| vec![idle.code; length]));
            } else {
                assert_eq!(column.len(), length, "the samples of `{}`", input.name);
                codes.extend(quantizer.map(|quantizer| {
                    column.iter().map(|&value| quantizer.nearest(value)).collect()
                }));
            }
        }
        let period = spec.period.as_ref().and_then(|period| Grid::new(period).ok());
        let mut grid = period.unwrap_or_else(Grid::of_indices);
        let times = (0..length).map(|_| grid.take()).collect();
        Self { first: 0, times, values: columns, codes }
    }

    /// The number of samples.
    pub fn len(&self) -> usize {
        self.times.len()
    }

    /// Whether there is no sample.
    pub fn is_empty(&self) -> bool {
        self.times.is_empty()
    }

    /// Adds the samples that follow.
    pub fn append(&mut self, next: &Self) {
        if self.is_empty() {
            return self.clone_from(next);
        }
        self.times.extend_from_slice(&next.times);
        self.values.iter_mut().zip(&next.values).for_each(|(to, from)| to.extend_from_slice(from));
        self.codes.iter_mut().zip(&next.codes).for_each(|(to, from)| to.extend_from_slice(from));
    }

    /// A copy of some of the samples, counted from the start of this block.
    #[must_use]
    pub fn slice(&self, samples: std::ops::Range<usize>) -> Self {
        Self {
            first: self.first + samples.start as u64,
            times: self.times[samples.clone()].to_vec(),
            values: self.values.iter().map(|column| column[samples.clone()].to_vec()).collect(),
            codes: self.codes.iter().map(|column| column[samples.clone()].to_vec()).collect(),
        }
    }
}
