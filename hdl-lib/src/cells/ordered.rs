//! The cells that find one stream followed by another.

use super::compare::{ABOVE, PICK, SCAN};
use super::cost::address_bits;
use super::line::SHIFT;
use super::window::REVERSE;
use super::{Control, Cost, Pick, cell, controlled, drive};
use crate::netlist::{Expr, Module};

cell!(PAIR, "ordered_pair", ABOVE);
cell!(FOLD, "ordered_fold", SCAN, PAIR);
cell!(JOIN, "ordered_join", PAIR, PICK);
cell!(CHAIN, "ordered_chain", PAIR);
cell!(BLOCK, "ordered", REVERSE, SHIFT, FOLD, JOIN);
cell!(TIMER, "ordered_timer");

/// The largest min(a, b) in the last `length` words, where a is no newer than b.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ordered {
    /// How it is built.
    pub built_as: OrderedKind,
    /// The bits of a and of b. They are equal, or else one is 1.
    pub widths: [u32; 2],
    /// At least 2.
    pub length: u64,
}

/// How an [`Ordered`] is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OrderedKind {
    /// Registers for each word.
    Chain,
    /// Prefixes and suffixes of blocks in RAM, for at least 4 words.
    Block,
    /// Two counters, for one-bit words.
    Timer,
}

impl Ordered {
    /// Clocks from input to output.
    pub fn latency(self) -> u32 {
        match self.built_as {
            OrderedKind::Chain => 2,
            OrderedKind::Block => 8,
            OrderedKind::Timer => 1,
        }
    }

    /// Its size.
    pub fn cost(self) -> Cost {
        let Self { widths: [a, b], length, .. } = self;
        let (pair, words) = (a.max(b), length / 2 + 1);
        match self.built_as {
            OrderedKind::Chain => Cost::logic(2 * a + b + a.min(b) + 2 * pair) * length,
            OrderedKind::Block => {
                let comparators = Pick::cost(a) * 2 + Pick::cost(b) * 3 + Pick::cost(pair) * 6;
                let memories = Cost::ram(words, a + b) + Cost::ram(words, a + pair);
                comparators + memories + Cost::logic(4 * a + 4 * b + 3 * pair + 16)
            }
            OrderedKind::Timer => Cost::logic(4 * address_bits(length) + 6),
        }
    }

    /// Adds the cell, and gives its output.
    pub fn build(
        self,
        module: &mut Module,
        name: &str,
        control: &Control,
        [a, b]: [&Expr; 2],
    ) -> Expr {
        let width = a.width().max(b.width());
        let sized = |cell| {
            controlled(module, cell, control)
                .parameter("WIDTH", width)
                .parameter("A_WIDTH", a.width())
                .parameter("B_WIDTH", b.width())
        };
        let instance = match self.built_as {
            OrderedKind::Chain => sized(&CHAIN),
            OrderedKind::Block => sized(&BLOCK),
            OrderedKind::Timer => controlled(module, &TIMER, control),
        };
        let instance = instance.parameter("LENGTH", self.length).input("a", a).input("b", b);
        drive(module, name, width, instance)
    }
}
