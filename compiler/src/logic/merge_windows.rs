//! Makes one window of nested ones: `once[a,b] once[c,d] p` is `once[a+c,b+d] p`.
//!
//! That holds at the ends of a trace too, since a sample between two that exist also exists.

use std::collections::HashSet;

use super::{Direction, Edge, Logic, Op, Origin};

pub(super) fn run(logic: &Logic) -> Logic {
    let readers = logic.readers();
    // A window that others read must be built anyway, and taking it in would store it twice.
    let mut shared = HashSet::new();
    logic.rewrite(|new, index, op, origin| {
        let image = match Reach::of(&op) {
            Some(outer) => outer.absorb(new, &shared).build(new, origin),
            None => new.add(op, origin),
        };
        if readers[index] > 1 {
            shared.insert(image.node);
        }
        image
    })
}

/// The maximum of `operand` from `low` to `high` samples away.
struct Reach {
    direction: Direction,
    low: u64,
    high: Option<u64>,
    operand: Edge,
}

impl Reach {
    fn of(op: &Op) -> Option<Self> {
        let (direction, low, high, operand) = match *op {
            Op::Shift { direction, samples, operand } => {
                (direction, samples, Some(samples), operand)
            }
            Op::Any { direction, length, operand } => (direction, 0, Some(length - 1), operand),
            Op::Once(operand) => (Direction::Past, 0, None, operand),
            _ => return None,
        };
        Some(Self { direction, low, high, operand })
    }

    fn absorb(mut self, logic: &Logic, shared: &HashSet<usize>) -> Self {
        while !self.operand.negated
            && !shared.contains(&self.operand.node)
            && let Some(inner) = Self::of(&logic.nodes[self.operand.node].op)
            && inner.direction == self.direction
        {
            self.low += inner.low;
            self.high = self.high.zip(inner.high).map(|(outer, inner)| outer + inner);
            self.operand = inner.operand;
        }
        self
    }

    fn build(self, logic: &mut Logic, origin: Origin) -> Edge {
        let Self { direction, low, high, operand } = self;
        let window = match high {
            Some(high) => Op::Any { direction, length: high - low + 1, operand },
            None => Op::Once(operand),
        };
        let operand = logic.add(window, origin);
        logic.add(Op::Shift { direction, samples: low, operand }, origin)
    }
}
