//! Numbers as they were written, for whatever needs more bits than an `f64` has.

use num_bigint::BigInt;
use rhomon_compiler::Rational;

/// Exponents beyond this are far outside every port and clock.
const EXPONENT_LIMIT: i32 = 2_000;

/// A finite number from a trace.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number<'a> {
    /// The nearest `f64`.
    pub(crate) value: f64,
    /// The number in plain or scientific notation. Empty where `value` is exact.
    pub(crate) text: &'a [u8],
}

impl<'a> Number<'a> {
    pub(crate) fn exactly(value: f64) -> Self {
        Self { value, text: &[] }
    }

    #[inline]
    pub(crate) fn parse(text: &'a [u8]) -> Option<Self> {
        let value: f64 = fast_float2::parse(text).ok()?;
        let is_sane = value.is_finite() && text.len() <= super::limits::NUMBER_CHARACTERS;
        is_sane.then_some(Self { value, text })
    }

    /// The value with every digit.
    pub(crate) fn exact(self) -> Rational {
        let mut digits = BigInt::ZERO;
        let Some((is_negative, exponent)) = scan(self.text, |digit| {
            digits = &digits * 10 + digit;
            true
        }) else {
            return Rational::from_float(self.value).unwrap_or_default();
        };
        let digits = if is_negative { -digits } else { digits };
        let power = BigInt::from(10).pow(exponent.unsigned_abs());
        if exponent < 0 { Rational::new(digits, power) } else { (digits * power).into() }
    }
}

/// `digits × 10^exponent`, with up to 33 digits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decimal {
    pub(crate) is_negative: bool,
    pub(crate) digits: u128,
    pub(crate) exponent: i32,
}

impl Decimal {
    /// `digits` stays below this.
    pub(crate) const LIMIT: u128 = 10_u128.pow(33);

    #[inline]
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        let mut digits = 0_u128;
        let (is_negative, exponent) = scan(text, |digit| {
            let has_room = digits < Self::LIMIT / 10;
            if has_room {
                digits = digits * 10 + u128::from(digit);
            }
            has_room
        })?;
        Some(Self { is_negative, digits, exponent })
    }

    /// The same number, with no zero at the end of its fraction.
    pub(crate) fn without_trailing_zeros(mut self) -> Self {
        while self.exponent < 0 && self.digits.is_multiple_of(10) {
            (self.digits, self.exponent) = (self.digits / 10, self.exponent + 1);
        }
        self
    }
}

/// Offers each digit to `keep`, and gives the sign and the power of ten of the last one kept.
#[inline]
fn scan(text: &[u8], mut keep: impl FnMut(u8) -> bool) -> Option<(bool, i32)> {
    let (is_negative, text) = split_sign(text);
    let (mut exponent, mut has_point, mut has_digit) = (0, false, false);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => {
                has_digit = true;
                exponent += i32::from(!keep(byte - b'0')) - i32::from(has_point);
            }
            b'.' if !has_point => has_point = true,
            b'e' | b'E' => {
                exponent += written_exponent(&text[at + 1..])?;
                break;
            }
            _ => return None,
        }
    }
    has_digit.then_some((is_negative, exponent))
}

fn written_exponent(text: &[u8]) -> Option<i32> {
    let (is_negative, digits) = split_sign(text);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let add = |sum: i32, digit: &u8| (sum * 10 + i32::from(digit - b'0')).min(EXPONENT_LIMIT);
    let magnitude = digits.iter().fold(0, add);
    Some(if is_negative { -magnitude } else { magnitude })
}

#[inline]
pub(crate) fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}
