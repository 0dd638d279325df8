//! The oracle on real numbers.

use rhomon_compiler::spec::{Comparison, Expr, ExprId, Formula, FormulaId, Predicate, Spec};

use super::Signed;
use crate::Column;
use crate::polyhedron::Polyhedron;
use crate::real::{defined, norm, to_double};

/// One monitor's robustness and verdict at each of `length` samples.
pub(super) fn monitor(spec: &Spec, index: usize, inputs: &[Vec<f64>], length: usize) -> Column {
    let numbers = numbers(spec, inputs, length);
    let predicate = |id: FormulaId| match &spec[id].formula {
        Formula::Predicate(predicate) => test(predicate, inputs, &numbers, length),
        _ => unreachable!("only predicates are asked for"),
    };
    let (robustness, ok) = super::evaluate(spec, index, length, predicate);
    // Adding 0 turns −0 into 0.
    Column { robustness: robustness.iter().map(|r| r + 0.0).collect(), ok, ..Column::default() }
}

impl Signed for f64 {
    const INFINITY: Self = f64::INFINITY;
    const NEG_INFINITY: Self = f64::NEG_INFINITY;
}

/// Every expression at every sample.
fn numbers(spec: &Spec, inputs: &[Vec<f64>], length: usize) -> Vec<Vec<f64>> {
    let mut numbers: Vec<Vec<f64>> = Vec::new();
    for term in &spec.exprs {
        let value = |i: usize| {
            let of = |id: &ExprId| numbers[id.0][i];
            defined(match &term.expr {
                Expr::Const(constant) => to_double(constant),
                Expr::Input(input) => inputs[input.0][i],
                Expr::Neg(a) => -of(a),
                Expr::Add(a, b) => of(a) + of(b),
                Expr::Sub(a, b) => of(a) - of(b),
                Expr::Mul(a, b) => of(a) * of(b),
                Expr::Div(a, divisor) => of(a) / to_double(divisor),
                Expr::Abs(a) => of(a).abs(),
                Expr::Min(a, b) => of(a).min(of(b)),
                Expr::Max(a, b) => of(a).max(of(b)),
                Expr::Sqrt(a) => of(a).max(0.0).sqrt(),
                Expr::Pow(a, power) => of(a).powf(f64::from(*power)),
                Expr::Norm(parts) => norm(parts.iter().map(of)),
                Expr::Prev(a) => numbers[a.0][i.saturating_sub(1)],
            })
        };
        numbers.push((0..length).map(value).collect());
    }
    numbers
}

/// A predicate's robustness and verdict at every sample.
fn test(
    predicate: &Predicate,
    inputs: &[Vec<f64>],
    numbers: &[Vec<f64>],
    length: usize,
) -> Vec<(f64, bool)> {
    let samples = 0..length;
    let at = |id: &ExprId, i: usize| numbers[id.0][i];
    match predicate {
        Predicate::Flag(input) => {
            let flags = samples.map(|i| inputs[input.0][i] != 0.0);
            flags.map(|set| (if set { f64::INFINITY } else { f64::NEG_INFINITY }, set)).collect()
        }
        Predicate::Compare(a, comparison, b) => {
            samples.map(|i| compare(at(a, i), *comparison, at(b, i))).collect()
        }
        Predicate::Within { value, low, high } => {
            let within = |e: f64, a, b| (defined(e - a).min(defined(b - e)), a <= e && e <= b);
            samples.map(|i| within(at(value, i), at(low, i), at(high, i))).collect()
        }
        Predicate::Inside(faces) => {
            let set = Polyhedron::new(faces);
            samples.map(|i| set.distance(|id| at(&id, i))).collect()
        }
    }
}

fn compare(a: f64, comparison: Comparison, b: f64) -> (f64, bool) {
    let difference = defined(a - b);
    match comparison {
        Comparison::Greater => (difference, a > b),
        Comparison::GreaterOrEqual => (difference, a >= b),
        Comparison::Less => (-difference, a < b),
        Comparison::LessOrEqual => (-difference, a <= b),
        Comparison::Equal => (-difference.abs(), a == b),
        Comparison::NotEqual => (difference.abs(), a != b),
    }
}
