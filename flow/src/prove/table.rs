//! The memory of the reference circuit: shift registers that move once a sample.

use rhomon_hdl::netlist::{Expr, Module, Update};

/// Keeps the earlier values of any stream, and knows which of them belong to this trace.
///
/// An age counts steps. Age 0 is the step that the next clock edge makes.
pub(super) struct Table<'a> {
    pub(super) module: &'a mut Module,
    /// A sample arrives, or counts as arriving after the end of the trace.
    step: Expr,
    /// The trace is over, by a reset or with this step.
    over: Expr,
    /// For each age, whether the trace has a sample there.
    exists: Vec<Expr>,
}

impl<'a> Table<'a> {
    /// `taken` is high where a step brings a real sample.
    pub(super) fn new(module: &'a mut Module, step: Expr, taken: Expr, over: Expr) -> Self {
        Self { module, step, over, exists: vec![taken] }
    }

    /// Whether the trace has a sample at this age.
    pub(super) fn exists(&mut self, age: u64) -> Expr {
        for newer in self.exists.len() - 1..age as usize {
            let update = Update::when(&self.over, &Expr::constant(false));
            let update = update.or_when(&self.step, &self.exists[newer]);
            self.exists.push(self.module.register("exists", update));
        }
        self.exists[age as usize].clone()
    }

    /// A stream's value at this age. `history` starts as its present value alone, and grows.
    pub(super) fn earlier(&mut self, history: &mut Vec<Expr>, age: u64) -> Expr {
        for newer in history.len() - 1..age as usize {
            let older = self.module.declare("earlier", history[newer].width());
            self.remember(&older, &history[newer]);
            history.push(older);
        }
        history[age as usize].clone()
    }

    /// As [`earlier`](Self::earlier), but the value at sample 0 where the trace is too short.
    pub(super) fn held_back(&mut self, history: &mut Vec<Expr>, age: u64) -> Expr {
        (1..=age).fold(history[0].clone(), |newer, age| {
            let value = self.exists(age).select(&self.earlier(history, age), &newer);
            self.module.wire("held", &value)
        })
    }

    /// Makes a declared net hold what `value` was at the last step.
    pub(super) fn remember(&mut self, net: &Expr, value: &Expr) {
        self.module.clock(net, Update::when(&self.step, value));
    }
}
