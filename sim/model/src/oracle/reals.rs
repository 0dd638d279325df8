//! The oracle on real numbers.

use num_bigint::BigInt;
use num_traits::Float;
use rhomon_compiler::Rational;
use rhomon_compiler::spec::{
    Aggregate, Comparison, Expr, ExprId, Formula, FormulaId, Interval, Operator, Predicate,
    Reading, Spec, Subformula,
};

use super::{Rule, Signed, definition};
use crate::Column;
use crate::real::{defined, norm, set_of, to_double};

/// One monitor's robustness and verdict at each of `length` samples.
pub(super) fn monitor(
    spec: &Spec,
    index: usize,
    rule: Rule,
    inputs: &[Vec<f64>],
    length: usize,
) -> Column {
    let numbers = numbers(spec, inputs, length);
    let predicate = |id: FormulaId| read(&spec[id], inputs, &numbers, length);
    let (robustness, ok) = super::evaluate(spec, index, rule, length, predicate);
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
        if let Some(&operator) = term.operator() {
            let truths = |id| {
                let results = read(&spec[id], inputs, &numbers, length);
                results.into_iter().map(|(_, truth)| truth).collect()
            };
            let verdicts = |condition| definition::evaluate(spec, condition, length, truths);
            let operands: Vec<_> = term.expr.operands().iter().map(|a| &numbers[a.0][..]).collect();
            let values = operate(operator, &operands, verdicts);
            numbers.push(values.into_iter().map(defined).collect());
            continue;
        }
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

/// An operator at every sample, given its operands, and the verdicts of any formula before it.
fn operate(
    operator: Operator,
    operands: &[&[f64]],
    verdicts: impl Fn(FormulaId) -> Vec<bool>,
) -> Vec<f64> {
    let a = operands[0];
    let samples = 0..a.len();
    match operator {
        Operator::Function(function) => {
            let arguments = |i: usize| operands.iter().map(|a| a[i]).collect::<Vec<_>>();
            samples.map(|i| function.apply(&arguments(i))).collect()
        }
        Operator::If(condition) => {
            let holds = verdicts(condition);
            samples.map(|i| if holds[i] { a[i] } else { operands[1][i] }).collect()
        }
        Operator::Offset(by) => {
            samples.map(|i| a[(i as i64 + by).clamp(0, a.len() as i64 - 1) as usize]).collect()
        }
        Operator::Window(aggregate, interval) => {
            samples.map(|i| window(aggregate, interval, &a[..=i])).collect()
        }
        _ => unreachable!("the oracle knows every operator"),
    }
}

/// A window at the last of these samples.
fn window(aggregate: Aggregate, Interval { low, high }: Interval, so_far: &[f64]) -> f64 {
    let before_trace = if aggregate == Aggregate::Sum { 0.0 } else { so_far[0] };
    let ago = |by: u64| so_far.iter().rev().nth(by as usize).copied().unwrap_or(before_trace);
    let values: Vec<_> = (low..=high.expect("a window has both ends")).map(ago).collect();
    match aggregate {
        Aggregate::Sum => quotient(&values, 1),
        Aggregate::Mean => quotient(&values, values.len()),
        Aggregate::Min => values.into_iter().fold(f64::INFINITY, f64::min),
        Aggregate::Max => values.into_iter().fold(f64::NEG_INFINITY, f64::max),
        _ => unreachable!("the oracle knows every window"),
    }
}

/// The double nearest to the exact sum over a divisor.
fn quotient(values: &[f64], divisor: usize) -> f64 {
    if values.iter().any(|value| value.is_infinite()) {
        return values.iter().filter(|value| value.is_infinite()).sum();
    }
    let parts = values.iter().filter(|&&value| value != 0.0).map(|value| value.integer_decode());
    let least = parts.clone().map(|(_, exponent, _)| exponent).fold(0, i16::min);
    let whole = parts
        .map(|(mantissa, exponent, sign)| (BigInt::from(mantissa) * sign) << (exponent - least));
    to_double(&Rational::new_raw(whole.sum(), BigInt::from(divisor) << -least))
}

/// A predicate's robustness and verdict at every sample, as its reading has them.
fn read(
    subformula: &Subformula,
    inputs: &[Vec<f64>],
    numbers: &[Vec<f64>],
    length: usize,
) -> Vec<(f64, bool)> {
    let results = test(subformula, inputs, numbers, length);
    match subformula.reading() {
        Reading::Verdict => results.into_iter().map(|(_, truth)| flag(truth)).collect(),
        _ => results,
    }
}

fn flag(set: bool) -> (f64, bool) {
    (if set { f64::INFINITY } else { f64::NEG_INFINITY }, set)
}

fn test(
    subformula: &Subformula,
    inputs: &[Vec<f64>],
    numbers: &[Vec<f64>],
    length: usize,
) -> Vec<(f64, bool)> {
    let Formula::Predicate(predicate) = &subformula.formula else {
        unreachable!("only predicates are asked for")
    };
    let samples = 0..length;
    let at = |id: &ExprId, i: usize| numbers[id.0][i];
    match predicate {
        Predicate::Flag(input) => samples.map(|i| flag(inputs[input.0][i] != 0.0)).collect(),
        Predicate::Compare(a, comparison, b) => {
            samples.map(|i| compare(at(a, i), *comparison, at(b, i))).collect()
        }
        Predicate::Within { value, low, high } => {
            let within = |e: f64, a, b| (defined(e - a).min(defined(b - e)), a <= e && e <= b);
            samples.map(|i| within(at(value, i), at(low, i), at(high, i))).collect()
        }
        Predicate::Inside(_) => {
            let set = set_of(subformula).expect("an `inside` has a set");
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
