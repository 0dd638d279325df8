//! Every mode, with those that [`Mode`] has no variant for.

use std::fmt;
use std::str::FromStr;

use crate::manifest::Manifest;
use crate::spec::Spec;
use crate::{Diagnostic, Mode};

/// Any value of `--mode`: a [`Mode`], which cannot gain a variant, or [`early`](Self::EARLY).
///
/// ```
/// use rhomon_compiler::{Mode, ModeConfig};
///
/// assert_eq!("early".parse(), Ok(ModeConfig::EARLY));
/// assert_eq!("now".parse(), Ok(ModeConfig::from(Mode::Now)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ModeConfig {
    ports: Mode,
    early: bool,
}

impl ModeConfig {
    /// An alarm at the first sample that makes a violation certain.
    pub const EARLY: Self = Self { ports: Mode::Now, early: true };

    /// Every mode.
    pub const ALL: &[Self] =
        &[Self::of(Mode::Exact), Self::of(Mode::Predict), Self::of(Mode::Now), Self::EARLY];

    const fn of(mode: Mode) -> Self {
        Self { ports: mode, early: false }
    }

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        if self.early { "early" } else { self.ports.name() }
    }

    /// The mode whose ports, timing and output columns it has.
    pub fn ports(self) -> Mode {
        self.ports
    }

    /// Whether it is `early` mode.
    pub fn is_early(self) -> bool {
        self.early
    }

    /// Checks that the mode gives each monitor a meaning.
    ///
    /// # Errors
    /// In `early` mode, if only a monitor's last result counts.
    pub fn check(self, spec: &Spec) -> Result<(), Diagnostic> {
        let refused = spec.monitors.iter().find(|monitor| self.early && monitor.only_last_counts);
        let Some(monitor) = refused else { return Ok(()) };
        let message =
            format!("only the last result of `{}` counts, so it has no `early` mode", monitor.name);
        let help = "give `eventually` and `until` a deadline, and put `always` outermost, with no `initially`: \
                    `always (p -> eventually[0,100] q)`, or `always not p` for `not eventually p`; \
                    or use `--mode exact`";
        Err(Diagnostic::error("whole-trace", message, help).at(spec[monitor.formula].span))
    }
}

impl From<Mode> for ModeConfig {
    fn from(mode: Mode) -> Self {
        Self::of(mode)
    }
}

impl FromStr for ModeConfig {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::ALL.iter().copied().find(|mode| mode.name() == text).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|mode| mode.name()).collect();
            format!("there is no mode {text:?}; use one of {}", names.join(", "))
        })
    }
}

impl fmt::Display for ModeConfig {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl Manifest {
    /// The mode that `mode` and `early` stand for.
    pub fn mode_config(&self) -> ModeConfig {
        if self.early { ModeConfig::EARLY } else { self.mode.into() }
    }
}
