//! Removes operators whose result is a constant or one of their operands.

use super::{Direction, Edge, Logic, Op, Origin};

pub(super) fn run(logic: &Logic) -> Logic {
    logic.rewrite(|new, _, op, origin| fold(new, op, origin))
}

pub(super) fn fold(logic: &mut Logic, op: Op, origin: Origin) -> Edge {
    let value = |edge: Edge| (logic.nodes[edge.node].op == Op::False).then_some(edge.negated);
    let is = |edge: Edge, wanted: bool| value(edge) == Some(wanted);
    let op = match op {
        Op::Or(a, b) if a == b || is(a, true) || is(b, false) => return a,
        Op::Or(a, b) if is(b, true) || is(a, false) => return b,
        // A shift of `true` is false past the end of the trace.
        Op::Shift { operand, .. } if is(operand, false) => return operand,
        Op::Any { operand, .. } | Op::Once(operand) if value(operand).is_some() => return operand,
        Op::Until { a, b, .. } | Op::Since { a, b, .. }
            if a == b || is(a, false) || value(b).is_some() =>
        {
            return b;
        }
        Op::Until { length, a, b } if is(a, true) => {
            Op::Any { direction: Direction::Future, length, operand: b }
        }
        Op::Since { length: Some(length), a, b } if is(a, true) => {
            Op::Any { direction: Direction::Past, length, operand: b }
        }
        Op::Since { length: None, a, b } if is(a, true) => Op::Once(b),
        Op::Ordered { a: operand, .. } | Op::Ordered { b: operand, .. } if is(operand, false) => {
            return operand;
        }
        _ => op,
    };
    logic.add(op, origin)
}
