//! One term or predicate on a column of doubles.

use rhomon_compiler::spec::{
    self, Comparison, Expr, ExprId, Formula, Operator, Predicate, Reading, Subformula,
};

use super::{Real, defined, key, norm, set_of, to_double};
use crate::feed::Numbers;
use crate::polyhedron::Polyhedron;

pub(super) struct Term {
    expr: Expr,
    operator: Option<Operator>,
    /// Its constant or divisor.
    constant: f64,
}

pub(super) struct Test {
    predicate: Predicate,
    /// The set that `inside` measures against.
    set: Option<Polyhedron>,
    is_verdict: bool,
}

impl Term {
    pub(super) fn new(term: &spec::Term) -> Self {
        let constant = match &term.expr {
            Expr::Const(number) | Expr::Div(_, number) => to_double(number),
            _ => 0.0,
        };
        Self { expr: term.expr.clone(), operator: term.operator().copied(), constant }
    }

    /// Fills the column at `index`, which is this term's, from the earlier ones.
    #[inline]
    pub(super) fn compute(
        &self,
        columns: &mut [Vec<f64>],
        index: usize,
        inputs: &[Vec<f64>],
        rows: usize,
    ) {
        let (done, [out, ..]) = columns.split_at_mut(index) else { unreachable!() };
        let column = |id: &ExprId| done[id.0].iter().copied();
        let pairs = |a, b| column(a).zip(column(b));
        out.clear();
        if let Some(Operator::Function(function)) = self.operator {
            let (operands, mut arguments) = (self.expr.operands(), Vec::new());
            return out.extend((0..rows).map(|row| {
                arguments.clear();
                arguments.extend(operands.iter().map(|a| done[a.0][row]));
                defined(function.apply(&arguments))
            }));
        }
        match &self.expr {
            Expr::Const(_) => out.resize(rows, self.constant),
            Expr::Input(input) => out.extend(&inputs[input.0]),
            Expr::Neg(a) => out.extend(column(a).map(|a| -a)),
            Expr::Add(a, b) => out.extend(pairs(a, b).map(|(a, b)| defined(a + b))),
            Expr::Sub(a, b) => out.extend(pairs(a, b).map(|(a, b)| defined(a - b))),
            Expr::Mul(a, b) => out.extend(pairs(a, b).map(|(a, b)| defined(a * b))),
            Expr::Div(a, _) => out.extend(column(a).map(|a| defined(a / self.constant))),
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

impl Test {
    /// The test of a formula that is a predicate.
    pub(super) fn new(subformula: &Subformula) -> Option<Self> {
        let Formula::Predicate(predicate) = &subformula.formula else { return None };
        let is_verdict = subformula.reading() == Reading::Verdict;
        Some(Self { predicate: predicate.clone(), set: set_of(subformula), is_verdict })
    }

    /// Extends `out` with the predicate's keys.
    #[inline]
    pub(super) fn compute(
        &self,
        columns: &[Vec<f64>],
        inputs: &[Vec<f64>],
        rows: usize,
        out: &mut Vec<i64>,
    ) {
        let column = |id: &ExprId| columns[id.0].iter().copied();
        let start = out.len();
        match &self.predicate {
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
            Predicate::Inside(_) => out.extend(self.set.iter().flat_map(|set| {
                (0..rows).map(move |row| {
                    let (distance, inside) = set.distance(|id| columns[id.0][row]);
                    key(distance, inside)
                })
            })),
        }
        if self.is_verdict {
            out[start..].iter_mut().for_each(|it| *it = key(f64::INFINITY, Real::holds(*it)));
        }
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
