//! Anything that runs a compiled monitor: a simulator, or a board.

use std::collections::VecDeque;
use std::path::Path;

use crate::Result;
use crate::harness::{Bench, Clocks, Edge, Reading, Simulation, Stimulus, Timing};

/// A queue of results for each monitor, oldest first.
pub type Readings = [VecDeque<Reading>];

/// A monitor that takes one trace, starting from reset.
///
/// Each call appends the results that have come in by then. A design that breaks the rules of its
/// ports gives [`Error::Hardware`](crate::Error::Hardware), which `compare` reports as a mismatch.
pub trait Hardware {
    /// Sends a real or predicted sample, with a code for each of `Spec::inputs` and `in_last`.
    fn send(&mut self, codes: &[i128], last: bool, readings: &mut Readings) -> Result<()>;

    /// Waits for the remaining results, after the last sample.
    fn finish(&mut self, readings: &mut Readings) -> Result<()>;

    /// The clock counts, where they can be seen.
    fn clocks(&self) -> Option<Clocks> {
        None
    }
}

/// A simulation at full rate, with the rules of its ports checked.
#[derive(Debug)]
pub struct Simulated {
    simulation: Simulation,
    timing: Timing,
}

impl Simulated {
    /// Starts the simulation.
    pub fn start(bench: &Bench) -> Result<Self> {
        Ok(Self { simulation: bench.start()?, timing: Timing::new(&bench.target().manifest) })
    }

    /// See [`Simulation::save_waves`].
    pub fn save_waves(self, path: &Path) -> Result<()> {
        self.simulation.save_waves(path)
    }
}

impl Hardware for Simulated {
    fn send(&mut self, codes: &[i128], last: bool, readings: &mut Readings) -> Result<()> {
        let sample = Stimulus::Sample { codes, last };
        self.simulation.drive(sample, |edge| collect(edge, &mut self.timing, readings))
    }

    fn finish(&mut self, readings: &mut Readings) -> Result<()> {
        self.simulation.finish(|edge| collect(edge, &mut self.timing, readings))?;
        for queue in readings {
            queue.truncate(queue.len().saturating_sub(self.simulation.spare_results()));
        }
        Ok(())
    }

    fn clocks(&self) -> Option<Clocks> {
        Some(self.timing.clocks().clone())
    }
}

fn collect(edge: &Edge, timing: &mut Timing, readings: &mut Readings) -> Result<()> {
    timing.check(edge)?;
    let lanes = edge.monitors.len() / readings.len();
    edge.results(lanes).for_each(|(monitor, reading)| readings[monitor].push_back(reading));
    Ok(())
}
