//! Several requests in flight, each matched with its reply.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use rhomon_hdl::shell::protocol::engine::{CREDIT, REPORT, REPORT_BYTES, UNREAD_REPORTS};
use rhomon_hdl::shell::protocol::{Command, FIFO_BYTES, Fault};

use super::frame::{Frame, OVERHEAD_BYTES};
use super::link::Link;
use super::reports::{OutOfPlace, Reports};
use crate::{Error, Result};

/// The bytes of replies that a host's serial driver can be trusted to hold while nothing reads.
const DRIVER_BYTES: usize = 2048;

const _: () = assert!(FIFO_BYTES / OVERHEAD_BYTES < 256, "numbers in flight are all different");
const _: () = assert!(UNREAD_REPORTS as usize * REPORT_BYTES < DRIVER_BYTES);

const CHECK_THE_LINE: &str = "check the cable, or build the bitstream for a lower --baud";

pub(super) struct Request {
    pub(super) code: u8,
    pub(super) payload: Vec<u8>,
    /// How many real samples it brings.
    pub(super) samples: u64,
    /// Whether its reply has a payload.
    pub(super) has_results: bool,
}

impl Request {
    pub(super) fn new(command: Command, payload: Vec<u8>) -> Self {
        let samples = matches!(command, Command::Sample | Command::Last).into();
        let has_results = !matches!(command, Command::Start | Command::Part);
        Self { code: command as u8, payload, samples, has_results }
    }
}

struct Pending {
    code: u8,
    samples: u64,
    has_results: bool,
    serial: u8,
    wire_bytes: usize,
}

/// Keeps as many requests unanswered as the board's FIFO holds, which hides the round trip.
pub(super) struct Window {
    link: Link,
    pending: VecDeque<Pending>,
    bytes_in_flight: usize,
    next_serial: u8,
    results_length: usize,
    /// How long the board may work on one frame.
    work: Duration,
    /// How many real samples the board has answered for.
    answered: u64,
    /// Only an engine sends these.
    reports: Option<Reports>,
}

impl Window {
    pub(super) fn new(
        link: Link,
        serial: u8,
        results_length: usize,
        work: Duration,
        reports: Option<Reports>,
    ) -> Self {
        let pending = VecDeque::new();
        Self {
            link,
            pending,
            bytes_in_flight: 0,
            next_serial: serial,
            results_length,
            work,
            answered: 0,
            reports,
        }
    }

    /// Sends a request once there is room, and passes on the results that came meanwhile.
    pub(super) fn request(
        &mut self,
        request: Request,
        on_results: &mut impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let Request { code, payload, samples, has_results } = request;
        let serial = self.next_serial;
        let wire = Frame { code, serial, payload }.wire_bytes();
        let most_replies = DRIVER_BYTES / (self.results_length + OVERHEAD_BYTES);
        // A frame longer than the FIFO goes alone, and the board reads it as fast as it comes.
        while !self.pending.is_empty()
            && (self.bytes_in_flight + wire.len() > FIFO_BYTES
                || self.pending.len() >= most_replies)
        {
            self.answer_oldest(on_results)?;
        }
        self.link.send(&wire);
        self.pending.push_back(Pending {
            code,
            samples,
            has_results,
            serial,
            wire_bytes: wire.len(),
        });
        self.bytes_in_flight += wire.len();
        self.next_serial = serial.wrapping_add(1);
        Ok(())
    }

    /// Waits for every reply.
    pub(super) fn settle(
        &mut self,
        on_results: &mut impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        while !self.pending.is_empty() {
            self.answer_oldest(on_results)?;
        }
        Ok(())
    }

    fn answer_oldest(&mut self, on_results: &mut impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let Some(request) = self.pending.pop_front() else { return Ok(()) };
        let reply = self.reply(&request)?;
        self.bytes_in_flight -= request.wire_bytes;
        if let Some(fault) = Fault::from_code(reply.code) {
            return Err(self.refused(fault));
        }
        let length = if request.has_results { self.results_length } else { 0 };
        if (reply.code, reply.serial, reply.payload.len()) != (request.code, request.serial, length)
        {
            return Err(self.out_of_place());
        }
        if request.has_results {
            let results = match &mut self.reports {
                Some(reports) => reports.close(&reply.payload),
                None => Ok(reply.payload),
            };
            on_results(&results.map_err(|OutOfPlace| self.out_of_place())?)?;
        }
        self.answered += request.samples;
        Ok(())
    }

    /// The next frame that is no report. Each report earns the board a credit, and more time.
    fn reply(&mut self, request: &Pending) -> Result<Frame> {
        loop {
            let frame = self.frame(request)?;
            let Some(reports) = self.reports.as_mut().filter(|_| frame.code == REPORT) else {
                return Ok(frame);
            };
            if frame.serial != request.serial || reports.add(&frame.payload).is_err() {
                return Err(self.out_of_place());
            }
            if reports.engine_hangs() {
                return Err(self.refused(Fault::Busy));
            }
            self.link.send(&[CREDIT]);
        }
    }

    fn frame(&mut self, request: &Pending) -> Result<Frame> {
        let on_wire = self.bytes_in_flight + self.results_length + OVERHEAD_BYTES;
        let allowed = self.link.connection.timeout + self.link.wire_time(on_wire) + self.work;
        let deadline = Instant::now() + allowed;
        loop {
            match self.link.receive(deadline)? {
                // A slow board answers each repetition of the greeting.
                Some(Ok(late))
                    if request.code == Command::Start as u8
                        && late.code == Command::Hello as u8 =>
                {
                    if Instant::now() >= deadline {
                        break;
                    }
                }
                Some(Ok(reply)) => return Ok(reply),
                Some(Err(_)) => return Err(self.damaged()),
                None => break,
            }
        }
        let cause = format!("the board was silent for {:.1} s", allowed.as_secs_f64());
        Err(self.failed(&cause, "check the cable, the board's power and its reset button"))
    }

    fn out_of_place(&self) -> Error {
        self.failed("a frame from the board was lost or repeated", CHECK_THE_LINE)
    }

    /// If a reset cut the reply short, the next frame says so.
    fn damaged(&mut self) -> Error {
        match self.link.receive(Instant::now() + self.link.connection.timeout) {
            Ok(Some(Ok(next))) if next.code == Fault::Reset as u8 => self.refused(Fault::Reset),
            _ => self.failed("a frame from the board was damaged", CHECK_THE_LINE),
        }
    }

    fn refused(&self, fault: Fault) -> Error {
        let (cause, help) = match fault {
            Fault::Damaged => ("a frame to the board was damaged", CHECK_THE_LINE),
            Fault::OutOfSequence => ("a frame to the board was lost or repeated", CHECK_THE_LINE),
            Fault::Overrun => {
                ("the board's queue overran", "check that no other program writes to the port")
            }
            Fault::Stopped | Fault::Reset => {
                ("the board was reset", "check its power and its reset button, and run again")
            }
            Fault::Busy => {
                return Error::Hardware(self.placed("the design hangs: in_ready stayed low"));
            }
        };
        self.failed(cause, help)
    }

    fn failed(&self, cause: &str, help: &str) -> Error {
        Error::tool(self.placed(cause), help)
    }

    fn placed(&self, cause: &str) -> String {
        let port = self.link.connection.port.display();
        format!("{cause}, on {port} at sample {}", self.answered)
    }
}
