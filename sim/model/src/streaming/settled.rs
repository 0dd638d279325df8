//! The values that real samples have settled: all of `exact` mode, and the on-line modes' memory.

use super::operator::Operator;
use super::series::Series;
use crate::feed::{Feed, Numbers};
use crate::graph::{Graph, NodeId, Op};

/// Every node's latest final values.
pub(super) struct Settled<N: Numbers> {
    operators: Vec<Operator<N>>,
    series: Vec<Series<N::Value>>,
    /// For each node, how far behind the newest sample its values may still be read.
    depth: Vec<u64>,
    /// The number of samples so far.
    length: u64,
}

impl<N: Numbers> Settled<N> {
    /// See [`Graph::depths`].
    pub(super) fn new(graph: &Graph, delay: u64, replayed: bool) -> Self {
        Self {
            operators: graph.nodes.iter().map(Operator::new).collect(),
            series: graph.nodes.iter().map(|_| Series::new()).collect(),
            depth: graph.depths(delay, replayed),
            length: 0,
        }
    }

    pub(super) fn length(&self) -> u64 {
        self.length
    }

    pub(super) fn series(&self, node: NodeId) -> &Series<N::Value> {
        &self.series[node]
    }

    pub(super) fn operator(&self, node: NodeId) -> &Operator<N> {
        &self.operators[node]
    }

    /// Takes the `count` samples that the feed has just taken.
    pub(super) fn push(&mut self, graph: &Graph, count: usize, feed: &mut Feed<N>) {
        let before = self.length;
        self.length += count as u64;
        for (id, node) in graph.nodes.iter().enumerate() {
            self.series[id].forget_before(before.saturating_sub(self.depth[id]));
            match node.op {
                Op::Fed(quantity) => self.series[id].values.extend(&feed.values(quantity)[..count]),
                _ => self.run(&mut feed.numbers, id, self.length.saturating_sub(node.lag)),
            }
        }
    }

    /// Ends the trace, which settles everything.
    pub(super) fn finish(&mut self, numbers: &mut N) {
        (0..self.series.len()).for_each(|id| self.run(numbers, id, self.length));
    }

    fn run(&mut self, numbers: &mut N, id: NodeId, end: u64) {
        let (operands, rest) = self.series.split_at_mut(id);
        self.operators[id].run(numbers, operands, &mut rest[0], end, self.length);
    }
}
