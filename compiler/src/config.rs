//! All that a compile can be told.

use std::fmt;
use std::str::FromStr;

use crate::{Diagnostic, EngineConfig, Mode, ModeConfig, Options, limits};

/// How to compile: [`Options`], which cannot gain a field, and the further choices.
///
/// ```
/// use rhomon_compiler::spec::{ParseOptions, Spec};
/// use rhomon_compiler::{Config, Options};
///
/// let (spec, _) = Spec::parse("input bool p; once[0,9] p", &ParseOptions::default())?;
/// let design = Config::from(Options::default()).timescale("1ns/1ps".parse()?).compile(&spec)?;
/// assert!(design.verilog.contains("`timescale 1ns / 1ps"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Config {
    pub(crate) options: Options,
    pub(crate) timescale: Option<Timescale>,
    pub(crate) lanes: u32,
    pub(crate) engine: Option<EngineConfig>,
    early: bool,
}

impl Default for Config {
    fn default() -> Self {
        Options::default().into()
    }
}

impl From<Options> for Config {
    fn from(options: Options) -> Self {
        Self { options, timescale: None, lanes: 1, engine: None, early: false }
    }
}

impl Config {
    /// The options within.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The options within, to change.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    /// Starts each Verilog file with this `` `timescale ``.
    pub fn timescale(self, timescale: Timescale) -> Self {
        Self { timescale: Some(timescale), ..self }
    }

    /// Takes this many samples a clock: a power of two, up to [`limits::LANES`].
    pub fn lanes(self, lanes: u32) -> Self {
        Self { lanes, ..self }
    }

    /// The samples that it takes in a clock.
    pub fn lane_count(&self) -> u32 {
        self.lanes
    }

    /// Builds the engine and a program for it, in place of a pipeline.
    pub fn engine(self, engine: impl Into<Option<EngineConfig>>) -> Self {
        Self { engine: engine.into(), ..self }
    }

    /// The engine, if it builds one.
    pub fn engine_config(&self) -> Option<&EngineConfig> {
        self.engine.as_ref()
    }

    /// Builds this mode. The options within get the mode of its ports.
    pub fn with_mode(mut self, mode: ModeConfig) -> Self {
        self.options.mode = mode.ports();
        Self { early: mode.is_early(), ..self }
    }

    /// The mode that it builds.
    pub fn mode_config(&self) -> ModeConfig {
        if self.is_early() { ModeConfig::EARLY } else { self.options.mode.into() }
    }

    /// A later change of the mode in [`Self::options_mut`] ends `early` mode.
    pub(crate) fn is_early(&self) -> bool {
        self.early && self.options.mode == Mode::Now
    }

    pub(crate) fn check(&self) -> Result<(), Diagnostic> {
        if self.lanes.is_power_of_two() && self.lanes <= limits::LANES {
            return Ok(());
        }
        let cause = format!("a monitor cannot have {} lanes", self.lanes);
        let help = format!("give `--lanes` a power of two, from 1 to {}", limits::LANES);
        Err(Diagnostic::error("lanes", cause, help))
    }
}

/// Each a thousand times the one before.
const UNITS: [&str; 6] = ["fs", "ps", "ns", "us", "ms", "s"];

/// A Verilog time unit and precision, read from text such as `1ns/1ps`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timescale {
    /// Both are powers of ten, in femtoseconds.
    unit: usize,
    precision: usize,
}

impl FromStr for Timescale {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let power = |time: &str| {
            let unit = time.trim_start_matches(|c: char| c.is_ascii_digit());
            let number = &time[..time.len() - unit.len()];
            let zeros = ["1", "10", "100"].iter().position(|&known| known == number)?;
            Some(3 * UNITS.iter().position(|&known| known == unit.trim())? + zeros)
        };
        let powers = text.split_once('/').and_then(|(a, b)| power(a.trim()).zip(power(b.trim())));
        match powers {
            Some((unit, precision)) if precision <= unit => Ok(Self { unit, precision }),
            Some(_) => Err("the precision must not be longer than the unit, as in 1ns/1ps".into()),
            None => Err("write it like 1ns/1ps, with 1, 10 or 100 s, ms, us, ns, ps or fs".into()),
        }
    }
}

impl fmt::Display for Timescale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = |power: usize| format!("1{}{}", "0".repeat(power % 3), UNITS[power / 3]);
        write!(f, "{} / {}", time(self.unit), time(self.precision))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_legal_timescales_are_read() {
        let read = |text: &str| text.parse::<Timescale>().map(|read| read.to_string()).ok();
        assert_eq!(read("1ns/1ps").unwrap(), "1ns / 1ps");
        assert_eq!(read(" 100 s / 10 fs ").unwrap(), "100s / 10fs");
        assert_eq!(read("10us/10us").unwrap(), "10us / 10us");
        for text in ["", "1ns", "1ps/1ns", "2ns/1ps", "1000ps/1ps", "1ns/ps", "1ns/1ps\nmodule"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
