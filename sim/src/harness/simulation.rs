//! Our end of the pipes to a running driver.
//!
//! Both directions carry little-endian 32-bit words. A command is a [`Command`], a count and the
//! stimulus vector. A report is a status, the edge's number in two words, and the response vector.
//! One thread serves both pipes, so memory is constant however far either side runs ahead.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{ChildStdin, ChildStdout};

use rhomon_compiler::Mode;
use rhomon_compiler::deliver::PendingFile;
use rhomon_compiler::manifest::Manifest;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionbio};

use super::wiring::{EMPTY_LANES, LAST, OFFERED, RESET, word};
use super::{Bench, Edge, Stimulus};
use crate::tool::{Job, Process, Scratch};
use crate::{Error, Result};

#[derive(Clone, Copy)]
enum Command {
    /// Holds the vector until `in_ready` is high, and gives up after `count` clocks.
    Offer,
    /// Drives noise for `count` clocks.
    Idle,
    /// Holds the vector for `count` clocks.
    Hold,
}

/// The statuses of a report. `DONE` answers the end of the commands. After `UNKNOWN`, the vector
/// marks the bits that are X or Z.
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
/// How long to go on watching after all is due, to see what comes late or twice.
const GRACE_CLOCKS: u64 = 8;

/// A running simulation. Dropping it ends the simulator.
///
/// Stimuli are sent in batches, so the edges that a call reports belong to earlier calls.
#[derive(Debug)]
pub struct Simulation {
    process: Option<Process>,
    commands: Option<ChildStdin>,
    reports: ChildStdout,
    unsent: Vec<u8>,
    /// The codes of a beat that is not full yet, and its number of samples.
    beat: Vec<u8>,
    gathered: u32,
    /// See [`Self::spare_results`].
    spare_results: usize,
    /// Reports as they are read, and how many of the bytes are in use.
    received: Vec<u8>,
    filled: usize,
    edge: Edge,
    is_done: bool,
    /// The most clocks for which the design may be busy after a sample.
    busy_clocks: u32,
    bench: Bench,
    folder: Scratch,
}

impl Simulation {
    pub(super) fn start(bench: Bench, mut job: Job) -> Result<Self> {
        let folder = Scratch::new()?;
        let (process, commands, reports) = job.dir(folder.path()).spawn()?;
        ioctl_fionbio(&commands, true).map_err(|cause| broken(cause.into()))?;
        // Icarus would take long to work off a deep pipe after an error.
        #[cfg(target_os = "linux")]
        if bench.is_verilated() {
            // A refusal costs only speed.
            let _ = rustix::pipe::fcntl_setpipe_size(&commands, DEEP_PIPE_BYTES);
            let _ = rustix::pipe::fcntl_setpipe_size(&reports, DEEP_PIPE_BYTES);
        }
        let busy_clocks = busy_clocks(&bench.target().manifest) + GRACE_CLOCKS;
        let mut simulation = Self {
            process: Some(process),
            commands: Some(commands),
            reports,
            unsent: Vec::new(),
            beat: Vec::new(),
            gathered: 0,
            spare_results: 0,
            // One read empties the pipe, so results do not fall behind a live trace.
            received: vec![0; DEEP_PIPE_BYTES + 4 * bench.wiring().response_words],
            filled: 0,
            edge: Edge::default(),
            is_done: false,
            busy_clocks: busy_clocks.try_into().unwrap_or(u32::MAX),
            bench,
            folder,
        };
        simulation.queue(Command::Hold, 1, RESET);
        Ok(simulation)
    }

