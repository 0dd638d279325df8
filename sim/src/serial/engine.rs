//! Programs and beats through an engine on a board.

use std::time::Duration;

use rhomon_hdl::engine::Size;
use rhomon_hdl::shell::protocol::engine::{
    BEATS, Layout, QUIET_CLOCKS, REPORT_BYTES, STATUS_BYTES, WORDS,
};
use rhomon_hdl::shell::protocol::{Command, FIFO_BYTES};

use super::greeting::{Held, greet};
use super::link::Link;
use super::reports::Reports;
use super::window::{Request, Window};
use super::{Connection, records};
use crate::engine::{Beat, Engine, Run};
use crate::{Error, Result};

/// The longest payload of a request. Four requests fit the FIFO, so the board has work while an
/// answer is on its way.
const BATCH_BYTES: usize = FIFO_BYTES / 4 - 16;

/// An engine that `rhomon board --engine` built, behind its serial port.
pub struct SerialEngine {
    window: Window,
    size: Size,
    /// The records that wait for more to share their frame.
    batch: Request,
    /// `prog_ok`, as of the latest answer.
    has_program: bool,
}

impl SerialEngine {
    /// Opens the port, checks that the board holds an engine of this size, and resets that.
    pub fn open(connection: &Connection, size: Size) -> Result<Self> {
        let mut link = Link::open(connection)?;
        let serial = greet(&mut link, Held::Engine(size))?;
        let wait = longest_silence(&link, Layout::of(size));
        let reports = Some(Reports::new(size));
        let mut window = Window::new(link, serial, STATUS_BYTES, wait, reports);
        window.request(Request::new(Command::Start, Vec::new()), &mut |_| Ok(()))?;
        Ok(Self { window, size, batch: empty_batch(WORDS), has_program: false })
    }

    fn add(&mut self, code: u8, record: &[u8], runs: &mut Vec<Run>) -> Result<()> {
        if code != self.batch.code || self.batch.payload.len() + record.len() > BATCH_BYTES {
            self.flush(runs)?;
            self.batch.code = code;
        }
        self.batch.payload.extend(record);
        Ok(())
    }

    fn flush(&mut self, runs: &mut Vec<Run>) -> Result<()> {
        if self.batch.payload.is_empty() {
            return Ok(());
        }
        let batch = std::mem::replace(&mut self.batch, empty_batch(BEATS));
        self.window.request(batch, &mut deliver(self.size, &mut self.has_program, runs))
    }
}

impl Engine for SerialEngine {
    fn load(&mut self, words: &[u32], runs: &mut Vec<Run>) -> Result<bool> {
        for (&word, count) in words.iter().zip(1..) {
            self.add(WORDS, &records::word(word, count == words.len()), runs)?;
        }
        self.settle(runs)?;
        Ok(self.has_program)
    }

    fn send(&mut self, beat: Beat, runs: &mut Vec<Run>) -> Result<()> {
        self.add(BEATS, &records::beat(self.size, beat), runs)?;
        self.batch.samples += u64::from(beat.ticks);
        Ok(())
    }

    fn settle(&mut self, runs: &mut Vec<Run>) -> Result<()> {
        self.flush(runs)?;
        self.window.settle(&mut deliver(self.size, &mut self.has_program, runs))
    }
}

fn empty_batch(code: u8) -> Request {
    Request { code, payload: Vec::new(), samples: 0, has_results: true }
}

/// The time that a sound board may need for one frame. Its timer for signs of life starts again
/// with each beat and each run, and no board's clock is below a megahertz.
fn longest_silence(link: &Link, layout: Layout) -> Duration {
    let beats = BATCH_BYTES / layout.beat_bytes();
    let runs = REPORT_BYTES.div_ceil(layout.monitor + layout.value);
    let work = Duration::from_micros(QUIET_CLOCKS * (beats + runs + 2) as u64);
    work + link.wire_time(REPORT_BYTES + layout.run_bytes())
}

/// Reads what [`Reports::close`] gives.
fn deliver(
    size: Size,
    has_program: &mut bool,
    runs: &mut Vec<Run>,
) -> impl FnMut(&[u8]) -> Result<()> {
    move |mut bytes| {
        *has_program = bytes.split_off_last() == Some(&1);
        while !bytes.is_empty() {
            let cut = || Error::Hardware("the board sent only a part of a run".to_owned());
            runs.push(records::take_run(size, &mut bytes).ok_or_else(cut)?);
        }
        Ok(())
    }
}
