//! Real numbers that remember where they came from.
//!
//! Every operator only picks among its operands' values and negates them, so a result is always
//! one predicate's value at one sample. Carrying that origin along finds it, in any mode.

use std::ops::Range;

use rhomon_compiler::spec::{Formula, FormulaId, Spec};

use super::feed::Numbers;
use super::real::{Real, robustness};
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

/// [`Real`], with origins.
pub(crate) struct Witnessed {
    real: Real,
    predicates: Vec<FormulaId>,
    values: Vec<Vec<Traced>>,
}

impl Witnessed {
    pub(crate) fn new(spec: &Spec) -> Self {
        let ids = (0..spec.formulas.len()).map(FormulaId);
        Self {
            real: Real::new(spec),
            predicates: ids
                .filter(|&id| matches!(spec[id].formula, Formula::Predicate(_)))
                .collect(),
            values: vec![Vec::new(); spec.formulas.len()],
        }
    }
}

impl Numbers for Witnessed {
    type Input = f64;
    type Value = Traced;

    fn pick<'a>(values: &'a [Vec<f64>], _: &'a [Vec<i128>]) -> &'a [Vec<f64>] {
        values
    }

    fn evaluate(&mut self, inputs: &[Vec<f64>], samples: Range<u64>) {
        self.real.evaluate(inputs, samples.clone());
        for &predicate in &self.predicates {
            let keys = self.real.predicate(predicate).iter().zip(samples.clone());
            let values = &mut self.values[predicate.0];
            values.clear();
            values.extend(
                keys.map(|(&key, sample)| Traced { key, origin: Witness { predicate, sample } }),
            );
        }
    }

    fn predicate(&self, id: FormulaId) -> &[Traced] {
        &self.values[id.0]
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
