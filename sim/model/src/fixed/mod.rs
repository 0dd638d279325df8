//! The predicates of a [`Plan`], bit for bit as the hardware computes them.

mod lanes;

use ethnum::I256;
use rhomon_compiler::fixed::{NodeId, Plan};

use lanes::Lanes;

/// Runs a plan's nodes on columns of port codes.
///
/// It keeps nothing from one call to the next, so a replayed view is just another call. To go on
/// from an earlier block, start the columns with as many old samples as `prev` reaches.
#[derive(Clone, Debug)]
pub struct Interpreter(Width);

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
        let needed = plan.needed_for(wanted);
        let signed_width =
            |id: &NodeId| plan[*id].format.width + u32::from(!plan[*id].format.signed);
        Self(if needed.iter().all(|id| signed_width(id) <= i64::BITS) {
            Width::Narrow(Lanes::new(plan, &needed, wanted))
        } else {
            Width::Wide(Lanes::new(plan, &needed, wanted))
        })
    }

    /// Computes `rows` samples, as if none came before them. `inputs` has a column for each of
    /// the specification's inputs, and those that are read hold codes that their ports can carry.
    pub fn evaluate(&mut self, inputs: &[Vec<i128>], rows: usize) {
        match &mut self.0 {
            Width::Narrow(lanes) => lanes.evaluate(inputs, rows),
            Width::Wide(lanes) => lanes.evaluate(inputs, rows),
        }
    }

    /// The results of a wanted node in the last evaluation.
    pub fn codes(&self, node: NodeId) -> Codes<'_> {
        match &self.0 {
            Width::Narrow(lanes) => Codes::Narrow(lanes.result(node)),
            Width::Wide(lanes) => Codes::Wide(lanes.result(node)),
        }
    }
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
