//! Cells that give a stream's earlier words.

use super::{Control, Cost, Laned, Strobe, cell, clocked, controlled, drive};
use crate::netlist::{Expr, Module};

cell!(SHIFT, "shift");
cell!(RAM, "ram");
cell!(DELAY, "delay", RAM);
cell!(HISTORY, "history", RAM);
cell!(PREVIOUS, "previous");

/// A line of more bits than this is cheaper in RAM, addresses and all.
const REGISTER_BITS: u64 = 192;

/// A line in RAM keeps two of its words in registers.
const SHORTEST_IN_RAM: u64 = 3;

/// The fewest words of this width that are better kept in RAM.
pub(super) fn ram_threshold(width: u32) -> u64 {
    (REGISTER_BITS / u64::from(width) + 1).max(SHORTEST_IN_RAM)
}

/// A delay of some words and some further clocks, in registers or in RAM as its size suggests.
#[derive(Clone, Copy, Debug)]
pub struct Delay {
    /// Bits in a word.
    pub width: u32,
    /// The delay in valid words.
    pub words: u64,
    /// The further delay in clocks.
    pub clocks: u32,
}

/// The bits that a [`Delay`] may need.
#[derive(Clone, Copy, Debug)]
pub enum DelayControl {
    /// High once before the first word, with no word in flight.
    Reset,
    /// The input has a word.
    Put,
    /// `Put`, the delay's clocks later.
    Take,
}

impl Delay {
    /// Its size.
    pub fn cost(self) -> Cost {
        Laned::new(self, 1).beats().cost()
    }

    /// Adds the delay, and gives its output. It asks `control` only for the bits that it needs.
    pub fn build(
        self,
        module: &mut Module,
        name: &str,
        d: &Expr,
        control: impl FnMut(&mut Module, DelayControl) -> Expr,
    ) -> Expr {
        Laned::new(self, 1).beats().build(module, name, d, control)
    }

    /// Adds a delay of one or more clocks that uses no RAM, and gives its output.
    pub fn in_registers(module: &mut Module, name: &str, d: &Expr, clocks: u32) -> Expr {
        let line = Line { delay: Self { width: d.width(), words: 0, clocks }, ram_from: u64::MAX };
        line.build(module, name, d, |_, _| unreachable!("registers need no control"))
    }
}

/// A delay, with the length from which it is kept in RAM.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) delay: Delay,
    pub(super) ram_from: u64,
}

impl Line {
    pub(super) fn cost(self) -> Cost {
        let line = |words: u64| {
            if self.suits_ram(words) {
                Cost::ram(words - 1, self.delay.width)
            } else {
                Cost::logic(words * u64::from(self.delay.width))
            }
        };
        let clocks = u64::from(self.delay.clocks);
        if self.shares_ram() {
            line(self.delay.words + clocks)
        } else {
            line(self.delay.words) + line(clocks)
        }
    }

    /// Adds the delay, whose input comes `stage` clocks after that of the cell that it is part of.
    pub(super) fn build_at(
        self,
        module: &mut Module,
        name: &str,
        d: &Expr,
        stage: u32,
        mut strobe: impl FnMut(&mut Module, Strobe) -> Expr,
    ) -> Expr {
        self.build(module, name, d, |module, which| match which {
            DelayControl::Reset => strobe(module, Strobe::Reset),
            DelayControl::Put => strobe(module, Strobe::Valid(stage)),
            DelayControl::Take => strobe(module, Strobe::Valid(stage + self.delay.clocks)),
        })
    }

    fn build(
        self,
        module: &mut Module,
        name: &str,
        d: &Expr,
        mut control: impl FnMut(&mut Module, DelayControl) -> Expr,
    ) -> Expr {
        if self.delay.words > 0 && self.delay.clocks > 0 && !self.shares_ram() {
            let earlier = Self { delay: Delay { clocks: 0, ..self.delay }, ..self }.line(
                module,
                &format!("{name}_earlier"),
                d,
                &mut control,
            );
            return Self { delay: Delay { words: 0, ..self.delay }, ..self }.line(
                module,
                name,
                &earlier,
                &mut control,
            );
        }
        self.line(module, name, d, &mut control)
    }

    /// One cell. A delay of clocks alone takes every clock for a word.
    fn line(
        self,
        module: &mut Module,
        name: &str,
        d: &Expr,
        control: &mut impl FnMut(&mut Module, DelayControl) -> Expr,
    ) -> Expr {
        let (length, skew) = if self.delay.words == 0 {
            (u64::from(self.delay.clocks), 0)
        } else {
            (self.delay.words, self.delay.clocks)
        };
        let mut strobe = |which| {
            if self.delay.words == 0 { Expr::constant(true) } else { control(module, which) }
        };
        let put = strobe(DelayControl::Put);
        let instance = if self.suits_ram(length + u64::from(skew)) {
            let take = strobe(DelayControl::Take);
            let reset = control(module, DelayControl::Reset);
            let instance = clocked(module, &DELAY)
                .input("rst", &reset)
                .input("put", &put)
                .input("take", &take);
            instance
                .parameter("WIDTH", self.delay.width)
                .parameter("LENGTH", length)
                .parameter("SKEW", skew)
        } else {
            clocked(module, &SHIFT)
                .input("enable", &put)
                .parameter("WIDTH", self.delay.width)
                .parameter("LENGTH", length)
        };
        drive(module, name, self.delay.width, instance.input("d", d))
    }

    fn suits_ram(self, words: u64) -> bool {
        words >= self.ram_from
    }

    pub(super) fn shares_ram(self) -> bool {
        self.delay.words >= SHORTEST_IN_RAM
            && self.suits_ram(self.delay.words + u64::from(self.delay.clocks))
    }
}

/// The word before the present one, which for the first word is itself.
#[derive(Clone, Copy, Debug)]
pub struct Previous;

impl Previous {
    /// Clocks from input to output.
    pub const LATENCY: u32 = 1;

    /// Two registers.
    pub fn cost(width: u32) -> Cost {
        Cost::logic(2 * width + 1)
    }

    /// Adds the cell, and gives its output.
    pub fn build(module: &mut Module, name: &str, control: &Control, d: &Expr) -> Expr {
        let instance = controlled(module, &PREVIOUS, control).parameter("WIDTH", d.width());
        drive(module, name, d.width(), instance.input("d", d))
    }
}
