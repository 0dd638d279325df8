//! A running simulation of a pipeline.

use std::path::Path;

use rhomon_compiler::Mode;
use rhomon_compiler::manifest::Manifest;

use super::pipes::{Command, LAST, OFFERED, OnReport, Pipes, RESET, Report, fault_at};
use super::wiring::{EMPTY_LANES, Wiring};
use super::{Bench, Edge, Stimulus};
use crate::Result;

/// How long to go on watching after all is due, to see what comes late or twice.
const GRACE_CLOCKS: u64 = 8;

/// A running simulation. Dropping it ends the simulator.
///
/// Stimuli are sent in batches, so the edges that a call reports belong to earlier calls.
#[derive(Debug)]
pub struct Simulation {
    pipes: Pipes,
    /// The codes of a beat that is not full yet, and its number of samples.
    beat: Vec<u8>,
    gathered: u32,
    /// See [`Self::spare_results`].
    spare_results: usize,
    edge: Edge,
    /// The most clocks for which the design may be busy after a sample.
    busy_clocks: u32,
    bench: Bench,
}

impl Simulation {
    pub(super) fn start(bench: Bench, mut pipes: Pipes) -> Self {
        let busy_clocks = busy_clocks(&bench.target().manifest);
        pipes.queue(Command::Hold, 1, RESET, &[]);
        Self {
            pipes,
            beat: Vec::new(),
            gathered: 0,
            spare_results: 0,
            edge: Edge::default(),
            busy_clocks: busy_clocks.try_into().unwrap_or(u32::MAX),
            bench,
        }
    }

    /// Applies a stimulus.
    ///
    /// # Panics
    /// If a sample does not have one code for each input.
    pub fn drive(
        &mut self,
        stimulus: Stimulus,
        on_edge: impl FnMut(&Edge) -> Result<()>,
    ) -> Result<()> {
        match stimulus {
            Stimulus::Sample { codes, last } => {
                assert_eq!(codes.len(), self.bench.target().inputs.len(), "a code for each input");
                let Manifest { mode, lanes, .. } = self.bench.target().manifest;
                self.bench.wiring().pack(codes, &mut self.beat);
                self.gathered += 1;
                if self.gathered == lanes || last && mode != Mode::Now {
                    self.offer(
                        if last { LAST } else { 0 } | (lanes - self.gathered) << EMPTY_LANES,
                    );
                }
            }
            Stimulus::Idle(clocks) => self.pipes.queue(Command::Idle, clocks, 0, &[]),
            // A sample is on offer, which the design must not take.
            Stimulus::Reset => {
                self.beat.clear();
                self.gathered = 0;
                self.pipes.queue(Command::Hold, 1, RESET | OFFERED, &[]);
            }
        }
        self.pipes.send_batch(&mut edges(
            self.bench.wiring(),
            self.busy_clocks,
            &mut self.edge,
            on_edge,
        ))
    }

    /// Idles until every result is due, reports the remaining edges, and ends the simulation.
    pub fn finish(&mut self, on_edge: impl FnMut(&Edge) -> Result<()>) -> Result<()> {
        let Manifest { mode, lanes, .. } = self.bench.target().manifest;
        if mode == Mode::Now && self.gathered > 0 {
            self.spare_results = (lanes - self.gathered) as usize;
            self.offer(0);
        }
        self.pipes.queue(Command::Idle, self.busy_clocks, 0, &[]);
        self.pipes.close(&mut edges(self.bench.wiring(), self.busy_clocks, &mut self.edge, on_edge))
    }

    /// `now` mode takes only full beats, so [`Self::finish`] fills the last one with zeros. This is
    /// how many of each monitor's last results are for those.
    pub fn spare_results(&self) -> usize {
        self.spare_results
    }

    /// Ends the simulation, also after an error, and writes its waveforms as VCD. The bench must
    /// have been built with [`waves`](super::Settings::waves).
    pub fn save_waves(self, path: &Path) -> Result<()> {
        self.pipes.save_waves(path)
    }

    /// Offers the samples that have been gathered.
    fn offer(&mut self, control: u32) {
        self.pipes.queue(Command::Offer, self.busy_clocks, OFFERED | control, &self.beat);
        self.beat.clear();
        self.gathered = 0;
    }
}

/// Turns reports into edges and errors.
fn edges(
    wiring: &Wiring,
    busy_clocks: u32,
    edge: &mut Edge,
    mut on_edge: impl FnMut(&Edge) -> Result<()>,
) -> impl OnReport {
    move |number, report: Report| {
        let fault = match report {
            Report::Edge(response) => {
                edge.number = number;
                wiring.unpack(response, edge);
                return on_edge(edge);
            }
            Report::Hung => format!("the design hangs: in_ready was low for {busy_clocks} clocks"),
            Report::Unknown(mask) => format!("X or Z on {}", wiring.outputs_in(mask).join(", ")),
        };
        Err(fault_at(number, fault))
    }
}

/// How long to wait for `in_ready` or a result, before the design counts as hung.
pub(super) fn busy_clocks(manifest: &Manifest) -> u64 {
    let monitors = manifest.monitors.iter();
    let promised = match manifest.mode {
        Mode::Exact => super::timing::drain_clocks(manifest),
        Mode::Predict | Mode::Now => monitors
            .filter_map(|monitor| monitor.result_clocks)
            .fold(manifest.step_clocks, u64::max),
    };
    promised + GRACE_CLOCKS
}
