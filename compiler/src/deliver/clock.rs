//! The clock that a design is constrained to.

use std::str::FromStr;

use crate::manifest::Manifest;
use crate::{Diagnostic, Severity};

/// Each unit, in lower case, with whether it is a frequency and its size in hertz or seconds.
const UNITS: [(&str, bool, f64); 8] = [
    ("ghz", true, 1e9),
    ("mhz", true, 1e6),
    ("khz", true, 1e3),
    ("hz", true, 1.0),
    ("ps", false, 1e-12),
    ("ns", false, 1e-9),
    ("us", false, 1e-6),
    ("", true, 1e6),
];

/// A clock, read from a frequency such as `100MHz` or a period such as `10ns`.
/// A bare number is in megahertz.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    picoseconds: u64,
}

impl Clock {
    /// The period in nanoseconds, rounded down to a picosecond so that a constraint is never loose.
    pub(super) fn nanoseconds(self) -> f64 {
        self.picoseconds as f64 / 1e3
    }

    /// A warning, if the design's longest step at this clock outlasts its period. The engine takes
    /// a step only where a signal changes, so it gets none.
    pub fn too_slow_for(self, manifest: &Manifest) -> Option<Diagnostic> {
        let period = manifest.period.filter(|_| manifest.engine.is_none())?
            * f64::from(manifest.result_lanes());
        let clocks = manifest.step_clocks;
        let longest_picoseconds = (period * 1e15).round().max(1.0) / 1e3 / clocks as f64;
        (self.picoseconds as f64 > longest_picoseconds).then(|| {
            let megahertz = (1e12 / longest_picoseconds).ceil() / 1e6;
            let message = "at this clock, a step can take longer than the period between samples";
            let help = format!("use a clock of at least {megahertz} MHz");
            Diagnostic::new(Severity::Warning, "slow-clock", message, help)
        })
    }
}

impl FromStr for Clock {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_ascii_lowercase();
        let seconds = UNITS.iter().find_map(|&(unit, is_frequency, size)| {
            let amount = text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * size;
            Some(if is_frequency { amount.recip() } else { amount })
        });
        let seconds =
            seconds.ok_or("write a frequency such as 100MHz, or a period such as 10ns")?;
        // The small term keeps 9999.999… from losing a whole picosecond.
        let picoseconds = (seconds * 1e12 + 1e-3).floor();
        if !(100.0..=1e12).contains(&picoseconds) {
            return Err("a clock lies between 1Hz and 10GHz, and a bare number is in MHz".into());
        }
        Ok(Self { picoseconds: picoseconds as u64 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frequencies_and_periods_are_read() {
        let nanoseconds = |text: &str| text.parse::<Clock>().map(Clock::nanoseconds).ok();
        for text in ["100MHz", "100 mhz", "100", "0.1GHz", "1e8Hz", "10ns", "10000ps", "0.01us"] {
            assert_eq!(nanoseconds(text), Some(10.0), "{text}");
        }
        assert_eq!(nanoseconds("150MHz"), Some(6.666));
        for text in ["", "MHz", "0", "-5MHz", "nan", "inf", "100000000", "10 parsecs"] {
            assert_eq!(nanoseconds(text), None, "{text}");
        }
    }
}
