//! Predicates on real numbers, in double precision.
//!
//! A robustness and its verdict become one ordered integer: the bits of the magnitude, which
//! order as the magnitudes do, inverted where the verdict is false. A number is held likewise,
//! inverted where it is negative.

mod columns;

use std::ops::Range;

use num_traits::ToPrimitive;
use rhomon_compiler::Rational;
use rhomon_compiler::spec::{Formula, FormulaId, Predicate, Reading, Spec, Subformula};

use self::columns::{Term, Test};
use super::Column;
use super::feed::Numbers;
use super::polyhedron::Polyhedron;
use super::recipe::{NumberId, Quantity, Recipe, Recipes};
use super::total::{ExactSum, Total};

/// Evaluates a specification's arithmetic, a column at a time.
pub(crate) struct Real {
    recipes: Recipes,
    terms: Vec<Term>,
    /// A test for each formula that is a predicate.
    tests: Vec<Option<Test>>,
    /// The terms that the feed computes, those of them that a node reads, and its predicates.
    fed_terms: Vec<NumberId>,
    read_terms: Vec<NumberId>,
    fed_predicates: Vec<FormulaId>,
    /// Each term's values in the latest calculation.
    columns: Vec<Vec<f64>>,
    term_keys: Vec<Vec<i64>>,
    predicate_keys: Vec<Vec<i64>>,
}

impl Real {
    pub(crate) fn new(spec: &Spec) -> Self {
        let tests: Vec<_> = spec.formulas.iter().map(Test::new).collect();
        let recipes = Recipes::of_spec(spec);
        let predicates = (0..tests.len()).filter(|&id| tests[id].is_some()).map(FormulaId);
        let is_fed = |&id: &NumberId| recipes.numbers[id].is_fed();
        let in_graph = recipes.numbers_under(predicates.clone(), |_| false);
        Self {
            terms: spec.exprs.iter().map(Term::new).collect(),
            fed_terms: (0..spec.exprs.len()).filter(is_fed).collect(),
            read_terms: in_graph.into_iter().filter(is_fed).collect(),
            fed_predicates: predicates.filter(|id| recipes.predicates[id.0].is_fed()).collect(),
            columns: vec![Vec::new(); spec.exprs.len()],
            term_keys: vec![Vec::new(); spec.exprs.len()],
            predicate_keys: vec![Vec::new(); spec.formulas.len()],
            recipes,
            tests,
        }
    }
}

impl Total<i64> for ExactSum {
    fn zero() -> i64 {
        number_key(0.0)
    }

    fn add(&mut self, key: i64, times: i64) {
        self.add_times(robustness(key), times);
    }

    fn divided_by(&self, divisor: u64) -> i64 {
        number_key(self.quotient(divisor))
    }
}

impl Numbers for Real {
    type Input = f64;
    type Value = i64;
    type Total = ExactSum;

    fn recipes(&self) -> &Recipes {
        &self.recipes
    }

    fn pick<'a>(values: &'a [Vec<f64>], _: &'a [Vec<i128>]) -> &'a [Vec<f64>] {
        values
    }

    fn evaluate(&mut self, inputs: &[Vec<f64>], samples: Range<u64>) {
        let rows = (samples.end - samples.start) as usize;
        for &id in &self.fed_terms {
            self.terms[id].compute(&mut self.columns, id, inputs, rows);
        }
        for &id in &self.read_terms {
            self.term_keys[id].clear();
            self.term_keys[id].extend(self.columns[id].iter().copied().map(number_key));
        }
        for id in &self.fed_predicates {
            let out = &mut self.predicate_keys[id.0];
            out.clear();
            self.tests[id.0].iter().for_each(|test| test.compute(&self.columns, inputs, rows, out));
        }
    }

    fn fed(&self, quantity: Quantity) -> &[i64] {
        match quantity {
            Quantity::Predicate(id) => &self.predicate_keys[id.0],
            Quantity::Number(id) => &self.term_keys[id],
        }
    }

    fn apply(&mut self, quantity: Quantity, _: u64, operands: &[Vec<i64>], out: &mut Vec<i64>) {
        let (recipe, rows) = (self.recipes.of(quantity), operands[0].len());
        if let (Recipe::Apply(_, Some(_)), [then, otherwise, condition]) = (recipe, operands) {
            let chosen = |row| if Self::holds(condition[row]) { then } else { otherwise };
            return out.extend((0..rows).map(|row| chosen(row)[row]));
        }
        for (&id, keys) in recipe.numbers().iter().zip(operands) {
            self.columns[id].clear();
            self.columns[id].extend(keys.iter().copied().map(robustness));
        }
        match quantity {
            Quantity::Predicate(id) => {
                self.tests[id.0]
                    .iter()
                    .for_each(|test| test.compute(&self.columns, &[], rows, out));
            }
            Quantity::Number(id) => {
                self.terms[id].compute(&mut self.columns, id, &[], rows);
                out.extend(self.columns[id].iter().copied().map(number_key));
            }
        }
    }

    #[inline]
    fn holds(key: i64) -> bool {
        key >= 0
    }

    fn report(&self, _: usize, keys: &[i64], column: &mut Column) {
        column.robustness.extend(keys.iter().map(|&key| robustness(key)));
        column.ok.extend(keys.iter().map(|&key| Self::holds(key)));
    }
}

#[inline]
fn key(distance: f64, holds: bool) -> i64 {
    defined(distance).abs().to_bits() as i64 ^ (i64::from(holds) - 1)
}

#[inline]
fn number_key(number: f64) -> i64 {
    key(number, number >= 0.0)
}

/// The robustness or the number in a key. The keys beyond a double's infinities are infinite too.
#[inline]
pub(crate) fn robustness(key: i64) -> f64 {
    let sign = key >> 63;
    // Those keys are NaN as doubles. Vector instructions compare doubles, and not always integers.
    let magnitude = f64::from_bits((key ^ sign) as u64);
    let magnitude = if magnitude < f64::INFINITY { magnitude } else { f64::INFINITY };
    // Adding 0 turns −0 into 0.
    f64::from_bits(magnitude.to_bits() | (sign << 63) as u64) + 0.0
}

/// What has no value counts as 0: ∞ − ∞, ∞ × 0, 0 / 0 or the sine of ∞.
#[inline]
pub(crate) fn defined(number: f64) -> f64 {
    if number.is_nan() { 0.0 } else { number }
}

/// The Euclidean norm, by the slow way only where the squares leave a double's range.
pub(crate) fn norm(parts: impl Iterator<Item = f64> + Clone) -> f64 {
    let squares: f64 = parts.clone().map(|part| part * part).sum();
    if squares.is_normal() { squares.sqrt() } else { parts.fold(0.0, f64::hypot) }
}

/// The set of an `inside` or `inside_exact`.
pub(crate) fn set_of(subformula: &Subformula) -> Option<Polyhedron> {
    let Formula::Predicate(Predicate::Inside(faces)) = &subformula.formula else { return None };
    let is_exact = subformula.reading() == Reading::ExactDistance;
    Some(if is_exact { Polyhedron::exact(faces) } else { Polyhedron::new(faces) })
}

/// The nearest double.
pub(crate) fn to_double(number: &Rational) -> f64 {
    number.to_f64().expect("a ratio with a denominator is a number")
}
