//! The planner against exact arithmetic.

mod bounds;
mod corners;
mod exact;
mod formats;
mod functions;
mod numbers;
mod operators;
mod random;
mod traces;
mod verdicts;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Node, NodeId, Op, Operator, Plan, Robustness};
use crate::spec::{
    Comparison, Expr, ExprId, Formula, HalfSpace, ParseConfig, Predicate, Spec, parse_number,
};
use crate::{Diagnostic, Options, Rational};

/// A specification and its plan.
struct Planned {
    text: String,
    spec: Spec,
    plan: Plan,
}

impl Planned {
    /// Semicolons may part the statements.
    fn new(text: &str) -> Self {
        Self::with(text, &Options::default()).unwrap_or_else(|error| panic!("{text}: {error}"))
    }

    fn with(text: &str, options: &Options) -> Result<Self, Diagnostic> {
        let parsed = ParseConfig::new().parse(text);
        let (spec, _) = parsed.unwrap_or_else(|error| panic!("{text}: {error}"));
        let plan = Plan::new(&spec, options)?;
        Ok(Self { text: text.to_owned(), spec, plan })
    }

    /// The first monitor, which must be a predicate, and the node of its result.
    fn predicate(&self) -> (&Predicate, NodeId) {
        let id = self.spec.monitors[0].formula;
        let Formula::Predicate(predicate) = &self.spec[id].formula else {
            panic!("{} is no predicate", self.text)
        };
        (predicate, self.plan.predicates[id.0].as_ref().unwrap().node())
    }

    /// The planned robustness and verdict at the last sample. No node may leave its range.
    fn run(&self, samples: &[Vec<i128>]) -> (Rational, bool) {
        let node = self.predicate().1;
        let (code, format) =
            (&self.columns(samples)[node.0][samples.len() - 1], self.plan[node].format);
        assert!(format.signed);
        (format.value(code + u8::from(code.is_negative())), !code.is_negative())
    }

    /// Each node's results over a trace. No node may leave its range.
    fn columns(&self, samples: &[Vec<i128>]) -> Vec<Vec<BigInt>> {
        let mut columns: Vec<Vec<BigInt>> = Vec::new();
        for node @ Node { op, low, high, format, .. } in &self.plan.nodes {
            let at = |sample| {
                let result = match node.operator() {
                    Some(operator) => self.operate(operator, &node.operands(), &columns, sample),
                    None => apply(op, |id| &columns[id.0][sample], &samples[..=sample]),
                };
                assert!((low..=high).contains(&&result), "{}: {node:?} gave {result}", self.text);
                let sign = &result >> (format.width - u32::from(format.signed));
                assert!(sign.is_zero() || format.signed && sign == (-1).into(), "{op:?} wraps");
                result
            };
            let column = (0..samples.len()).map(at).collect();
            columns.push(column);
        }
        columns
    }

    /// The condition of an `if` must be a predicate.
    fn operate(
        &self,
        operator: &Operator,
        operands: &[NodeId],
        columns: &[Vec<BigInt>],
        sample: usize,
    ) -> BigInt {
        let held = |n: i64| {
            let a = &columns[operands[0].0];
            &a[(sample as i64 + n).clamp(0, a.len() as i64 - 1) as usize]
        };
        let ago = |samples: std::ops::Range<u64>| samples.map(|n| held(-(n as i64)));
        match *operator {
            Operator::Table(ref entries) => entries[usize::try_from(held(0)).unwrap()].into(),
            Operator::LowBits(bits) => held(0) - (held(0) >> bits << bits),
            Operator::Verdict(id) => match self.plan.predicates[id.0].as_ref().unwrap() {
                Robustness::Flag(node) => &columns[node.0][sample] - 1,
                Robustness::Margin(node) => {
                    (-i8::from(columns[node.0][sample].is_negative())).into()
                }
            },
            Operator::Offset(n) => held(n).clone(),
            Operator::Sum { skipped, length } => {
                ago(skipped..(skipped + length).min(sample as u64 + 1)).sum()
            }
            Operator::PaddedSum(length) => {
                assert_eq!(columns[operands[1].0][sample], held(0) * length);
                ago(0..length).sum()
            }
            Operator::Max(length) => ago(0..length).max().unwrap().clone(),
        }
    }

    /// Runs the plan on real inputs, and holds it to its error bound. Gives both verdicts.
    fn check(&self, samples: &[Vec<Rational>]) -> (bool, bool) {
        let quantise = |sample: &Vec<Rational>| {
            let codes = sample.iter().zip(&self.plan.inputs).map(|(v, port)| port.quantise(v));
            codes
                .inspect(|code| assert!(!code.saturated, "{}", self.text))
                .map(|q| q.code)
                .collect()
        };
        let (computed, verdict) = self.run(&samples.iter().map(quantise).collect::<Vec<_>>());
        let (truth, true_verdict) = exact::robustness(&self.spec, self.predicate().0, samples);
        let bound = self.plan.monitors[0].error_bound;
        assert!(
            exact::is_within(&computed, &truth, bound),
            "{}\nat {samples:?}: {computed} is not within {bound} of {truth}",
            self.text
        );
        (verdict, true_verdict)
    }
}

fn apply<'a>(op: &Op, of: impl Fn(&NodeId) -> &'a BigInt, samples: &[Vec<i128>]) -> BigInt {
    match op {
        Op::Input { input, back } => {
            samples[(samples.len() - 1).saturating_sub(*back as usize)][input.0].into()
        }
        Op::Const(code) => code.clone(),
        Op::Shift(a, by) => (of(a) << by.max(&0)) >> -by.min(&0),
        Op::Not(a) => -of(a) - 1,
        Op::Add(a, b) => of(a) + of(b),
        Op::Sub(a, b) => of(a) - of(b),
        Op::Mul(a, b) => of(a) * of(b),
        Op::Abs(a) => of(a).abs(),
        Op::Min(a, b) => of(a).min(of(b)).clone(),
        Op::Max(a, b) => of(a).max(of(b)).clone(),
        Op::Sqrt(a) => 2 * of(a).sqrt() + u8::from(&of(a).sqrt().pow(2) < of(a)),
        Op::Nudge { operand: a, down, .. } if of(a).is_negative() => of(a) - u8::from(*down),
        Op::Nudge { operand: a, up, .. } => of(a) + u8::from(*up),
        Op::Select { sign, negative, otherwise } => {
            of(if of(sign).is_negative() { negative } else { otherwise }).clone()
        }
    }
}

fn number(text: &str) -> Rational {
    parse_number(text).unwrap()
}
