//! From a number as written to the code that a port carries.

use rhomon_compiler::fixed::{Format, Quantised};

use super::number::Number;

/// Reading a decimal into an `f64` errs by less than this part of it.
const READING_ERROR: f64 = 2.0 * f64::EPSILON;
/// Below this, an `f64` has bits to spare after the point.
const SMALL: f64 = (1_u64 << 50) as f64;

/// Rounds to one format, from the `f64` where that is sure to give what the digits would.
#[derive(Clone, Copy, Debug)]
pub struct Quantizer {
    pub(crate) format: Format,
    scale: f64,
    /// The port's least and greatest code.
    codes: (f64, f64),
}

impl Quantizer {
    /// Rounds to this format.
    pub fn new(format: Format) -> Self {
        let (low, high) = format.codes().into_inner();
        Self { format, scale: format.step().recip(), codes: (low as f64, high as f64) }
    }

    /// The least and the greatest value of the port.
    pub(crate) fn range(self) -> (f64, f64) {
        (self.codes.0 / self.scale, self.codes.1 / self.scale)
    }

    pub(crate) fn value(self, code: i128) -> f64 {
        code as f64 / self.scale
    }

    /// The code of a number that was computed and not read.
    pub fn nearest(self, value: f64) -> i128 {
        self.format.quantise_f64(value).code
    }

    #[inline]
    pub(crate) fn quantise(self, number: Number<'_>) -> Quantised {
        let scaled = number.value * self.scale;
        let whole = scaled as i64;
        // A whole number of steps needs no rounding.
        if whole as f64 == scaled
            && scaled.abs() < SMALL
            && (self.codes.0..=self.codes.1).contains(&scaled)
        {
            return Quantised { code: whole.into(), saturated: false };
        }
        self.round(number)
    }

    fn round(self, number: Number<'_>) -> Quantised {
        let scaled = (number.value * self.scale).abs();
        let from_tie = (scaled - scaled as i64 as f64 - 0.5).abs();
        if number.text.is_empty() || scaled < SMALL && from_tie > scaled * READING_ERROR {
            self.format.quantise_f64(number.value)
        } else {
            self.format.quantise(&number.exact())
        }
    }
}
