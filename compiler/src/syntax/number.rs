//! Exact numbers and durations, read and written.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::diagnostic::quoted;
use crate::{Diagnostic, Rational, limits};

/// Reads a number as a specification writes it, with a sign if it has one: `-2.5e-3`, `0xFF`.
pub fn parse_number(text: &str) -> Result<Rational, Diagnostic> {
    let text = text.trim();
    let digits = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
    if digits.is_empty() || literal_length(digits) != digits.len() {
        let message = format!("{} is not a number", quoted(text));
        return Err(Diagnostic::error("number", message, "write it like `42`, `-0.5` or `1e-3`"));
    }
    let magnitude = literal_value(digits)?;
    Ok(if text.starts_with(['-', '−']) { -magnitude } else { magnitude })
}

/// Reads a time above zero, such as `10ms`, into seconds. A bare number is seconds.
pub fn parse_duration(text: &str) -> Result<Rational, Diagnostic> {
    let text = text.trim();
    let (digits, unit) = text.split_at(literal_length(text));
    let unit = if unit.is_empty() { "s" } else { unit.trim_start() };
    if let Some(unit) = seconds_in(unit).filter(|_| !digits.is_empty()) {
        let seconds = literal_value(digits)? * unit;
        if seconds.is_positive() {
            return Ok(seconds);
        }
    }
    let message = format!("{} is not a time above zero", quoted(text));
    Err(Diagnostic::error("duration", message, "write it like `10ms`, in `s`, `ms`, `us` or `ns`"))
}

/// Writes a number exactly: as a decimal where that ends, and otherwise as a fraction.
pub fn format_number(number: &Rational) -> String {
    let most_places = u32::try_from(number.denom().bits() - 1).unwrap_or(u32::MAX);
    let scaled = number.numer().abs() * BigInt::from(10).pow(most_places);
    if !(&scaled % number.denom()).is_zero() {
        return number.to_string();
    }
    let digits = (scaled / number.denom()).to_string();
    let places = most_places as usize;
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if number.is_negative() { "-" } else { "" };
    match fraction.trim_end_matches('0') {
        "" => format!("{sign}{whole}"),
        fraction => format!("{sign}{whole}.{fraction}"),
    }
}

/// The length of a unit of time.
pub(crate) fn seconds_in(unit: &str) -> Option<Rational> {
    let per_second = match unit {
        "s" => 1,
        "ms" => 1_000,
        "us" => 1_000_000,
        "ns" => 1_000_000_000,
        _ => return None,
    };
    Some(Rational::new_raw(BigInt::one(), per_second.into()))
}

/// Whether a constant is within [`limits::CONSTANT_BITS`].
pub(crate) fn fits(number: &Rational) -> bool {
    number.numer().bits().max(number.denom().bits()) <= limits::CONSTANT_BITS
}

/// The error for a constant that does not [`fit`](fits).
pub(crate) fn too_large() -> Diagnostic {
    let message = format!(
        "this constant is too large or too fine: the limit is {} bits above and below the \
         fraction bar",
        limits::CONSTANT_BITS
    );
    Diagnostic::error("limit", message, "round it, or change the units")
}

/// How many bytes at the start of `text` are an unsigned number. It may be 0.
pub(crate) fn literal_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digits_end = |start: usize, radix: u32| {
        let is_digit = |byte: &u8| char::from(*byte).is_digit(radix);
        if !bytes.get(start).is_some_and(is_digit) {
            return start;
        }
        let run = bytes[start..].iter().take_while(|byte| is_digit(byte) || **byte == b'_').count();
        start + text[start..start + run].trim_end_matches('_').len()
    };
    if let Some(end) = radix_of(text).map(|radix| digits_end(2, radix)).filter(|&end| end > 2) {
        return end;
    }
    let mut end = digits_end(0, 10);
    if bytes.get(end) == Some(&b'.') {
        end = digits_end(end + 1, 10);
    }
    if matches!(&text[..end], "" | ".") {
        return 0;
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) {
        let first = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        let last = digits_end(first, 10);
        if last > first {
            return last;
        }
    }
    end
}

/// The value of the text that [`literal_length`] measured.
pub(crate) fn literal_value(text: &str) -> Result<Rational, Diagnostic> {
    if let Ok(whole) = text.parse::<u64>() {
        return Ok(Rational::from_integer(whole.into()));
    }
    // Refusing by length and exponent first keeps `1e999999999` from being computed.
    let short = text.len() as u64 <= 2 * limits::CONSTANT_BITS;
    short.then(|| exact_value(&text.replace('_', ""))).flatten().filter(fits).ok_or_else(too_large)
}

fn exact_value(text: &str) -> Option<Rational> {
    if let Some(radix) = radix_of(text) {
        return BigInt::parse_bytes(&text.as_bytes()[2..], radix).map(Rational::from_integer);
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: BigInt = format!("{whole}{fraction}").parse().ok()?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    if u64::from(exponent.unsigned_abs()) > 2 * limits::CONSTANT_BITS {
        return None;
    }
    let scale = BigInt::from(10).pow(exponent.unsigned_abs());
    Some(if exponent < 0 { Rational::new(digits, scale) } else { (digits * scale).into() })
}

fn radix_of(text: &str) -> Option<u32> {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => Some(16),
        [b'0', b'b' | b'B', ..] => Some(2),
        _ => None,
    }
}
