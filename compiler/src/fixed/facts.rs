//! What is proven about a value, for inputs within their declared ranges.
//!
//! Three numbers are told apart. The *true* value is that of real inputs. The *grid* value is
//! what exact arithmetic makes of the rounded inputs. The *computed* value is the hardware's.
//! With a deadband or a gap in the trace, the real inputs are themselves *stale*.

use num_traits::{One, Signed, Zero};

use super::number::{at_least, common_divisor, is_long, log2};
use crate::Rational;

/// How much finer than whole numbers an inexact value of exact inputs is carried, in bits.
const EXACT_INPUT_BITS: i64 = 10;
/// How much finer than its resolution a value is rounded on the way, in bits.
const GUARD_BITS: i64 = 2;
/// How much finer than its resolution a lattice may be for a rounding to respect it, in bits.
const LATTICE_BITS: i64 = 8;
/// The fewest bits that a function's result has below its top one.
const FUNCTION_BITS: i64 = 8;

/// The least and the greatest of some values.
pub(super) type Range = (Rational, Rational);

/// Bounds on a value and on its errors.
#[derive(Clone, Debug)]
pub(super) struct Facts {
    /// Neither the true nor the grid value is below this.
    pub(super) low: Rational,
    /// Nor above this.
    pub(super) high: Rational,
    /// The most that stale inputs change the true value. No format or node depends on it.
    pub(super) staleness: Rational,
    /// The most between the true and the grid value.
    pub(super) noise: Rational,
    /// The most between the grid and the computed value.
    pub(super) drift: Rational,
    /// Every grid value is a whole multiple of this. While the drift stays under half of it, the
    /// computed value tells which multiple, and so a verdict can be exact.
    pub(super) lattice: Option<Rational>,
    pub(super) scale: Scale,
}

impl Facts {
    /// Of a whole number that is computed exactly.
    pub(super) fn whole(low: Rational, high: Rational) -> Self {
        Self {
            low,
            high,
            staleness: Rational::zero(),
            noise: Rational::zero(),
            drift: Rational::zero(),
            lattice: Some(Rational::one()),
            scale: Scale { grain: 0, typical: 0, exact_inputs: true },
        }
    }

    /// Of a choice between two values that have one scale.
    pub(super) fn or(self, other: Self) -> Self {
        Self {
            lattice: joint_lattice(self.lattice.as_ref(), other.lattice.as_ref()),
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            staleness: self.staleness.max(other.staleness),
            noise: self.noise.max(other.noise),
            drift: self.drift.max(other.drift),
            scale: self.scale,
        }
    }

    pub(super) fn range(&self) -> Range {
        (self.low.clone(), self.high.clone())
    }

    pub(super) fn magnitude(&self) -> Rational {
        self.low.abs().max(self.high.abs())
    }

    /// Whether the computed value is the true one.
    pub(super) fn is_exact(&self) -> bool {
        self.noise.is_zero() && self.drift.is_zero()
    }

    /// The same facts in short numbers, so that their cost does not grow along a chain.
    pub(super) fn loosened(self) -> Self {
        Self {
            low: -at_least(-self.low),
            high: at_least(self.high),
            staleness: at_least(self.staleness),
            noise: at_least(self.noise),
            drift: at_least(self.drift),
            lattice: self.lattice.filter(|lattice| !is_long(lattice)),
            scale: self.scale,
        }
    }
}

/// The lattice of a value that is a sum of, or a choice between, values on these two.
pub(super) fn joint_lattice(a: Option<&Rational>, b: Option<&Rational>) -> Option<Rational> {
    Some(common_divisor(a?, b?)).filter(|lattice| !is_long(lattice))
}

/// The sizes, as powers of two, by which precision is chosen. No proof rests on them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    /// What one step of an input changes.
    pub(super) grain: i64,
    /// The value halfway, in bits, between one step and the whole range. A product's grain is
    /// taken there: at the top of the range, small factors would vanish.
    pub(super) typical: i64,
    /// Whether no input is rounded.
    pub(super) exact_inputs: bool,
}

impl Scale {
    /// Of a function's result, which one step of an input changes by about 2^`grain`.
    pub(super) fn of_function(grain: i64, (low, high): &Range, exact_inputs: bool) -> Self {
        let top = log2(&low.abs().max(high.abs()));
        let grain = grain.min(top - FUNCTION_BITS);
        let typical = (grain + top + 1).div_euclid(2);
        if exact_inputs {
            // Showing each step with the guard bits is enough, without all the bits below it.
            let grain = (grain + EXACT_INPUT_BITS - GUARD_BITS).min(0);
            return Self { grain, typical: typical.min(0), exact_inputs };
        }
        Self { grain, typical, exact_inputs }
    }

    /// The fractional bits of a result that cannot be exact.
    pub(super) fn resolution(self) -> i64 {
        if self.exact_inputs { EXACT_INPUT_BITS - self.grain.min(0) } else { -self.grain }
    }

    /// The fractional bits to which a value on the way to a result is right.
    pub(super) fn working_bits(self, lattice: Option<&Rational>) -> i64 {
        let resolution = self.resolution();
        let lattice = lattice.filter(|lattice| !lattice.is_zero()).map(|lattice| -log2(lattice));
        // An eighth of the lattice leaves room for a few roundings within a half.
        let respected = lattice.filter(|&bits| bits <= resolution + LATTICE_BITS).map(|b| b + 3);
        respected.unwrap_or(i64::MIN).max(resolution + GUARD_BITS)
    }

    pub(super) fn times(self, other: Self) -> Self {
        Self {
            grain: (self.grain + other.typical).min(other.grain + self.typical),
            typical: self.typical + other.typical,
            exact_inputs: self.exact_inputs && other.exact_inputs,
        }
    }

    pub(super) fn root(self) -> Self {
        let typical = self.typical.div_euclid(2);
        Self { grain: self.grain - (self.typical - typical), typical, ..self }
    }
}
