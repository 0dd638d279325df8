//! Holds a plan to its bound on a whole trace, against the definitions of the operators.

use fastrand::Rng;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::bounds::{any_code, any_value};
use super::{Comparison, Expr, ExprId, Planned, Predicate, Rational, Robustness, Spec};
use crate::fixed::number::{floor, root_bounds, scaled};
use crate::fixed::{Format, elementary, ports};
use crate::spec::{Aggregate, FormulaId, Function, InputKind, Operator};

/// Each sample holds every input's value.
pub(super) type Trace = Vec<Vec<Rational>>;

impl Planned {
    pub(super) fn bound(&self) -> f64 {
        self.plan.monitors[0].error_bound
    }

    pub(super) fn any_trace(&self, rng: &mut Rng, length: usize) -> Trace {
        let inputs = || self.spec.inputs.iter().zip(&self.plan.inputs);
        (0..length).map(|_| inputs().map(|(i, &port)| any_value(rng, i, port)).collect()).collect()
    }

    pub(super) fn any_codes(&self, rng: &mut Rng, length: usize) -> Vec<Vec<i128>> {
        // Small codes too, which a normaliser shifts furthest.
        let mut code = |&port: &Format| {
            any_code(rng, port) >> if rng.bool() { 0 } else { rng.u32(..port.width) }
        };
        (0..length).map(|_| self.plan.inputs.iter().map(&mut code).collect()).collect()
    }

    /// The largest error of the first monitor, which is `e > c`. It must be within the bound.
    pub(super) fn worst_error(&self, trace: &Trace) -> f64 {
        self.worst_error_from(trace, trace, self.bound())
    }

    /// The same where the hardware has `given` in place of the true trace. Conditions have the
    /// hardware's verdicts.
    pub(super) fn worst_error_from(&self, given: &Trace, truth: &Trace, bound: f64) -> f64 {
        let columns = self.columns(&self.codes(given));
        let holds = |id: FormulaId, sample: usize| match self.plan.predicates[id.0] {
            Some(Robustness::Flag(node)) => !columns[node.0][sample].is_zero(),
            Some(Robustness::Margin(node)) => !columns[node.0][sample].is_negative(),
            None => panic!("a condition must be a predicate"),
        };
        let values = values(&self.spec, truth, holds);
        let (&Predicate::Compare(a, Comparison::Greater, b), node) = self.predicate() else {
            panic!("{} is not of the form `e > c`", self.text)
        };
        let error = |(sample, code): (usize, &BigInt)| {
            let computed = self.plan[node].format.value(code + u8::from(code.is_negative()));
            let wanted = &values[a.0][sample] - &values[b.0][sample];
            let error = (computed - wanted).abs().to_f64().unwrap();
            let at = || truth[sample].iter().map(|v| v.to_f64().unwrap()).collect::<Vec<_>>();
            assert!(error <= bound * (1.0 + 1e-12), "{}\n{:?}: {error} > {bound}", self.text, at());
            error
        };
        columns[node.0].iter().enumerate().map(error).fold(0.0, f64::max)
    }

    pub(super) fn codes(&self, trace: &Trace) -> Vec<Vec<i128>> {
        let codes = |sample: &Vec<Rational>| {
            sample.iter().zip(&self.plan.inputs).map(|(v, port)| port.quantise(v).code).collect()
        };
        trace.iter().map(codes).collect()
    }

    /// Every combination of the ports' codes.
    pub(super) fn every_code(&self) -> Vec<Vec<i128>> {
        combinations(self.plan.inputs.iter().map(|port| port.codes().collect()))
    }

    /// Every combination of values within the ranges. A `float` takes the two furthest from each
    /// code.
    pub(super) fn every_value(&self) -> Trace {
        combinations(self.spec.inputs.iter().zip(&self.plan.inputs).map(|(input, &port)| {
            let (low, high) = input.range.clone().unwrap_or_else(|| ports::extent(input, port));
            let away = port.value(511) / BigInt::from(1024);
            let near = |code| match input.kind {
                InputKind::Float => vec![port.value(code) - &away, port.value(code) + &away],
                _ => vec![port.value(code)],
            };
            let codes = port.quantise(&low).code..=port.quantise(&high).code;
            codes.flat_map(near).map(|value| value.clamp(low.clone(), high.clone())).collect()
        }))
    }
}

