//! The predicates of a [`Plan`], bit for bit as the hardware computes them.

mod lanes;

use std::collections::BTreeSet;

use ethnum::I256;
use rhomon_compiler::fixed::{Node, NodeId, Operator, Plan};

use lanes::Lanes;
pub(crate) use lanes::{Word, apply};

/// Runs a plan's nodes on columns of port codes.
///
/// It keeps nothing from one call to the next, so a replayed view is just another call. To go on
/// from an earlier block, start the columns with as many old samples as `prev` reaches.
///
/// It does not compute a node whose operator has memory: it is [given](Self::given) its column.
#[derive(Clone, Debug)]
pub struct Interpreter {
    width: Width,
    given: Vec<NodeId>,
}

#[derive(Clone, Debug)]
enum Width {
    Narrow(Lanes<i64>),
    Wide(Lanes<I256>),
}

/// A node's result at each sample.
#[derive(Clone, Copy, Debug)]
pub enum Codes<'a> {
    /// Every node that is needed fits 64 bits.
    Narrow(&'a [i64]),
    /// Some node does not.
    Wide(&'a [I256]),
}

impl Interpreter {
    /// Prepares to compute the `wanted` nodes, and no more than they need.
    pub fn new(plan: &Plan, wanted: &[NodeId]) -> Self {
        let needed = needed_at_one_sample(plan, wanted);
        let given = needed.iter().copied().filter(|&id| has_memory(&plan[id])).collect();
        let width = if needed.iter().all(|&id| is_narrow(&plan[id])) {
            Width::Narrow(Lanes::new(plan, &needed, wanted))
        } else {
            Width::Wide(Lanes::new(plan, &needed, wanted))
        };
        Self { width, given }
    }

    /// The nodes with memory that are wanted, or that the wanted ones read at the same sample.
    pub fn given(&self) -> &[NodeId] {
        &self.given
    }

    /// Computes `rows` samples, as if none came before them. `inputs` has a column for each of
    /// the specification's inputs, and those that are read hold codes that their ports can carry.
    ///
    /// # Panics
    /// If some node must be [given](Self::given).
    pub fn evaluate(&mut self, inputs: &[Vec<i128>], rows: usize) {
        self.evaluate_given(inputs, rows, |_| &[]);
    }

    /// The same, where `column` has the results of each [given](Self::given) node at those samples.
    pub fn evaluate_given<'a>(
        &mut self,
        inputs: &[Vec<i128>],
        rows: usize,
        column: impl Fn(NodeId) -> &'a [I256],
    ) {
        match &mut self.width {
            Width::Narrow(lanes) => lanes.evaluate(inputs, rows, &column),
            Width::Wide(lanes) => lanes.evaluate(inputs, rows, &column),
        }
    }

    /// The results of a wanted node in the last evaluation.
    pub fn codes(&self, node: NodeId) -> Codes<'_> {
        match &self.width {
            Width::Narrow(lanes) => Codes::Narrow(lanes.result(node)),
            Width::Wide(lanes) => Codes::Wide(lanes.result(node)),
        }
    }
}

/// Whether an `i64` holds its results.
pub(crate) fn is_narrow(node: &Node) -> bool {
    node.format.width + u32::from(!node.format.signed) <= i64::BITS
}

fn has_memory(node: &Node) -> bool {
    node.operator().is_some_and(Operator::has_memory)
}

/// The `wanted` nodes and what they read, operands first, but not what a node with memory reads.
fn needed_at_one_sample(plan: &Plan, wanted: &[NodeId]) -> Vec<NodeId> {
    let (mut needed, mut pending) = (BTreeSet::new(), wanted.to_vec());
    while let Some(id) = pending.pop() {
        if needed.insert(id) && !has_memory(&plan[id]) {
            pending.extend(plan[id].operands());
        }
    }
    needed.into_iter().collect()
}

impl Codes<'_> {
    /// The results, whatever their width.
    pub fn to_vec(self) -> Vec<I256> {
        match self {
            Self::Narrow(codes) => codes.iter().map(|&code| code.into()).collect(),
            Self::Wide(codes) => codes.to_vec(),
        }
    }
}
