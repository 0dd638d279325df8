//! How soon the best case of each node can fail.

use crate::logic::{Direction, Edge, Logic, Op};
use crate::spec::Spec;

const NEVER: i64 = i64::MAX;
const AT_ANY_TIME: i64 = i64::MIN;

/// Facts about each node.
pub(super) struct Outlook<'a> {
    spec: &'a Spec,
    looks_ahead: Vec<bool>,
    /// For the node and then its negation. At sample j, the best case is +∞ until sample j + this is in.
    soonest: Vec<[i64; 2]>,
}

impl<'a> Outlook<'a> {
    pub(super) fn new(spec: &'a Spec, logic: &Logic) -> Self {
        let mut outlook = Self { spec, looks_ahead: Vec::new(), soonest: Vec::new() };
        outlook.catch_up(logic);
        outlook
    }

    /// Takes in the nodes that were added since.
    pub(super) fn catch_up(&mut self, logic: &Logic) {
        for node in &logic.nodes[self.soonest.len()..] {
            let looks_ahead = node.op.direction() == Some(Direction::Future)
                || node.op.operands().into_iter().any(|operand| self.looks_ahead(operand));
            self.looks_ahead.push(looks_ahead);
            self.soonest.push(self.of(&node.op));
        }
    }

    pub(super) fn looks_ahead(&self, edge: Edge) -> bool {
        self.looks_ahead[edge.node]
    }

    /// For how many samples after the last one the best case still depends on the trace so far.
    pub(super) fn memory(&self, edge: Edge) -> u64 {
        self.soonest(edge).min(0).unsigned_abs()
    }

    /// How many samples after its own a predicate reads.
    pub(super) fn reach(&self, op: &Op) -> Option<u64> {
        let Op::Atom { predicate, .. } = *op else { return None };
        Some(self.spec[predicate].horizon)
    }

    fn soonest(&self, edge: Edge) -> i64 {
        self.soonest[edge.node][usize::from(edge.negated)]
    }

    fn of(&self, op: &Op) -> [i64; 2] {
        let at = |edge: Edge| self.soonest(edge);
        let after = |edge: Edge, samples: u64| at(edge).saturating_add_unsigned(samples);
        let before = |edge: Edge, samples: u64| at(edge).saturating_sub_unsigned(samples);
        match *op {
            Op::False => [AT_ANY_TIME, NEVER],
            Op::Atom { predicate, .. } => [self.spec[predicate].horizon.cast_signed(); 2],
            Op::Or(a, b) => [at(a).max(at(b)), at(!a).min(at(!b))],
            Op::Shift { direction: Direction::Future, samples, operand } => {
                [after(operand, samples), after(!operand, samples)]
            }
            // At the start of a trace it fails whatever its operand is.
            Op::Shift { direction: Direction::Past, samples, operand } => {
                [at(operand).min(1).saturating_sub_unsigned(samples), before(!operand, samples)]
            }
            Op::Any { direction: Direction::Future, length, operand } => {
                [after(operand, length - 1), at(!operand)]
            }
            Op::Any { direction: Direction::Past, length, operand } => {
                [at(operand), before(!operand, length - 1)]
            }
            Op::Once(operand) => [at(operand), AT_ANY_TIME],
            Op::Until { length, a, b } => [at(b).max(at(a).min(after(b, length - 1))), at(!b)],
            Op::Since { a, b, .. } => [at(b), at(!a).min(at(!b))],
            Op::Weights { .. } | Op::Ordered { .. } | Op::Known { .. } => [AT_ANY_TIME; 2],
        }
    }
}

/// For each monitor, the most samples by which its first alarm can come before `exact` mode's.
pub(in crate::logic) fn sooner(spec: &Spec, logic: &Logic) -> Vec<u64> {
    let outlook = Outlook::new(spec, logic);
    // A `historically` at the top only repeats an alarm.
    let mut first: Vec<[i64; 2]> = Vec::new();
    let of = |first: &[[i64; 2]], edge: Edge| first[edge.node][usize::from(edge.negated)];
    for (node, [plain, negated]) in logic.nodes.iter().zip(&outlook.soonest) {
        first.push(match node.op {
            Op::Or(a, b) => [*plain, of(&first, !a).min(of(&first, !b))],
            Op::Once(operand) | Op::Any { direction: Direction::Past, operand, .. } => {
                [*plain, of(&first, !operand)]
            }
            _ => [*plain, *negated],
        });
    }
    let monitors = spec.monitors.iter().zip(&logic.roots);
    let sooner = monitors.map(|(monitor, &root)| {
        spec[monitor.formula].horizon.saturating_sub(of(&first, root).max(0).cast_unsigned())
    });
    sooner.collect()
}