fn combinations<T: Clone>(choices: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    choices.fold(vec![Vec::new()], |rows, choices| {
        let longer = |row: &Vec<T>| {
            Vec::from_iter(
                choices.iter().map(|last| [&row[..], std::slice::from_ref(last)].concat()),
            )
        };
        rows.iter().flat_map(longer).collect()
    })
}

/// Every expression at every sample.
pub(super) fn values(
    spec: &Spec,
    trace: &Trace,
    holds: impl Fn(FormulaId, usize) -> bool,
) -> Trace {
    let mut columns: Trace = Vec::new();
    for term in &spec.exprs {
        let operands = term.expr.operands();
        let at = |sample: usize| {
            let held = |id: &ExprId, n: i64| {
                &columns[id.0][(sample as i64 + n).clamp(0, trace.len() as i64 - 1) as usize]
            };
            let now: Vec<_> = operands.iter().map(|id| held(id, 0)).collect();
            match (term.operator(), &term.expr) {
                (Some(&Operator::Function(f)), _) => function(f, &now),
                (Some(&Operator::If(id)), _) => now[usize::from(!holds(id, sample))].clone(),
                (Some(&Operator::Offset(n)), _) => held(&operands[0], n).clone(),
                (Some(&Operator::Window(aggregate, interval)), _) => {
                    let ago = interval.low as i64..=interval.high.unwrap() as i64;
                    let all = ago.clone().map(|n| held(&operands[0], -n));
                    match aggregate {
                        Aggregate::Sum => {
                            all.zip(ago).filter(|v| v.1 <= sample as i64).map(|v| v.0).sum()
                        }
                        Aggregate::Mean => all.sum::<Rational>() / BigInt::from(ago.count()),
                        Aggregate::Min => all.min().unwrap().clone(),
                        Aggregate::Max => all.max().unwrap().clone(),
                    }
                }
                (None, Expr::Const(number)) => number.clone(),
                (None, Expr::Input(input)) => trace[sample][input.0].clone(),
                (None, Expr::Prev(a)) => held(a, -1).clone(),
                (None, Expr::Neg(_)) => -now[0],
                (None, Expr::Add(..)) => now[0] + now[1],
                (None, Expr::Sub(..)) => now[0] - now[1],
                (None, Expr::Mul(..)) => now[0] * now[1],
                (None, Expr::Div(_, divisor)) => now[0] / divisor,
                (None, Expr::Abs(_)) => now[0].abs(),
                (None, Expr::Min(..)) => now[0].min(now[1]).clone(),
                (None, Expr::Max(..)) => now[0].max(now[1]).clone(),
                (None, Expr::Sqrt(_)) => root_bounds(now[0]).0,
                (None, Expr::Pow(_, exponent)) => now[0].pow(*exponent as i32),
                (None, Expr::Norm(_)) => root_bounds(&now.iter().map(|x| x.pow(2)).sum()).0,
            }
        };
        let column = (0..trace.len()).map(at).collect();
        columns.push(column);
    }
    columns
}

/// Right to 80 bits, which `functions` checks against known digits.
fn function(function: Function, a: &[&Rational]) -> Rational {
    let remainder = |a: BigInt, k: BigInt| Rational::from((a % &k + &k) % k);
    match function {
        Function::Divide => a[0] / a[1],
        Function::Exp => elementary::exp(a[0]).value,
        Function::Ln => elementary::ln(a[0]).value,
        Function::Sin => elementary::sin(a[0]).value,
        Function::Cos => elementary::cos(a[0]).value,
        Function::Atan => elementary::atan(a[0]).value,
        Function::Atan2 => elementary::atan2(a[0], a[1]).value,
        Function::Remainder(k) => remainder(floor(a[0]), k.into()),
        Function::Bits { high, low } => {
            remainder(floor(&scaled(a[0], -i64::from(low))), BigInt::from(2) << (high - low))
        }
    }
}
