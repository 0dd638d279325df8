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

impl Core {
    fn ports(&self) -> Ports {
        fn input(input: &Input) -> (&str, Coding) {
            (&input.port, input.coding)
        }
        let monitors = self.monitors.iter();
        Ports::new(&self.reset_port, self.framing, true)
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
