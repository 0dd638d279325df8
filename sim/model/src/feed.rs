//! From samples to the predicates' values, in either arithmetic.

use std::ops::Range;

use rhomon_compiler::spec::Spec;

use super::recipe::{Quantity, Recipes};
use super::total::Total;
use super::value::Value;
use super::{Column, Forecast};
use rhomon_trace::Block;

/// An arithmetic: how predicates get their values, and how values become results.
pub(crate) trait Numbers: Send + 'static {
    /// A signal or parameter at one sample.
    type Input: Copy + Send;
    /// A robustness with its verdict, or a number. Numbers keep their order, and `not` reverses it.
    type Value: Value + Send;
    type Total: Total<Self::Value>;

    fn recipes(&self) -> &Recipes;

    /// Picks the columns that this arithmetic reads.
    fn pick<'a>(values: &'a [Vec<f64>], codes: &'a [Vec<i128>]) -> &'a [Vec<Self::Input>];

    /// Evaluates all that is fed on the given samples, as if no sample came before them.
    fn evaluate(&mut self, inputs: &[Vec<Self::Input>], samples: Range<u64>);

    /// The values from the last evaluation of a fed predicate, or of a fed number that a node reads.
    fn fed(&self, quantity: Quantity) -> &[Self::Value];

    /// Extends `out` by a value for each row of the operands, which start at the sample `first`.
    fn apply(
        &mut self,
        quantity: Quantity,
        first: u64,
        operands: &[Vec<Self::Value>],
        out: &mut Vec<Self::Value>,
    );

    /// A value's verdict.
    fn holds(value: Self::Value) -> bool;

    /// Adds values to the result column with the given index, all but `partial`.
    fn report(&self, index: usize, values: &[Self::Value], column: &mut Column);
}

/// Evaluates the predicates on new samples, remembering as many old ones as `prev` reaches.
pub(crate) struct Feed<N: Numbers> {
    pub(crate) numbers: N,
    /// The inputs that some monitor reads, and whether each is a parameter.
    used: Vec<(usize, bool)>,
    /// How far `prev` in arithmetic reaches.
    reach: usize,
    /// Old samples, then new ones, then predicted ones.
    inputs: Vec<Vec<N::Input>>,
    /// The real samples in `inputs`.
    held: Range<u64>,
    /// How many of them are old.
    old: usize,
}

impl<N: Numbers> Feed<N> {
    pub(crate) fn new(spec: &Spec, numbers: N) -> Self {
        let used = spec.inputs.iter().enumerate().filter(|(_, input)| input.used);
        Self {
            used: used.map(|(index, input)| (index, input.is_param())).collect(),
            reach: numbers.recipes().reach,
            numbers,
            inputs: vec![Vec::new(); spec.inputs.len()],
            held: 0..0,
            old: 0,
        }
    }

    /// Takes these rows of a block as the next real samples.
    pub(crate) fn take_rows(
        &mut self,
        block: &Block,
        rows: impl ExactSizeIterator<Item = usize> + Clone,
    ) {
        self.take_real(N::pick(&block.values, &block.codes), rows);
        self.numbers.evaluate(&self.inputs, self.held.clone());
    }

    /// After this many equal samples, more of them change nothing that is fed.
    pub(crate) fn settling(&self) -> u64 {
        self.reach as u64 + 1
    }

    /// Takes a real sample and `predicted` predictions, and returns how many samples ahead it
    /// evaluated. From there to the horizon nothing that is fed changes, as the last sample repeats.
    pub(crate) fn take_step(
        &mut self,
        forecast: &Forecast,
        predicted: usize,
        horizon: u64,
    ) -> usize {
        let columns = N::pick(&forecast.values, &forecast.codes);
        self.take_real(columns, 0..1);
        let predicted = predicted.min(horizon as usize);
        let ahead = (predicted + self.reach).min(horizon as usize);
        for &(index, is_param) in &self.used {
            let given = if is_param { 0 } else { predicted };
            self.inputs[index].extend(&columns[index][1..=given]);
            self.inputs[index].resize(self.old + 1 + ahead, columns[index][given]);
        }
        self.numbers.evaluate(&self.inputs, self.held.start..self.held.end + ahead as u64);
        ahead
    }

    /// The values of something that is fed, from the first new sample on.
    pub(crate) fn values(&self, quantity: Quantity) -> &[N::Value] {
        &self.numbers.fed(quantity)[self.old..]
    }

    fn take_real(
        &mut self,
        columns: &[Vec<N::Input>],
        rows: impl ExactSizeIterator<Item = usize> + Clone,
    ) {
        let held = (self.held.end - self.held.start) as usize;
        self.old = held.min(self.reach);
        for &(index, _) in &self.used {
            let (input, column) = (&mut self.inputs[index], &columns[index][..]);
            input.copy_within(held - self.old..held, 0);
            input.truncate(self.old);
            input.extend(rows.clone().map(|row| column[row]));
        }
        self.held = self.held.end - self.old as u64..self.held.end + rows.len() as u64;
    }
}
