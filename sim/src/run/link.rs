//! Between a trace's samples and results, and the codes on a monitor's ports.

use std::collections::VecDeque;

use rhomon_compiler::Mode;
use rhomon_compiler::manifest::{Manifest, Monitor};

use super::{Hardware, Item};
use crate::Result;
use crate::harness::{Clocks, Reading};
use crate::model::{Column, Results};

/// Makes [`Hardware`] take and give what a model does.
pub(crate) struct Link<'a> {
    manifest: &'a Manifest,
    hardware: &'a mut dyn Hardware,
    readings: Vec<VecDeque<Reading>>,
    /// The latest sample's codes. In `exact` mode they wait here, as they may be the last.
    codes: Vec<i128>,
    is_waiting: bool,
    samples: u64,
    taken: u64,
}

impl<'a> Link<'a> {
    pub(crate) fn new(manifest: &'a Manifest, hardware: &'a mut dyn Hardware) -> Self {
        let readings = vec![VecDeque::new(); manifest.monitors.len()];
        let (codes, is_waiting) = (Vec::new(), false);
        Self { manifest, hardware, readings, codes, is_waiting, samples: 0, taken: 0 }
    }

    pub(crate) fn send(&mut self, item: Item) -> Result<()> {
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

    pub(crate) fn finish(&mut self) -> Result<()> {
        self.flush(true)?;
        self.hardware.finish(&mut self.readings)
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

    pub(crate) fn clocks(&self) -> Option<Clocks> {
        self.hardware.clocks()
    }

    /// For how many more samples every monitor has given its result.
    pub(crate) fn complete(&self) -> usize {
        self.readings.iter().map(VecDeque::len).min().unwrap_or(0)
    }

    /// Removes the results of `count` samples, at most [`complete`](Self::complete).
    pub(crate) fn take(&mut self, count: usize) -> Results {
        let queues = self.manifest.monitors.iter().zip(&mut self.readings);
        let monitors =
            queues.map(|(monitor, queue)| column(monitor, queue.drain(..count))).collect();
        let first = self.taken;
        self.taken += count as u64;
        Results::new(first, monitors)
    }

    /// After the end: what is wrong, unless each monitor gave one result for each sample.
    pub(crate) fn miscount(&self) -> Option<String> {
        self.manifest.monitors.iter().zip(&self.readings).find_map(|(monitor, queue)| {
            let (name, results, samples) =
                (&monitor.name, self.taken + queue.len() as u64, self.samples);
            (results != samples)
                .then(|| format!("`{name}` gave {results} results for {samples} samples"))
        })
    }
}

fn column(monitor: &Monitor, readings: impl Iterator<Item = Reading>) -> Column {
    let (infinity, step) = (Reading::infinity(monitor.width), 2_f64.powi(-monitor.frac_bits));
    let mut column = Column::default();
    for Reading { rob, ok, partial } in readings {
        column.robustness.push(match i64::try_from(rob) {
            _ if monitor.width == 1 && !ok => f64::NEG_INFINITY,
            _ if rob == infinity => f64::INFINITY,
            _ if rob == -infinity => f64::NEG_INFINITY,
            Ok(narrow) => narrow as f64 * step,
            Err(_) => rob.as_f64() * step,
        });
        column.codes.push(rob);
        column.ok.push(ok);
        column.partial.push(partial);
    }
    column
}
