//! Delays and recurrences that take a beat of several words a clock.

use super::compare::{CLAMP, PICK, SCAN};
use super::line::{Line, SHIFT, ram_threshold};
use super::window::{JOIN, TIMER};
use super::{Clamp, Control, Cost, Delay, Extreme, Pick, Scan, Timer, cell, controlled, drive};
use crate::netlist::{Expr, Instance, Module};

cell!(LANE_EARLIER, "lane_earlier");
cell!(LANE_FOLDS, "lane_folds", JOIN, SHIFT);
cell!(LANE_SCAN, "lane_scan", LANE_FOLDS, PICK, SCAN);
cell!(LANE_CLAMP, "lane_clamp", LANE_FOLDS, PICK, CLAMP);
cell!(LANE_TIMER, "lane_timer", TIMER);

/// The widest word of a RAM block. A wider beat takes more blocks, so it gains no more from RAM.
const BLOCK_WIDTH: u32 = 16;

/// A cell that takes a beat a clock: consecutive words, the oldest in the lowest bits. Widths are
/// those of one word, and lengths count words. With one lane it is the cell itself.
#[derive(Clone, Copy, Debug)]
pub struct Laned<C> {
    pub(super) cell: C,
    pub(super) lanes: u32,
}

/// A control bit that a [`Laned`] cell may ask for.
#[derive(Clone, Copy, Debug)]
pub enum Strobe {
    /// As [`DelayControl::Reset`](super::DelayControl::Reset).
    Reset,
    /// [`Control::valid`], so many clocks after the cell's input.
    Valid(u32),
    /// [`Control::clear`], likewise.
    Clear(u32),
}

impl<C> Laned<C> {
    /// The cell, for a number of lanes that is a power of two.
    pub fn new(cell: C, lanes: u32) -> Self {
        assert!(lanes.is_power_of_two(), "the lanes are folded in pairs");
        Self { cell, lanes }
    }

    /// The levels of a network over the lanes.
    pub(super) fn levels(&self) -> u32 {
        self.lanes.ilog2()
    }

    /// The cost of the prefixes of a beat. At each level, half of the lanes join and half wait.
    pub(super) fn prefix_cost(&self, join: Cost, wait: Cost) -> Cost {
        (join + wait) * u64::from(self.lanes / 2 * self.levels())
    }

    pub(super) fn sized(&self, instance: Instance, width: u32) -> Instance {
        instance.parameter("WIDTH", width).parameter("LANES", self.lanes)
    }
}

impl Laned<Delay> {
    /// Its size.
    pub fn cost(self) -> Cost {
        let (delay, buffers) = self.before_buffer();
        delay.beats().cost()
            + Cost::logic((self.odd_words() + buffers * self.lanes) * self.cell.width)
    }

    /// As [`Delay::build`]. It never asks for a clear.
    pub fn build(
        self,
        module: &mut Module,
        name: &str,
        d: &Expr,
        mut strobe: impl FnMut(&mut Module, Strobe) -> Expr,
    ) -> Expr {
        let (delay, buffers) = self.before_buffer();
        let (beats, odd_words) = (delay.beats(), self.odd_words());
        let part =
            |ending, is_last| if is_last { name.to_owned() } else { format!("{name}_{ending}") };
        let mut q = d.clone();
        if beats.delay.words > 0 || beats.delay.clocks > 0 || odd_words == 0 {
            q = beats.build_at(module, &part("beats", odd_words + buffers == 0), d, 0, &mut strobe);
        }
        if odd_words > 0 {
            let valid = strobe(module, Strobe::Valid(delay.cell.clocks));
            let control = Control { valid, clear: Expr::constant(false) };
            let instance = self.sized(controlled(module, &LANE_EARLIER, &control), self.cell.width);
            let instance = instance.parameter("SAMPLES", odd_words).input("d", &q);
            q = drive(module, &part("moved", buffers == 0), d.width(), instance);
        }
        if buffers == 0 { q } else { module.delayed(name, &q) }
    }

