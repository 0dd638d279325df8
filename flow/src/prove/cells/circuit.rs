//! A cell beside its contract, as gates and registers around memories that are kept whole.

use std::collections::{BTreeMap, HashMap};

use super::formula::{Bit, Formula};

pub(super) struct Register {
    pub(super) q: Bit,
    pub(super) d: Bit,
    /// Without an initial value, it may start with either.
    pub(super) initial: Option<bool>,
}

/// A memory with one port to write and one to read. It reads at once, and writes at the clock.
pub(super) struct Memory {
    pub(super) name: String,
    pub(super) read_at: Vec<Bit>,
    pub(super) q: Vec<Bit>,
    pub(super) write_at: Vec<Bit>,
    /// An enable for each bit.
    pub(super) write: Vec<Bit>,
    pub(super) d: Vec<Bit>,
}

/// One clock's logic. Its variables are the inputs, the `q` of each register and memory, and the
/// bits that are undefined.
#[derive(Default)]
pub(super) struct Circuit {
    pub(super) logic: Formula,
    pub(super) registers: Vec<Register>,
    pub(super) memories: Vec<Memory>,
    /// The harness's inputs. Here as everywhere, the lowest bit of a word comes first.
    pub(super) inputs: BTreeMap<String, Vec<Bit>>,
    /// The inputs that the invariants add, to speak of every word in a RAM.
    pub(super) probes: BTreeMap<String, Vec<Bit>>,
    pub(super) invariants: BTreeMap<String, Bit>,
    pub(super) q: Vec<Bit>,
    pub(super) expected: Vec<Bit>,
    pub(super) due: Bit,
    pub(super) wrong: Bit,
}

impl Circuit {
    /// The registers' values at power-up, where they have one.
    pub(super) fn at_power_up(&self) -> HashMap<Bit, Bit> {
        let known = |register: &Register| Some((register.q, Bit::constant(register.initial?)));
        self.registers.iter().filter_map(known).collect()
    }

    /// The registers' values after a clock in which the nodes have these values.
    pub(super) fn after(&self, clock: &[Bit]) -> HashMap<Bit, Bit> {
        self.registers.iter().map(|register| (register.q, register.d.of(clock))).collect()
    }

    /// The variables' values in a clock.
    pub(super) fn during(&self, clock: &[Bit]) -> HashMap<Bit, Bit> {
        let variables = self.logic.nodes().filter(|(_, gate)| gate.is_none());
        variables.map(|(variable, _)| (variable, variable.of(clock))).collect()
    }
}

impl Memory {
    /// The word at an address after a clock, given the word that was there.
    pub(super) fn written(
        &self,
        formula: &mut Formula,
        clock: &[Bit],
        is_addressed: Bit,
        word: &mut [Bit],
    ) {
        for ((bit, write), d) in word.iter_mut().zip(&self.write).zip(&self.d) {
            let is_written = formula.and(is_addressed, write.of(clock));
            *bit = formula.choose(is_written, d.of(clock), *bit);
        }
    }
}
