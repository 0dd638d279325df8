//! Exact decimal time.

use std::fmt;
use std::ops::{Add, Sub};

use super::TimeUnit;
use super::number::Decimal;

const FRACTION_DIGITS: usize = 18;
const POWERS_OF_TEN: [u64; FRACTION_DIGITS + 1] = {
    let mut powers = [1; FRACTION_DIGITS + 1];
    let mut exponent = 1;
    while exponent <= FRACTION_DIGITS {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};
pub(crate) const ATTOS_PER_SECOND: u64 = POWERS_OF_TEN[FRACTION_DIGITS];

/// A time in seconds, exact to 18 decimal places. A trace with neither a time column nor a
/// period has the sample's index here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    /// Rounded down, so that the derived order is the order of time.
    seconds: i64,
    attos: u64,
}

impl Time {
    /// Times stay below this many seconds, so that a sum of two cannot overflow.
    const LIMIT: u64 = 4_000_000_000_000_000_000;

    /// A whole number of seconds, or a sample's index.
    pub(crate) const fn from_seconds(seconds: i64) -> Self {
        Self { seconds, attos: 0 }
    }

    /// A number of 10⁻¹⁸ seconds, unless it is beyond any clock.
    #[doc(hidden)]
    pub fn from_attos(attos: i128) -> Option<Self> {
        Some(Self::saturating(attos)).filter(|time| time.seconds.unsigned_abs() < Self::LIMIT)
    }

    /// A number of 10⁻¹⁸ seconds, which saturates as a sum of times does.
    pub(crate) fn saturating(attos: i128) -> Self {
        let seconds = attos.div_euclid(ATTOS_PER_SECOND.into());
        Self {
            seconds: seconds.clamp(i64::MIN.into(), i64::MAX.into()) as i64,
            attos: attos.rem_euclid(ATTOS_PER_SECOND.into()) as u64,
        }
    }

    /// A number of units, rounded to 18 places, unless it is beyond any clock.
    #[inline]
    pub(crate) fn from_decimal(decimal: Decimal, unit: TimeUnit) -> Option<Self> {
        let (factor, unit_exponent) = unit.in_seconds();
        let digits = decimal.digits * u128::from(factor);
        let places = -(decimal.exponent + unit_exponent);
        let magnitude = if digits < u128::from(Self::LIMIT) && (0..=18).contains(&places) {
            let (digits, places) = (digits as u64, places as usize);
            let attos = digits % POWERS_OF_TEN[places] * POWERS_OF_TEN[FRACTION_DIGITS - places];
            Self { seconds: (digits / POWERS_OF_TEN[places]) as i64, attos }
        } else {
            let attos = match 10_u128.checked_pow((places - 18).unsigned_abs()) {
                Some(power) if places > 18 => (digits + power / 2) / power,
                None if places > 18 || digits == 0 => 0,
                power => digits.checked_mul(power?)?,
            };
            Self::from_attos(attos.try_into().ok()?)?
        };
        Some(if decimal.is_negative { Self::default() - magnitude } else { magnitude })
    }

    /// The time in 10⁻¹⁸ seconds.
    pub fn attos(self) -> i128 {
        i128::from(self.seconds) * i128::from(ATTOS_PER_SECOND) + i128::from(self.attos)
    }

    /// The time in seconds, rounded.
    #[inline]
    pub fn to_f64(self) -> f64 {
        const BILLION: u64 = POWERS_OF_TEN[9];
        if self.attos == 0 {
            return self.seconds as f64;
        } else if self.attos.is_multiple_of(BILLION) && self.seconds.unsigned_abs() < 1 << 23 {
            // Both numbers are exact, so only the division rounds.
            let nanos = self.seconds * BILLION as i64 + (self.attos / BILLION) as i64;
            return nanos as f64 / BILLION as f64;
        }
        self.long_division()
    }

    fn long_division(self) -> f64 {
        const FIVES: u128 = 5_u128.pow(FRACTION_DIGITS as u32);
        // The quotient gets 62 or 63 bits. Its last one tells the rounding of any remainder.
        let magnitude = self.attos().unsigned_abs();
        let spare = magnitude.leading_zeros();
        let (top, dropped) = ((magnitude << spare) >> 24, (magnitude << spare) << 104);
        let quotient = top / FIVES;
        let is_inexact = quotient * FIVES != top || dropped != 0;
        let rounded = (quotient as i64 | i64::from(is_inexact)) as f64;
        let exponent = 24 - i64::from(spare) - FRACTION_DIGITS as i64;
        let scale = f64::from_bits(((1023 + exponent) as u64) << 52);
        (rounded * scale).copysign(self.seconds as f64)
    }

    /// Appends the shortest exact decimal, as `Display` prints it but much faster.
    #[doc(hidden)]
    pub fn write(self, out: &mut Vec<u8>) {
        let magnitude = if self.seconds < 0 {
            out.push(b'-');
            Self::default() - self
        } else {
            self
        };
        let mut digits = itoa::Buffer::new();
        out.extend_from_slice(digits.format(magnitude.seconds).as_bytes());
        if magnitude.attos == 0 {
            return;
        }
        // A leading 1 keeps the fraction's zeros, and then makes way for the point.
        let mut fraction = ATTOS_PER_SECOND + magnitude.attos;
        strip::<{ POWERS_OF_TEN[16] }>(&mut fraction);
        strip::<{ POWERS_OF_TEN[8] }>(&mut fraction);
        strip::<10_000>(&mut fraction);
        strip::<100>(&mut fraction);
        strip::<10>(&mut fraction);
        let point = out.len();
        out.extend_from_slice(digits.format(fraction).as_bytes());
        out[point] = b'.';
    }
}

/// Drops trailing zeros. A constant divisor makes this a multiplication.
fn strip<const POWER: u64>(digits: &mut u64) {
    if digits.is_multiple_of(POWER) {
        *digits /= POWER;
    }
}

impl Add for Time {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let attos = self.attos + other.attos;
        let carry = attos >= ATTOS_PER_SECOND;
        Self {
            seconds: self.seconds.saturating_add(other.seconds).saturating_add(carry.into()),
            attos: if carry { attos - ATTOS_PER_SECOND } else { attos },
        }
    }
}

impl Sub for Time {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        let borrow = self.attos < other.attos;
        Self {
            seconds: self.seconds.saturating_sub(other.seconds).saturating_sub(borrow.into()),
            attos: self.attos + if borrow { ATTOS_PER_SECOND } else { 0 } - other.attos,
        }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::with_capacity(2 * FRACTION_DIGITS);
        self.write(&mut text);
        formatter.pad(&String::from_utf8_lossy(&text))
    }
}
