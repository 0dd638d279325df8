//! Cells that compare signed words.

use num_bigint::BigInt;

use super::{Control, Cost, cell, clocked, controlled, drive};
use crate::netlist::{Expr, Instance, Module};

cell!(ABOVE, "above");
cell!(PICK, "pick", ABOVE);
cell!(SCAN, "scan", ABOVE);
cell!(CLAMP, "clamp", ABOVE);

/// Which of two words a comparator keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extreme {
    /// The smaller.
    Min,
    /// The larger.
    Max,
}

impl Extreme {
    /// The word that loses to every other.
    pub fn identity(self, width: u32) -> Expr {
        let least = Expr::literal(width, BigInt::from(1) << (width - 1));
        if self == Self::Max { least } else { least.not() }
    }

    pub(super) fn configure(self, instance: Instance) -> Instance {
        if self == Self::Min { instance.parameter("MIN", true) } else { instance }
    }
}

/// The minimum or maximum of two words.
#[derive(Clone, Copy, Debug)]
pub struct Pick(pub Extreme);

impl Pick {
    /// Clocks from input to output.
    pub const LATENCY: u32 = 1;

    /// An inverter, a carry and a multiplexer a bit.
    pub fn cost(width: u32) -> Cost {
        Cost::logic(3 * width - 2)
    }

    /// Adds the cell, and gives its output.
    pub fn build(self, module: &mut Module, name: &str, a: &Expr, b: &Expr) -> Expr {
        let instance = clocked(module, &PICK).parameter("WIDTH", a.width());
        drive(module, name, a.width(), self.0.configure(instance).input("a", a).input("b", b))
    }
}

/// The minimum or maximum of a stream so far.
#[derive(Clone, Copy, Debug)]
pub struct Scan(pub Extreme);

impl Scan {
    /// Clocks from input to output.
    pub const LATENCY: u32 = 1;

    /// One comparator.
    pub fn cost(width: u32) -> Cost {
        Pick::cost(width)
    }

    /// Adds the cell, and gives its output. After a clear it goes on from `init`.
    pub fn build(
        self,
        module: &mut Module,
        name: &str,
        control: &Control,
        init: &Expr,
        d: &Expr,
    ) -> Expr {
        let instance = self.0.configure(recurrence(controlled(module, &SCAN, control), init));
        drive(module, name, d.width(), instance.input("d", d))
    }
}

/// The recurrence `q = max(b, min(a, q))`.
#[derive(Clone, Copy, Debug)]
pub struct Clamp;

impl Clamp {
    /// Clocks from input to output.
    pub const LATENCY: u32 = 2;

    /// Three comparators and a register.
    pub fn cost(width: u32) -> Cost {
        Pick::cost(width) * 3 + Cost::logic(width)
    }

    /// Adds the cell, and gives its output. After a clear it goes on from `init`.
    pub fn build(
        module: &mut Module,
        name: &str,
        control: &Control,
        init: &Expr,
        a: &Expr,
        b: &Expr,
    ) -> Expr {
        let instance = recurrence(controlled(module, &CLAMP, control), init);
        drive(module, name, a.width(), instance.input("a", a).input("b", b))
    }
}

fn recurrence(instance: Instance, init: &Expr) -> Instance {
    instance
        .parameter("WIDTH", init.width())
        .input("init", init)
        .input("first", &Expr::constant(false))
}
