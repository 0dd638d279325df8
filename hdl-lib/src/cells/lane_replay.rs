//! Cells that play a step as beats of several words.

use super::line::RAM;
use super::{Cost, Laned, Recall, SequencerOutputs, cell, clocked, drive};
use crate::netlist::{Expr, Module, Update};

cell!(LANE_FILL, "lane_fill");
cell!(LANE_RECALL, "lane_recall", RAM);
cell!(LANE_MISSING, "lane_missing");

/// Fills the lanes that hold no word with the latest word.
#[derive(Clone, Copy, Debug)]
pub struct Fill;

impl Fill {
    /// Clocks from input to output.
    pub const LATENCY: u32 = 2;

    /// Two registers and two multiplexers for each bit of a beat.
    pub fn cost(beat_width: u32) -> Cost {
        Cost::logic(3 * beat_width)
    }

    /// Adds the cell, and gives its output. `keep` marks the lanes that hold words.
    pub fn build(module: &mut Module, name: &str, keep: &Expr, d: &Expr) -> Expr {
        let cell = Laned::new(Self, keep.width());
        let instance = cell.sized(clocked(module, &LANE_FILL), d.width() / keep.width());
        drive(module, name, d.width(), instance.input("keep", keep).input("d", d))
    }
}

impl SequencerOutputs {
    /// The outputs that say what is played, a clock later, with a `suffix` in their names. A reset stops what is being played.
    #[must_use]
    pub fn later(&self, module: &mut Module, suffix: u32) -> Self {
        let mut later = |name: &str, bit: &Expr| {
            module.register(&format!("step_{name}_{suffix}"), Update::always(bit).reset_to(0))
        };
        Self {
            recalling: later("recalling", &self.recalling),
            valid: later("valid", &self.valid),
            is_real: later("is_real", &self.is_real),
            rest: later("rest", &self.rest),
            ..self.clone()
        }
    }
}

/// The history of one stream. Its `length` counts beats.
impl Laned<Recall> {
    /// Its size.
    pub fn cost(self) -> Cost {
        let beat = self.cell.width * self.lanes;
        Recall { width: beat, ..self.cell }.cost() + Cost::logic(beat - self.cell.width)
    }

    /// Adds the cell. Gives a clock later the recalled beat, or else `d`.
    pub fn build(
        self,
        module: &mut Module,
        name: &str,
        reset: &Expr,
        step: &SequencerOutputs,
        d: &Expr,
    ) -> Expr {
        let instance = self
            .sized(clocked(module, &LANE_RECALL), self.cell.width)
            .parameter("LENGTH", self.cell.length)
            .input("rst", reset)
            .input("read", &step.recalling)
            .input("is_real", &step.is_real);
        drive(module, name, d.width(), instance.input("d", d))
    }

    /// Marks the lanes from before the reset, a clock after `step`: all of them until a beat has a
    /// word, and from then on those of that beat.
    pub fn missing(self, module: &mut Module, reset: &Expr, step: &SequencerOutputs) -> Expr {
        let missing = module.declare("history_missing", self.lanes);
        let instance = clocked(module, &LANE_MISSING)
            .parameter("LANES", self.lanes)
            .parameter("LENGTH", self.cell.length)
            .input("rst", reset)
            .input("rest", &step.rest)
            .input("valid", &step.valid)
            .input("is_real", &step.is_real)
            .output("missing", &missing);
        module.instance("history_missing_cell", instance);
        missing
    }
}
