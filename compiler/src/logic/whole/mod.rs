//! Operators that are judged once, at sample 0, as recurrences on the trace so far.
//!
//! The formula is unfolded one sample at a time: `a until b` is `b or (a and next (a until b))`. What
//! the past still asks of the future is then one of a few sets of pending subformulas, each with a
//! weight. The result is the greatest weight of a set that the end of the trace would satisfy.
//!
//! Mostly no set can come back once it is left, in the formula or else in its negation. Each weight is
//! then one `since`. Otherwise the weights feed each other, and are one [`Op::Weights`].

mod goal;
mod unfold;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rhomon_hdl::cells::{Transition, Weights};

use super::builder::Builder;
use super::{Edge, Logic, Op};
use crate::spec::{FormulaId, Spec};
use crate::{Diagnostic, limits};
use goal::Goals;
use unfold::Automaton;

/// The provisional result of a judged temporal operator. `edges` has its operands that are not judged.
pub(super) fn lower(
    spec: &Spec,
    logic: &mut Logic,
    formula: FormulaId,
    edges: &BTreeMap<FormulaId, Edge>,
) -> Result<Edge, Diagnostic> {
    let mut builder = Builder::new(logic, formula);
    let (goals, roots) = Goals::new(spec, &mut builder, formula, edges);
    let ways = [false, true].into_iter().zip(roots).filter_map(|(negated, root)| {
        let automaton = Automaton::new(&goals, &mut builder, root)?;
        let order = automaton.order();
        let fits = order.is_some() || automaton.accepts.len() <= limits::LINKED_SETS;
        fits.then_some((automaton, order, negated))
    });
    let best = ways.min_by_key(|(automaton, order, _)| (order.is_none(), automaton.moves.len()));
    let Some((automaton, order, negated)) = best else {
        let cause = format!(
            "this requirement has too many ways to be pending: hardware keeps {} sets of \
             subformulas, or {} if they feed each other",
            limits::PENDING_SETS,
            limits::LINKED_SETS
        );
        let help = "split it into several monitors, or give its inner operators upper bounds";
        return Err(Diagnostic::error("limit", cause, help).at(spec[formula].span));
    };
    let result = match order {
        Some(order) => builder.recurrences(&automaton, &order),
        None => builder.weights(&automaton),
    };
    Ok(result.negated_if(negated))
}

/// The value that an operand had at sample 0.
pub(super) fn at_start(logic: &mut Logic, formula: FormulaId, operand: Edge) -> Edge {
    let mut builder = Builder::new(logic, formula);
    let is_first = !builder.is_at_least(1);
    let first = builder.and(is_first, operand);
    builder.add(Op::Once(first), false)
}

impl Builder<'_> {
    /// The weights, one after the other. Each is a stream and a delay of it: the sets that only count
    /// down a lower bound then need no hardware of their own.
    fn recurrences(&mut self, automaton: &Automaton, order: &[usize]) -> Edge {
        let mut entries: Vec<Vec<(Edge, u64)>> = vec![Vec::new(); order.len()];
        let mut accepted = BTreeSet::new();
        for &set in order {
            let stays = automaton.moves.get(&(set, set)).copied().unwrap_or(self.never);
            let (weight, delay) = match entries[set][..] {
                [] if stays == self.never => (self.never, 0),
                [] => (!self.add(Op::Once(!stays), true), 0),
                [entry] if stays == self.never => entry,
                _ => {
                    let b = entries[set].iter().fold(self.never, |best, &(stream, delay)| {
                        let entry = self.delayed(stream, delay, false);
                        self.or(best, entry)
                    });
                    (self.add(Op::Since { length: None, a: stays, b }, false), 0)
                }
            };
            let moves = automaton.moves.range((set, 0)..(set + 1, 0));
            for (&(_, to), &limit) in moves.filter(|((_, to), _)| *to != set) {
                entries[to].push(match set {
                    // The first set has the weight +∞ before the trace.
                    0 => {
                        let before = !self.delayed(!weight, 1, true);
                        (self.and(before, limit), 0)
                    }
                    _ if limit == !self.never => (weight, delay + 1),
                    _ => {
                        let before = self.delayed(weight, delay + 1, false);
                        (self.and(before, limit), 0)
                    }
                });
            }
            accepted.extend(automaton.accepts[set].then_some((weight, delay)));
        }
        // Consecutive delays of one stream are a window.
        let accepted = Vec::from_iter(accepted);
        let runs = accepted.chunk_by(|a, b| (a.0, a.1 + 1) == *b);
        runs.fold(self.never, |result, run| {
            let ((operand, delay), length) = (run[0], run.len() as u64);
            let window = self.once(operand, delay, Some(delay + length - 1));
            self.or(result, window)
        })
    }

    /// The weights, side by side.
    fn weights(&mut self, automaton: &Automaton) -> Edge {
        let mut limits: Vec<Edge> = automaton.moves.values().copied().collect();
        limits.retain(|&limit| limit != !self.never);
        limits.sort();
        limits.dedup();
        if limits.is_empty() {
            limits.push(!self.never);
        }
        let transition =
            |(&(from, to), limit)| Transition { from, to, limit: limits.binary_search(limit).ok() };
        let count = automaton.accepts.len();
        let weights = Weights {
            count,
            transitions: automaton.moves.iter().map(transition).collect(),
            outputs: (0..count).filter(|&set| automaton.accepts[set]).collect(),
        };
        self.add(Op::Weights { weights: Rc::new(weights), limits }, false)
    }
}
