//! `early` mode: the least best case of the samples that are still open.
//!
//! A monitor is split into the `parts` whose minimum it is. A part with one deadline slides a fold
//! over the trace, and any other is replayed each step. Both read a graph of `best_case` values.

mod best_case;
mod deadline;
mod parts;

use std::ops::Range;

use rhomon_compiler::spec::Spec;
use rhomon_trace::Block;

use self::best_case::{Signed, Steady};
use self::deadline::Deadline;
use self::parts::{Part, Shape};
use super::engine::Stream;
use super::replay::{Offsets, Replay};
use super::series::Series;
use super::settled::Settled;
use crate::feed::{Feed, Numbers};
use crate::graph::{Graph, NodeId};
use crate::groups::Output;
use crate::recipe::Recipes;
use crate::value::{Bounds, Value};
use crate::whole::Reader;
use crate::window::{Maximum, Window};
use crate::{Forecast, Results};

pub(super) struct Early<N: Numbers> {
    feed: Feed<N>,
    graph: Graph,
    settled: Settled<N>,
    /// Absent if only settled values are read.
    replay: Option<Replay<N>>,
    /// Each output's column and parts.
    outputs: Vec<(usize, Vec<Watch<N::Value>>)>,
    pass_samples: usize,
    least: Vec<N::Value>,
}

/// All that [`Early`] is made of, for any type of value.
pub(super) struct Layout<V> {
    pub(super) graph: Graph,
    /// The nodes that each step computes afresh, and where.
    pub(super) replayed: Vec<(NodeId, Offsets)>,
    outputs: Vec<(usize, Vec<Watch<V>>)>,
}

/// A part at work.
struct Watch<V> {
    /// Gives the least best case as far back as the part's own horizon.
    source: Source<V>,
    /// How many more samples count, or `None` if all do.
    memory: Option<u64>,
    /// The source's values at those samples, negated.
    remembered: Window<Maximum<V>>,
    least_ever: V,
}

enum Source<V> {
    Deadline(Box<Deadline<V>>),
    /// A node and its horizon.
    Replayed(NodeId, u64),
    Judged {
        /// It has taken the samples whose operands are settled.
        reader: Reader<Bounds<V>>,
        /// The best case of each operand, and of its negation.
        operands: Vec<[NodeId; 2]>,
        horizon: u64,
    },
}

/// The best cases that one step can read.
struct Sight<'a, N: Numbers> {
    settled: &'a Settled<N>,
    replay: Option<&'a Replay<N>>,
}

impl<V: Value> Layout<V> {
    pub(super) fn new(spec: &Spec, recipes: &Recipes, outputs: &[Output]) -> Self {
        let split: Vec<_> = outputs.iter().map(|it| parts::split(spec, it.formula)).collect();
        let roots = split.iter().flatten().flat_map(|part| part.reads(spec));
        let (graph, nodes) = best_case::graph(spec, recipes, roots.collect());
        let steady = best_case::steady(&graph);
        let mut replayed = Vec::new();
        let mut watch = |part: &Part, horizon: u64| Watch {
            source: Source::new(spec, part, |signed| nodes[&signed], &steady, &mut replayed),
            memory: (!part.is_forever).then(|| horizon - part.horizon(spec)),
            remembered: Window::new(),
            least_ever: V::TOP,
        };
        let outputs = outputs.iter().zip(&split).map(|(output, parts)| {
            let horizon = spec[output.formula].horizon;
            (output.column, parts.iter().map(|part| watch(part, horizon)).collect())
        });
        Self { outputs: outputs.collect(), graph, replayed }
    }
}

impl<N: Numbers> Early<N> {
    pub(super) fn new(spec: &Spec, numbers: N, outputs: &[Output]) -> Self {
        let horizon = outputs.iter().map(|it| spec[it.formula].horizon).max().unwrap_or(0);
        let Layout { graph, replayed, outputs } = Layout::new(spec, numbers.recipes(), outputs);
        let replays = !replayed.is_empty();
        Self {
            feed: Feed::new(spec, numbers),
            settled: Settled::new(&graph, horizon, replays),
            replay: replays.then(|| Replay::new(&graph, replayed)),
            outputs,
            pass_samples: if replays { 1 } else { graph.pass_rows(spec) },
            least: Vec::new(),
            graph,
        }
    }

    /// Settles the samples that the feed has just taken, and reports their results.
    fn advance(&mut self, count: usize, results: &mut Results) {
        let first = self.settled.length();
        self.settled.push(&self.graph, count, &mut self.feed);
        if let Some(replay) = &mut self.replay {
            replay.run(&self.graph, &self.settled, 0, &mut self.feed);
        }
        let sight = Sight { settled: &self.settled, replay: self.replay.as_ref() };
        for (index, watches) in &mut self.outputs {
            self.least.clear();
            self.least.resize(count, N::Value::TOP);
            for watch in watches {
                for (least, step) in self.least.iter_mut().zip(first..) {
                    *least = least.and(watch.step(step, &sight));
                }
            }
            let column = results.column_mut(*index);
            self.feed.numbers.report(*index, &self.least, column);
            column.partial.resize(column.ok.len(), false);
        }
    }
}

