//! Runs a program on the engine, in a simulator or on a board.
//!
//! An [`Engine`] takes words and beats, and gives runs. A [`Bench`] starts simulated ones, and
//! [`Loaded`] lets any of them take a trace's samples and give its results.

mod demand;
mod link;
mod loaded;
mod rules;
mod simulation;
mod wiring;

pub use demand::Demand;
pub(crate) use link::EngineLink;
pub use loaded::{Loaded, Loss};
use rhomon_compiler::manifest::Manifest;
pub use simulation::{Bench, Simulation};

use crate::harness::Reading;
use crate::{Error, Result};

/// An engine that starts from reset, with no program.
///
/// Beats may be sent in batches, so the runs that a call appends may belong to earlier calls. An
/// engine that breaks the rules of its ports gives [`Error::Hardware`](crate::Error::Hardware).
pub trait Engine {
    /// Replaces the program, which starts a new trace, and says whether the engine accepted it.
    /// First it appends the runs of all earlier beats.
    fn load(&mut self, words: &[u32], runs: &mut Vec<Run>) -> Result<bool>;

    /// Sends a beat, and appends the runs that have come in by then.
    fn send(&mut self, beat: Beat, runs: &mut Vec<Run>) -> Result<()>;

    /// Waits until every beat is done, and appends the remaining runs. More beats may follow.
    fn settle(&mut self, runs: &mut Vec<Run>) -> Result<()>;

    /// The clock counts, where they can be seen.
    fn clocks(&self) -> Option<BeatClocks> {
        None
    }
}

/// One input takes a code, and then some samples pass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Beat {
    /// `in_signal`: the input's index.
    pub signal: u32,
    /// `in_value`: its code, which is sign-extended or cut to the port's width.
    pub value: i128,
    /// `in_ticks`: how many samples pass. With 0, further changes follow before the next sample.
    pub ticks: u32,
    /// `in_last`: whether the trace ends after those samples.
    pub last: bool,
}

/// Equal results of one monitor, as the ports give them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Run {
    /// `out_monitor`: the monitor's place in the manifest.
    pub monitor: usize,
    /// `out_ticks`: how many results.
    pub ticks: u32,
    /// `out_rob`, sign-extended, with `out_ok` and `out_partial`. The infinities are those of the
    /// engine's `rob_bits`, whatever the monitor's width.
    pub reading: Reading,
    /// `out_lost`: a queue overflowed, so these results are unknown.
    pub lost: bool,
}

/// The clocks that the engine spent on beats: from the edge that takes one until `in_ready` is high
/// again, but for those in which a run was stalled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct BeatClocks {
    /// How many beats there were.
    pub beats: u64,
    /// The clocks of all beats together.
    pub total: u64,
    /// The most for one beat.
    pub most: u64,
    /// The most for a beat of one tick that does not end the trace.
    pub most_for_one_tick: u64,
}

impl BeatClocks {
    /// The clocks of an average beat.
    pub fn mean(&self) -> f64 {
        self.total as f64 / self.beats.max(1) as f64
    }
}

fn no_engine(manifest: &Manifest) -> Error {
    let message = format!("`{}` is a pipeline, and takes no program", manifest.module);
    Error::input("usage", message, "compile it for the engine, or run it with `harness::Bench`")
}
