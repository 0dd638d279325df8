//! Every node's runs, as far as the samples so far settle them.

use super::operator::{Covered, Operator};
use crate::graph::{Graph, NodeId, Op};
use crate::runs::Runs;
use crate::value::{Bounds, Value};

/// See [`Network::push`].
pub(super) trait Calculate<V>: FnMut(NodeId, &[Runs<V>], &mut Runs<V>, u64) {}

impl<V, F: FnMut(NodeId, &[Runs<V>], &mut Runs<V>, u64)> Calculate<V> for F {}

pub(crate) struct Network<V> {
    operators: Vec<Operator<V>>,
    values: Vec<Runs<V>>,
    /// For each node, how far behind the newest sample its values may still be read.
    depth: Vec<u64>,
    /// The number of samples so far.
    length: u64,
}

impl<V: Value + PartialEq> Network<V> {
    /// The roots will be read up to `delay` samples behind the newest.
    pub(super) fn new(graph: &Graph, delay: u64) -> Self {
        let nodes = graph.nodes.iter().map(|_| (Runs::starting_at(0), Runs::starting_at(0)));
        Self::resume(graph, delay, 0, nodes)
    }

    fn resume(
        graph: &Graph,
        delay: u64,
        length: u64,
        nodes: impl Iterator<Item = (Runs<V>, Covered<V>)>,
    ) -> Self {
        let nodes = nodes.zip(&graph.nodes);
        let (values, operators) = nodes
            .map(|((values, covered), node)| (values, Operator::new(node.op, covered)))
            .unzip();
        Self { operators, values, depth: graph.depths(delay, false), length }
    }

    pub(super) fn length(&self) -> u64 {
        self.length
    }

    pub(crate) fn values(&self, node: NodeId) -> &Runs<V> {
        &self.values[node]
    }

    /// Makes the trace `length` samples long. For each node of arithmetic, `calculate` gets the
    /// earlier nodes' runs, and must take the node's own up to the given sample.
    pub(super) fn push(&mut self, graph: &Graph, length: u64, mut calculate: impl Calculate<V>) {
        let before = std::mem::replace(&mut self.length, length);
        for (id, node) in graph.nodes.iter().enumerate() {
            self.values[id].forget_before(before.saturating_sub(self.depth[id]));
            self.run(id, node.op, length.saturating_sub(node.lag), &mut calculate);
        }
    }

    /// Ends the trace, which settles everything.
    pub(super) fn finish(&mut self, graph: &Graph, mut calculate: impl Calculate<V>) {
        for (id, node) in graph.nodes.iter().enumerate() {
            self.run(id, node.op, self.length, &mut calculate);
        }
    }

    /// The best and the worst verdict that later samples can give the roots at the samples so far.
    pub(super) fn outlook(
        &self,
        graph: &Graph,
        holds: impl Fn(V) -> bool,
    ) -> Network<Bounds<bool>> {
        let known = |value| Bounds::exactly(holds(value));
        let nodes = self.values.iter().zip(&self.operators).map(|(values, operator)| {
            let covered = operator.covered().map(|(held, reached)| (known(held), known(reached)));
            (values.map(known), covered)
        });
        Network::looking_ahead(graph, self.length, nodes)
    }

    fn run(&mut self, id: NodeId, op: Op, end: u64, calculate: &mut impl Calculate<V>) {
        let (operands, [out, ..]) = self.values.split_at_mut(id) else { unreachable!() };
        match op {
            Op::Fed(_) | Op::Apply(_) | Op::Total(..) => calculate(id, operands, out, end),
            _ => self.operators[id].run(operands, out, end, self.length),
        }
    }
}

impl Network<Bounds<bool>> {
    /// Goes on from each node's state after `length` samples, with predicates that may be true or
    /// false, until the roots are settled at those samples. A negation exchanges the best and the
    /// worst, so a subformula that occurs with both signs needs no copy. A predicate that still
    /// waits for a sample is as unknown as a later one, so nothing reads the numbers.
    pub(crate) fn looking_ahead(
        graph: &Graph,
        length: u64,
        nodes: impl Iterator<Item = (Runs<Bounds<bool>>, Covered<Bounds<bool>>)>,
    ) -> Self {
        // With an endless delay, the roots forget nothing.
        let mut network = Self::resume(graph, u64::MAX, length, nodes);
        let end = length + graph.roots.iter().map(|&root| graph.nodes[root].lag).max().unwrap_or(0);
        network.push(graph, end, |_, _, runs, end| runs.push(end, Bounds::UNKNOWN));
        network
    }
}
