//! In `now` mode every future sample equals the present one. So from the present on, a formula
//! that never looks back is constant, and a future operator over it is just its operand.

use std::collections::HashSet;

use super::rewrite::Images;
use super::{Direction, Edge, Logic, Node, Op};

pub(super) fn run(logic: &Logic) -> Logic {
    let mut new = Logic::default();
    // Each node gets two images: one that is right at any sample, and one from the present on.
    let (mut anywhere, mut onward) = (Images::default(), Images::default());
    let mut constant_onward = HashSet::new();
    for (index, &Node { ref op, origin }) in logic.live_nodes() {
        let unchanged = new.add(op.map(|edge| anywhere.of(edge)), origin);
        let simpler = op.map(|edge| onward.of(edge));
        let is_constant = |edge: &Edge| constant_onward.contains(&edge.node);
        let settled = match op {
            Op::Atom { looks_back: true, .. } => false,
            _ => {
                op.direction() != Some(Direction::Past)
                    && simpler.operands().iter().all(is_constant)
            }
        };
        let image = match simpler {
            _ if op.direction() == Some(Direction::Past) => unchanged,
            Op::Shift { operand, .. } | Op::Any { operand, .. } if settled => operand,
            Op::Until { b, .. } if is_constant(&b) => b,
            _ => new.add(simpler, origin),
        };
        if settled {
            constant_onward.insert(image.node);
        }
        new.inherit(unchanged, origin);
        new.inherit(image, origin);
        anywhere.set(index, unchanged);
        onward.set(index, image);
    }
    new.roots = logic.roots.iter().map(|&root| onward.of(root)).collect();
    new
}
