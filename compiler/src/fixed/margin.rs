//! From `sum > 0` to a robustness code whose sign is the verdict.
//!
//! A margin is `factor × V + offset`, where V is a node, or minus one. The verdict is settled
//! first, as the least code of V at which the predicate holds. The factor and the offset are then
//! rounded so that the sign changes exactly there, and no rounding of theirs can alter a verdict.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::facts::Facts;
use super::functions::Arithmetic;
use super::graph::{Built, Fixed, Graph};
use super::linear::{EXACT_COEFFICIENT_BITS, Linear, Value};
use super::number::{
    ceil, exact_frac, few_digits, floor, is_short_binary, nearest, scaled, two_to,
};
use super::refusal::Refusal;
use super::sum::EXACT_CONSTANT_BITS;
use crate::Rational;

/// The bits past its resolution that a margin may take to add no error of its own.
const LOSSLESS_BITS: i64 = 4;
/// How far below a code's last bit a rounded factor and offset are right.
const GUARD_BITS: i64 = 3;

/// A ones'-complement robustness, and its largest distance from the true one.
pub(super) struct Code {
    pub(super) fixed: Fixed,
    pub(super) error: Rational,
}

impl Code {
    /// The least of codes that have the same binary point.
    pub(super) fn least(graph: &mut Graph, codes: &[Self]) -> Result<Self, Refusal> {
        let fixed = graph.reduce(codes.iter().map(|code| code.fixed).collect(), Graph::min)?;
        let error = codes.iter().map(|code| &code.error).max().cloned().unwrap_or_default();
        Ok(Self { fixed, error })
    }
}

/// A margin whose sum is built, and whose binary point is still open.
pub(super) struct Margin {
    node: Fixed,
    /// Whether V is minus the node.
    negated: bool,
    /// Of V.
    facts: Facts,
    /// Positive.
    factor: Rational,
    offset: Rational,
    /// Whether it fails at 0.
    strict: bool,
}

impl Margin {
    pub(super) fn new(
        arithmetic: &mut Arithmetic,
        sum: Linear,
        strict: bool,
    ) -> Result<Self, Refusal> {
        let offset = sum.constant.clone();
        let (Value { fixed, mut facts }, factor) = arithmetic.factored(&sum.without_constant())?;
        let negated = factor.is_negative();
        if negated {
            (facts.low, facts.high) = (-facts.high, -facts.low);
        }
        Ok(Self { node: fixed, negated, facts, factor: factor.abs(), offset, strict })
    }

    /// The fractional bits of a result that is rounded.
    pub(super) fn resolution(&self) -> i64 {
        self.facts.scale.resolution()
    }

    /// The fractional bits that suit its code.
    pub(super) fn frac(&self) -> i64 {
        let resolution = self.resolution();
        let Some(of_factor) = exact_frac(&self.factor) else { return resolution };
        let of_product = self.node.frac + of_factor;
        let affordable = if self.facts.is_exact() {
            of_product.max(0) + EXACT_CONSTANT_BITS
        } else if self.facts.drift.is_zero() {
            resolution + LOSSLESS_BITS
        } else {
            resolution + 1
        };
        let lossless = exact_frac(&self.offset).map(|of_offset| of_offset.max(of_product));
        // One more bit is worth the adder that rounding it away would take.
        let lossy = if of_product == resolution + 1 && !self.facts.is_exact() {
            of_product
        } else {
            resolution
        };
        lossless.filter(|&frac| frac <= affordable).unwrap_or(lossy)
    }

