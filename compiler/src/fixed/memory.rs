//! The operators that read more than this sample's numbers: `if`, offsets and windows.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::Operator;
use super::facts::{Facts, Scale};
use super::functions::{Arithmetic, Lowered};
use super::graph::{Built, Fixed, Graph};
use super::linear::{EXACT_COEFFICIENT_BITS, Linear, Value, joint_scale};
use super::number::is_short_binary;
use super::operand::Operand;
use super::refusal::Refusal;
use crate::Rational;
use crate::spec::{Aggregate, FormulaId};

impl Arithmetic {
    /// `a` where the condition holds, and else `b`. The errors are for a verdict that is right.
    pub(super) fn choice(&mut self, condition: FormulaId, a: &Linear, b: &Linear) -> Lowered {
        let verdict = self.graph.operate(Operator::Verdict(condition), &[], 0)?;
        let gap = &a.constant - &b.constant;
        let is_short = |sum: &Linear| is_short_binary(&sum.constant, EXACT_COEFFICIENT_BITS);
        let is_wiring = is_short_binary(&gap, 1);
        if a.is_constant() && b.is_constant() && (is_wiring || !is_short(a) || !is_short(b)) {
            // b + gap × flag rounds neither constant.
            let facts = Facts::whole(Rational::zero(), Rational::one());
            let flag = Value { fixed: self.graph.flag(verdict)?, facts };
            let slack = a.slack.clone().max(b.slack.clone());
            return Ok(Linear { slack, ..self.term(flag, Rational::one()).times(&gap).plus(b) });
        }
        let ([a, b], factor) = self.alternatives(a, b)?;
        let fixed = self.graph.select(verdict, b.fixed, a.fixed)?;
        Ok(self.term(Value { fixed, facts: a.facts.or(b.facts) }, factor))
    }

    pub(super) fn offset(&mut self, a: &Linear, samples: i64) -> Lowered {
        self.keeping_constant(a, |graph, Value { fixed, facts }, _| {
            Ok(Value { fixed: offset(graph, fixed, samples)?, facts })
        })
    }

    /// Over `length` samples, the latest of which is `skipped` samples ago.
    pub(super) fn window(
        &mut self,
        aggregate: Aggregate,
        a: &Linear,
        skipped: u64,
        length: u64,
    ) -> Lowered {
        let back = -(skipped as i64);
        match aggregate {
            Aggregate::Sum => self.sum(a, skipped, length),
            _ if length == 1 => self.offset(a, back),
            Aggregate::Mean if a.is_constant() => Ok(a.clone()),
            Aggregate::Mean => {
                let (Value { fixed, facts }, factor) =
                    self.stored(&a.clone().without_constant())?;
                let fixed = offset(&mut self.graph, fixed, back)?;
                let fixed = padded_sum(&mut self.graph, fixed, length)?;
                let total = Value { fixed, facts: total(facts, length, length) };
                let mean = self.term(total, factor / BigInt::from(length));
                Ok(mean.plus(&Linear::constant(a.constant.clone())))
            }
            Aggregate::Min | Aggregate::Max => self.keeping_constant(a, |graph, value, factor| {
                // NOT turns the order round, and costs nothing.
                let is_turned = (aggregate == Aggregate::Min) != factor.is_negative();
                let turn = |graph: &mut Graph, v| if is_turned { graph.not(v) } else { Ok(v) };
                let fixed = offset(graph, value.fixed, back)?;
                let fixed = turn(graph, fixed)?;
                let fixed = graph.operate(Operator::Max(length), &[fixed], fixed.frac)?;
                Ok(Value { fixed: turn(graph, fixed)?, ..value })
            }),
        }
    }

    fn sum(&mut self, a: &Linear, skipped: u64, length: u64) -> Lowered {
        let one = Linear::constant(Rational::one());
        if (skipped, length) == (0, 1) {
            return Ok(a.clone());
        }
        // Summing ones for a constant leaves it unrounded.
        let (Value { fixed, facts }, factor) =
            self.stored(if a.is_constant() { &one } else { a })?;
        let fixed = self.graph.operate(Operator::Sum { skipped, length }, &[fixed], fixed.frac)?;
        let facts = total(facts, u64::from(skipped == 0), length);
        let sum = self.term(Value { fixed, facts }, factor);
        Ok(if a.is_constant() { sum.times_constant(a) } else { sum })
    }

    /// Applies an operator that gives one of its operand's values. The operand's constant and its
    /// common factor, which `operate` is shown, then stay outside and exact.
    fn keeping_constant(
        &mut self,
        a: &Linear,
        operate: impl FnOnce(&mut Graph, Value, &Rational) -> Result<Value, Refusal>,
    ) -> Lowered {
        if a.is_constant() {
            return Ok(a.clone());
        }
        let (value, factor) = self.stored(&a.clone().without_constant())?;
        let value = operate(&mut self.graph, value, &factor)?;
        Ok(self.term(value, factor).plus(&Linear::constant(a.constant.clone())))
    }

    /// Builds a sum for a memory, which need not keep bits that are only noise.
    fn stored(&mut self, sum: &Linear) -> Result<(Value, Rational), Refusal> {
        let factor = sum.signed_factor();
        let operand = Operand::new(sum, &factor, joint_scale(&[sum]));
        Ok((operand.build_narrow(&mut self.graph)?, factor))
    }
}

fn offset(graph: &mut Graph, value: Fixed, samples: i64) -> Built {
    if samples == 0 {
        return Ok(value);
    }
    graph.operate(Operator::Offset(samples), &[value], value.frac)
}

fn padded_sum(graph: &mut Graph, value: Fixed, length: u64) -> Built {
    let count = graph.constant(length.into(), 0)?;
    let start = graph.mul(value, count)?;
    let start = graph.align(start, value.frac)?;
    graph.operate(Operator::PaddedSum(length), &[value, start], value.frac)
}

/// Of a sum of `fewest` to `most` such values.
fn total(each: Facts, fewest: u64, most: u64) -> Facts {
    let growth = if each.scale.exact_inputs { 0 } else { most.ilog2() / 2 };
    let typical = each.scale.typical + i64::from(growth);
    let [fewest, most] = [fewest, most].map(|count| Rational::from(BigInt::from(count)));
    Facts {
        low: (&each.low * &fewest).min(&each.low * &most),
        high: (&each.high * &fewest).max(&each.high * &most),
        staleness: each.staleness * &most,
        noise: each.noise * &most,
        drift: each.drift * &most,
        lattice: each.lattice,
        scale: Scale { typical, ..each.scale },
    }
}
