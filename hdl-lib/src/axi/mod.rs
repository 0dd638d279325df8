//! An AXI4-Stream and AXI4-Lite wrapper around a monitor's core.
//!
//! The core cannot stall, so each monitor's results go into a queue as deep as its pipeline, and
//! samples are let in only while every queue has room for all that may be on their way.

mod bus;
mod cells;
mod digest;
mod header;
mod layout;
mod params;
mod queue;
mod results;
mod samples;
mod summary;
mod top;

pub use layout::{Field, Layout, Register, RegisterKind, Stream};
pub use top::{NameTaken, Wrapper, wrap};

use crate::netlist::ResetStyle;
use crate::ports::Ports;
pub use crate::ports::{Coding, Framing};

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

/// What to wrap: a [`Core`], which cannot gain a field, and the further facts about it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Config {
    core: Core,
    lanes: u32,
}

impl From<Core> for Config {
    fn from(core: Core) -> Self {
        Self { core, lanes: 1 }
    }
}

impl Config {
    /// The core takes this many samples in a beat, a power of two. Unless it takes steps, result i
    /// is in lane i mod `lanes`. A monitor's `lag` and `latency` then count beats.
    pub fn lanes(self, lanes: u32) -> Self {
        Self { lanes, ..self }
    }
}

impl Core {
    fn ports(&self, lanes: u32) -> Ports {
        fn input(input: &Input) -> (&str, &str, Coding) {
            (&input.port, &input.name, input.coding)
        }
        let monitors = self.monitors.iter();
        Ports::new(&self.reset_port, self.framing, true, lanes)
            .inputs(self.signals.iter().map(input), self.params.iter().map(|param| input(&param.0)))
            .monitors(monitors.map(|monitor| (&*monitor.prefix, monitor.width, monitor.frac_bits)))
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
