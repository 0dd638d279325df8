//! Arithmetic that hardware cannot do, or that is past a limit.

use num_traits::ToPrimitive;

use super::elementary::EXP_LIMIT;
use super::facts::Range;
use crate::limits::{EXPONENT, VALUE_BITS};
use crate::{Diagnostic, Rational, Span};

/// Why a value is not built.
#[derive(Debug)]
pub(super) enum Refusal {
    /// It needs this many bits.
    Wide(u64),
    /// It is too large, or its step too small.
    Exponent,
    /// Its divisor has this range, which has 0 in it.
    ZeroDivisor(Box<Range>),
    /// Its function needs a positive operand, which can be this.
    Pole(Rational),
    /// Its function is too large at this operand.
    Huge(Rational),
    /// It reads the bits of a number that the hardware rounds.
    Rounded,
    /// It is the exact distance to a set whose faces depend on a parameter.
    MovingFaces,
    /// It is the exact distance to a set with no point.
    EmptySet,
}

impl Refusal {
    /// Checks a value of `bits` bits as a signed number, `frac` of them fractional.
    pub(super) fn check(bits: u64, frac: i64) -> Result<(), Self> {
        if bits > u64::from(VALUE_BITS) {
            Err(Self::Wide(bits))
        } else if frac.max(bits as i64 - 1 - frac) > EXPONENT.into() {
            Err(Self::Exponent)
        } else {
            Ok(())
        }
    }

    /// The error for `what`, which is written at `span`.
    pub(super) fn at(self, what: &str, span: Span) -> Diagnostic {
        let error = match self {
            Self::Wide(bits) => Diagnostic::error(
                "value-too-wide",
                format!("`{what}` needs {bits} bits, and the limit is {VALUE_BITS}"),
                "declare narrower ranges or coarser steps for its signals, or use constants \
                 nearer to them in size",
            ),
            Self::Exponent => Diagnostic::error(
                "value-out-of-scale",
                format!(
                    "`{what}` needs numbers above 2^{EXPONENT} or a step below 2^-{EXPONENT}, \
                     which is the limit"
                ),
                "use units that bring the numbers nearer to 1",
            ),
            Self::ZeroDivisor(range) => Diagnostic::error(
                "divisor-can-be-zero",
                format!(
                    "the divisor of `{what}` can be 0: after rounding, it lies from {} to {}",
                    shown(&range.0),
                    shown(&range.1)
                ),
                "declare ranges that keep it at least a step from 0, or limit it, as in \
                 `x / max(y, 0.1)`",
            ),
            Self::Pole(least) => Diagnostic::error(
                "result-can-be-infinite",
                format!(
                    "`{what}` needs an operand above 0: after rounding, it can be {}",
                    shown(&least)
                ),
                "declare ranges that keep it at least a step above 0, or limit it, as in \
                 `ln(max(x, 0.001))`",
            ),
            Self::Huge(greatest) => Diagnostic::error(
                "result-can-be-infinite",
                format!(
                    "`{what}` is too large: its operand can be {}, and the limit is {EXP_LIMIT}",
                    shown(&greatest)
                ),
                "declare narrower ranges, or limit the operand, as in `exp(min(x, 10))`",
            ),
            Self::Rounded => Diagnostic::error(
                "not-whole",
                format!(
                    "`{what}` needs an exact whole number, but the hardware rounds its operand"
                ),
                "use only `int` signals with step 1, and whole constants",
            ),
            Self::MovingFaces => Diagnostic::error(
                "moving-faces",
                format!("in hardware, the faces of `{what}` cannot depend on a parameter"),
                "use constants, or use `inside`, which has the same verdict",
            ),
            Self::EmptySet => Diagnostic::error(
                "empty-set",
                format!("no point meets all the conditions of `{what}`, so it has no distance"),
                "check the direction of each inequality",
            ),
        };
        error.at(span)
    }
}

/// To four significant digits.
fn shown(number: &Rational) -> String {
    let short = format!("{:.3e}", number.to_f64().unwrap_or(f64::NAN));
    match short.parse::<f64>() {
        Ok(value) if value == 0.0 || (1e-6..1e9).contains(&value.abs()) => value.to_string(),
        _ => short,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_at_a_limit_passes() {
        let (bits, exponent) = (u64::from(VALUE_BITS), i64::from(EXPONENT));
        for (at, past) in [
            ((bits, 0), (bits + 1, 0)),
            ((2, exponent), (2, exponent + 1)),
            ((2, 1 - exponent), (2, -exponent)),
        ] {
            assert!(Refusal::check(at.0, at.1).is_ok(), "{at:?}");
            assert!(Refusal::check(past.0, past.1).is_err(), "{past:?}");
        }
    }
}
