//! The oracle on port codes, in two's complement.

use ethnum::I256;
use rhomon_compiler::fixed::{Plan, Robustness};
use rhomon_compiler::spec::{FormulaId, Spec};

use super::Signed;
use crate::Column;
use crate::fixed::Interpreter;

/// One monitor's ports at each of `length` samples.
pub(super) fn monitor(
    spec: &Spec,
    plan: &Plan,
    index: usize,
    inputs: &[Vec<i128>],
    length: usize,
) -> Column {
    let format = &plan.monitors[index];
    let predicate = |id: FormulaId| {
        let codes = |node| {
            let mut interpreter = Interpreter::new(plan, &[node]);
            interpreter.evaluate(inputs, length);
            interpreter.codes(node).to_vec().into_iter()
        };
        match *plan.predicates[id.0].as_ref().expect("only predicates are asked for") {
            Robustness::Flag(node) => codes(node).map(|code| flag(code > 0)).collect(),
            Robustness::Margin(node) => {
                let shift = format.frac_bits.abs_diff(plan.nodes[node.0].format.frac_bits);
                codes(node).map(|code| margin(code, shift)).collect()
            }
        }
    };
    let (robustness, ok) = super::evaluate(spec, index, length, predicate);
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
