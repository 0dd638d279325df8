//! A short simulation, kept whole.

use super::{Bench, Clocks, Edge, Reading, Stimulus, Timing};
use crate::Result;

/// All that happened in a simulation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recording {
    /// The edge that took each sample or beat, real or predicted.
    pub takes: Vec<u64>,
    /// The edge of each [`Stimulus::Reset`]. A result at that edge belongs to the time before.
    pub resets: Vec<u64>,
    /// For each monitor, its results, each after the edge that saw it.
    pub results: Vec<Vec<(u64, Reading)>>,
    /// The clock counts.
    pub clocks: Clocks,
}

impl Bench {
    /// Simulates from reset until every result is due, and checks the rules of the ports throughout.
    pub fn record<'a>(&self, stimuli: impl IntoIterator<Item = Stimulus<'a>>) -> Result<Recording> {
        let manifest = &self.target().manifest;
        let mut timing = Timing::new(manifest);
        let mut recording = Recording {
            results: vec![Vec::new(); manifest.monitors.len()],
            ..Recording::default()
        };
        let mut on_edge = |edge: &Edge| {
            recording.takes.extend(edge.takes().then_some(edge.number));
            recording.resets.extend((edge.reset && edge.number > 0).then_some(edge.number));
            for (monitor, reading) in edge.results(manifest.result_lanes() as usize) {
                recording.results[monitor].push((edge.number, reading));
            }
            timing.check(edge)
        };
        let mut simulation = self.start()?;
        for stimulus in stimuli {
            simulation.drive(stimulus, &mut on_edge)?;
        }
        simulation.finish(&mut on_edge)?;
        for results in &mut recording.results {
            results.truncate(results.len().saturating_sub(simulation.spare_results()));
        }
        Ok(Recording { clocks: timing.clocks().clone(), ..recording })
    }
}
