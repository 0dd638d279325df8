//! One trace through a board.

use std::time::Duration;

use rhomon_compiler::Mode;
use rhomon_compiler::manifest::Manifest;
use rhomon_hdl::shell::protocol::Command;

use super::greeting::{Held, greet};
use super::link::Link;
use super::window::{Request, Window};
use super::{Connection, Fingerprint, payload};
use crate::harness::Target;
use crate::run::{Hardware, Readings};
use crate::{Error, Result};

/// The most clocks that a core needs to take a sample, or to give the results that are due.
pub fn patience(manifest: &Manifest) -> u64 {
    let monitors = manifest.monitors.iter();
    let clocks = monitors.map(|monitor| monitor.latency.max(monitor.result_clocks.unwrap_or(0)));
    clocks.fold(manifest.step_clocks, u64::max)
}

/// A board, ready for one trace. Its parameters keep the codes of the first sample.
///
/// Requests are sent ahead, so the results that a call appends belong to earlier calls.
pub struct SerialBoard {
    window: Window,
    schedule: Schedule,
    /// The index among a sample's codes, and the width, of each signal and of each parameter.
    signals: Vec<(usize, u32)>,
    params: Vec<(usize, u32)>,
    started: bool,
}

/// Which reply must hold which results.
struct Schedule {
    manifest: Manifest,
    /// The real samples sent so far.
    samples: u64,
    /// The replies with results so far.
    replies: u64,
}

impl SerialBoard {
    /// Opens the port, and checks that the board holds the design with this fingerprint.
    pub fn open(
        connection: &Connection,
        target: &Target,
        fingerprint: Fingerprint,
    ) -> Result<Self> {
        let manifest = target.manifest.clone();
        payload::check_payloads(&manifest)?;
        let mut link = Link::open(connection)?;
        let serial = greet(&mut link, Held::Pipeline(fingerprint))?;

        // No board's clock is below a megahertz, and the shell rounds each of two waits up.
        let work = Duration::from_micros(4 * patience(&manifest));
        let results_length = payload::results_length(&manifest.monitors);
        let window = Window::new(link, serial, results_length, work, None);
        let fields = target.inputs.iter().map(|port| port.width).enumerate();
        let (signals, params) =
            fields.partition(|&(index, _)| manifest.inputs.contains(&target.inputs[index]));
        let schedule = Schedule { manifest, samples: 0, replies: 0 };
        Ok(Self { window, schedule, signals, params, started: false })
    }
}

impl Hardware for SerialBoard {
    fn send(&mut self, codes: &[i128], last: bool, readings: &mut Readings) -> Result<()> {
        let pack = |fields: &[(usize, u32)]| {
            payload::pack(fields.iter().map(|&(index, width)| (codes[index], width)))
        };
        let command = match (self.schedule.manifest.mode, last) {
            (Mode::Now, _) | (Mode::Exact, false) => Command::Sample,
            (Mode::Predict, false) => Command::Part,
            (Mode::Exact | Mode::Predict, true) => Command::Last,
        };
        self.schedule.samples += u64::from(command != Command::Part);
        let on_results = &mut |bytes: &[u8]| self.schedule.deliver(bytes, readings);
        if !std::mem::replace(&mut self.started, true) {
            self.window.request(Request::new(Command::Start, pack(&self.params)), on_results)?;
        }
        self.window.request(Request::new(command, pack(&self.signals)), on_results)
    }

    fn finish(&mut self, readings: &mut Readings) -> Result<()> {
        let steps = self.schedule.lags().max().filter(|_| self.started).unwrap_or(0);
        let on_results = &mut |bytes: &[u8]| self.schedule.deliver(bytes, readings);
        for _ in 0..steps {
            self.window.request(Request::new(Command::Drain, Vec::new()), on_results)?;
        }
        self.window.settle(on_results)
    }
}

impl Schedule {
    /// For each monitor, how many replies come before the one with its first result.
    fn lags(&self) -> impl Iterator<Item = u64> {
        let waits = self.manifest.mode == Mode::Exact;
        self.manifest.monitors.iter().map(move |monitor| if waits { monitor.horizon } else { 0 })
    }

    fn deliver(&mut self, bytes: &[u8], readings: &mut Readings) -> Result<()> {
        let monitors = &self.manifest.monitors;
        let all = payload::unpack(monitors, bytes).into_iter().zip(self.lags());
        for (index, (outputs, lag)) in all.enumerate() {
            let due = self.replies.checked_sub(lag).filter(|&sample| sample < self.samples);
            let fault = match (due, outputs.valid) {
                (None, false) => continue,
                (Some(_), true) => {
                    readings[index].push_back(outputs.reading);
                    continue;
                }
                (Some(sample), false) => format!("no result for sample {sample} when it was due"),
                (None, true) => format!("a result at step {}, when none was due", self.replies),
            };
            return Err(Error::Hardware(format!("`{}` gave {fault}", monitors[index].name)));
        }
        self.replies += 1;
        Ok(())
    }
}
