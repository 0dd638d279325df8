//! The choices that shape the hardware.

use std::collections::{BTreeMap, BTreeSet};

use rhomon_hdl::netlist::ResetStyle;
use rhomon_hdl::ports::Framing;
use serde::{Deserialize, Serialize};

/// How to compile. The default is `exact` mode with every optimisation.
///
/// A [`Config`](crate::Config) holds these and the further choices.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// What each result may see.
    pub mode: Mode,
    /// How to build every window. Without it, each is chosen by cost.
    pub window: Option<WindowKind>,
    /// How to build the windows of a given fold and length, ahead of `window`.
    pub pinned_windows: BTreeMap<(Fold, u64), WindowKind>,
    /// Clips robustness to this many bits.
    pub bits: Option<u32>,
    /// How products of signals are built.
    pub multipliers: Multipliers,
    /// The module's name, in place of the specification's.
    pub module: Option<String>,
    /// The ports of the top module.
    pub interface: Interface,
    /// The reset's polarity and timing. An active-low reset is the port `rst_n`.
    pub reset: ResetStyle,
    /// In `exact` mode, adds the input `drain_ready`. After `in_last`, a missing sample then
    /// arrives only at edges where it is high, so that a wrapper needs no horizon-deep queue.
    pub pausable_drain: bool,
    /// Optimisations to leave out.
    pub skipped_passes: BTreeSet<Pass>,
}

impl Options {
    /// Whether the optimisation is on.
    pub(crate) fn runs(&self, pass: Pass) -> bool {
        !self.skipped_passes.contains(&pass)
    }
}

/// What the result for a sample may see.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// The real samples up to its horizon.
    #[default]
    Exact,
    /// The real samples so far, then predicted ones.
    Predict,
    /// The real samples so far, the last one repeated.
    Now,
}

impl Mode {
    /// Every mode.
    pub const ALL: [Self; 3] = [Self::Exact, Self::Predict, Self::Now];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Predict => "predict",
            Self::Now => "now",
        }
    }

    pub(crate) fn framing(self) -> Framing {
        match self {
            Self::Exact => Framing::Traces,
            Self::Predict => Framing::Steps,
            Self::Now => Framing::Samples,
        }
    }
}

/// The ports of the top module.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interface {
    /// A port for each signal, parameter and result.
    #[default]
    Plain,
    /// AXI4-Stream for samples and results, and AXI4-Lite registers.
    Axi,
}

impl Interface {
    /// Every interface.
    pub const ALL: [Self; 2] = [Self::Plain, Self::Axi];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Axi => "axi",
        }
    }
}

/// How a window is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum WindowKind {
    /// A shift register under a comparator tree.
    Tree,
    /// Each stage joins a window with its own delayed copy.
    Doubling,
    /// Prefixes and suffixes of blocks in RAM.
    Block,
}

impl WindowKind {
    /// Every kind.
    pub const ALL: [Self; 3] = [Self::Tree, Self::Doubling, Self::Block];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tree => "tree",
            Self::Doubling => "doubling",
            Self::Block => "block",
        }
    }
}

/// How products of signals are built. The results are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Multipliers {
    /// As registered multiplications that synthesis can map to DSP blocks.
    #[default]
    Dsp,
    /// As pipelined trees of adders, which keep the clock rate where there are no such blocks.
    Logic,
}

impl Multipliers {
    /// Both ways.
    pub const ALL: [Self; 2] = [Self::Dsp, Self::Logic];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dsp => "dsp",
            Self::Logic => "logic",
        }
    }
}

/// What a window computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Fold {
    /// A minimum or a maximum.
    Extreme,
    /// An until.
    Until,
}

/// An optimisation. None changes a port or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Pass {
    /// Multiplies by a constant with shifts and adders, and so with no multiplier.
    ShiftAdd,
    /// In `now` mode, drops future operators whose operands cannot change any more. In `early`
    /// mode, rewrites them about the past.
    CollapseFuture,
    /// Removes operators whose result is known, such as `p and true`.
    FoldConstants,
    /// Makes one window of nested ones, such as `once[0,a] once[0,b] p`.
    MergeWindows,
    /// Streams the rows that see no prediction, and so keeps them out of the replay.
    StreamPast,
    /// Gives each row the narrowest width that holds its range.
    NarrowRows,
    /// Builds a one-bit window as a counter.
    CountBooleans,
    /// Delays signals, and computes their predicates late, where that is cheaper.
    DelaySignals,
    /// Taps one delay line for all who need a stream later, across monitors.
    ShareDelays,
    /// Builds a subformula once for all monitors that have it.
    ShareRows,
    /// Clips to [`Options::bits`] at the predicates and not at the results, so every row is narrow.
    ClipEarly,
}

impl Pass {
    /// Every pass, in the order that they run.
    pub const ALL: [Self; 11] = [
        Self::ShiftAdd,
        Self::ShareRows,
        Self::CollapseFuture,
        Self::FoldConstants,
        Self::MergeWindows,
        Self::StreamPast,
        Self::ClipEarly,
        Self::NarrowRows,
        Self::CountBooleans,
        Self::DelaySignals,
        Self::ShareDelays,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::ShiftAdd => "shift-add",
            Self::CollapseFuture => "collapse-future",
            Self::FoldConstants => "fold-constants",
            Self::MergeWindows => "merge-windows",
            Self::StreamPast => "stream-past",
            Self::NarrowRows => "narrow-rows",
            Self::CountBooleans => "count-booleans",
            Self::DelaySignals => "delay-signals",
            Self::ShareDelays => "share-delays",
            Self::ShareRows => "share-rows",
            Self::ClipEarly => "clip-early",
        }
    }
}
