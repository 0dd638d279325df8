//! From the values of a graph's roots to one formula's results.

use std::ops::Range;
use std::sync::Arc;

use rhomon_compiler::spec::{FormulaId, Spec};

use super::circuit::Circuit;
use super::needs_circuit;
use super::outermost::{self, Limits};
use crate::runs::{Run, Runs};
use crate::value::{Bounds, Value};

/// Reads an ordinary formula from its own root, and a whole-trace one from those of its operands.
/// Samples must be asked for in order.
#[derive(Clone)]
pub(crate) struct Reader<V> {
    /// Its first place among the graph's roots.
    first_root: usize,
    /// The run of each of its roots that was read last.
    cursors: Vec<u64>,
    judge: Option<Judge<V>>,
}

/// A circuit at work.
#[derive(Clone)]
struct Judge<V> {
    circuit: Arc<Circuit>,
    registers: Vec<V>,
    /// The latest result, and the first sample that the registers have not taken.
    latest: Run<V>,
    wires: Vec<V>,
    /// Room for results, or for the registers' earlier values.
    spare: Vec<V>,
}

impl<V: Value> Reader<V> {
    /// Adds the formulas that it needs from the graph to `roots`.
    pub(crate) fn new(spec: &Spec, formula: FormulaId, roots: &mut Vec<FormulaId>) -> Self {
        let first_root = roots.len();
        if !needs_circuit(spec, formula) {
            roots.push(formula);
            return Self { first_root, cursors: vec![0], judge: None };
        }
        let circuit = outermost::circuit(spec, formula, Limits::NONE).expect("there is no limit");
        roots.extend(&circuit.operands);
        let (cursors, registers) = (vec![0; circuit.operands.len()], circuit.registers());
        let latest = Run { end: 0, value: V::BOTTOM };
        let judge = Judge::new(Arc::new(circuit), vec![V::BOTTOM; registers], latest);
        Self { first_root, cursors, judge: Some(judge) }
    }

    /// The results at the next samples, given each root's values at them.
    pub(crate) fn samples<'a>(
        &'a mut self,
        samples: Range<u64>,
        root: impl Fn(usize) -> &'a [V],
    ) -> &'a [V] {
        let Some(judge) = &mut self.judge else { return root(self.first_root) };
        let operands: Vec<_> = (self.first_root..).take(self.cursors.len()).map(root).collect();
        judge.spare.clear();
        for (row, sample) in samples.enumerate() {
            judge.step(sample, |operand| operands[operand][row]);
            judge.spare.push(judge.latest.value);
        }
        &judge.spare
    }

    /// A reader that goes on from here, over the best and the worst verdicts of the roots.
    pub(crate) fn outlook(&self, holds: impl Fn(V) -> bool) -> Reader<Bounds<bool>> {
        let known = |&value: &V| Bounds::exactly(holds(value));
        let judge = self.judge.as_ref().map(|judge| {
            let latest = Run { end: judge.latest.end, value: known(&judge.latest.value) };
            Judge::new(judge.circuit.clone(), judge.registers.iter().map(known).collect(), latest)
        });
        Reader { first_root: self.first_root, cursors: vec![0; self.cursors.len()], judge }
    }
}

impl<V: Value + PartialEq> Reader<V> {
    /// The result at a sample, and a sample before which it does not change.
    ///
    /// While the operands hold still, the registers soon do too: claims only pass from a formula
    /// to its operands, or count down a lower bound. The rest of such a run is one step.
    pub(crate) fn run<'a>(&mut self, sample: u64, root: impl Fn(usize) -> &'a Runs<V>) -> Run<V> {
        let Self { first_root, cursors, judge } = self;
        let Some(judge) = judge else { return root(*first_root).seek(&mut cursors[0], sample) };
        while judge.latest.end <= sample {
            let next = judge.latest.end;
            let mut steady_until = judge.circuit.next_deadline(next);
            judge.spare.clone_from(&judge.registers);
            judge.step(next, |operand| {
                let run = root(*first_root + operand).seek(&mut cursors[operand], next);
                steady_until = steady_until.min(run.end);
                run.value
            });
            if judge.registers == judge.spare {
                judge.latest.end = steady_until;
            }
        }
        judge.latest
    }
}

impl<V: Value> Judge<V> {
    fn new(circuit: Arc<Circuit>, registers: Vec<V>, latest: Run<V>) -> Self {
        Self { circuit, registers, latest, wires: Vec::new(), spare: Vec::new() }
    }

    #[inline]
    fn step(&mut self, sample: u64, operand: impl FnMut(usize) -> V) {
        let value = self.circuit.step(sample, &mut self.registers, &mut self.wires, operand);
        self.latest = Run { end: sample + 1, value };
    }
}
