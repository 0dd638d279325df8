//! The best case of a formula about the past, at the samples after the last one.
//!
//! It is mostly +∞, but `prev p` one sample later is `p` now.

use std::collections::{BTreeSet, HashMap};

use super::outlook::Outlook;
use crate::logic::builder::Builder;
use crate::logic::{Edge, Op};

/// The best cases of `edge` from 1 to `samples` samples later, each as a stream of its own.
pub(super) fn best_cases(
    builder: &mut Builder,
    outlook: &Outlook,
    edge: Edge,
    samples: u64,
) -> Vec<Edge> {
    let (mut parts, mut pending) = (BTreeSet::new(), vec![edge]);
    while let Some(part) = pending.pop() {
        if outlook.memory(part) > 0 && parts.insert(part) {
            let operands = builder.logic.nodes[part.node].op.operands();
            pending.extend(operands.into_iter().map(|operand| operand.negated_if(part.negated)));
        }
    }
    let mut later = Later { builder, found: HashMap::new() };
    for ahead in 1..=samples {
        for &part in parts.iter().filter(|&&part| ahead <= outlook.memory(part)) {
            let best = later.build(part, ahead);
            later.found.insert((part, ahead), best);
        }
    }
    (1..=samples).map(|ahead| later.of(edge, ahead)).collect()
}

struct Later<'a, 'b> {
    builder: &'a mut Builder<'b>,
    /// Those that are not +∞.
    found: HashMap<(Edge, u64), Edge>,
}

impl Later<'_, '_> {
    fn of(&self, edge: Edge, ahead: u64) -> Edge {
        self.found.get(&(edge, ahead)).copied().unwrap_or(!self.builder.never)
    }

    /// An operand's case that is best for a node, or else for its negation.
    fn operand(&self, operand: Edge, ahead: u64, negated: bool) -> Edge {
        self.of(operand.negated_if(negated), ahead).negated_if(negated)
    }

    fn build(&mut self, Edge { node, negated }: Edge, ahead: u64) -> Edge {
        let value = match self.builder.logic.nodes[node].op {
            Op::False => self.builder.never,
            Op::Or(a, b) => {
                let [a, b] = [a, b].map(|operand| self.operand(operand, ahead, negated));
                self.builder.or(a, b)
            }
            Op::Shift { samples, operand, .. } => match samples.checked_sub(ahead) {
                Some(ago) => self.builder.delayed(operand, ago, false),
                None => self.operand(operand, ahead - samples, negated),
            },
            Op::Any { length, operand, .. } => {
                self.since(Some(length), None, operand, ahead, negated)
            }
            Op::Once(operand) => self.since(None, None, operand, ahead, negated),
            Op::Since { length, a, b } => self.since(length, Some(a), b, ahead, negated),
            _ => unreachable!("only operators of the past remember"),
        };
        value.negated_if(negated)
    }

    /// Takes the window's part that is in the trace, and runs the recurrence on from there.
    fn since(
        &mut self,
        length: Option<u64>,
        a: Option<Edge>,
        b: Edge,
        ahead: u64,
        negated: bool,
    ) -> Edge {
        let always = !self.builder.never;
        let (mut value, first) = match length {
            Some(length) if length <= ahead => (!always, ahead - length + 1),
            _ => {
                let length = length.map(|length| length - ahead);
                (self.builder.add(Op::Since { length, a: a.unwrap_or(always), b }, false), 1)
            }
        };
        for ahead in first..=ahead {
            let a = a.map_or(always, |a| self.operand(a, ahead, negated));
            let (kept, b) = (self.builder.and(a, value), self.operand(b, ahead, negated));
            value = self.builder.or(b, kept);
        }
        value
    }
}
