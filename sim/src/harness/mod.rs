//! Runs a monitor's Verilog clock by clock, in Verilator or Icarus.
//!
//! A [`Target`] is built into a [`Bench`], which starts any number of [`Simulation`]s. A wrapper
//! module packs the ports into two vectors, so one small driver for each simulator serves every
//! design: it reads commands from a pipe, and reports the clock edges at which something happened.
//!
//! ```no_run
//! use rhomon_sim::harness::{Bench, Settings, Stimulus, Target};
//! # fn example(spec: &rhomon_compiler::spec::Spec, design: &rhomon_compiler::Design)
//! # -> rhomon_sim::Result<()> {
//! let bench = Bench::build(&Target::new(spec, design), Settings::default())?;
//! let recording = bench.record([
//!     Stimulus::Sample { codes: &[3], last: false },
//!     Stimulus::Idle(5),
//!     Stimulus::Sample { codes: &[-1], last: true },
//! ])?;
//! assert_eq!(recording.results[0].len(), 2);
//! # Ok(()) }
//! ```

mod bench;
mod built;
pub mod cache;
#[doc(hidden)]
pub mod embedded;
mod icarus;
pub(crate) mod pipes;
mod recording;
mod simulation;
mod timing;
#[doc(hidden)]
pub mod verilator;
mod wiring;

pub use bench::{Bench, Settings, Simulator};
pub(crate) use built::{Built, Wrapped};
use ethnum::I256;
pub use recording::Recording;
use rhomon_compiler::Design;
use rhomon_compiler::manifest::{Manifest, Port};
use rhomon_compiler::spec::Spec;
pub use simulation::Simulation;
pub use timing::Clocks;
pub(crate) use timing::Timing;
#[doc(inline)]
pub use verilator::Effort;

/// A design to simulate.
#[derive(Clone, Debug)]
pub struct Target {
    /// Its ports and timing.
    pub manifest: Manifest,
    /// The port of each of a sample's codes.
    pub inputs: Vec<Port>,
    /// The text of its Verilog-2005 files, in the order that they are read.
    pub sources: Vec<String>,
}

impl Target {
    /// The Verilog that `spec` compiled to, taking codes in the order of [`Spec::inputs`].
    pub fn new(spec: &Spec, design: &Design) -> Self {
        let manifest = design.manifest.clone();
        let mut signals = manifest.inputs.iter();
        let mut params = manifest.params.iter().map(|param| &param.port);
        let inputs = (spec.inputs.iter())
            .filter_map(|input| if input.is_param() { params.next() } else { signals.next() })
            .cloned()
            .collect();
        Self { manifest, inputs, sources: vec![design.verilog.clone()] }
    }

    /// Other Verilog for the same manifest, such as a netlist and the models of its cells.
    #[must_use]
    pub fn with_sources(self, sources: Vec<String>) -> Self {
        Self { sources, ..self }
    }
}

/// What to do to a design's inputs next. Every simulation starts with one clock of reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stimulus<'a> {
    /// Offers a real or predicted sample until it is taken. With several lanes, it waits until its
    /// beat is full or has a `last` sample, and the beat has the parameters of its first sample.
    Sample {
        /// The code for each of [`Target::inputs`], parameters included.
        codes: &'a [i128],
        /// The level of `in_last`, which `now` mode ignores.
        last: bool,
    },
    /// This many clocks with `in_valid` low, and noise on the other inputs: X in Icarus.
    Idle(u32),
    /// One clock of reset.
    Reset,
}

/// What a monitor's result ports hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// The code on `_rob`, or 0 where there is no such port.
    pub rob: I256,
    /// The level of `_ok`.
    pub ok: bool,
    /// The level of `_partial`.
    pub partial: bool,
}

impl Reading {
    /// What a robustness port of this width holds for +∞.
    pub fn infinity(width: u32) -> I256 {
        I256::MAX >> (I256::BITS - width)
    }
}

/// A monitor's outputs at one clock edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outputs {
    /// The level of `_valid`.
    pub valid: bool,
    /// The result ports.
    pub reading: Reading,
}

/// What a rising clock edge sees. An edge that is not reported saw what the one before it saw,
/// with no reset, no sample taken and no result.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// How many edges came before it. Edge 0 is the first reset, and its outputs mean nothing.
    pub number: u64,
    /// Whether reset is active.
    pub reset: bool,
    /// The level of `in_valid`.
    pub offered: bool,
    /// The level of `in_last`, while a sample is offered.
    pub last: bool,
    /// The level of `in_ready`.
    pub ready: bool,
    /// The top lanes of the offered beat that hold no sample.
    pub empty_lanes: u32,
    /// The outputs of each monitor, lane by lane if its ports have several.
    pub monitors: Vec<Outputs>,
}

impl Edge {
    /// Whether this edge takes a sample.
    pub(crate) fn takes(&self) -> bool {
        self.offered && self.ready && !self.reset
    }

    /// The results that this edge sees, each with its monitor's index, if each has so many lanes.
    pub(crate) fn results(&self, lanes: usize) -> impl Iterator<Item = (usize, Reading)> {
        let valid = self.monitors.iter().enumerate().filter(|(_, outputs)| outputs.valid);
        valid.map(move |(index, outputs)| (index / lanes, outputs.reading))
    }
}
