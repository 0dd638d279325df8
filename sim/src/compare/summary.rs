//! The outcome of a comparison, as data and as text.

use std::fmt::{self, Display};

use rhomon_compiler::text::count;
use rhomon_compiler::{Design, Mode, ModeConfig};
use serde::Serialize;

use crate::engine::{BeatClocks, Loaded, Loss};
use crate::harness::Clocks;
use crate::run::{Findings, Moment, serialize_extended};

/// The outcome of [`compare`](super::compare).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of this layout as JSON.
    pub format: u32,
    /// The design.
    pub module: String,
    /// Its mode.
    pub mode: Mode,
    /// Whether it is `early` mode. `mode` is then [`Mode::Now`], as in the manifest.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub early: bool,
    /// How many samples were compared.
    pub samples: u64,
    /// How many results disagree. A broken rule of the ports counts as one.
    pub mismatches: u64,
    /// The earliest of those.
    pub first_mismatch: Option<Mismatch>,
    /// The clock counts, which were checked against the manifest. A board shows none, and
    /// the engine has its own.
    pub clocks: Option<Clocks>,
    /// What more there is to say if the design is the engine.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub engine: Option<EngineSummary>,
    /// The `--deadband`, `--rate` and `--max-gap` that widen the error bounds, as flags.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerances: Option<String>,
    /// What each monitor found, and how well it agrees.
    pub monitors: Vec<Agreement>,
}

/// The engine's part of a [`Summary`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EngineSummary {
    /// The name of the program's file.
    pub program: String,
    /// The clock counts, which were checked against the manifest. A board shows none.
    pub clocks: Option<BeatClocks>,
    /// The results that were lost, which are no mismatch.
    pub loss: Option<Loss>,
}

/// One monitor's part of a [`Summary`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// What the hardware's results say of the trace.
    #[serde(flatten)]
    pub findings: Findings,
    /// The manifest's bound.
    #[serde(serialize_with = "serialize_extended")]
    pub error_bound: f64,
    /// The largest difference from real-number robustness among the finite results that agree.
    pub largest_error: f64,
    /// Results that are finite as real numbers, and that `--bits` made infinite.
    pub clipped: u64,
    /// Results within the bound of 0, whose real-number verdict is the other one.
    pub close_verdicts: u64,
    /// Results that are [`Excused`](super::Standing::Excused) from the bound.
    pub excused: u64,
    /// Those of them with every input in range, which read a condition of an `if`, a `count` or a
    /// `holds` whose real-number verdict is the other one.
    pub close_conditions: u64,
}

/// A disagreement.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// Its sample. For a broken rule of the ports, the first that could not be compared.
    #[serde(flatten)]
    pub at: Moment,
    /// The monitor whose result is wrong.
    pub monitor: Option<String>,
    /// What kind it is.
    pub kind: MismatchKind,
    /// What was seen, and what was expected.
    pub message: String,
}

/// What the hardware disagrees with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MismatchKind {
    /// The fixed-point model.
    Fixed,
    /// The real-number model, by more than the error bound.
    Bound,
    /// The rules of the ports or the manifest's timing.
    Ports,
}

impl Summary {
    pub(super) fn new(design: &Design, findings: Vec<Findings>) -> Self {
        let manifest = &design.manifest;
        let monitors =
            findings.into_iter().zip(&manifest.monitors).map(|(findings, monitor)| Agreement {
                findings,
                error_bound: monitor.error_bound,
                largest_error: 0.0,
                clipped: 0,
                close_verdicts: 0,
                excused: 0,
                close_conditions: 0,
            });
        Self {
            format: 1,
            module: manifest.module.clone(),
            mode: manifest.mode,
            early: manifest.early,
            samples: 0,
            mismatches: 0,
            first_mismatch: None,
            clocks: None,
            engine: None,
            tolerances: None,
            monitors: monitors.collect(),
        }
    }

    pub(super) fn of_engine(self, design: &Design, loaded: &Loaded) -> Self {
        let engine = design.manifest.engine.as_ref().map(|engine| EngineSummary {
            program: engine.program.clone(),
            clocks: loaded.clocks(),
            loss: loaded.loss(),
        });
        Self { engine, ..self }
    }

    /// The results that the engine lost.
    pub fn loss(&self) -> Option<&Loss> {
        self.engine.as_ref()?.loss.as_ref()
    }

    pub(super) fn add_mismatches(
        &mut self,
        at: Moment,
        results: u64,
        describe: impl FnOnce() -> (Option<String>, MismatchKind, String),
    ) {
        self.mismatches += results;
        if self.first_mismatch.as_ref().is_none_or(|first| at.sample < first.at.sample) {
            let (monitor, kind, message) = describe();
            self.first_mismatch = Some(Mismatch { at, monitor, kind, message });
        }
    }

    /// Whether the hardware agrees with the models, on one line.
    pub fn headline(&self) -> String {
        let samples = count(self.samples, "sample");
        match &self.first_mismatch {
            None => format!("no mismatch in {samples}"),
            Some(Mismatch { at, message, .. }) => {
                format!("MISMATCH at {at}: {message} ({} in all, in {samples})", self.mismatches)
            }
        }
    }
}

impl Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (index, monitor) in self.monitors.iter().enumerate() {
            write!(out, "{monitor}")?;
            match self.clocks.as_ref().map(|clocks| clocks.results[index]) {
                Some(clocks) if self.mode == Mode::Exact => {
                    writeln!(out, "  latency {clocks} clocks")?
                }
                Some(clocks) => {
                    writeln!(out, "  at most {clocks} clocks from a sample to its result")?
                }
                None => {}
            }
            writeln!(out)?;
        }
        if let Some(flags) = &self.tolerances {
            writeln!(out, "the error bounds are widened for {flags}")?;
        }
        if let Some(step) = self.clocks.as_ref().and_then(|clocks| clocks.step) {
            writeln!(out, "clocks a step: at most {step}")?;
        }
        if let Some(engine) = &self.engine {
            if let Some(clocks) = engine.clocks {
                let (most, mean, beats) = (clocks.most, clocks.mean(), count(clocks.beats, "beat"));
                let total = clocks.total;
                writeln!(
                    out,
                    "clocks a beat: at most {most}, mean {mean:.1}; {total} in all, for {beats}"
                )?;
            }
            write!(out, "{} on ", engine.program)?;
        }
        let mode = if self.early { ModeConfig::EARLY } else { self.mode.into() };
        write!(out, "{}, {mode} mode: {}", self.module, self.headline())?;
        match self.loss() {
            Some(loss) => writeln!(out, "; {} LOST", count(loss.results, "result")),
            None => writeln!(out),
        }
    }
}

impl Display for Agreement {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.findings)?;
        let [error, bound] = [self.largest_error, self.error_bound].map(|value| match value {
            0.0 => "0".to_owned(),
            _ => format!("{value:.3e}"),
        });
        writeln!(out, "  largest error {error}, error bound {bound}")?;
        let notes = [
            (self.clipped, "clipped to infinity by --bits"),
            (self.close_verdicts, "within the bound of 0, where the real-number verdict differs"),
            (
                self.excused - self.close_conditions,
                "reached by inputs outside their ranges, where the bound is not promised",
            ),
            (
                self.close_conditions,
                "reached by a condition whose real-number verdict differs, where the bound is not promised",
            ),
        ];
        for (count, note) in notes.into_iter().filter(|(count, _)| *count > 0) {
            writeln!(out, "  results {note}: {count}")?;
        }
        Ok(())
    }
}
