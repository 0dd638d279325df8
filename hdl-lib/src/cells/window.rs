//! Cells that fold the latest words of a stream.

use super::compare::{CLAMP, PICK, SCAN};
use super::cost::address_bits;
use super::line::{HISTORY, RAM, SHIFT, ram_threshold};
use super::{Clamp, Control, Cost, Delay, Extreme, Pick, cell, controlled, drive};
use crate::netlist::{Expr, Instance, Module};

cell!(JOIN, "join", PICK);
cell!(FOLD, "fold", SCAN, CLAMP);
cell!(REVERSE, "reverse", RAM);
cell!(TREE, "tree", HISTORY, JOIN, SHIFT);
cell!(DOUBLING, "doubling", HISTORY, JOIN, SHIFT);
cell!(BLOCK, "block", REVERSE, FOLD, JOIN, SHIFT);
cell!(TIMER, "timer");

/// What a [`Window`] computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WindowFold {
    /// The minimum or maximum of one stream.
    Extreme(Extreme),
    /// Of two streams a and b, the largest b once it is capped by every older a in the window.
    Until,
}

impl WindowFold {
    /// How many streams it reads, which is also the latency of a join.
    pub(super) fn streams(self) -> u32 {
        if self == Self::Until { 2 } else { 1 }
    }

    /// For each stream of this width, the word that changes no fold.
    pub fn identities(self, width: u32) -> Vec<Expr> {
        match self {
            Self::Extreme(extreme) => vec![extreme.identity(width)],
            Self::Until => vec![Extreme::Min.identity(width), Extreme::Max.identity(width)],
        }
    }

    pub(super) fn empty(self, width: u32) -> Expr {
        Expr::concat(self.identities(width))
    }

    pub(super) fn join_cost(self, width: u32) -> Cost {
        match self {
            Self::Extreme(_) => Pick::cost(width),
            Self::Until => Pick::cost(width) * 3 + Cost::logic(2 * width),
        }
    }

    pub(super) fn configure(self, instance: Instance) -> Instance {
        match self {
            Self::Extreme(extreme) => extreme.configure(instance),
            Self::Until => instance.parameter("UNTIL", true),
        }
    }
}

/// How a [`Window`] is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Structure {
    /// A shift register under a comparator tree.
    Tree,
    /// Each level joins a window with its own delayed copy.
    Doubling,
    /// Prefixes and suffixes of blocks in RAM.
    Block,
}

impl Structure {
    /// The shortest window that it can build.
    pub fn shortest(self) -> u64 {
        if self == Self::Block { 4 } else { 2 }
    }
}

/// A fold of the last `length` words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    /// What it computes.
    pub fold: WindowFold,
    /// How it is built.
    pub structure: Structure,
    /// Bits in a word of one stream.
    pub width: u32,
    /// Words in the window, at least [`Structure::shortest`].
    pub length: u64,
}

impl Window {
    /// Clocks from input to output.
    pub fn latency(self) -> u32 {
        let join = self.fold.streams();
        match self.structure {
            Structure::Tree | Structure::Doubling => join * address_bits(self.length),
            Structure::Block => 4 + 2 * join,
        }
    }

    /// Its size.
    pub fn cost(self) -> Cost {
        let word = self.width * self.fold.streams();
        let (register, pick) = (Cost::logic(word), Pick::cost(self.width));
        let join = self.fold.join_cost(self.width);
        let fold_both_ways = match self.fold {
            WindowFold::Extreme(_) => pick * 2,
            WindowFold::Until => pick * 4 + Clamp::cost(self.width) + register,
        };
        match self.structure {
            Structure::Tree => (register + join) * (self.length - 1),
            Structure::Doubling => {
                let level = |level: u32| {
                    let words = (1 << level).min(self.length - (1 << level));
                    Delay { width: word, words, clocks: 0 }.cost() + join + Cost::logic(2u32)
                };
                (0..address_bits(self.length)).map(level).sum()
            }
            Structure::Block => {
                let registers = u64::from(5 - self.fold.streams()) + (self.length + 1) % 2;
                let reverse = Cost::ram(self.length / 2 + 1, word);
                (reverse + join) * 2 + fold_both_ways + register * registers + Cost::logic(16u32)
            }
        }
    }

    /// Adds the window over one stream, or over a and b, and gives its output.
    pub fn build(
        self,
        module: &mut Module,
        name: &str,
        control: &Control,
        streams: &[Expr],
    ) -> Expr {
        let d = Expr::concat(streams.iter().cloned());
        let instance = self.instance(module, control, &d);
        if self.fold != WindowFold::Until {
            return drive(module, name, self.width, instance);
        }
        let pair = module.declare(&format!("{name}_pair"), d.width());
        module.instance(&format!("{name}_cell"), instance.output("q", &pair));
        module.wire(name, &pair.slice(0, self.width))
    }

    /// As [`Self::build`], but an until takes and gives whole pairs.
    pub(super) fn build_pairs(
        self,
        module: &mut Module,
        name: &str,
        control: &Control,
        d: &Expr,
    ) -> Expr {
        drive(module, name, d.width(), self.instance(module, control, d))
    }

    fn instance(self, module: &Module, control: &Control, d: &Expr) -> Instance {
        assert!(self.length >= self.structure.shortest(), "the window is too short");
        let cell = match self.structure {
            Structure::Tree => &TREE,
            Structure::Doubling => &DOUBLING,
            Structure::Block => &BLOCK,
        };
        let instance = controlled(module, cell, control)
            .parameter("WIDTH", d.width())
            .parameter("LENGTH", self.length)
            .input("d", d);
        let instance =
            self.fold.configure(instance).sized_parameter("EMPTY", &self.fold.empty(self.width));
        match self.structure {
            Structure::Doubling => instance.parameter("RAM_FROM", ram_threshold(d.width())),
            Structure::Tree | Structure::Block => instance,
        }
    }
}

/// The minimum or maximum of the last `length` one-bit signed words, from a counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Timer {
    /// Which it computes.
    pub extreme: Extreme,
    /// Words in the window, at least 2.
    pub length: u64,
}

impl Timer {
    /// Clocks from input to output.
    pub const LATENCY: u32 = 1;

    /// A loadable counter.
    pub fn cost(self) -> Cost {
        Cost::logic(2 * address_bits(self.length) + 3)
    }

    /// Adds the cell, and gives its output.
    pub fn build(self, module: &mut Module, name: &str, control: &Control, d: &Expr) -> Expr {
        let instance = controlled(module, &TIMER, control)
            .parameter("LENGTH", self.length)
            .parameter("LEVEL", self.extreme == Extreme::Min);
        drive(module, name, 1, instance.input("d", d))
    }
}
