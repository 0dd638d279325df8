//! Each part's result and time.

use std::fmt;
use std::time::{Duration, Instant};

use rhomon_sim::Result;

use super::Stop;
use crate::prove::cells::Cell;

#[derive(Clone, Debug)]
pub(in crate::prove) struct Report {
    pub(super) parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub(super) struct Part {
    pub(super) name: String,
    pub(super) outcome: Outcome,
    pub(super) time: Duration,
}

#[derive(Clone, Debug)]
pub(super) enum Outcome {
    Proved { cached: bool },
    Failed(String),
    TimedOut,
}

impl Report {
    pub(in crate::prove) fn is_proved(&self) -> bool {
        self.parts.iter().all(Part::is_proved)
    }

    /// Whether time ran out for some part.
    pub(in crate::prove) fn needs_time(&self) -> bool {
        self.parts.iter().any(|part| matches!(part.outcome, Outcome::TimedOut))
    }
}

impl Part {
    /// The part that was worked on from `start` until now.
    pub(super) fn new(name: &str, start: Instant, result: Result<(), Stop>) -> Result<Self> {
        let outcome = match result {
            Ok(()) => Outcome::Proved { cached: false },
            Err(Stop::Failed(cause)) => Outcome::Failed(cause),
            Err(Stop::TimedOut) => Outcome::TimedOut,
            Err(Stop::Error(error)) => return Err(error),
        };
        Ok(Self { name: name.to_owned(), outcome, time: start.elapsed() })
    }

    pub(super) fn is_proved(&self) -> bool {
        matches!(self.outcome, Outcome::Proved { .. })
    }
}

/// Such as `cell block, width 13, length 101 (r8_once and 1 more)`.
pub(super) fn cell_name(cell: &Cell, instances: &[&str]) -> String {
    let size = [("WIDTH", "width"), ("BITS", "width"), ("LENGTH", "length")]
        .map(|(name, word)| Some(format!(", {word} {}", cell.parameters.get(name)?)));
    let size: String = size.into_iter().flatten().collect();
    let row = instances[0].strip_suffix("_cell").unwrap_or(instances[0]);
    let others = match instances.len() - 1 {
        0 => String::new(),
        others => format!(" and {others} more"),
    };
    format!("cell {}{size} ({row}{others})", cell.kind.name())
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "By parts:")?;
        let width = self.parts.iter().map(|part| part.name.chars().count()).max().unwrap_or(0);
        for Part { name, outcome, time } in &self.parts {
            write!(f, "  {name:<width$} {:>6.1} s  ", time.as_secs_f64())?;
            match outcome {
                Outcome::Proved { cached: false } => writeln!(f, "proved"),
                Outcome::Proved { cached: true } => writeln!(f, "proved earlier"),
                Outcome::Failed(cause) => writeln!(f, "not proved: {cause}"),
                Outcome::TimedOut => writeln!(f, "not proved: time ran out"),
            }?;
        }
        Ok(())
    }
}
