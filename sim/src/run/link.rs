//! Between a trace's samples and results, and the codes on a monitor's ports.

use std::collections::VecDeque;

use ethnum::I256;
use rhomon_compiler::Mode;
use rhomon_compiler::manifest::{Manifest, Monitor};

use super::{Hardware, Item};
use crate::harness::Reading;
use crate::model::{Column, Results};
use crate::{Error, Result};

/// Hardware that takes and gives what a plain model does.
pub(crate) trait Link {
    fn send(&mut self, item: Item) -> Result<()>;

    /// Ends the trace. It is an error unless each monitor has then given one result for each sample.
    fn finish(&mut self) -> Result<()>;

    /// For how many more samples every monitor has given its result.
    fn complete(&self) -> usize;

    /// Removes the results of `count` samples, at most [`complete`](Self::complete).
    fn take(&mut self, count: usize) -> Results;
}

pub(crate) struct PipelineLink<'a> {
    manifest: &'a Manifest,
    hardware: &'a mut dyn Hardware,
    readings: Vec<VecDeque<Reading>>,
    /// The latest sample's codes. In `exact` mode they wait here, as they may be the last.
    codes: Vec<i128>,
    is_waiting: bool,
    samples: u64,
    taken: u64,
}

impl<'a> PipelineLink<'a> {
    pub(crate) fn new(manifest: &'a Manifest, hardware: &'a mut dyn Hardware) -> Self {
        let readings = vec![VecDeque::new(); manifest.monitors.len()];
        let (codes, is_waiting) = (Vec::new(), false);
        Self { manifest, hardware, readings, codes, is_waiting, samples: 0, taken: 0 }
    }

    fn load(&mut self, columns: &[Vec<i128>], row: usize) {
        self.codes.clear();
        self.codes.extend(columns.iter().map(|column| column[row]));
        self.is_waiting = true;
    }

    fn flush(&mut self, last: bool) -> Result<()> {
        if std::mem::take(&mut self.is_waiting) {
            self.hardware.send(&self.codes, last, &mut self.readings)?;
        }
        Ok(())
    }
}

impl Link for PipelineLink<'_> {
    fn send(&mut self, item: Item) -> Result<()> {
        match item {
            Item::Samples(block) => {
                for row in 0..block.len() {
                    self.flush(false)?;
                    self.load(&block.codes, row);
                    if self.manifest.mode != Mode::Exact {
                        self.flush(true)?;
                    }
                }
                self.samples += block.len() as u64;
            }
            Item::Step(forecast) => {
                for row in 0..=forecast.ahead {
                    self.load(&forecast.codes, row);
                    self.flush(row == forecast.ahead)?;
                }
                self.samples += 1;
            }
            Item::Arrived(_) | Item::Pause => {}
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.flush(true)?;
        self.hardware.finish(&mut self.readings)?;
        let results = self.readings.iter().map(|queue| self.taken + queue.len() as u64);
        check_counts(self.manifest, results, self.samples)
    }

    fn complete(&self) -> usize {
        self.readings.iter().map(VecDeque::len).min().unwrap_or(0)
    }

    fn take(&mut self, count: usize) -> Results {
        let queues = self.manifest.monitors.iter().zip(&mut self.readings);
        let monitors =
            queues.map(|(monitor, queue)| column(monitor, queue.drain(..count))).collect();
        let first = self.taken;
        self.taken += count as u64;
        Results::new(first, monitors)
    }
}

/// After the end of a trace, each monitor must have given one result for each sample.
pub(crate) fn check_counts(
    manifest: &Manifest,
    results: impl Iterator<Item = u64>,
    samples: u64,
) -> Result<()> {
    match manifest.monitors.iter().zip(results).find(|&(_, results)| results != samples) {
        Some((Monitor { name, .. }, results)) => {
            Err(Error::Hardware(format!("`{name}` gave {results} results for {samples} samples")))
        }
        None => Ok(()),
    }
}

fn column(monitor: &Monitor, readings: impl Iterator<Item = Reading>) -> Column {
    let (scale, mut column) = (Scale::new(monitor), Column::default());
    readings.for_each(|reading| scale.push(reading, &mut column));
    column
}

/// What the codes of a monitor's robustness mean.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The code of +∞, which is 0 if there is a verdict alone.
    pub(crate) infinity: I256,
    step: f64,
}

impl Scale {
    pub(crate) fn new(monitor: &Monitor) -> Self {
        Self { infinity: Reading::infinity(monitor.width), step: 2_f64.powi(-monitor.frac_bits) }
    }

    pub(crate) fn push(self, Reading { rob, ok, partial }: Reading, column: &mut Column) {
        column.robustness.push(match i64::try_from(rob) {
            _ if self.infinity == 0 && !ok => f64::NEG_INFINITY,
            _ if rob == self.infinity => f64::INFINITY,
            _ if rob == -self.infinity => f64::NEG_INFINITY,
            Ok(narrow) => narrow as f64 * self.step,
            Err(_) => rob.as_f64() * self.step,
        });
        column.codes.push(rob);
        column.ok.push(ok);
        column.partial.push(partial);
    }
}
