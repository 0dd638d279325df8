//! Real numbers that remember where they came from.
//!
//! Every operator only picks among its operands' values and negates them, so a result is always
//! one predicate's value at one sample. Carrying that origin along finds it, in any mode.

use std::ops::Range;

use rhomon_compiler::spec::{FormulaId, Spec};

use super::feed::Numbers;
use super::real::{Real, robustness};
use super::recipe::{Quantity, Recipes};
use super::total::{ExactSum, Total};
use super::value::Value;
use super::{Column, Witness};

#[derive(Clone, Copy)]
pub(crate) struct Traced {
    key: i64,
    origin: Witness,
}

impl Traced {
    /// Constants and empty windows lie beyond every predicate, so a `bool` signal outranks them.
    const fn without_origin(key: i64) -> Self {
        Self { key, origin: Witness { predicate: FormulaId(0), sample: 0 } }
    }

    fn witness(self) -> Option<Witness> {
        (self.key != i64::TOP && self.key != i64::BOTTOM).then_some(self.origin)
    }
}

impl Value for Traced {
    const TOP: Self = Self::without_origin(i64::TOP);
    const BOTTOM: Self = Self::without_origin(i64::BOTTOM);

    fn not(self) -> Self {
        Self { key: !self.key, ..self }
    }

    fn or(self, other: Self) -> Self {
        if other.key > self.key { other } else { self }
    }

    fn and(self, other: Self) -> Self {
        if other.key < self.key { other } else { self }
    }
}

impl Total<Traced> for ExactSum {
    fn zero() -> Traced {
        Traced::without_origin(Self::zero())
    }

    fn add(&mut self, number: Traced, times: i64) {
        self.add(number.key, times);
    }

    fn divided_by(&self, divisor: u64) -> Traced {
        Traced::without_origin(self.divided_by(divisor))
    }
}

/// [`Real`], with origins.
pub(crate) struct Witnessed {
    real: Real,
    predicates: Vec<Vec<Traced>>,
    numbers: Vec<Vec<Traced>>,
}

impl Witnessed {
    pub(crate) fn new(spec: &Spec) -> Self {
        Self {
            real: Real::new(spec),
            predicates: vec![Vec::new(); spec.formulas.len()],
            numbers: vec![Vec::new(); spec.exprs.len()],
        }
    }
}

/// Extends `out` with keys from the sample `first` on. Only a predicate is an origin.
fn trace(quantity: Quantity, first: u64, keys: &[i64], out: &mut Vec<Traced>) {
    out.extend(keys.iter().zip(first..).map(|(&key, sample)| match quantity {
        Quantity::Predicate(predicate) => Traced { key, origin: Witness { predicate, sample } },
        Quantity::Number(_) => Traced::without_origin(key),
    }));
}

impl Numbers for Witnessed {
    type Input = f64;
    type Value = Traced;
    type Total = ExactSum;

    fn recipes(&self) -> &Recipes {
        self.real.recipes()
    }

    fn pick<'a>(values: &'a [Vec<f64>], _: &'a [Vec<i128>]) -> &'a [Vec<f64>] {
        values
    }

    fn evaluate(&mut self, inputs: &[Vec<f64>], samples: Range<u64>) {
        self.real.evaluate(inputs, samples.clone());
        let predicates =
            (0..).map(|id| Quantity::Predicate(FormulaId(id))).zip(&mut self.predicates);
        for (quantity, values) in
            predicates.chain((0..).map(Quantity::Number).zip(&mut self.numbers))
        {
            values.clear();
            trace(quantity, samples.start, self.real.fed(quantity), values);
        }
    }

    fn fed(&self, quantity: Quantity) -> &[Traced] {
        match quantity {
            Quantity::Predicate(id) => &self.predicates[id.0],
            Quantity::Number(id) => &self.numbers[id],
        }
    }

    fn apply(
        &mut self,
        quantity: Quantity,
        first: u64,
        operands: &[Vec<Traced>],
        out: &mut Vec<Traced>,
    ) {
        let keys = |column: &Vec<Traced>| column.iter().map(|value| value.key).collect();
        let (operands, mut results) = (Vec::from_iter(operands.iter().map(keys)), Vec::new());
        self.real.apply(quantity, first, &operands, &mut results);
        trace(quantity, first, &results, out);
    }

    fn holds(value: Traced) -> bool {
        Real::holds(value.key)
    }

    fn report(&self, _: usize, values: &[Traced], column: &mut Column) {
        column.robustness.extend(values.iter().map(|value| robustness(value.key)));
        column.ok.extend(values.iter().map(|&value| Self::holds(value)));
        column.witnesses.extend(values.iter().map(|value| value.witness()));
    }
}
