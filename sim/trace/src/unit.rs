//! The units of time that a trace may count in.

use std::str::FromStr;

/// The unit of a time column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
#[non_exhaustive]
pub enum TimeUnit {
    Days,
    Hours,
    Minutes,
    Seconds,
    Milliseconds,
    Microseconds,
    Nanoseconds,
    Picoseconds,
}

impl TimeUnit {
    /// Every unit.
    pub const ALL: [Self; 8] = [
        Self::Days,
        Self::Hours,
        Self::Minutes,
        Self::Seconds,
        Self::Milliseconds,
        Self::Microseconds,
        Self::Nanoseconds,
        Self::Picoseconds,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.spellings()[0]
    }

    /// The unit as `factor × 10^exponent` seconds.
    pub(crate) fn in_seconds(self) -> (u32, i32) {
        match self {
            Self::Days => (86_400, 0),
            Self::Hours => (3600, 0),
            Self::Minutes => (60, 0),
            Self::Seconds => (1, 0),
            Self::Milliseconds => (1, -3),
            Self::Microseconds => (1, -6),
            Self::Nanoseconds => (1, -9),
            Self::Picoseconds => (1, -12),
        }
    }

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Days => &["d", "day"],
            Self::Hours => &["h", "hr", "hour"],
            Self::Minutes => &["min", "minute"],
            Self::Seconds => &["s", "sec", "second"],
            Self::Milliseconds => &["ms", "msec", "milli", "millisec", "millisecond"],
            Self::Microseconds => &["us", "µs", "μs", "usec", "µsec", "micro", "microsecond"],
            Self::Nanoseconds => &["ns", "nsec", "nano", "nanosec", "nanosecond"],
            Self::Picoseconds => &["ps", "psec", "picosecond"],
        }
    }
}

impl FromStr for TimeUnit {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().trim_end_matches('.').to_lowercase();
        let singular = text.strip_suffix('s').filter(|rest| rest.len() > 1).unwrap_or(&text);
        let spells = |unit: &Self| unit.spellings().iter().any(|s| *s == text || *s == singular);
        Self::ALL
            .into_iter()
            .find(spells)
            .ok_or_else(|| "use d, h, min, s, ms, us, ns or ps".into())
    }
}
