//! Cells for numbers that need memory.

use super::{Control, Cost, Laned, cell, controlled, drive};
use crate::netlist::{Expr, Module};

cell!(SUM, "sum");

/// A running total, to which one stream adds and from which another removes.
#[derive(Clone, Copy, Debug)]
pub struct Sum;

impl Laned<Sum> {
    /// Clocks from input to control.
    pub fn control_latency(self) -> u32 {
        self.levels() + 1
    }

    /// Clocks from input to output.
    pub fn latency(self) -> u32 {
        self.control_latency() + 1
    }

    /// Its size.
    pub fn cost(self, width: u32) -> Cost {
        let adder = Cost::logic(width);
        self.prefix_cost(adder, adder) + adder * (3 * u64::from(self.lanes))
    }

    /// Adds the cell, and gives its output. `blank` marks the lanes that count for nothing.
    pub fn build(
        self,
        module: &mut Module,
        name: &str,
        control: &Control,
        blank: &Expr,
        [added, removed]: [&Expr; 2],
    ) -> Expr {
        let instance = self.sized(controlled(module, &SUM, control), added.width() / self.lanes);
        let instance =
            instance.input("blank", blank).input("added", added).input("removed", removed);
        drive(module, name, added.width(), instance)
    }
}

/// A table of constants, in logic or in RAM as synthesis sees fit.
#[derive(Clone, Copy, Debug)]
pub struct Lookup<'a> {
    /// The constants.
    pub entries: &'a [i64],
    /// The low bits of each that count.
    pub width: u32,
}

impl Lookup<'_> {
    /// Clocks from input to output. A RAM block is slow to read, so a register follows it.
    pub const LATENCY: u32 = 2;

    /// Its size.
    pub fn cost(self) -> Cost {
        let (words, register) = (self.entries.len() as u64, Cost::logic(self.width));
        let (in_logic, in_ram) = (register * words.div_ceil(8), Cost::ram(words, self.width));
        let ram = Cost { logic: 0, ..in_ram };
        register + if in_logic.weight() <= ram.weight() { in_logic } else { ram }
    }

    /// Adds the table, and gives the entry at `index`, which must be one.
    pub fn build(self, module: &mut Module, name: &str, index: &Expr) -> Expr {
        let words = self.entries.iter().map(|entry| entry.cast_unsigned()).collect();
        let entry = module.table(&format!("{name}_table"), self.width, words, index);
        module.delayed(name, &entry)
    }
}
