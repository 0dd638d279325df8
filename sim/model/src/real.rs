//! Predicates on real numbers, in double precision.
//!
//! A robustness and its verdict become one ordered integer: the bits of the magnitude, which
//! order as the magnitudes do, inverted where the verdict is false.

use std::ops::Range;

use num_traits::ToPrimitive;
use rhomon_compiler::Rational;
use rhomon_compiler::spec::{Comparison, Expr, ExprId, Formula, FormulaId, Predicate, Spec};

use super::Column;
use super::feed::Numbers;
use super::polyhedron::Polyhedron;

/// Evaluates a specification's arithmetic, a column at a time.
pub(crate) struct Real {
    /// Each expression, with its constant or divisor as a double.
    exprs: Vec<(Expr, f64)>,
    /// Each predicate, with the set that `inside` measures against.
    predicates: Vec<(FormulaId, Predicate, Option<Polyhedron>)>,
    columns: Vec<Vec<f64>>,
    keys: Vec<Vec<i64>>,
}

impl Real {
    pub(crate) fn new(spec: &Spec) -> Self {
        let exprs = spec.exprs.iter().map(|term| match &term.expr {
            Expr::Const(number) | Expr::Div(_, number) => (term.expr.clone(), to_double(number)),
            other => (other.clone(), 0.0),
        });
        let predicates = spec.formulas.iter().enumerate().filter_map(|(id, subformula)| {
            let Formula::Predicate(predicate) = &subformula.formula else { return None };
            let set = match predicate {
                Predicate::Inside(faces) => Some(Polyhedron::new(faces)),
                _ => None,
            };
            Some((FormulaId(id), predicate.clone(), set))
        });
        Self {
            exprs: exprs.collect(),
            predicates: predicates.collect(),
            columns: vec![Vec::new(); spec.exprs.len()],
            keys: vec![Vec::new(); spec.formulas.len()],
        }
    }

    fn evaluate_exprs(&mut self, inputs: &[Vec<f64>], rows: usize) {
        for (index, (expr, constant)) in self.exprs.iter().enumerate() {
            let (done, [out, ..]) = self.columns.split_at_mut(index) else { unreachable!() };
            let column = |id: &ExprId| done[id.0].iter().copied();
            let pairs = |a, b| column(a).zip(column(b));
            out.clear();
            match expr {
                Expr::Const(_) => out.resize(rows, *constant),
                Expr::Input(input) => out.extend(&inputs[input.0]),
                Expr::Neg(a) => out.extend(column(a).map(|a| -a)),
                Expr::Add(a, b) => out.extend(pairs(a, b).map(|(a, b)| defined(a + b))),
                Expr::Sub(a, b) => out.extend(pairs(a, b).map(|(a, b)| defined(a - b))),
                Expr::Mul(a, b) => out.extend(pairs(a, b).map(|(a, b)| defined(a * b))),
                Expr::Div(a, _) => out.extend(column(a).map(|a| defined(a / constant))),
                Expr::Abs(a) => out.extend(column(a).map(f64::abs)),
                Expr::Min(a, b) => out.extend(pairs(a, b).map(|(a, b)| a.min(b))),
                Expr::Max(a, b) => out.extend(pairs(a, b).map(|(a, b)| a.max(b))),
                Expr::Sqrt(a) => out.extend(column(a).map(|a| a.max(0.0).sqrt())),
                Expr::Pow(a, power) => out.extend(column(a).map(|a| a.powf(f64::from(*power)))),
                Expr::Norm(parts) => {
                    out.extend((0..rows).map(|row| norm(parts.iter().map(|a| done[a.0][row]))));
                }
                Expr::Prev(a) => out.extend(column(a).take(1).chain(column(a)).take(rows)),
            }
        }
    }
}

impl Numbers for Real {
    type Input = f64;
    type Value = i64;

    fn pick<'a>(values: &'a [Vec<f64>], _: &'a [Vec<i128>]) -> &'a [Vec<f64>] {
        values
    }

    fn evaluate(&mut self, inputs: &[Vec<f64>], samples: Range<u64>) {
        let rows = (samples.end - samples.start) as usize;
        self.evaluate_exprs(inputs, rows);
        let column = |id: &ExprId| self.columns[id.0].iter().copied();
        for (id, predicate, set) in &self.predicates {
            let out = &mut self.keys[id.0];
            out.clear();
            match predicate {
                Predicate::Flag(input) => {
                    out.extend(inputs[input.0].iter().map(|&flag| key(f64::INFINITY, flag != 0.0)));
                }
                Predicate::Compare(a, comparison, b) => {
                    compare(column(a).zip(column(b)), *comparison, out);
                }
                Predicate::Within { value, low, high } => {
                    let rows = column(value).zip(column(low).zip(column(high)));
                    out.extend(rows.map(|(value, (low, high))| {
                        key(value - low, value >= low).min(key(high - value, value <= high))
                    }));
                }
                Predicate::Inside(_) => out.extend(set.iter().flat_map(|set| {
                    let columns = &self.columns;
                    (0..rows).map(move |row| {
                        let (distance, inside) = set.distance(|id| columns[id.0][row]);
                        key(distance, inside)
                    })
                })),
            }
        }
    }

    fn predicate(&self, id: FormulaId) -> &[i64] {
        &self.keys[id.0]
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

/// Every comparison's robustness has the magnitude |a − b|. The verdict gives its sign.
fn compare(pairs: impl Iterator<Item = (f64, f64)>, comparison: Comparison, out: &mut Vec<i64>) {
    match comparison {
        Comparison::Less => out.extend(pairs.map(|(a, b)| key(a - b, a < b))),
        Comparison::LessOrEqual => out.extend(pairs.map(|(a, b)| key(a - b, a <= b))),
        Comparison::Greater => out.extend(pairs.map(|(a, b)| key(a - b, a > b))),
        Comparison::GreaterOrEqual => out.extend(pairs.map(|(a, b)| key(a - b, a >= b))),
        Comparison::Equal => out.extend(pairs.map(|(a, b)| key(a - b, a == b))),
        Comparison::NotEqual => out.extend(pairs.map(|(a, b)| key(a - b, a != b))),
    }
}

#[inline]
fn key(distance: f64, holds: bool) -> i64 {
    defined(distance).abs().to_bits() as i64 ^ (i64::from(holds) - 1)
}

/// The robustness in a key. The keys beyond a double's infinities are infinite too.
#[inline]
pub(crate) fn robustness(key: i64) -> f64 {
    let sign = key >> 63;
    let magnitude = (key ^ sign).min(f64::INFINITY.to_bits() as i64);
    // Adding 0 turns −0 into 0.
    f64::from_bits((magnitude | (sign << 63)) as u64) + 0.0
}

/// After an overflow, ∞ − ∞ and ∞ × 0 count as 0.
#[inline]
pub(crate) fn defined(number: f64) -> f64 {
    if number.is_nan() { 0.0 } else { number }
}

/// The Euclidean norm, by the slow way only where the squares leave a double's range.
pub(crate) fn norm(parts: impl Iterator<Item = f64> + Clone) -> f64 {
    let squares: f64 = parts.clone().map(|part| part * part).sum();
    if squares.is_normal() { squares.sqrt() } else { parts.fold(0.0, f64::hypot) }
}

/// The nearest double.
pub(crate) fn to_double(number: &Rational) -> f64 {
    number.to_f64().expect("a ratio with a denominator is a number")
}
