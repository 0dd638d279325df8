//! The rules of the ports: when results come, that they are held, and when `in_ready` may be low.

use std::collections::VecDeque;
use std::ops::Range;

use rhomon_compiler::Mode;
use rhomon_compiler::manifest::{Manifest, Monitor};
use serde::Serialize;

use super::{Edge, Outputs, Reading};
use crate::{Error, Result};

/// The clock counts that a simulation showed, with pauses in its stimulus left out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Clocks {
    /// The clocks from the first reset to the last result.
    pub total: u64,
    /// In `predict` and `now`: the most from one real sample until the next could be taken.
    pub step: Option<u64>,
    /// For each monitor, its latency in `exact` mode, or else the most from a real sample to its result.
    pub results: Vec<u64>,
}

/// Checks the edges of a simulation against a manifest.
#[derive(Clone, Debug)]
pub(crate) struct Timing {
    mode: Mode,
    /// The longest that `in_ready` may take to return after a trace, a real sample or a reset.
    busy_clocks: u64,
    lanes: u64,
    /// The beats of a step, after its first, that are within the horizon.
    most_predictions: u64,
    /// One for each lane of each monitor.
    monitors: Vec<Watch>,
    /// The beats taken so far in this trace in `exact` mode, or else in this step.
    taken: u64,
    /// Clocks that the stimulus wasted in the middle of steps, which no limit counts.
    paused: u64,
    /// When the latest real sample was taken, less `paused`.
    step_start: u64,
    /// When `in_ready` got a reason to be low, less `paused`, if it has not been high since.
    busy_since: Option<u64>,
    previous: Option<(u64, bool)>,
    clocks: Clocks,
}

/// The checks on one lane of a monitor.
#[derive(Clone, Debug)]
struct Watch {
    monitor: Monitor,
    index: usize,
    lane: u64,
    /// The monitor's name in messages.
    name: String,
    /// For each result to come, the edge that its clocks count from, less `paused`.
    starts: VecDeque<Range<u64>>,
    held: Reading,
    /// The results so far.
    count: u64,
}

/// The longest drain after `in_last` in `exact` mode.
pub(super) fn drain_clocks(manifest: &Manifest) -> u64 {
    manifest.horizon().div_ceil(manifest.lanes.into()) + manifest.latency()
}

impl Timing {
    /// A checker for a simulation that has not started.
    pub(crate) fn new(manifest: &Manifest) -> Self {
        let result_lanes = u64::from(manifest.result_lanes());
        let watch = |index: usize, monitor: &Monitor, lane: u64| Watch {
            monitor: monitor.clone(),
            index,
            lane,
            name: match result_lanes {
                1 => format!("`{}`", monitor.name),
                _ => format!("lane {lane} of `{}`", monitor.name),
            },
            starts: VecDeque::new(),
            held: Reading::default(),
            count: 0,
        };
        Self {
            mode: manifest.mode,
            busy_clocks: match manifest.mode {
                Mode::Exact => drain_clocks(manifest) + 1,
                Mode::Predict | Mode::Now => manifest.step_clocks,
            },
            lanes: manifest.lanes.into(),
            most_predictions: manifest.horizon() / u64::from(manifest.lanes),
            monitors: (manifest.monitors.iter().enumerate())
                .flat_map(|(index, it)| (0..result_lanes).map(move |lane| watch(index, it, lane)))
                .collect(),
            taken: 0,
            paused: 0,
            step_start: 0,
            busy_since: None,
            previous: None,
            clocks: Clocks { results: vec![0; manifest.monitors.len()], ..Clocks::default() },
        }
    }

    /// What the edges so far showed.
    pub(crate) fn clocks(&self) -> &Clocks {
        &self.clocks
    }

    /// Checks the next edge that the simulation reports. A broken rule is an [`Error::Hardware`].
    pub(crate) fn check(&mut self, edge: &Edge) -> Result<()> {
        self.advance(edge)
            .map_err(|fault| Error::Hardware(format!("{fault}, at clock edge {}", edge.number)))
    }

    fn advance(&mut self, edge: &Edge) -> Result<(), String> {
        let in_step = self.mode == Mode::Predict && self.taken > 0;
        if let Some((before, false)) = self.previous.replace((edge.number, edge.offered))
            && in_step
        {
            self.paused += edge.number - before;
        }
        let now = edge.number - self.paused;
        if edge.reset {
            return self.reset(edge, now);
        }

        for (watch, outputs) in self.monitors.iter_mut().zip(&edge.monitors) {
            if let Some(clocks) = watch.check(outputs, now, self.mode)? {
                let most = &mut self.clocks.results[watch.index];
                *most = clocks.max(*most);
                self.clocks.total = edge.number;
            }
        }
        self.check_ready(edge.ready, now, in_step)?;
        if edge.takes() {
            match self.mode {
                Mode::Exact => self.take_in_trace(now, edge),
                Mode::Predict => self.take_in_step(now, edge.last),
                Mode::Now => self.take_in_step(now, true),
            }
        }
        Ok(())
    }

