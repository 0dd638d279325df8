//! Cells that play a stream's recent past again before each new word.

use super::line::RAM;
use super::{Cost, cell, clocked};
use crate::netlist::{Expr, Module};

cell!(SEQUENCER, "sequencer");
cell!(RECALL, "recall", RAM);

/// Plays each step as `history` recalled words, a real word and `horizon` words after it.
#[derive(Clone, Copy, Debug)]
pub struct Sequencer {
    /// Words before the real one.
    pub history: u64,
    /// Words after the real one, at least 1.
    pub horizon: u64,
}

/// What a [`Sequencer`] drives. The last three follow the others by a clock.
#[derive(Clone, Debug)]
pub struct SequencerOutputs {
    /// It takes an offered word.
    pub ready: Expr,
    /// It plays a word of history.
    pub recalling: Expr,
    /// The next word that it takes is a real one.
    pub awaiting: Expr,
    /// A word was played.
    pub valid: Expr,
    /// That word was the real one.
    pub is_real: Expr,
    /// The clock between two steps.
    pub rest: Expr,
}

impl Sequencer {
    /// Clocks from one real word to the next, when `offered` words follow it without gaps.
    pub fn period(self, offered: u64) -> u64 {
        self.history + self.horizon.max(offered) + 2
    }

    /// Adds the cell.
    pub fn build(
        self,
        module: &mut Module,
        reset: &Expr,
        in_valid: &Expr,
        in_last: &Expr,
    ) -> SequencerOutputs {
        let mut instance = clocked(module, &SEQUENCER)
            .parameter("HISTORY", self.history)
            .parameter("HORIZON", self.horizon)
            .input("rst", reset)
            .input("in_valid", in_valid)
            .input("in_last", in_last);
        let ports = ["ready", "recalling", "awaiting", "valid", "is_real", "rest"];
        let nets = ports.map(|port| module.declare(&format!("step_{port}"), 1));
        for (port, net) in ports.iter().zip(&nets) {
            instance = instance.output(port, net);
        }
        module.instance("step_cell", instance);
        let [ready, recalling, awaiting, valid, is_real, rest] = nets;
        SequencerOutputs { ready, recalling, awaiting, valid, is_real, rest }
    }
}

/// The last `length` real words of a [`Sequencer`], in RAM.
#[derive(Clone, Copy, Debug)]
pub struct Recall {
    /// Bits in a word.
    pub width: u32,
    /// The sequencer's history, at least 1.
    pub length: u64,
}

impl Recall {
    /// Its size.
    pub fn cost(self) -> Cost {
        Cost::ram(self.length, self.width)
    }

    /// Adds the cell. Gives the recalled word, a clock after `recalling`, and whether that word is
    /// missing because it is from before the reset.
    pub fn build(
        self,
        module: &mut Module,
        reset: &Expr,
        step: &SequencerOutputs,
        d: &Expr,
    ) -> (Expr, Expr) {
        let word = module.declare("history", self.width);
        let missing = module.declare("history_missing", 1);
        let instance = clocked(module, &RECALL)
            .parameter("WIDTH", self.width)
            .parameter("LENGTH", self.length)
            .input("rst", reset)
            .input("write", &step.is_real)
            .input("d", d)
            .input("read", &step.recalling)
            .output("q", &word)
            .output("missing", &missing);
        module.instance("history_cell", instance);
        (word, missing)
    }
}
