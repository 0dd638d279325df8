//! The planner against exact arithmetic.

mod bounds;
mod exact;
mod formats;
mod numbers;
mod random;
mod verdicts;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Node, NodeId, Op, Plan};
use crate::spec::{
    Comparison, Expr, ExprId, Formula, HalfSpace, ParseOptions, Predicate, Spec, parse_number,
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
        let parsed = Spec::parse(text, &ParseOptions::default());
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
        let mut results: Vec<BigInt> = Vec::new();
        for Node { op, low, high, format, .. } in &self.plan.nodes {
            let result = apply(op, &results, samples);
            assert!((low..=high).contains(&&result), "{}: {op:?} gave {result}", self.text);
            let magnitude_bits = format.width - u32::from(format.signed);
            let sign = &result >> magnitude_bits;
            assert!(sign.is_zero() || format.signed && sign == (-1).into(), "{op:?} wraps");
            results.push(result);
        }
        let node = self.predicate().1;
        let (code, format) = (&results[node.0], self.plan[node].format);
        assert!(format.signed);
        (format.value(code + u8::from(code.is_negative())), !code.is_negative())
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

fn apply(op: &Op, results: &[BigInt], samples: &[Vec<i128>]) -> BigInt {
    let of = |id: &NodeId| &results[id.0];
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
