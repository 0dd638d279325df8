//! The latency and size of a plan's nodes, which are pipelines with one carry chain a stage.

use rhomon_hdl::cells::{Cost, Lookup, SquareRoot};

use super::product::Product;
use crate::fixed::{NodeId, Op, Operator, Plan};

/// Clocks from a node's operands to its result.
pub(super) fn latency(plan: &Plan, node: NodeId) -> u32 {
    match plan[node].op {
        _ if lookup(plan, node).is_some() => Lookup::LATENCY,
        _ if plan[node].operator().is_some() => 0,
        Op::Input { .. } | Op::Const(_) | Op::Shift(..) | Op::Not(_) => 0,
        Op::Mul(a, b) => Product::new(plan, a, b).latency(),
        Op::Sqrt(a) => SquareRoot::of_width(plan[a].format.width).latency(),
        _ => 1,
    }
}

/// The node's table, if it is one. The other operators that are arithmetic rows are only wires.
pub(crate) fn lookup(plan: &Plan, node: NodeId) -> Option<Lookup<'_>> {
    let Operator::Table(entries) = plan[node].operator()? else { return None };
    Some(Lookup { entries, width: plan[node].format.width })
}

pub(super) fn cost(plan: &Plan, node: NodeId) -> Cost {
    match plan[node].operator() {
        None => Cost::logic(logic(plan, node)),
        Some(_) => lookup(plan, node).map(Lookup::cost).unwrap_or_default(),
    }
}

/// An estimate of a node's size, in four-input logic cells.
fn logic(plan: &Plan, node: NodeId) -> u64 {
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
