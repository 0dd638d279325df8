//! The values that depend on a step's predictions, computed afresh each step.
//!
//! Two things keep a step short. Whatever real samples have settled is read and not recomputed,
//! so the last settled value of an unbounded since is the paper's `Pre`. And since the last
//! sample repeats, each node is steady from some offset on, and nothing beyond that is computed.
//! So φ_pt, and φ_ft with no predictions, take constant time a step.

use rhomon_compiler::spec::FormulaId;

use super::operator::Operator;
use super::series::Series;
use super::settled::Settled;
use crate::graph::{Graph, NodeId, Op, Tense};
use crate::value::Value;

/// The first and last offsets from the step's own sample.
type Offsets = (i64, i64);

/// Every node's values in one step's view of the trace.
pub(super) struct Replay<V> {
    operators: Vec<Operator<V>>,
    series: Vec<Series<V>>,
    /// The nodes that the roots need, and where, each after its operands.
    needs: Vec<(NodeId, Offsets)>,
    /// The offset from which the predicates are steady, as `needs` assumes.
    planned_for: Option<usize>,
}

impl<V: Value> Replay<V> {
    pub(super) fn new(graph: &Graph) -> Self {
        Self {
            operators: graph.nodes.iter().map(|node| Operator::new(node.op)).collect(),
            series: graph.nodes.iter().map(|_| Series::new()).collect(),
            needs: Vec::new(),
            planned_for: None,
        }
    }

    /// Evaluates the newest settled sample's step, given the predicates at offsets 0 to `ahead`.
    pub(super) fn run<'a>(
        &mut self,
        graph: &Graph,
        settled: &Settled<V>,
        ahead: usize,
        predicate: impl Fn(FormulaId) -> &'a [V],
    ) {
        if self.planned_for.replace(ahead) != Some(ahead) {
            self.needs = needs(graph, ahead as i64);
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
            if let Op::Predicate(formula) = graph.nodes[id].op {
                out.values.extend(&predicate(formula)[(out.end() - step) as usize..=last as usize]);
            } else {
                self.operators[id].restart(out.end());
                self.operators[id].run(operands, out, samples.end, u64::MAX);
            }
        }
    }

    /// A root's value at the step just run.
    pub(super) fn value(&self, root: NodeId, step: u64) -> V {
        self.series[root].at(step)
    }
}

/// How far beyond its own sample a step with no predictions computes values.
pub(super) fn farthest_offset(graph: &Graph) -> u64 {
    let offsets = needs(graph, 0).into_iter().map(|(_, (_, last))| last.max(0).unsigned_abs());
    offsets.max().unwrap_or(0)
}

/// Works back from the roots, which are needed at offset 0.
fn needs(graph: &Graph, ahead: i64) -> Vec<(NodeId, Offsets)> {
    let steady = steady_offsets(graph, ahead);
    let mut wanted: Vec<Option<Offsets>> = vec![None; graph.nodes.len()];
    graph.roots.iter().for_each(|&root| wanted[root] = Some((0, 0)));
    let mut needs = Vec::new();
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        let Some((first, last)) = wanted[id] else { continue };
        let (mut first, last) = (first.min(steady[id]), last.min(steady[id]));
        let last_settled = -(node.lag as i64);
        if last > last_settled {
            if let Op::Since(..) = node.op {
                first = first.min(last_settled);
            }
            let (back, forth) = node.op.reach();
            let (from, to) = (first.max(last_settled + 1) + back, last + forth);
            for operand in node.op.operands() {
                let (first, last) = wanted[operand].unwrap_or((from, to));
                wanted[operand] = Some((first.min(from), last.max(to)));
            }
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
        let operands = node.op.operands().map(|operand| steady[operand]).max().unwrap_or(0);
        steady.push(match node.op {
            Op::Predicate(_) => ahead,
            Op::Shift(Tense::Future, by, _) => (operands - by as i64).max(0),
            op => operands - op.reach().0,
        });
    }
    steady
}