    /// Builds the code with `frac` fractional bits.
    pub(super) fn code(&self, graph: &mut Graph, frac: i64) -> Result<Code, Refusal> {
        let (low, high) = self.codes(graph);
        let threshold = self.threshold().clamp(low.clone(), &high + 1);
        let (can_fail, can_hold) = (threshold > low, threshold <= high);

        // In units of the code's last bit, the margin is gain × (V − threshold) + start.
        let gain = scaled(&self.factor, frac - self.node.frac);
        let start = &gain * &threshold + scaled(&self.offset, frac);
        let (built_gain, gain_error) = self.rounded_gain(&gain, &threshold);
        let rounds = !gain.is_integer();
        let guard = if rounds { exact_frac(&built_gain).unwrap_or(0).max(GUARD_BITS) } else { 0 };
        let slope = scaled(&built_gain, guard).to_integer();

        // The sign must change between threshold − 1 and threshold. Unrounded, the last failing
        // value may be 0, since the nudge can tell −0 from +0.
        let fine_start = scaled(&start, guard);
        let mut built_start = if rounds { floor(&fine_start) } else { nearest(&fine_start) };
        if can_fail {
            built_start = built_start.min(&slope - u8::from(rounds));
        }
        if can_hold {
            built_start = built_start.max(BigInt::zero());
        }
        let fails_at_zero = can_fail && built_start == slope;
        let intercept = &built_start - &slope * threshold - u8::from(fails_at_zero);
        let line = self.line(graph, slope, intercept, frac + guard)?;

        let mut error = gain_error + scaled(&(fine_start - built_start).abs(), -guard);
        let fixed = if rounds {
            // Half a bit away from the sign change, then down: the nearest code on that side.
            error += two_to(-1);
            let halves = graph.align(line, frac + 1)?;
            let nudged = graph.nudge(halves, true, true)?;
            graph.align(nudged, frac)?
        } else {
            graph.nudge(line, fails_at_zero, !fails_at_zero)?
        };
        Ok(Code {
            fixed,
            error: scaled(&error, -frac) + self.carried_error() + self.verdict_doubt(),
        })
    }

    /// The sign of its code, for less hardware.
    pub(super) fn sign(&self, graph: &mut Graph) -> Built {
        let (low, high) = self.codes(graph);
        let threshold = self.threshold().clamp(low, high + 1);
        let line = self.line(graph, BigInt::one(), -threshold, 0)?;
        graph.sign(line)
    }

    /// The part of its error that the inputs bring.
    pub(super) fn carried_error(&self) -> Rational {
        &self.factor * (&self.facts.staleness + &self.facts.noise)
    }

    /// How far from 0 the margin of the rounded inputs can be while its verdict is wrong.
    pub(super) fn verdict_doubt(&self) -> Rational {
        &self.factor * &self.facts.drift
    }

    /// The least and the greatest code of V.
    fn codes(&self, graph: &Graph) -> (BigInt, BigInt) {
        let node = &graph[self.node];
        match self.negated {
            true => (-&node.high, -&node.low),
            false => (node.low.clone(), node.high.clone()),
        }
    }

    /// The least code of V at which the predicate is taken to hold.
    fn threshold(&self) -> BigInt {
        let boundary = -&self.offset / &self.factor;
        let first_past = |x: &Rational| if self.strict { floor(x) + 1 } else { ceil(x) };
        let in_codes = |x: &Rational| scaled(x, self.node.frac);
        let plain = first_past(&in_codes(&boundary));
        let Facts { lattice, drift, .. } = &self.facts;
        let Some(lattice) = lattice.as_ref().filter(|&lattice| &scaled(drift, 1) < lattice) else {
            return plain;
        };
        // No computed value lies between the last grid value that fails and the first that holds.
        let holds = lattice * first_past(&(boundary / lattice));
        let after_failing = floor(&in_codes(&(&holds - lattice + drift))) + 1;
        plain.clamp(after_failing, ceil(&in_codes(&(holds - drift))))
    }

    /// A positive binary fraction near `gain`, and the most that this changes the code.
    fn rounded_gain(&self, gain: &Rational, threshold: &BigInt) -> (Rational, Rational) {
        if gain.is_integer() || is_short_binary(gain, EXACT_COEFFICIENT_BITS) {
            return (gain.clone(), Rational::zero());
        }
        let Facts { low, high, drift, .. } = &self.facts;
        let distance = |end: Rational| (scaled(&end, self.node.frac) - threshold).abs();
        let reach = distance(low - drift).max(distance(high + drift)).max(Rational::one());
        let built = few_digits(gain, &(two_to(-GUARD_BITS) / &reach).min(scaled(gain, -1)));
        let error = (&built - gain).abs() * reach;
        (built, error)
    }

    /// slope × V + intercept, as a code with `frac` fractional bits.
    fn line(&self, graph: &mut Graph, slope: BigInt, intercept: BigInt, frac: i64) -> Built {
        let twos = slope.trailing_zeros().unwrap_or(0);
        let slope = graph.constant(slope >> twos, 0)?;
        let product = graph.mul(self.node, slope)?;
        let product = graph.align(Fixed { frac: frac - twos as i64, ..product }, frac)?;
        let intercept = graph.constant(intercept, frac)?;
        if self.negated { graph.sub(intercept, product) } else { graph.add(product, intercept) }
    }
}
