//! Feeds the graph in one arithmetic, and reports its roots when their results are due.

use rhomon_compiler::Mode;
use rhomon_compiler::spec::Spec;

use super::outlook::outlook;
use super::replay::{Replay, all_roots};
use super::settled::Settled;
use crate::feed::{Feed, Numbers};
use crate::graph::Graph;
use crate::groups::Output;
use crate::whole::Reader;
use crate::{Forecast, Results};
use rhomon_trace::Block;

/// An [`Engine`], whatever its arithmetic.
pub(super) trait Stream: Send {
    fn push(&mut self, block: &Block, results: &mut Results);
    /// Looks at the first `predicted` of the forecast's predictions.
    fn step(&mut self, forecast: &Forecast, predicted: usize, results: &mut Results);
    fn finish(&mut self, results: &mut Results);
}

pub(super) struct Engine<N: Numbers> {
    feed: Feed<N>,
    graph: Graph,
    /// Each output's reader, its column, and the horizon that makes its results partial.
    outputs: Vec<(Reader<N::Value>, usize, u64)>,
    /// The largest horizon of the whole model.
    horizon: u64,
    /// How many samples the results come late.
    delay: u64,
    pass_samples: usize,
    settled: Settled<N>,
    /// Absent if every result is settled by the time that it is due.
    replay: Option<Replay<N>>,
    reported: u64,
}

impl<N: Numbers> Engine<N> {
    pub(super) fn new(
        spec: &Spec,
        numbers: N,
        mode: Mode,
        outputs: &[Output],
        horizon: u64,
    ) -> Self {
        let delay = if mode == Mode::Exact { horizon } else { 0 };
        let mut roots = Vec::new();
        let outputs = outputs.iter().map(|&Output { formula, column }| {
            (Reader::new(spec, formula, &mut roots), column, spec[formula].horizon.min(delay))
        });
        let outputs = outputs.collect();
        let graph = Graph::new(spec, numbers.recipes(), &roots);
        let replays = graph.roots.iter().any(|&root| graph.nodes[root].lag > delay);
        Self {
            feed: Feed::new(spec, numbers),
            outputs,
            horizon,
            delay,
            pass_samples: graph.pass_rows(spec),
            settled: Settled::new(&graph, delay, replays),
            replay: replays.then(|| Replay::new(&graph, all_roots(&graph, (0, 0)))),
            reported: 0,
            graph,
        }
    }

    /// Reports the settled results up to the sample `end`.
    fn report(&mut self, end: u64, results: &mut Results) {
        let samples = self.reported..end;
        let root = |root: usize| self.settled.series(self.graph.roots[root]).slice(samples.clone());
        for &mut (ref mut reader, index, horizon) in &mut self.outputs {
            let column = results.column_mut(index);
            self.feed.numbers.report(index, reader.samples(samples.clone(), root), column);
            let whole = self.settled.length().saturating_sub(horizon).clamp(samples.start, end);
            column.partial.resize(column.ok.len() - (end - whole) as usize, false);
            column.partial.resize(column.ok.len(), true);
        }
        self.reported = end;
    }

    /// Notes which of the results that will be partial are false even in the best case.
    fn report_best_case(&self, results: &mut Results) {
        let outlook = outlook(&self.graph, &self.settled);
        let length = self.settled.length();
        let root = |root: usize| outlook.values(self.graph.roots[root]);
        for &(ref reader, index, horizon) in &self.outputs {
            let partial = length.saturating_sub(horizon)..length;
            let mut reader = reader.outlook(N::holds);
            let best = |sample| reader.run(sample, root).value.best;
            results.column_mut(index).best_case_ok = partial.map(best).collect();
        }
    }

    /// Settles the samples that the feed has just taken, and reports the results now due.
    fn advance(&mut self, count: usize, results: &mut Results) {
        self.settled.push(&self.graph, count, &mut self.feed);
        self.report(self.settled.length().saturating_sub(self.delay), results);
    }
}

impl<N: Numbers> Stream for Engine<N> {
    fn push(&mut self, block: &Block, results: &mut Results) {
        if self.replay.is_some() {
            let mut forecast = Forecast::default();
            for row in 0..block.len() {
                forecast.restart(block, row);
                self.step(&forecast, 0, results);
            }
            return;
        }
        for start in (0..block.len()).step_by(self.pass_samples) {
            let rows = start..block.len().min(start + self.pass_samples);
            self.feed.take_rows(block, rows.clone());
            self.advance(rows.len(), results);
        }
    }

    fn step(&mut self, forecast: &Forecast, predicted: usize, results: &mut Results) {
        let Some(replay) = &mut self.replay else {
            self.feed.take_step(forecast, 0, 0);
            return self.advance(1, results);
        };
        let step = self.settled.length();
        let ahead = self.feed.take_step(forecast, predicted, self.horizon);
        self.settled.push(&self.graph, 1, &mut self.feed);
        replay.run(&self.graph, &self.settled, ahead, &mut self.feed);
        let roots = self.graph.roots.iter().map(|&root| replay.series(root).at(step));
        let roots: Vec<_> = roots.collect();
        for &mut (ref mut reader, index, _) in &mut self.outputs {
            let column = results.column_mut(index);
            let values = reader.samples(step..step + 1, |root| &roots[root..=root]);
            self.feed.numbers.report(index, values, column);
            column.partial.push(false);
        }
    }

    fn finish(&mut self, results: &mut Results) {
        if self.delay > 0 {
            self.report_best_case(results);
            self.settled.finish(&mut self.feed.numbers);
            self.report(self.settled.length(), results);
        }
    }
}
