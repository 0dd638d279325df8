//! The latency and size of a plan's nodes, which are pipelines with one carry chain a stage.

use rhomon_hdl::cells::SquareRoot;

use super::product::Product;
use crate::fixed::{NodeId, Op, Plan};

/// Clocks from a node's operands to its result.
pub(super) fn latency(plan: &Plan, node: NodeId) -> u32 {
    match plan[node].op {
        Op::Input { .. } | Op::Const(_) | Op::Shift(..) | Op::Not(_) => 0,
        Op::Mul(a, b) => Product::new(plan, a, b).latency(),
        Op::Sqrt(a) => SquareRoot::of_width(plan[a].format.width).latency(),
        _ => 1,
    }
}

/// An estimate of a node's size, in four-input logic cells.
pub(super) fn logic(plan: &Plan, node: NodeId) -> u64 {
    let width = u64::from(plan[node].format.width);
    let varies = |id: NodeId| !matches!(plan[id].op, Op::Const(_));
    match plan[node].op {
        Op::Input { .. } | Op::Const(_) | Op::Shift(..) => 0,
        Op::Mul(a, b) => Product::new(plan, a, b).logic(),
        Op::Sqrt(a) => SquareRoot::of_width(plan[a].format.width).cost().logic,
        // A carry chain cannot invert its own inputs.
        Op::Sub(a, _) if varies(a) => 2 * width,
        Op::Min(_, b) | Op::Max(_, b) if varies(b) => 3 * width,
        _ => width,
    }
}

/// An estimate of the 18 by 18 multiplier blocks that a node takes.
pub(super) fn dsp_blocks(plan: &Plan, node: NodeId) -> u64 {
    match plan[node].op {
        Op::Mul(a, b) => Product::new(plan, a, b).dsp_blocks(),
        _ => 0,
    }
}
