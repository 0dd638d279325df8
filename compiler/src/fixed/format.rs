//! How a number is carried on wires.

use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::number::{nearest, scaled};
use crate::Rational;

/// How a number is carried on wires: `code = value × 2^frac_bits`.
///
/// The methods that take or give an `i128` are for ports, whose width is at most
/// [`PORT_BITS`](crate::limits::PORT_BITS).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Format {
    /// The number of wires.
    pub width: u32,
    /// Whether the code is in two's complement.
    pub signed: bool,
    /// Negative where the step is 2 or more.
    pub frac_bits: i32,
}

/// A value as a port carries it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quantised {
    /// The nearest code, ties to even.
    pub code: i128,
    /// Whether the value rounded to a code past an end of the port, so that `code` is that end.
    pub saturated: bool,
}

impl Format {
    /// The narrowest format that holds the codes `low..=high`.
    pub(crate) fn holding(low: &BigInt, high: &BigInt, frac_bits: i32) -> Self {
        let bits = |code: &BigInt| if code.is_negative() { (!code).bits() } else { code.bits() };
        let signed = low.is_negative();
        let width = (bits(low).max(bits(high)) + u64::from(signed)).max(1);
        Self { width: width.try_into().unwrap_or(u32::MAX), signed, frac_bits }
    }

    /// Every code that a port of this format can carry.
    #[inline]
    pub fn codes(self) -> RangeInclusive<i128> {
        let high = i128::MAX >> (127 - self.width + u32::from(self.signed));
        (if self.signed { !high } else { 0 })..=high
    }

    /// Rounds an exact number to a code.
    pub fn quantise(self, value: &Rational) -> Quantised {
        let beyond = if value.is_negative() { i128::MIN } else { i128::MAX };
        let code = nearest(&scaled(value, self.frac_bits.into())).to_i128();
        code.map_or(Quantised { saturated: true, ..self.saturate(beyond) }, |c| self.saturate(c))
    }

    /// Rounds a floating-point number to a code. NaN gives 0, and counts as saturated.
    #[inline]
    pub fn quantise_f64(self, value: f64) -> Quantised {
        /// Adding and subtracting this rounds a smaller number, faster than the library call.
        const ROUNDER: f64 = (3_u64 << 51) as f64;
        let exact = value * power_of_two(self.frac_bits);
        if exact.abs() < ROUNDER / 4.0 {
            return self.saturate((((exact + ROUNDER) - ROUNDER) as i64).into());
        }
        let quantised = self.saturate(exact.round_ties_even() as i128);
        let beyond_i128 = exact.is_nan() || exact >= power_of_two(127);
        Quantised { saturated: quantised.saturated || beyond_i128, ..quantised }
    }

    /// The difference between the values of neighbouring codes.
    #[inline]
    pub fn step(self) -> f64 {
        power_of_two(-self.frac_bits)
    }

    /// The exact value of a code.
    pub fn value(self, code: impl Into<BigInt>) -> Rational {
        scaled(&Rational::from(code.into()), -i64::from(self.frac_bits))
    }

    #[inline]
    fn saturate(self, code: i128) -> Quantised {
        let (low, high) = self.codes().into_inner();
        Quantised { code: code.clamp(low, high), saturated: code < low || code > high }
    }
}

/// Exact for every exponent within [`EXPONENT`](crate::limits::EXPONENT).
#[inline]
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(u64::from((exponent.clamp(-1022, 1023) + 1023).unsigned_abs()) << 52)
}
