//! The square root cell.

use super::{Cost, cell, clocked, drive};
use crate::netlist::{Expr, Module};

cell!(SQRT, "sqrt");

/// Twice the whole square root of an unsigned word, plus 1 unless that is a perfect square.
#[derive(Clone, Copy, Debug)]
pub struct SquareRoot {
    digits: u32,
}

impl SquareRoot {
    /// For a word of `width` bits.
    pub fn of_width(width: u32) -> Self {
        Self { digits: width.div_ceil(2).max(2) }
    }

    /// Clocks from input to output.
    pub fn latency(self) -> u32 {
        self.digits
    }

    /// A subtractor, a multiplexer, and the digits so far and to come, at each stage.
    pub fn cost(self) -> Cost {
        Cost::logic(2 * self.digits * (self.digits + 1))
    }

    /// Adds the cell, and gives its output.
    pub fn build(self, module: &mut Module, name: &str, d: &Expr) -> Expr {
        let instance = clocked(module, &SQRT).parameter("BITS", self.digits);
        let d = d.resize(2 * self.digits, false);
        drive(module, name, self.digits + 1, instance.input("d", &d))
    }
}
