//! The best case of any formula, for a replay to work out.
//!
//! A predicate that is not yet known is +∞ where that helps, and −∞ under a negation. So a node that is
//! read both ways becomes two.

use super::outlook::Outlook;
use crate::logic::{Direction, Edge, Logic, Node, Op};

/// For each node and then its negation.
pub(super) struct BestCases {
    /// Right at any sample.
    anywhere: Vec<[Edge; 2]>,
    /// Right up to the step's real sample, where a formula about the past is known.
    so_far: Vec<[Edge; 2]>,
}

impl BestCases {
    pub(super) fn add(logic: &mut Logic, outlook: &Outlook) -> Self {
        let mut cases = Self { anywhere: Vec::new(), so_far: Vec::new() };
        for node in 0..logic.nodes.len() {
            let Node { op, origin } = logic.nodes[node].clone();
            let plain = Edge { node, negated: false };
            let mut best = |operands: &[[Edge; 2]]| {
                [false, true].map(|negated| {
                    let image = match outlook.reach(&op) {
                        Some(ahead) => {
                            let known = Op::Known { ahead, operand: plain.negated_if(!negated) };
                            return !logic.add(known, origin);
                        }
                        None => op.map(|edge| {
                            pick(operands, edge.negated_if(negated)).negated_if(negated)
                        }),
                    };
                    let image = logic.add(image, origin);
                    logic.inherit(image, origin);
                    image.negated_if(negated)
                })
            };
            let anywhere = best(&cases.anywhere);
            let so_far = match op.direction() {
                Some(Direction::Future) => anywhere,
                _ if outlook.looks_ahead(plain) => best(&cases.so_far),
                _ => [plain, !plain],
            };
            cases.anywhere.push(anywhere);
            cases.so_far.push(so_far);
        }
        cases
    }

    pub(super) fn so_far(&self, edge: Edge) -> Edge {
        pick(&self.so_far, edge)
    }
}

fn pick(cases: &[[Edge; 2]], edge: Edge) -> Edge {
    cases[edge.node][usize::from(edge.negated)]
}
