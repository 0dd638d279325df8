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

use std::collections::BTreeMap;
use std::rc::Rc;

use rhomon_hdl::cells::{Transition, Weights};

use super::fold_constants::fold;
use super::{Direction, Edge, Logic, Op, Origin, Role};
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

/// Adds nodes, with constants folded: most of what unfolding gives is constant.
struct Builder<'a> {
    logic: &'a mut Logic,
    formula: FormulaId,
    never: Edge,
}

impl<'a> Builder<'a> {
    fn new(logic: &'a mut Logic, formula: FormulaId) -> Self {
        let never = logic.add(Op::False, Origin { formula, dual: false, role: Role::Part });
        Self { logic, formula, never }
    }

    /// The weights, one after the other.
    fn recurrences(&mut self, automaton: &Automaton, order: &[usize]) -> Edge {
        let (mut result, mut entries) = (self.never, vec![self.never; order.len()]);
        for &set in order {
            let moves = automaton.moves.range((set, 0)..(set + 1, 0));
            let stays = automaton.moves.get(&(set, set)).copied().unwrap_or(self.never);
            // The first set has the weight +∞ before the trace, and nothing enters it.
            let (weight, before) = if set == 0 {
                let broken = match stays == self.never {
                    true => !self.never,
                    false => self.add(Op::Once(!stays), true),
                };
                (!broken, !self.previous(broken, true))
            } else {
                let weight = self.add(Op::Since { length: None, a: stays, b: entries[set] }, false);
                (weight, self.previous(weight, false))
            };
            for (&(_, to), &limit) in moves.filter(|((_, to), _)| *to != set) {
                let entry = self.and(before, limit);
                entries[to] = self.or(entries[to], entry);
            }
            if automaton.accepts[set] {
                result = self.or(result, weight);
            }
        }
        result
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

    /// Whether the index of the sample is at least this. A constant needs no delay line.
    fn is_at_least(&mut self, samples: u64) -> Edge {
        self.add(Op::Shift { direction: Direction::Past, samples, operand: !self.never }, false)
    }

    fn previous(&mut self, operand: Edge, dual: bool) -> Edge {
        self.add(Op::Shift { direction: Direction::Past, samples: 1, operand }, dual)
    }

    fn or(&mut self, a: Edge, b: Edge) -> Edge {
        self.add(Op::Or(a, b), false)
    }

    fn and(&mut self, a: Edge, b: Edge) -> Edge {
        !self.add(Op::Or(!a, !b), true)
    }

    fn add(&mut self, op: Op, dual: bool) -> Edge {
        fold(self.logic, op, Origin { formula: self.formula, dual, role: Role::Part })
    }
}
