//! Quotients, remainders and bit fields of whole numbers. All are exact.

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

    /// a / k, rounded down.
    pub(super) fn floor_quotient(&mut self, a: &Linear, divisor: u64) -> Lowered {
        let (a, k) = (self.whole(a)?, BigInt::from(divisor));
        let offset = self.graph[a.fixed].low.div_floor(&k);
        let fixed = if divisor.is_power_of_two() {
            self.graph.align(Fixed { frac: divisor.ilog2().into(), ..a.fixed }, 0)?
        } else {
            let (_, quotient) = divide(&mut self.graph, a.fixed, &k)?;
            let offset = self.graph.constant(offset, 0)?;
            self.graph.add(quotient, offset)?
        };
        let [low, high, staleness] =
            [&a.facts.low, &a.facts.high, &a.facts.staleness].map(|it| it / &k);
        let facts =
            Facts { staleness: staleness.ceil(), ..Facts::whole(low.floor(), high.floor()) };
        Ok(self.term(Value { fixed, facts }, Rational::one()))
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

/// a less the multiple of k at or below its range, and that over k, rounded down. The quotient is a
/// product with 1 / k rounded up, less its low bits.
fn divide(graph: &mut Graph, a: Fixed, divisor: &BigInt) -> Result<(Fixed, Fixed), Refusal> {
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
    Ok((a, graph.align(product, 0)?))
}

/// a − k ⌊a / k⌋
fn remainder(graph: &mut Graph, a: Fixed, divisor: &BigInt) -> Built {
    let ((a, quotient), k) = (divide(graph, a, divisor)?, graph.constant(divisor.clone(), 0)?);
    let taken = graph.mul(quotient, k)?;
    let rest = graph.sub(a, taken)?;
    let rest = graph.align(rest, 0)?;
    graph.within(rest, BigInt::zero()..divisor.clone())
}
