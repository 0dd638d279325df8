//! An engine that takes and gives single samples, to be compared with the plain models.

use std::iter::repeat_n;

use super::Loaded;
use crate::Result;
use crate::model::{ResultRuns, Results};
use crate::run::{EventMonitor, Item, Link};

pub(crate) struct EngineLink<'a, 'b> {
    loaded: &'a mut Loaded<'b>,
    results: ResultRuns,
    taken: u64,
}

impl<'a, 'b> EngineLink<'a, 'b> {
    pub(crate) fn new(loaded: &'a mut Loaded<'b>, monitors: usize) -> Self {
        Self { loaded, results: ResultRuns::new(monitors), taken: 0 }
    }
}

impl Link for EngineLink<'_, '_> {
    fn send(&mut self, item: Item) -> Result<()> {
        let Item::Samples(block) = item else { return Ok(()) };
        self.loaded.push_rows(&block.codes, repeat_n(1, block.len()), &mut self.results)
    }

    fn finish(&mut self) -> Result<()> {
        self.loaded.finish(&mut self.results)
    }

    fn complete(&self) -> usize {
        (self.results.complete() - self.taken) as usize
    }

    fn take(&mut self, count: usize) -> Results {
        let (mut all, end) = (Results::new(self.taken, Vec::new()), self.taken + count as u64);
        while self.taken < end {
            let [rows] = ResultRuns::take_together([&mut self.results], end, self.taken..end);
            self.taken += rows.len() as u64;
            all.append(&rows);
        }
        all
    }
}
