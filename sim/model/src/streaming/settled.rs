//! The values that real samples have settled: all of `exact` mode, and the on-line modes' memory.

use rhomon_compiler::spec::FormulaId;

use super::operator::Operator;
use super::series::Series;
use crate::graph::{Graph, NodeId, Op};
use crate::value::Value;

/// Every node's latest final values.
pub(super) struct Settled<V> {
    operators: Vec<Operator<V>>,
    series: Vec<Series<V>>,
    /// For each node, how far behind the newest sample its values may still be read.
    depth: Vec<u64>,
    /// The number of samples so far.
    length: u64,
}

impl<V: Value> Settled<V> {
    /// See [`Graph::depths`].
    pub(super) fn new(graph: &Graph, delay: u64, replayed: bool) -> Self {
        Self {
            operators: graph.nodes.iter().map(|node| Operator::new(node.op)).collect(),
            series: graph.nodes.iter().map(|_| Series::new()).collect(),
            depth: graph.depths(delay, replayed),
            length: 0,
        }
    }

    pub(super) fn length(&self) -> u64 {
        self.length
    }

    pub(super) fn series(&self, node: NodeId) -> &Series<V> {
        &self.series[node]
    }

    pub(super) fn operator(&self, node: NodeId) -> &Operator<V> {
        &self.operators[node]
    }

    /// Takes the predicates' values at `count` more samples.
    pub(super) fn push<'a>(
        &mut self,
        graph: &Graph,
        count: usize,
        predicate: impl Fn(FormulaId) -> &'a [V],
    ) {
        let before = self.length;
        self.length += count as u64;
        for (id, node) in graph.nodes.iter().enumerate() {
            self.series[id].forget_before(before.saturating_sub(self.depth[id]));
            match node.op {
                Op::Predicate(formula) => {
                    self.series[id].values.extend(&predicate(formula)[..count])
                }
                _ => self.run(id, self.length.saturating_sub(node.lag)),
            }
        }
    }

    /// Ends the trace, which settles everything.
    pub(super) fn finish(&mut self) {
        (0..self.series.len()).for_each(|id| self.run(id, self.length));
    }

    fn run(&mut self, id: NodeId, end: u64) {
        let (operands, rest) = self.series.split_at_mut(id);
        self.operators[id].run(operands, &mut rest[0], end, self.length);
    }
}