    /// The edge of a reset may or may not see a result that was due there.
    fn reset(&mut self, edge: &Edge, now: u64) -> Result<(), String> {
        for (watch, outputs) in self.monitors.iter_mut().zip(&edge.monitors) {
            if outputs.valid {
                watch.check(outputs, now, self.mode)?;
            }
            watch.starts.clear();
            let rob = Reading::infinity(watch.monitor.width);
            watch.held = Reading { rob, ok: true, partial: false };
        }
        self.taken = 0;
        self.busy_since = (self.mode != Mode::Exact).then_some(now);
        if edge.ready { Err("in_ready is high during reset".into()) } else { Ok(()) }
    }

    fn check_ready(&mut self, ready: bool, now: u64, in_step: bool) -> Result<(), String> {
        let Some(since) = self.busy_since else {
            return if ready || in_step {
                Ok(())
            } else {
                Err("in_ready is low without cause".into())
            };
        };
        let waited = now - since;
        if waited + u64::from(!ready) > self.busy_clocks {
            let limit = match self.mode {
                Mode::Exact => format!("drain of {}", self.busy_clocks - 1),
                Mode::Predict | Mode::Now => format!("step of {}", self.busy_clocks),
            };
            return Err(format!("in_ready stays low beyond the manifest's {limit} clocks"));
        }
        if ready {
            self.busy_since = None;
            if self.mode != Mode::Exact && since == self.step_start {
                self.clocks.step = self.clocks.step.max(Some(waited));
            }
        }
        Ok(())
    }

    fn take_in_trace(&mut self, now: u64, edge: &Edge) {
        let before = self.taken * self.lanes;
        let after = before + self.lanes - u64::from(edge.empty_lanes);
        self.taken += 1;
        for watch in &mut self.monitors {
            // Samples that are missing after the last count as arriving a beat a clock.
            let clocks_to = |result: u64| {
                let needed = result + watch.monitor.horizon;
                needed.saturating_sub(before + watch.lane).div_ceil(self.lanes)
            };
            let starts = now + clocks_to(0)..now + if edge.last { clocks_to(after) } else { 1 };
            if !starts.is_empty() {
                watch.starts.push_back(starts);
            }
        }
        if edge.last {
            self.taken = 0;
            self.busy_since = Some(now);
        }
    }

    fn take_in_step(&mut self, now: u64, last: bool) {
        if self.taken == 0 {
            self.step_start = now;
            self.monitors.iter_mut().for_each(|watch| watch.starts.push_back(now..now + 1));
        } else if self.taken > self.most_predictions {
            self.paused += 1;
        }
        self.taken += 1;
        if last {
            self.taken = 0;
            self.busy_since = Some(self.step_start);
        }
    }
}

impl Watch {
    /// Gives the clocks that a result took, if there is one.
    fn check(&mut self, outputs: &Outputs, now: u64, mode: Mode) -> Result<Option<u64>, String> {
        let (name, Monitor { latency, result_clocks, .. }) = (&self.name, &self.monitor);
        let (index, limit) = (self.count, result_clocks.unwrap_or(*latency));
        let waited = self.starts.front().and_then(|starts| now.checked_sub(starts.start));
        // In a step that is paused at this edge, the result may yet come in time.
        let overdue = mode == Mode::Exact && !outputs.valid;
        if waited.is_some_and(|waited| waited + u64::from(overdue) > limit) {
            return Err(format!(
                "result {index} of {name} is later than the manifest's {limit} clocks"
            ));
        }
        if !outputs.valid {
            if outputs.reading == self.held {
                return Ok(None);
            }
            return Err(format!(
                "the result ports of {name} do not hold their values before result {index}"
            ));
        }

        let (Some(waited), Some(starts)) = (waited, self.starts.front_mut()) else {
            return Err(format!("result {index} of {name} comes before its sample"));
        };
        if mode == Mode::Exact && waited != limit {
            return Err(format!(
                "result {index} of {name} has latency {waited}, and the manifest says {limit}"
            ));
        }
        starts.start += 1;
        if starts.is_empty() {
            self.starts.pop_front();
        }
        self.held = outputs.reading;
        self.count += 1;
        Ok(Some(waited))
    }
}
