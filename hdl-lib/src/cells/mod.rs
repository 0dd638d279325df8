//! The cell library: each cell's Verilog is in `cells/`, and a type here gives its ports, latency
//! and cost.
//!
//! Cells never stall. A stream is a word a clock with a [`Control`] beside it, and a cell's
//! output follows its input by a fixed number of clocks, whether or not more words come.
//! A [`Laned`] cell takes several words a clock.

mod compare;
mod cost;
mod lane_replay;
mod lane_window;
mod lanes;
mod line;
mod number;
mod ordered;
mod replay;
mod root;
mod weights;
mod window;

pub use compare::{Clamp, Extreme, Pick, Scan};
pub use cost::Cost;
pub use lane_replay::Fill;
pub use lane_window::Total;
pub(crate) use lane_window::folds;
pub use lanes::{Laned, Strobe};
pub use line::{Delay, DelayControl, Previous};
#[doc(hidden)]
pub use number::{Lookup, Sum};
#[doc(hidden)]
pub use ordered::{Ordered, OrderedKind};
pub use replay::{Recall, Sequencer, SequencerOutputs};
pub use root::SquareRoot;
#[doc(hidden)]
pub use weights::{Transition, Weights};
pub use window::{Structure, Timer, Window, WindowFold};

use crate::netlist::{Cell, Expr, Instance, Module};

/// Declares a library cell from its file in `cells/`, with the cells that it instantiates.
macro_rules! cell {
    ($id:ident, $name:literal $(, $need:expr)*) => {
        pub(super) static $id: $crate::netlist::Cell = $crate::netlist::Cell {
            name: $name,
            source: include_str!(concat!("../../cells/", $name, ".v")),
            needs: &[$(&$need),*],
        };
    };
}
pub(crate) use cell;

/// The bits that travel beside a stream.
#[derive(Clone, Debug)]
pub struct Control {
    /// This clock has a word.
    pub valid: Expr,
    /// Forget the stream so far, this clock's word included.
    pub clear: Expr,
}

fn clocked(module: &Module, cell: &'static Cell) -> Instance {
    Instance::of_cell(cell).input("clk", &module.clock_input())
}

fn controlled(module: &Module, cell: &'static Cell, control: &Control) -> Instance {
    clocked(module, cell).input("clear", &control.clear).input("valid", &control.valid)
}

/// Adds an instance whose output `q` is a new net.
fn drive(module: &mut Module, name: &str, width: u32, instance: Instance) -> Expr {
    let q = module.declare(name, width);
    module.instance(&format!("{name}_cell"), instance.output("q", &q));
    q
}
