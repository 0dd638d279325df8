//! Feeds runs of samples to the network in one arithmetic, and reports its roots' runs.

use rhomon_compiler::spec::Spec;
use rhomon_trace::{Block, Runs};

use super::network::Network;
use super::numbers::Calculation;
use crate::feed::{Feed, Numbers};
use crate::graph::{Graph, Op};
use crate::groups::Output;
use crate::value::Bounds;
use crate::whole::Reader;
use crate::{Column, ResultRuns};

/// A [`Group`], whatever its arithmetic.
pub(super) trait TakeRuns: Send {
    fn push(&mut self, runs: &Runs, results: &mut ResultRuns);
    fn finish(&mut self, results: &mut ResultRuns);
}

pub(super) struct Group<N: Numbers> {
    feed: Feed<N>,
    graph: Graph,
    monitors: Vec<Monitor<N::Value>>,
    network: Network<N::Value>,
    calculations: Vec<Calculation<N>>,
    pass_rows: usize,
}

struct Monitor<V> {
    index: usize,
    reader: Reader<V>,
    horizon: u64,
    /// The first sample without a result.
    reported: u64,
}

impl<N: Numbers<Value: PartialEq>> Group<N> {
    pub(super) fn new(spec: &Spec, numbers: N, outputs: &[Output]) -> Self {
        let mut roots = Vec::new();
        let monitors = outputs.iter().map(|output| Monitor {
            index: output.column,
            reader: Reader::new(spec, output.formula, &mut roots),
            horizon: spec[output.formula].horizon,
            reported: 0,
        });
        let monitors = monitors.collect();
        let graph = Graph::new(spec, numbers.recipes(), &roots);
        Self {
            feed: Feed::new(spec, numbers),
            monitors,
            network: Network::new(&graph, spec.horizon()),
            calculations: graph.nodes.iter().map(Calculation::new).collect(),
            pass_rows: graph.pass_rows(spec),
            graph,
        }
    }

    /// Takes some of a block's rows, each with the sample up to which all that is fed holds.
    fn pass(&mut self, block: &Block, rows: &[(usize, u64)], results: &mut ResultRuns) {
        let Some(&(_, length)) = rows.last() else { return };
        self.feed.take_rows(block, rows.iter().map(|&(row, _)| row));
        self.network.push(&self.graph, length, |id, nodes, out, end| {
            let node = &self.graph.nodes[id];
            if let Op::Fed(quantity) = node.op {
                let values = self.feed.values(quantity).iter().zip(rows);
                values.for_each(|(&value, &(_, end))| out.push(end, value));
            } else {
                self.calculations[id].run(node, &mut self.feed.numbers, nodes, out, end);
            }
        });
        self.report(None, results);
    }

    /// Reports the results that are not partial or, given their best case, those that are.
    fn report(&mut self, outlook: Option<&Network<Bounds<bool>>>, results: &mut ResultRuns) {
        let (length, roots) = (self.network.length(), &self.graph.roots);
        for monitor in &mut self.monitors {
            let end =
                if outlook.is_some() { length } else { length.saturating_sub(monitor.horizon) };
            let (mut values, mut lengths, mut column) = (Vec::new(), Vec::new(), Column::default());
            let mut best = outlook.map(|outlook| (outlook, monitor.reader.outlook(N::holds)));
            while monitor.reported < end {
                let start = monitor.reported;
                let run = monitor.reader.run(start, |root| self.network.values(roots[root]));
                monitor.reported = run.end.min(end);
                if let Some((outlook, reader)) = &mut best {
                    let bounds = reader.run(start, |root| outlook.values(roots[root]));
                    monitor.reported = monitor.reported.min(bounds.end);
                    column.best_case_ok.push(bounds.value.best);
                }
                values.push(run.value);
                lengths.push(monitor.reported - start);
            }
            self.feed.numbers.report(monitor.index, &values, &mut column);
            column.partial.resize(values.len(), outlook.is_some());
            results.extend(monitor.index, &column, lengths);
        }
    }
}

impl<N: Numbers<Value: PartialEq>> TakeRuns for Group<N> {
    fn push(&mut self, runs: &Runs, results: &mut ResultRuns) {
        let (block, mut rows, mut start) = (runs.block(), Vec::new(), self.network.length());
        for (row, &length) in runs.lengths().iter().enumerate() {
            // `prev` in arithmetic changes the first few samples of a run. The next stands for the rest.
            rows.extend((1..length.min(self.feed.settling())).map(|count| (row, start + count)));
            start += length;
            rows.push((row, start));
            if rows.len() >= self.pass_rows {
                self.pass(block, &rows, results);
                rows.clear();
            }
        }
        self.pass(block, &rows, results);
    }

    fn finish(&mut self, results: &mut ResultRuns) {
        let outlook = self.network.outlook(&self.graph, N::holds);
        self.network.finish(&self.graph, |id, nodes, out, end| {
            let node = &self.graph.nodes[id];
            self.calculations[id].run(node, &mut self.feed.numbers, nodes, out, end);
        });
        self.report(Some(&outlook), results);
    }
}
