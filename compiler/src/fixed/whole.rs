//! Remainders and bit fields of whole numbers. Both are exact.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::facts::Facts;
use super::functions::{Arithmetic, Lowered};
use super::graph::{Built, Fixed, Graph};
use super::linear::{Linear, Value, joint_scale};
use super::number::scaled;
use super::operand::Operand;
use super::refusal::Refusal;
use crate::Rational;
use crate::limits::VALUE_BITS;

impl Arithmetic {
    pub(super) fn remainder(&mut self, a: &Linear, divisor: u64) -> Lowered {
        let a = self.whole(a)?;
        let fixed = match divisor {
            1 => self.graph.constant(BigInt::zero(), 0)?,
            _ if divisor.is_power_of_two() => self.graph.low_bits(a.fixed, divisor.ilog2())?,
            _ => remainder(&mut self.graph, a.fixed, &divisor.into())?,
        };
        Ok(self.part(fixed, a.facts, 0))
    }

    pub(super) fn bits(&mut self, a: &Linear, high: u32, low: u32) -> Lowered {
        let a = self.whole(a)?;
        // Past the widest value, every bit is the sign.
        let dropped = i64::from(low.min(VALUE_BITS));
        let upper = self.graph.align(Fixed { frac: dropped, ..a.fixed }, 0)?;
        let fixed = self.graph.low_bits(upper, (high - low).saturating_add(1))?;
        Ok(self.part(fixed, a.facts, dropped))
    }

    fn whole(&mut self, a: &Linear) -> Result<Value, Refusal> {
        let value = Operand::new(a, &Rational::one(), joint_scale(&[a])).build(&mut self.graph)?;
        if !value.facts.is_exact() {
            return Err(Refusal::Rounded);
        }
        Ok(Value { fixed: self.graph.align(value.fixed, 0)?, ..value })
    }

    /// A part of a whole number, which has lost its `dropped` lowest bits.
    fn part(&mut self, fixed: Fixed, whole: Facts, dropped: i64) -> Linear {
        let (low, mut high) = self.graph.range(fixed);
        if !whole.low.is_negative() {
            high = high.min(scaled(&whole.high, -dropped).floor());
        }
        // The least change of the number can take the part from one end to the other.
        let staleness = if whole.staleness.is_zero() { Rational::zero() } else { &high - &low };
        let facts = Facts { staleness, ..Facts::whole(low, high) };
        self.term(Value { fixed, facts }, Rational::one())
    }
}

/// a − k ⌊a / k⌋, where the quotient is a product with 1 / k rounded up, less its low bits.
fn remainder(graph: &mut Graph, a: Fixed, divisor: &BigInt) -> Built {
    let multiple = graph.constant(graph[a].low.div_floor(divisor) * divisor, 0)?;
    let a = graph.sub(a, multiple)?;
    // The quotient is right while the product is less than 1 / k too large.
    let mut frac = 0_i64;
    let inverse = loop {
        let one = BigInt::one() << frac;
        let inverse = one.div_ceil(divisor);
        if &graph[a].high * (&inverse * divisor - &one) < one {
            break graph.constant(inverse, frac)?;
        }
        frac += 1;
    };
    let product = graph.mul(a, inverse)?;
    let (quotient, k) = (graph.align(product, 0)?, graph.constant(divisor.clone(), 0)?);
    let taken = graph.mul(quotient, k)?;
    let rest = graph.sub(a, taken)?;
    let rest = graph.align(rest, 0)?;
    graph.within(rest, BigInt::zero()..divisor.clone())
}
