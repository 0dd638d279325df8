//! Our end of the pipes to a running driver.
//!
//! Both directions carry little-endian 32-bit words. A command is a [`Command`], a count and the
//! stimulus vector. A report is a status, the edge's number in two words, and the response vector.
//! One thread serves both pipes, so memory is constant however far either side runs ahead.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{ChildStdin, ChildStdout};

use ethnum::I256;
use rhomon_compiler::deliver::PendingFile;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionbio};

use super::Built;
use crate::tool::{Process, Scratch};
use crate::{Error, Result};

/// The bits of word 0 that the drivers know. The first three are in both vectors.
pub(crate) const RESET: u32 = 1;
pub(crate) const OFFERED: u32 = 2;
pub(crate) const LAST: u32 = 4;
/// The offer is taken. The bit above it asks the driver to report this edge.
pub(crate) const READY: u32 = 8;

#[derive(Clone, Copy)]
pub(crate) enum Command {
    /// Holds the vector until the response has [`READY`], and gives up after `count` clocks.
    Offer,
    /// Drives noise for `count` clocks, but for [`RESET`] and [`OFFERED`].
    Idle,
    /// Holds the vector for `count` clocks.
    Hold,
}

/// What a driver tells of a clock edge.
#[derive(Clone, Copy)]
pub(crate) enum Report<'a> {
    /// The response vector.
    Edge(&'a [u8]),
    /// An offer was not taken in time.
    Hung,
    /// The bits of the response vector that are X or Z.
    Unknown(&'a [u8]),
}

/// Takes each report, with its edge's number.
pub(crate) trait OnReport: FnMut(u64, Report) -> Result<()> {}

impl<F: FnMut(u64, Report) -> Result<()>> OnReport for F {}

/// The statuses of a report. `DONE` answers the end of the commands.
const EDGE: u32 = 0;
const DONE: u32 = 1;
const HUNG: u32 = 2;
const UNKNOWN: u32 = 3;
const REPORT_HEADER_BYTES: usize = 12;

/// Half of a default pipe, so that the simulator works on one batch while we prepare the next.
const BATCH_BYTES: usize = 1 << 15;
/// Several blocks of a trace, so that the simulator has work while we read and write CSV.
const DEEP_PIPE_BYTES: usize = 1 << 20;
/// A driver reports every so many clocks, so this long a silence means that time has stopped.
const SILENCE: Timespec = Timespec { tv_sec: 300, tv_nsec: 0 };

/// A running driver. Dropping it ends the simulator.
#[derive(Debug)]
pub(crate) struct Pipes {
    process: Option<Process>,
    commands: Option<ChildStdin>,
    reports: ChildStdout,
    unsent: Vec<u8>,
    /// Reports as they are read, and how many of the bytes are in use.
    received: Vec<u8>,
    filled: usize,
    latest_edge: u64,
    is_done: bool,
    built: Built,
    folder: Scratch,
}

impl Pipes {
    /// Starts a driver. The seed picks Verilator's initial contents and noise.
    pub(crate) fn start(built: &Built, seed: u16) -> Result<Self> {
        let folder = Scratch::new()?;
        let (process, commands, reports) = built.job(seed)?.dir(folder.path()).spawn()?;
        ioctl_fionbio(&commands, true).map_err(|cause| broken(cause.into()))?;
        // Icarus would take long to work off a deep pipe after an error.
        #[cfg(target_os = "linux")]
        if built.is_verilated() {
            // A refusal costs only speed.
            let _ = rustix::pipe::fcntl_setpipe_size(&commands, DEEP_PIPE_BYTES);
            let _ = rustix::pipe::fcntl_setpipe_size(&reports, DEEP_PIPE_BYTES);
        }
        Ok(Self {
            process: Some(process),
            commands: Some(commands),
            reports,
            unsent: Vec::new(),
            // One read empties the pipe, so results do not fall behind a live trace.
            received: vec![0; DEEP_PIPE_BYTES + 4 * built.response_words],
            filled: 0,
            latest_edge: 0,
            is_done: false,
            built: built.clone(),
            folder,
        })
    }

    /// Adds a command. Its vector has `control` in word 0, and then `fields`, cut or filled
    /// with zeros to its length.
    pub(crate) fn queue(&mut self, command: Command, count: u32, control: u32, fields: &[u8]) {
        self.unsent.extend([command as u32, count, control].map(u32::to_le_bytes).as_flattened());
        let end = self.unsent.len() + 4 * (self.built.stimulus_words - 1);
        self.unsent.extend_from_slice(fields);
        self.unsent.resize(end, 0);
    }

    /// Sends the commands if there are enough for a batch.
    pub(crate) fn send_batch(&mut self, on_report: &mut impl OnReport) -> Result<()> {
        if self.unsent.len() >= BATCH_BYTES { self.send(on_report) } else { Ok(()) }
    }

    /// Sends the remaining commands, takes all reports, and lets the driver end.
    pub(crate) fn close(&mut self, on_report: &mut impl OnReport) -> Result<()> {
        self.send(on_report)?;
        self.commands = None;
        while self.exchange(on_report)? {}
        self.check_exit()
    }

    /// Sends commands or takes reports, as soon as either can be done.
    pub(crate) fn advance(&mut self, on_report: &mut impl OnReport) -> Result<()> {
        if self.exchange(on_report)? {
            return Ok(());
        }
        self.is_done = false;
        self.check_exit()
    }

    /// Ends the simulation, also after an error, and writes its waveforms as VCD.
    pub(crate) fn save_waves(mut self, path: &Path) -> Result<()> {
        self.commands = None;
        while self.wait_for_pipes()? && self.reports.read(&mut self.received).map_err(broken)? > 0 {
        }
        self.process.take().map(Process::wait).transpose()?;

        let recorded = self.folder.path().join("waves.vcd");
        let mut from =
            File::open(&recorded).map_err(|cause| Error::working_file(&recorded, &cause))?;
        let mut to = PendingFile::create(path)?;
        io::copy(&mut from, &mut to).map_err(|cause| Error::file("write", path, &cause))?;
        Ok(to.commit()?)
    }

    fn send(&mut self, on_report: &mut impl OnReport) -> Result<()> {
        while !self.unsent.is_empty() {
            self.advance(on_report)?;
        }
        Ok(())
    }

    /// Moves what the pipes will take and give, and says whether the driver is still there.
    fn exchange(&mut self, on_report: &mut impl OnReport) -> Result<bool> {
        let readable = self.wait_for_pipes()?;
        if let Some(commands) = &mut self.commands {
            match commands.write(&self.unsent) {
                Ok(written) => drop(self.unsent.drain(..written)),
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => {}
                // The driver has stopped, and its last report or its log says why.
                Err(_) => self.commands = None,
            }
        }
        if !readable {
            return Ok(true);
        }
        let count = self.reports.read(&mut self.received[self.filled..]).map_err(broken)?;
        self.filled += count;
        self.deliver(on_report)?;
        Ok(count > 0)
    }

    /// Waits until commands can be written or reports read, and says whether the latter.
    fn wait_for_pipes(&self) -> Result<bool> {
        let mut pipes = vec![PollFd::new(&self.reports, PollFlags::IN)];
        let commands = self.commands.as_ref().filter(|_| !self.unsent.is_empty());
        pipes.extend(commands.map(|commands| PollFd::new(commands, PollFlags::OUT)));
        loop {
            return match poll(&mut pipes, Some(&SILENCE)) {
                Ok(0) => Err(Error::Hardware(format!(
                    "the simulation has stood still for {} s, after clock edge {}",
                    SILENCE.tv_sec, self.latest_edge
                ))),
                Ok(_) => Ok(!pipes[0].revents().is_empty()),
                Err(Errno::INTR) => continue,
                Err(cause) => Err(broken(cause.into())),
            };
        }
    }

    fn deliver(&mut self, on_report: &mut impl OnReport) -> Result<()> {
        let length = REPORT_HEADER_BYTES + 4 * self.built.response_words;
        for report in self.received[..self.filled].chunks_exact(length) {
            self.latest_edge = u64::from(word(report, 1)) | u64::from(word(report, 2)) << 32;
            let response = &report[REPORT_HEADER_BYTES..];
            match word(report, 0) {
                EDGE => on_report(self.latest_edge, Report::Edge(response))?,
                DONE => self.is_done = true,
                HUNG => on_report(self.latest_edge, Report::Hung)?,
                UNKNOWN => on_report(self.latest_edge, Report::Unknown(response))?,
                _ => return Err(broken(io::ErrorKind::InvalidData.into())),
            }
        }
        let partial = self.filled % length;
        self.received.copy_within(self.filled - partial..self.filled, 0);
        self.filled = partial;
        Ok(())
    }

    fn check_exit(&mut self) -> Result<()> {
        self.process.take().map(|process| process.wait()?.into_log()).transpose()?;
        if self.is_done {
            return Ok(());
        }
        let message = format!("the simulation ended early, after clock edge {}", self.latest_edge);
        Err(Error::tool(message, "the Verilog must not call $finish or $stop"))
    }
}

/// A broken rule of the ports.
pub(crate) fn fault_at(edge: u64, fault: impl std::fmt::Display) -> Error {
    Error::Hardware(format!("{fault}, at clock edge {edge}"))
}

/// How many words a field of this width takes.
pub(crate) fn words(width: u32) -> usize {
    width.div_ceil(32) as usize
}

pub(crate) fn word(bytes: &[u8], index: usize) -> u32 {
    u32::from_le_bytes(bytes.as_chunks().0[index])
}

/// The number in some words, least significant first, in two's complement.
pub(crate) fn signed(bytes: &[u8], words: std::ops::Range<usize>) -> I256 {
    let top = I256::from(word(bytes, words.end - 1) as i32);
    words.rev().skip(1).fold(top, |high, lower| high << 32 | I256::from(word(bytes, lower)))
}

fn broken(cause: io::Error) -> Error {
    Error::tool(
        format!("the connection to the simulation broke: {cause}"),
        "`rhomon doctor` checks the outside tools",
    )
}
