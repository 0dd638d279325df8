//! What compiling gives.

use std::fmt;

use serde::Serialize;

use crate::fixed::Plan;
use crate::manifest::Manifest;
use crate::text::count;
use crate::{Fold, Program, WindowKind};

/// A compiled specification.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// The text of `MODULE.v`: the top module, then the cells that it uses.
    pub verilog: String,
    /// Its ports and timing.
    pub manifest: Manifest,
    /// The top module's ports, for a wrapper to connect.
    pub ports: Vec<rhomon_hdl::netlist::Port>,
    /// Its arithmetic.
    pub plan: Plan,
    /// The pipeline, operands first. The engine has none.
    pub rows: Vec<Row>,
    /// For the engine, its program.
    pub program: Option<Program>,
    /// For each monitor, the most samples by which its first alarm in `early` mode can come before
    /// that in `exact` mode.
    pub sooner: Vec<u64>,
}

/// One stream of the pipeline, and the hardware that makes it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// The stream's wire. The row's other wires and instances start with this and `_`.
    pub name: String,
    /// The subformula or expression that it stands for.
    pub text: String,
    /// What it is built from.
    #[serde(flatten)]
    pub kind: RowKind,
    /// The rows that it reads, as indices into [`Design::rows`].
    pub operands: Vec<usize>,
    /// The number of wires in each lane.
    pub width: u32,
    /// How many samples it gives in a clock.
    pub lanes: u32,
    /// The position of the binary point.
    pub frac_bits: i32,
    /// How many samples it runs behind the input.
    pub lag: u64,
    /// How many clocks it runs behind the input register.
    pub stage: u32,
    /// The bits in its memories.
    pub ram_bits: u64,
    /// An estimate of its size, in four-input logic cells.
    pub logic: u64,
    /// An estimate of its DSP blocks, each an 18 by 18 multiplier.
    pub dsp_blocks: u64,
}

/// What a [`Row`] is built from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum RowKind {
    /// A signal's or parameter's register, with its history in a replaying design.
    Input,
    /// An integer operation.
    Arithmetic,
    /// A comparator, a mask or a change of format.
    Logic,
    /// A delay line.
    Delay {
        /// Its length in samples.
        samples: u64,
        /// Its further length in clocks.
        clocks: u32,
    },
    /// A sliding window.
    Window {
        /// What it computes.
        fold: Fold,
        /// Its length in samples.
        length: u64,
        /// How it is built.
        built_as: WindowKind,
    },
    /// A one-bit window, built as a counter.
    Counter {
        /// Its length in samples.
        length: u64,
    },
    /// A register that remembers the whole past.
    Recurrence,
    /// A monitor's result ports.
    Output,
    /// A window of which a step needs one result, built as one running fold.
    Total {
        /// What it computes.
        fold: Fold,
        /// Its length in samples.
        length: u64,
    },
    /// In `early` mode, a sliding window that finds a trigger followed by a failure.
    Ordered {
        /// Its length in samples.
        length: u64,
    },
}

impl fmt::Display for RowKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Input => write!(f, "input"),
            Self::Arithmetic => write!(f, "arithmetic"),
            Self::Logic => write!(f, "logic"),
            Self::Delay { samples: 0, clocks } => {
                write!(f, "delay of {}", count(clocks.into(), "clock"))
            }
            Self::Delay { samples, .. } => write!(f, "delay of {}", count(samples, "sample")),
            Self::Window { length, built_as, .. } => {
                write!(f, "{} window of {length}", built_as.name())
            }
            Self::Counter { length } => write!(f, "counter to {length}"),
            Self::Total { length, .. } => write!(f, "running fold of {length}"),
            Self::Ordered { length } => write!(f, "ordered window of {length}"),
            Self::Recurrence => write!(f, "recurrence"),
            Self::Output => write!(f, "output"),
        }
    }
}