impl<N: Numbers> Stream for Early<N> {
    fn push(&mut self, block: &Block, results: &mut Results) {
        for start in (0..block.len()).step_by(self.pass_samples) {
            let rows = start..block.len().min(start + self.pass_samples);
            self.feed.take_rows(block, rows.clone());
            self.advance(rows.len(), results);
        }
    }

    fn step(&mut self, forecast: &Forecast, _: usize, results: &mut Results) {
        self.feed.take_step(forecast, 0, 0);
        self.advance(1, results);
    }

    fn finish(&mut self, _: &mut Results) {}
}

impl<V: Value> Watch<V> {
    /// A best case only falls as samples come. So the source's earlier values stand for the
    /// samples that have left it.
    fn step<N: Numbers<Value = V>>(&mut self, step: u64, sight: &Sight<N>) -> V {
        let value = self.source.step(step, sight);
        match self.memory {
            Some(0) => value,
            Some(memory) => {
                let samples = step.saturating_sub(memory)..step + 1;
                self.remembered.cover(samples, |_| Maximum(value.not())).0.not()
            }
            None => {
                self.least_ever = self.least_ever.and(value);
                self.least_ever
            }
        }
    }
}

impl<V: Value> Source<V> {
    /// Adds what it needs computed each step to `replayed`.
    fn new(
        spec: &Spec,
        part: &Part,
        node: impl Fn(Signed) -> NodeId,
        steady: &[Steady],
        replayed: &mut Vec<(NodeId, Offsets)>,
    ) -> Self {
        let (horizon, reads) = (part.horizon(spec), part.reads(spec));
        if horizon > 0 && !matches!(part.shape, Shape::Obligation(_)) {
            replayed.extend(reads.iter().map(|&signed| (node(signed), (-(horizon as i64), 0))));
        }
        match part.shape {
            Shape::Obligation(ref obligation) => {
                Self::Deadline(Box::new(Deadline::new(obligation, node, steady, replayed)))
            }
            Shape::Other(signed) => Self::Replayed(node(signed), horizon),
            Shape::Judged(formula) => Self::Judged {
                reader: Reader::new(spec, formula, &mut Vec::new()),
                operands: reads.chunks(2).map(|pair| [node(pair[0]), node(pair[1])]).collect(),
                horizon,
            },
        }
    }

    fn step<N: Numbers<Value = V>>(&mut self, step: u64, sight: &Sight<N>) -> V {
        match *self {
            Self::Deadline(ref mut deadline) => deadline.step(step, sight),
            Self::Replayed(node, horizon) => {
                let open = sight.open(node, horizon).slice(step.saturating_sub(horizon)..step + 1);
                open.iter().copied().fold(V::TOP, V::and)
            }
            Self::Judged { ref mut reader, ref operands, horizon } => {
                let judge = |reader: &mut Reader<_>, samples: Range<u64>| {
                    let column = |nodes: &[NodeId; 2]| {
                        let [best, negated] = nodes.map(|node| sight.open(node, horizon));
                        let bounds = |at| Bounds { worst: negated.at(at).not(), best: best.at(at) };
                        samples.clone().map(bounds).collect()
                    };
                    let columns: Vec<Vec<_>> = operands.iter().map(column).collect();
                    let results = reader.samples(samples, |operand| &columns[operand]);
                    results.iter().fold(V::TOP, |least, result| least.and(result.best))
                };
                let first_open = (step + 1).saturating_sub(horizon);
                let settled = judge(reader, step.saturating_sub(horizon)..first_open);
                match horizon {
                    0 => settled,
                    _ => settled.and(judge(&mut reader.clone(), first_open..step + 1)),
                }
            }
        }
    }
}

impl<N: Numbers> Sight<'_, N> {
    /// The values at real samples, of a node that does not look ahead.
    fn settled(&self, node: NodeId) -> &Series<N::Value> {
        self.settled.series(node)
    }

    /// The values that [`Layout::replayed`] asks for.
    fn replayed(&self, node: NodeId) -> &Series<N::Value> {
        self.replay.expect("the layout asked for a replay").series(node)
    }

    /// The values from `horizon` samples ago up to the step's own.
    fn open(&self, node: NodeId, horizon: u64) -> &Series<N::Value> {
        if horizon == 0 { self.settled(node) } else { self.replayed(node) }
    }
}
