//! Arithmetic that is past a limit.

use crate::limits::{EXPONENT, VALUE_BITS};
use crate::{Diagnostic, Span};

/// The limit that a value passed.
#[derive(Debug)]
pub(super) enum Refusal {
    /// It needs this many bits.
    Wide(u64),
    /// It is too large, or its step too small.
    Exponent,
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
        };
        error.at(span)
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
