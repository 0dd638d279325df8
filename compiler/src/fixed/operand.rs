//! The operand of an operator that is not linear, and the bits to which it is built.

use num_traits::Zero;

use super::facts::{Facts, Scale};
use super::graph::Graph;
use super::linear::{Linear, Value};
use super::number::log2;
use super::refusal::Refusal;
use super::sum;
use crate::Rational;

/// A sum about to be built, with its factor taken out.
#[derive(Clone)]
pub(super) struct Operand {
    pub(super) sum: Linear,
    pub(super) facts: Facts,
    /// The fractional bits to which it must be right.
    pub(super) bits: i64,
}

impl Operand {
    /// `scale` is that of `sum` as written: weights that a factor leaves say nothing of its noise.
    pub(super) fn new(sum: &Linear, factor: &Rational, scale: Scale) -> Self {
        let sum = sum.clone().times(&factor.recip());
        let facts = Facts { scale, ..sum.facts() };
        Self { sum, bits: scale.working_bits(facts.lattice.as_ref()), facts }
    }

    /// Exact inputs have no noise to hide a rounding that the other factor then magnifies.
    pub(super) fn as_factor_of(&self, product: Scale, other: &Self) -> Self {
        let magnified = product.working_bits(None) + log2(&other.facts.magnitude()) + 1;
        let bits = if self.facts.scale.exact_inputs { self.bits.max(magnified) } else { self.bits };
        Self { bits, ..self.clone() }
    }

    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        let difference = self.sum.clone().minus(&other.sum);
        difference.is_constant() && difference.constant.is_zero() && difference.slack.is_zero()
    }

    pub(super) fn build(&self, graph: &mut Graph) -> Result<Value, Refusal> {
        let mut value = sum::build(graph, &self.sum, self.bits)?;
        value.facts.scale = self.facts.scale;
        Ok(value)
    }

    /// For a multiplier, whose area grows with each bit: drops those that are only noise.
    pub(super) fn build_narrow(&self, graph: &mut Graph) -> Result<Value, Refusal> {
        let Value { fixed, mut facts } = self.build(graph)?;
        if facts.is_exact() {
            return Ok(Value { fixed, facts });
        }
        let (fixed, dropped) = sum::truncate(graph, fixed, self.bits + 1)?;
        facts.drift += dropped;
        Ok(Value { fixed, facts })
    }
}
