//! From a number to the code that a port carries: nearest, ties to even, saturating.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use rhomon_compiler::Rational;
use rhomon_compiler::fixed::Format;

use super::number::Number;

/// Reading a decimal into an `f64` errs by less than this part of it.
const READING_ERROR: f64 = 2.0 * f64::EPSILON;
/// Adding this to a small `f64` leaves no bit below the point, and so rounds it to even.
const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
const SMALL: f64 = (1_u64 << 50) as f64;

/// Rounds to one format.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quantizer {
    frac_bits: i32,
    scale: f64,
    low: i128,
    high: i128,
}

impl Quantizer {
    pub(crate) fn new(format: Format) -> Self {
        let magnitude_bits = format.width.saturating_sub(format.signed.into());
        let high = i128::MAX >> 127_u32.saturating_sub(magnitude_bits);
        let low = if format.signed { -high - 1 } else { 0 };
        Self { frac_bits: format.frac_bits, scale: 2_f64.powi(format.frac_bits), low, high }
    }

    /// The least and the greatest value of the port.
    pub(super) fn range(self) -> (f64, f64) {
        (self.value(self.low), self.value(self.high))
    }

    pub(super) fn value(self, code: i128) -> f64 {
        code as f64 / self.scale
    }

    /// The code of a number that was computed and not read.
    pub(crate) fn nearest(self, value: f64) -> i128 {
        self.code(Number::exactly(value)).0
    }

    /// The code, and whether it saturated.
    #[inline]
    pub(super) fn code(self, number: Number<'_>) -> (i128, bool) {
        let scaled = number.value * self.scale;
        if number.text.is_empty() {
            return self.saturate(scaled.round_ties_even() as i128);
        }
        let rounded = (scaled + ROUNDER) - ROUNDER;
        // Near a tie, the digits that the `f64` dropped may decide.
        if scaled.abs() < SMALL && 0.5 - (scaled - rounded).abs() > scaled.abs() * READING_ERROR {
            return self.saturate((rounded as i64).into());
        }
        self.exact_code(&number.exact())
    }

    #[cold]
    pub(super) fn exact_code(self, value: &Rational) -> (i128, bool) {
        let numerator = value.numer().abs() << self.frac_bits.max(0);
        let denominator: BigInt = value.denom() << (-self.frac_bits).max(0);
        let floor = &numerator / &denominator;
        let rounds_up = match ((numerator % &denominator) << 1_u8).cmp(&denominator) {
            Ordering::Less => false,
            Ordering::Equal => floor.bit(0),
            Ordering::Greater => true,
        };
        let magnitude = floor + u8::from(rounds_up);
        match (magnitude.to_i128(), value.numer().is_negative()) {
            (Some(magnitude), true) => self.saturate(-magnitude),
            (Some(magnitude), false) => self.saturate(magnitude),
            (None, true) => (self.low, true),
            (None, false) => (self.high, true),
        }
    }

    #[inline]
    fn saturate(self, code: i128) -> (i128, bool) {
        let clamped = code.max(self.low).min(self.high);
        (clamped, clamped != code)
    }
}
