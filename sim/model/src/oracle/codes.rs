//! The oracle on port codes, in two's complement.

use std::collections::BTreeMap;

use ethnum::I256;
use rhomon_compiler::fixed::{NodeId, Operator, Plan, Robustness};
use rhomon_compiler::spec::{FormulaId, Spec};

use super::{Rule, Signed, definition};
use crate::Column;
use crate::fixed::Interpreter;

/// One monitor's ports at each of `length` samples.
pub(super) fn monitor(
    spec: &Spec,
    plan: &Plan,
    index: usize,
    rule: Rule,
    inputs: &[Vec<i128>],
    length: usize,
) -> Column {
    let format = &plan.monitors[index];
    let nodes = Nodes::new(spec, plan, inputs, length);
    let predicate = |id| nodes.predicate(id, format.frac_bits);
    let (robustness, ok) = super::evaluate(spec, index, rule, length, predicate);
    let infinity = (I256::ONE << (format.width - 1)) - 1;
    let codes: Vec<_> = robustness.iter().map(|&r| r.clamp(-infinity, infinity)).collect();
    let value = |(code, &ok): (&I256, _)| match (code.abs() == infinity, ok) {
        (true, true) => f64::INFINITY,
        (true, false) => f64::NEG_INFINITY,
        (false, _) => code.as_f64() * 2_f64.powi(-format.frac_bits),
    };
    Column {
        robustness: codes.iter().zip(&ok).map(value).collect(),
        ok,
        codes,
        ..Column::default()
    }
}

/// A plan's nodes on a whole trace.
struct Nodes<'a> {
    plan: &'a Plan,
    inputs: &'a [Vec<i128>],
    length: usize,
    /// The results of each node with memory. The interpreter computes the others.
    remembering: BTreeMap<NodeId, Vec<I256>>,
}

impl<'a> Nodes<'a> {
    fn new(spec: &Spec, plan: &'a Plan, inputs: &'a [Vec<i128>], length: usize) -> Self {
        let mut nodes = Self { plan, inputs, length, remembering: BTreeMap::new() };
        for (id, node) in plan.nodes.iter().enumerate() {
            let codes = match node.operator() {
                Some(&Operator::Verdict(formula)) => {
                    let truths =
                        |id| nodes.predicate(id, 0).iter().map(|&(_, truth)| truth).collect();
                    let verdicts = definition::evaluate(spec, formula, length, truths);
                    verdicts.iter().map(|&holds: &bool| I256::from(holds) - 1).collect()
                }
                Some(operator) if operator.has_memory() => {
                    let a = nodes.codes(node.operands()[0]);
                    (0..length).map(|i| remember(operator, &a, i as i64)).collect()
                }
                _ => continue,
            };
            nodes.remembering.insert(NodeId(id), codes);
        }
        nodes
    }

    fn codes(&self, node: NodeId) -> Vec<I256> {
        let mut interpreter = Interpreter::new(self.plan, &[node]);
        interpreter.evaluate_given(self.inputs, self.length, |id| &self.remembering[&id]);
        interpreter.codes(node).to_vec()
    }

    /// A predicate's robustness, with so many fractional bits, and its verdict.
    fn predicate(&self, id: FormulaId, frac_bits: i32) -> Vec<(I256, bool)> {
        let robustness =
            self.plan.predicates[id.0].as_ref().expect("only predicates are asked for");
        let codes = self.codes(robustness.node()).into_iter();
        match *robustness {
            Robustness::Flag(_) => codes.map(|code| flag(code > 0)).collect(),
            Robustness::Margin(node) => {
                let shift = frac_bits.abs_diff(self.plan[node].format.frac_bits);
                codes.map(|code| margin(code, shift)).collect()
            }
        }
    }
}

/// An offset or a window of `a`, at sample i.
fn remember(operator: &Operator, a: &[I256], i: i64) -> I256 {
    let held = |sample: i64| a[sample.clamp(0, a.len() as i64 - 1) as usize];
    let last = |count: u64, latest: i64| latest + 1 - count as i64..=latest;
    match *operator {
        Operator::Offset(by) => held(i + by),
        Operator::Sum { skipped, length } => {
            last(length, i - skipped as i64).filter(|&sample| sample >= 0).map(held).sum()
        }
        Operator::PaddedSum(length) => last(length, i).map(held).sum(),
        Operator::Max(length) => last(length, i).map(held).fold(I256::MIN, I256::max),
        _ => unreachable!("the oracle knows every operator"),
    }
}

impl Signed for I256 {
    const INFINITY: Self = I256::MAX;
    const NEG_INFINITY: Self = I256::from_words(i128::MIN, 1);
}

fn flag(set: bool) -> (I256, bool) {
    (if set { I256::INFINITY } else { I256::NEG_INFINITY }, set)
}

/// Takes a ones'-complement code apart, and moves its binary point.
fn margin(code: I256, shift: u32) -> (I256, bool) {
    let holds = code >= 0;
    let robustness = if holds { code } else { code + 1 };
    let scaled = robustness.saturating_mul(I256::new(2).saturating_pow(shift));
    (scaled.max(I256::NEG_INFINITY), holds)
}