    /// Applies a stimulus.
    ///
    /// # Panics
    /// If a sample does not have one code for each input.
    pub fn drive(
        &mut self,
        stimulus: Stimulus,
        mut on_edge: impl FnMut(&Edge) -> Result<()>,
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
            Stimulus::Idle(clocks) => self.queue(Command::Idle, clocks, 0),
            // A sample is on offer, which the design must not take.
            Stimulus::Reset => {
                self.beat.clear();
                self.gathered = 0;
                self.queue(Command::Hold, 1, RESET | OFFERED);
            }
        }
        if self.unsent.len() >= BATCH_BYTES {
            self.send(&mut on_edge)?;
        }
        Ok(())
    }

    /// Idles until every result is due, reports the remaining edges, and ends the simulation.
    pub fn finish(&mut self, mut on_edge: impl FnMut(&Edge) -> Result<()>) -> Result<()> {
        let Manifest { mode, lanes, .. } = self.bench.target().manifest;
        if mode == Mode::Now && self.gathered > 0 {
            self.spare_results = (lanes - self.gathered) as usize;
            self.offer(0);
        }
        self.queue(Command::Idle, self.busy_clocks, 0);
        self.send(&mut on_edge)?;
        self.commands = None;
        while self.exchange(&mut on_edge)? {}
        self.check_exit()
    }

    /// `now` mode takes only full beats, so [`Self::finish`] fills the last one with zeros. This is
    /// how many of each monitor's last results are for those.
    pub fn spare_results(&self) -> usize {
        self.spare_results
    }

    /// Ends the simulation, also after an error, and writes its waveforms as VCD. The bench must
    /// have been built with [`waves`](super::Settings::waves).
    pub fn save_waves(mut self, path: &Path) -> Result<()> {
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

    /// Offers the samples that have been gathered.
    fn offer(&mut self, control: u32) {
        let end = self.queue_header(Command::Offer, self.busy_clocks, OFFERED | control);
        self.unsent.append(&mut self.beat);
        self.unsent.resize(end, 0);
        self.gathered = 0;
    }

    fn queue(&mut self, command: Command, count: u32, control: u32) {
        let end = self.queue_header(command, count, control);
        self.unsent.resize(end, 0);
    }

    /// Adds a command as far as word 0 of its vector, and gives where the vector must end.
    fn queue_header(&mut self, command: Command, count: u32, control: u32) -> usize {
        self.unsent.extend([command as u32, count, control].map(u32::to_le_bytes).as_flattened());
        self.unsent.len() + 4 * (self.bench.wiring().stimulus_words - 1)
    }

    fn send(&mut self, on_edge: &mut impl FnMut(&Edge) -> Result<()>) -> Result<()> {
        while !self.unsent.is_empty() {
            if !self.exchange(on_edge)? {
                return self.check_exit();
            }
        }
        Ok(())
    }

    /// Moves what the pipes will take and give, and says whether the driver is still there.
    fn exchange(&mut self, on_edge: &mut impl FnMut(&Edge) -> Result<()>) -> Result<bool> {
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
        self.deliver(on_edge)?;
        Ok(count > 0)
    }

    /// Waits until commands can be written or reports read, and says whether the latter.
    fn wait_for_pipes(&self) -> Result<bool> {
        let mut pipes = vec![PollFd::new(&self.reports, PollFlags::IN)];
        pipes.extend(self.commands.iter().map(|commands| PollFd::new(commands, PollFlags::OUT)));
        loop {
            return match poll(&mut pipes, Some(&SILENCE)) {
                Ok(0) => Err(Error::Hardware(format!(
                    "the simulation has stood still for {} s, after clock edge {}",
                    SILENCE.tv_sec, self.edge.number
                ))),
                Ok(_) => Ok(!pipes[0].revents().is_empty()),
                Err(Errno::INTR) => continue,
                Err(cause) => Err(broken(cause.into())),
            };
        }
    }

    fn deliver(&mut self, on_edge: &mut impl FnMut(&Edge) -> Result<()>) -> Result<()> {
        let wiring = self.bench.wiring();
        let length = REPORT_HEADER_BYTES + 4 * wiring.response_words;
        for report in self.received[..self.filled].chunks_exact(length) {
            let number = u64::from(word(report, 1)) | u64::from(word(report, 2)) << 32;
            let response = &report[REPORT_HEADER_BYTES..];
            let fault = match word(report, 0) {
                EDGE => {
                    self.edge.number = number;
                    wiring.unpack(response, &mut self.edge);
                    on_edge(&self.edge)?;
                    continue;
                }
                DONE => {
                    self.is_done = true;
                    continue;
                }
                HUNG => {
                    format!("the design hangs: in_ready was low for {} clocks", self.busy_clocks)
                }
                UNKNOWN => format!("X or Z on {}", wiring.outputs_in(response).join(", ")),
                _ => return Err(broken(io::ErrorKind::InvalidData.into())),
            };
            return Err(Error::Hardware(format!("{fault}, at clock edge {number}")));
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
        let message = format!("the simulation ended early, after clock edge {}", self.edge.number);
        Err(Error::tool(message, "the Verilog must not call $finish or $stop"))
    }
}

fn busy_clocks(manifest: &Manifest) -> u64 {
    let monitors = manifest.monitors.iter();
    match manifest.mode {
        Mode::Exact => super::timing::drain_clocks(manifest),
        Mode::Predict | Mode::Now => monitors
            .filter_map(|monitor| monitor.result_clocks)
            .fold(manifest.step_clocks, u64::max),
    }
}

fn broken(cause: io::Error) -> Error {
    Error::tool(
        format!("the connection to the simulation broke: {cause}"),
        "`rhomon doctor` checks the outside tools",
    )
}
