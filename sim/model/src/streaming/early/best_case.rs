//! A graph whose values are best cases.

use std::collections::{BTreeMap, BTreeSet};

use rhomon_compiler::spec::{FormulaId, Spec};

use crate::graph::{Graph, Node, NodeId, Op, Tense};
use crate::recipe::{Quantity, Recipes};

/// A formula, or with `false` its negation.
pub(super) type Signed = (FormulaId, bool);

/// What a copy of a node takes each later predicate to be. Nothing under a predicate has a choice.
type Later = Option<bool>;

const COPIES: [Later; 3] = [None, Some(false), Some(true)];

/// The graph, and its node for the best case of each root.
///
/// Each node of the plain graph gets a copy for each sign that it occurs with.
pub(super) fn graph(
    spec: &Spec,
    recipes: &Recipes,
    roots: BTreeSet<Signed>,
) -> (Graph, BTreeMap<Signed, NodeId>) {
    let formulas: Vec<_> = roots.iter().map(|&(formula, _)| formula).collect();
    let plain = Graph::new(spec, recipes, &formulas);
    let of_roots = || plain.roots.iter().zip(&roots).map(|(&id, &(_, sign))| (id, sign));

    let mut wanted = BTreeSet::from_iter(of_roots().map(|(id, sign)| (id, Some(sign))));
    for (id, node) in plain.nodes.iter().enumerate().rev() {
        for later in COPIES.into_iter().rev() {
            match later {
                _ if !wanted.contains(&(id, later)) => {}
                Some(_) if is_predicate(node) => wanted.extend([(id, None)]),
                _ => wanted.extend(node.operands.iter().map(|&a| (a, under(node, later)))),
            }
        }
    }

    let (mut nodes, mut copies) = (Vec::new(), BTreeMap::new());
    for (id, later) in wanted {
        let node = &plain.nodes[id];
        nodes.push(match later {
            Some(truth) if is_predicate(node) => {
                let real = copies[&(id, None)];
                Node { op: Op::Later(truth, real), operands: vec![real], lag: node.lag }
            }
            _ => node.with_operands(|operand| copies[&(operand, under(node, later))]),
        });
        copies.insert((id, later), nodes.len() - 1);
    }

    let best = of_roots().map(|(id, sign)| {
        let copy = copies[&(id, Some(sign))];
        if sign {
            return copy;
        }
        nodes.push(Node { op: Op::Not(copy), operands: vec![copy], lag: nodes[copy].lag });
        nodes.len() - 1
    });
    let best: Vec<_> = best.collect();
    let by_formula = roots.iter().copied().zip(best.iter().copied()).collect();
    (Graph { nodes, roots: best }, by_formula)
}

fn is_predicate(node: &Node) -> bool {
    matches!(node.op, Op::Fed(Quantity::Predicate(_)) | Op::Apply(Quantity::Predicate(_)))
}

/// The copy of its operands that a node's copy reads.
fn under(node: &Node, later: Later) -> Later {
    later.map(|truth| truth != matches!(node.op, Op::Not(_)))
}

/// How a node that does not look ahead goes on after the newest sample.
#[derive(Clone, Copy)]
pub(super) struct Steady {
    /// Its value no longer changes from this many samples later, which is at least 1.
    pub(super) from: u64,
    /// That value, if it is ±∞ on every trace.
    pub(super) truth: Option<bool>,
}

/// For each node. It means nothing for one that looks ahead, or is under a predicate.
pub(super) fn steady(graph: &Graph) -> Vec<Steady> {
    let mut all: Vec<Steady> = Vec::with_capacity(graph.nodes.len());
    for node in &graph.nodes {
        let operands = node.operands.iter().map(|&operand| all[operand]);
        let latest = operands.clone().map(|it| it.from).max().unwrap_or(1);
        let from = latest.saturating_add_signed(-node.op.reach().0);
        // One operand with the value `decisive` settles a minimum or a maximum.
        let connective = |decisive: bool| {
            let deciding = operands.clone().filter(|it| it.truth == Some(decisive));
            let is_known = operands.clone().all(|it| it.truth.is_some());
            let otherwise = Steady { from, truth: is_known.then_some(!decisive) };
            deciding.min_by_key(|it| it.from).unwrap_or(otherwise)
        };
        all.push(match node.op {
            Op::Later(truth, _) | Op::Const(truth) => Steady { from: 1, truth: Some(truth) },
            Op::Not(a) => Steady { from, truth: all[a].truth.map(|truth| !truth) },
            Op::Shift(Tense::Past, _, a) => Steady { from, ..all[a] },
            Op::Or(..) | Op::Maximum(Tense::Past, ..) => connective(true),
            Op::And(..) => connective(false),
            Op::Chain(Tense::Past, .., b) | Op::Since(_, b) if all[b].truth == Some(true) => all[b],
            _ => Steady { from, truth: None },
        });
    }
    all
}
