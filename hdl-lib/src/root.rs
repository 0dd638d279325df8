//! The square root cell.

use crate::netlist::{Cell, Expr, Instance, Module};

static SQRT: Cell = Cell { name: "sqrt", source: include_str!("../cells/sqrt.v"), needs: &[] };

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

    /// Logic cells: a subtractor, a multiplexer and the digits so far and to come, at each stage.
    pub fn logic(self) -> u64 {
        let digits = u64::from(self.digits);
        5 * digits * (digits + 1) / 2
    }

    /// Adds the cell, and gives its output.
    pub fn build(self, module: &mut Module, name: &str, d: &Expr) -> Expr {
        let q = module.declare(name, self.digits + 1);
        let instance = Instance::of_cell(&SQRT)
            .parameter("BITS", self.digits)
            .input("clk", &module.clock_input())
            .input("d", &d.resize(2 * self.digits, false))
            .output("q", &q);
        module.instance(&format!("{name}_cell"), instance);
        q
    }
}
