//! Fixed point: the format of every port, and each predicate as a program on integers.

use num_bigint::BigInt;

use crate::spec::{InputId, Spec};
use crate::{Diagnostic, Options};

/// How a number is carried on wires: `code = value × 2^frac_bits`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Format {
    /// The number of wires.
    pub width: u32,
    /// Whether the code is in two's complement.
    pub signed: bool,
    /// Negative where the step is 2 or more.
    pub frac_bits: i32,
}

/// The arithmetic of a specification, with every width and rounding decided.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The port of each of [`Spec::inputs`].
    pub inputs: Vec<Format>,
    /// Integer operations, each stored once, operands first.
    pub nodes: Vec<Node>,
    /// For each of [`Spec::formulas`] that is a predicate, its result.
    pub predicates: Vec<Option<Robustness>>,
    /// The result port of each of [`Spec::monitors`].
    pub monitors: Vec<MonitorFormat>,
}

/// An index into [`Plan::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub usize);

/// One integer operation, which cannot overflow.
#[derive(Clone, Debug)]
pub struct Node {
    /// What it computes.
    pub op: Op,
    /// The least result over every code that the ports can carry.
    pub low: BigInt,
    /// The greatest such result.
    pub high: BigInt,
    /// The narrowest format that holds `low..=high`.
    pub format: Format,
    /// What it stands for, on one line.
    pub text: String,
}

/// An operation on integers. All but `Input` are functions of their operands at the same sample.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A port's code `back` samples ago, or at sample 0 if the trace is not that long yet.
    Input {
        /// The port.
        input: InputId,
        /// How many `prev` stand over it.
        back: u32,
    },
    /// A constant.
    Const(BigInt),
}

impl Op {
    /// The nodes that it reads.
    pub fn operands(&self) -> Vec<NodeId> {
        Vec::new()
    }
}

/// A predicate's result.
#[derive(Clone, Debug)]
pub enum Robustness {
    /// The node is 1 for +∞ and 0 for −∞.
    Flag(NodeId),
    /// The node is ρ × 2^frac_bits where the predicate holds, and one less where it does not,
    /// so that its sign is the verdict. It is always finite, and its format is signed.
    Margin(NodeId),
}

/// A monitor's robustness port.
#[derive(Clone, Debug, PartialEq)]
pub struct MonitorFormat {
    /// Every finite robustness code has a magnitude below 2^(width−1) − 1, which is ∞, unless
    /// [`Options::bits`] made the port narrower: then a magnitude of that or more reads as ∞.
    /// It is 1 only under `--bits 1`.
    pub width: u32,
    /// The most that any of its predicates has.
    pub frac_bits: i32,
    /// The largest difference from real-number robustness, for inputs within their ranges.
    pub error_bound: f64,
}

impl Plan {
    /// Picks every format by range analysis.
    pub fn new(_spec: &Spec, _options: &Options) -> Result<Self, Diagnostic> {
        Err(Diagnostic::error("plan", "the planner is missing", "wait for it"))
    }
}
