//! An AXI4-Stream and AXI4-Lite wrapper around a monitor's core.
//!
//! The core cannot stall, so each monitor's results go into a queue as deep as its pipeline, and
//! samples are let in only while every queue has room for all that may be on their way.

mod bus;
mod cells;
mod header;
mod layout;
mod params;
mod results;
mod samples;
mod summary;
mod top;

pub use layout::{Field, Layout, Register, RegisterKind, Stream};
use serde::{Deserialize, Serialize};
pub use top::{NameTaken, Wrapper, wrap};

use crate::netlist::ResetStyle;

/// The module to wrap.
#[derive(Clone, Debug)]
pub struct Core {
    /// Its name.
    pub module: String,
    /// Its reset port, whose name the wrapper takes too.
    pub reset_port: String,
    /// How that acts.
    pub reset: ResetStyle,
    /// What its `in_last` means.
    pub framing: Framing,
    /// The inputs that make up a sample.
    pub signals: Vec<Input>,
    /// The inputs that registers hold, each with its code after reset.
    pub params: Vec<(Input, i128)>,
    /// Its groups of result ports.
    pub monitors: Vec<Monitor>,
}

/// What a core's `in_last` means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// It ends the trace. The core then drains, at the edges where its `drain_ready` is high.
    Traces,
    /// It ends a step of one or more samples, which gives one result.
    Steps,
    /// There is no such port.
    Samples,
}

/// How a number is carried: its code is value × 2^frac_bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Coding {
    /// The bits that carry the code. Any others in its field or register extend it.
    pub width: u32,
    /// Whether the code is in two's complement.
    pub signed: bool,
    /// The position of the binary point.
    pub frac_bits: i32,
}

impl Coding {
    fn unsigned(width: u32) -> Self {
        Self { width, signed: false, frac_bits: 0 }
    }
}

/// A data input of the core.
#[derive(Clone, Debug)]
pub struct Input {
    /// Its name for people.
    pub name: String,
    /// Its name in Verilog.
    pub port: String,
    /// Its format.
    pub coding: Coding,
}

/// A group of result ports.
#[derive(Clone, Debug)]
pub struct Monitor {
    /// Its name for people.
    pub name: String,
    /// What stands before `_valid`, `_rob`, `_ok` and `_partial`.
    pub prefix: String,
    /// The width of `_rob`. At 1 there is no such port.
    pub width: u32,
    /// The position of its binary point.
    pub frac_bits: i32,
    /// How many later samples a result waits for.
    pub lag: u64,
    /// The most results that can be on their way once their samples are in. At least 2.
    pub latency: u64,
    /// Whether only the last result of a trace can be a violation.
    pub only_last_counts: bool,
}

impl Monitor {
    /// A bare verdict is given a robustness of ±∞, so that every monitor looks alike.
    fn coding(&self) -> Coding {
        Coding { width: self.width.max(2), signed: true, frac_bits: self.frac_bits }
    }
}
