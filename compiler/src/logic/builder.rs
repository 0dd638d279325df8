//! Adding nodes that are all parts of one formula.

use super::fold_constants::fold;
use super::{Direction, Edge, Logic, Op, Origin, Role};
use crate::spec::FormulaId;

/// Adds nodes with constants folded, since most of what an unfolding gives is constant.
pub(super) struct Builder<'a> {
    pub(super) logic: &'a mut Logic,
    formula: FormulaId,
    pub(super) never: Edge,
}

impl<'a> Builder<'a> {
    pub(super) fn new(logic: &'a mut Logic, formula: FormulaId) -> Self {
        let never = logic.add(Op::False, Origin { formula, dual: false, role: Role::Part });
        Self { logic, formula, never }
    }

    /// Whether the index of the sample is at least this. A constant needs no delay line.
    pub(super) fn is_at_least(&mut self, samples: u64) -> Edge {
        self.delayed(!self.never, samples, false)
    }

    pub(super) fn delayed(&mut self, operand: Edge, samples: u64, dual: bool) -> Edge {
        self.add(Op::Shift { direction: Direction::Past, samples, operand }, dual)
    }

    /// `once[low,high]`
    pub(super) fn once(&mut self, operand: Edge, low: u64, high: Option<u64>) -> Edge {
        let window = match high {
            Some(high) => Op::Any { direction: Direction::Past, length: high - low + 1, operand },
            None => Op::Once(operand),
        };
        let window = self.add(window, false);
        self.delayed(window, low, false)
    }

    pub(super) fn or(&mut self, a: Edge, b: Edge) -> Edge {
        self.add(Op::Or(a, b), false)
    }

    pub(super) fn and(&mut self, a: Edge, b: Edge) -> Edge {
        !self.add(Op::Or(!a, !b), true)
    }

    pub(super) fn add(&mut self, op: Op, dual: bool) -> Edge {
        fold(self.logic, op, Origin { formula: self.formula, dual, role: Role::Part })
    }
}