    /// A beat lies in several RAM blocks, which are slow to read and far apart. So a last clock is
    /// spent in a plain register, and the one before it can be placed beside its block. This gives
    /// the rest of the delay, and the number of those clocks.
    fn before_buffer(self) -> (Self, u32) {
        let clocks = self.cell.clocks.saturating_sub(1);
        let rest = Self { cell: Delay { clocks, ..self.cell }, ..self };
        if self.lanes > 1 && rest.beats().shares_ram() {
            (rest, self.cell.clocks - clocks)
        } else {
            (self, 0)
        }
    }

    /// The whole beats of the delay, and its clocks.
    pub(super) fn beats(self) -> Line {
        let Delay { width, words, clocks } = self.cell;
        let delay =
            Delay { width: width * self.lanes, words: words / u64::from(self.lanes), clocks };
        Line { delay, ram_from: ram_threshold(delay.width.min(width.max(BLOCK_WIDTH))) }
    }

    fn odd_words(self) -> u32 {
        (self.cell.words % u64::from(self.lanes)) as u32
    }
}

impl Laned<Scan> {
    /// Clocks from input to output.
    pub fn latency(self) -> u32 {
        self.levels() + Scan::LATENCY
    }

    /// Its size.
    pub fn cost(self, width: u32) -> Cost {
        let picks = if self.lanes == 1 { 0 } else { self.lanes.into() };
        let pick = Pick::cost(width);
        self.prefix_cost(pick, Cost::logic(width)) + Scan::cost(width) + pick * picks
    }

    /// As [`Scan::build`]. `init` is one word.
    pub fn build(
        self,
        module: &mut Module,
        name: &str,
        control: &Control,
        init: &Expr,
        d: &Expr,
    ) -> Expr {
        if self.lanes == 1 {
            return self.cell.build(module, name, control, init, d);
        }
        let instance = self.sized(controlled(module, &LANE_SCAN, control), init.width());
        let instance = self.cell.0.configure(instance).input("init", init).input("d", d);
        drive(module, name, d.width(), instance)
    }
}

impl Laned<Clamp> {
    /// Clocks from input to output.
    pub fn latency(self) -> u32 {
        if self.lanes == 1 { Clamp::LATENCY } else { 2 * self.levels() + 3 }
    }

    /// Its size.
    pub fn cost(self, width: u32) -> Cost {
        let (pick, register) = (Pick::cost(width), Cost::logic(width));
        let results = if self.lanes == 1 { 0 } else { self.lanes.into() };
        let steps = self.prefix_cost(pick * 3 + register * 2, register * 4);
        steps + Clamp::cost(width) + (pick * 2 + register * 3) * results
    }

    /// As [`Clamp::build`]. `init` is one word.
    pub fn build(
        self,
        module: &mut Module,
        name: &str,
        control: &Control,
        init: &Expr,
        [a, b]: [&Expr; 2],
    ) -> Expr {
        if self.lanes == 1 {
            return Clamp::build(module, name, control, init, a, b);
        }
        let instance = self.sized(controlled(module, &LANE_CLAMP, control), init.width());
        drive(module, name, a.width(), instance.input("init", init).input("a", a).input("b", b))
    }
}

impl Laned<Timer> {
    /// Whether it can be built. A window of a few beats is as small without a counter.
    pub fn is_possible(self) -> bool {
        self.lanes == 1 || self.cell.length > 3 * u64::from(self.lanes)
    }

    /// Clocks from input to output.
    pub fn latency(self) -> u32 {
        if self.lanes == 1 { Timer::LATENCY } else { 4 }
    }

    /// Its size.
    pub fn cost(self) -> Cost {
        let beats = Timer { length: self.cell.length / u64::from(self.lanes), ..self.cell };
        beats.cost() + Cost::logic(if self.lanes == 1 { 0 } else { 9 * self.lanes })
    }

    /// As [`Timer::build`].
    pub fn build(self, module: &mut Module, name: &str, control: &Control, d: &Expr) -> Expr {
        if self.lanes == 1 {
            return self.cell.build(module, name, control, d);
        }
        let instance = controlled(module, &LANE_TIMER, control)
            .parameter("LANES", self.lanes)
            .parameter("LENGTH", self.cell.length)
            .parameter("LEVEL", self.cell.extreme == Extreme::Min);
        drive(module, name, self.lanes, instance.input("d", d))
    }
}
