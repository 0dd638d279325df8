//! The values that depend on a step's predictions, computed afresh each step.
//!
//! Two things keep a step short. Whatever real samples have settled is read and not recomputed,
//! so the last settled value of an unbounded since is the paper's `Pre`. And since the last
//! sample repeats, each node is steady from some offset on, and nothing beyond that is computed.
//! So φ_pt, and φ_ft with no predictions, take constant time a step.

use super::operator::Operator;
use super::series::Series;
use super::settled::Settled;
use crate::feed::{Feed, Numbers};
use crate::graph::{Graph, NodeId, Op, Tense};
use crate::value::Value;

/// The first and last offsets from the step's own sample.
pub(super) type Offsets = (i64, i64);

/// Every node's values in one step's view of the trace.
pub(super) struct Replay<N: Numbers> {
    operators: Vec<Operator<N>>,
    series: Vec<Series<N::Value>>,
    /// The roots that are wanted, and where.
    wanted: Vec<(NodeId, Offsets)>,
    /// The nodes that the roots need, and where, each after its operands.
    needs: Vec<(NodeId, Offsets)>,
    /// The offset from which all that is fed is steady, as `needs` assumes.
    planned_for: Option<usize>,
}

impl<N: Numbers> Replay<N> {
    pub(super) fn new(graph: &Graph, wanted: Vec<(NodeId, Offsets)>) -> Self {
        Self {
            operators: graph.nodes.iter().map(Operator::new).collect(),
            series: graph.nodes.iter().map(|_| Series::new()).collect(),
            wanted,
            needs: Vec::new(),
            planned_for: None,
        }
    }

    /// Evaluates the newest settled sample's step, given the feed's values at offsets 0 to `ahead`.
    pub(super) fn run(
        &mut self,
        graph: &Graph,
        settled: &Settled<N>,
        ahead: usize,
        feed: &mut Feed<N>,
    ) {
        if self.planned_for.replace(ahead) != Some(ahead) {
            self.needs = needs(graph, &self.wanted, ahead as i64);
        }
        let step = settled.length() - 1;
        for &(id, (first, last)) in &self.needs {
            let samples = step.saturating_add_signed(first)..step.saturating_add_signed(last + 1);
            let (operands, [out, ..]) = self.series.split_at_mut(id) else { unreachable!() };
            out.first = samples.start;
            out.values.clear();
            out.values.extend(settled.series(id).slice(samples.clone()));
            if out.end() == samples.end {
                continue;
            }
            if let Op::Fed(quantity) = graph.nodes[id].op {
                out.values
                    .extend(&feed.values(quantity)[(out.end() - step) as usize..=last as usize]);
            } else if let Op::Later(truth, _) = graph.nodes[id].op {
                out.values.resize((samples.end - samples.start) as usize, Value::of(truth));
            } else {
                self.operators[id].restart(out.end());
                self.operators[id].run(&mut feed.numbers, operands, out, samples.end, u64::MAX);
            }
        }
    }

    /// A root's values in the step just run. They stop early if they no longer change.
    pub(super) fn series(&self, root: NodeId) -> &Series<N::Value> {
        &self.series[root]
    }
}

/// Asks for every root at the same offsets.
pub(super) fn all_roots(graph: &Graph, offsets: Offsets) -> Vec<(NodeId, Offsets)> {
    graph.roots.iter().map(|&root| (root, offsets)).collect()
}

/// How far beyond its own sample a step with no predictions computes values.
pub(super) fn farthest_offset(graph: &Graph, wanted: &[(NodeId, Offsets)]) -> u64 {
    let offsets =
        needs(graph, wanted, 0).into_iter().map(|(_, (_, last))| last.max(0).unsigned_abs());
    offsets.max().unwrap_or(0)
}

/// Works back from the roots, which are needed at the given offsets.
fn needs(graph: &Graph, of_roots: &[(NodeId, Offsets)], ahead: i64) -> Vec<(NodeId, Offsets)> {
    let steady = steady_offsets(graph, ahead);
    let mut wanted: Vec<Option<Offsets>> = vec![None; graph.nodes.len()];
    let widen = |wanted: &mut Option<Offsets>, (from, to): Offsets| {
        let (first, last) = wanted.unwrap_or((from, to));
        *wanted = Some((first.min(from), last.max(to)));
    };
    of_roots.iter().for_each(|&(root, offsets)| widen(&mut wanted[root], offsets));
    let mut needs = Vec::new();
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        let Some((first, last)) = wanted[id] else { continue };
        let (mut first, last) = (first.min(steady[id]), last.min(steady[id]));
        let last_settled = -(node.lag as i64);
        if last > last_settled && !matches!(node.op, Op::Later(..)) {
            if let Op::Since(..) = node.op {
                first = first.min(last_settled);
            }
            let (back, forth) = node.op.reach();
            let (from, to) = (first.max(last_settled + 1) + back, last + forth);
            node.operands.iter().for_each(|&operand| widen(&mut wanted[operand], (from, to)));
        }
        needs.push((id, (first, last)));
    }
    needs.reverse();
    needs
}

/// For each node, an offset of 0 or more from which its value no longer changes.
fn steady_offsets(graph: &Graph, ahead: i64) -> Vec<i64> {
    let mut steady: Vec<i64> = Vec::with_capacity(graph.nodes.len());
    for node in &graph.nodes {
        let operands = node.operands.iter().map(|&operand| steady[operand]).max().unwrap_or(0);
        steady.push(match node.op {
            Op::Fed(_) => ahead,
            Op::Later(..) => i64::from(node.lag == 0),
            Op::Offset(by, _) => (operands - by).max(0),
            Op::Shift(Tense::Future, by, _) => (operands - by as i64).max(0),
            op => operands - op.reach().0,
        });
    }
    steady
}
