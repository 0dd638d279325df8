//! Several requests in flight, each matched with its reply.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use rhomon_hdl::shell::protocol::{Command, FIFO_BYTES, Fault};

use super::frame::{Frame, OVERHEAD_BYTES};
use super::link::Link;
use crate::{Error, Result};

/// The bytes of replies that a host's serial driver can be trusted to hold while nothing reads.
const DRIVER_BYTES: usize = 2048;

const _: () = assert!(FIFO_BYTES / OVERHEAD_BYTES < 256, "numbers in flight are all different");

const CHECK_THE_LINE: &str = "check the cable, or build the bitstream for a lower --baud";

struct Pending {
    command: Command,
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
    /// How long the board may work on one request.
    work: Duration,
    /// How many real samples the board has answered for.
    answered: u64,
}

impl Window {
    pub(super) fn new(link: Link, serial: u8, results_length: usize, work: Duration) -> Self {
        let pending = VecDeque::new();
        Self {
            link,
            pending,
            bytes_in_flight: 0,
            next_serial: serial,
            results_length,
            work,
            answered: 0,
        }
    }

    /// Sends a request once there is room, and passes on the results that came meanwhile.
    pub(super) fn request(
        &mut self,
        command: Command,
        payload: Vec<u8>,
        on_results: &mut impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let serial = self.next_serial;
        let wire = Frame { code: command as u8, serial, payload }.wire_bytes();
        let most_replies = DRIVER_BYTES / (self.results_length + OVERHEAD_BYTES);
        // A frame longer than the FIFO goes alone, and the board reads it as fast as it comes.
        while !self.pending.is_empty()
            && (self.bytes_in_flight + wire.len() > FIFO_BYTES
                || self.pending.len() >= most_replies)
        {
            self.answer_oldest(on_results)?;
        }
        self.link.send(&wire);
        self.pending.push_back(Pending { command, serial, wire_bytes: wire.len() });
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
        let reply = self.reply(request.command)?;
        self.bytes_in_flight -= request.wire_bytes;
        if let Some(fault) = Fault::from_code(reply.code) {
            return Err(self.refused(fault));
        }
        let has_results = !matches!(request.command, Command::Start | Command::Part);
        let length = if has_results { self.results_length } else { 0 };
        if (reply.code, reply.serial, reply.payload.len())
            != (request.command as u8, request.serial, length)
        {
            return Err(self.failed("a frame from the board was lost or repeated", CHECK_THE_LINE));
        }
        self.answered += u64::from(matches!(request.command, Command::Sample | Command::Last));
        if has_results { on_results(&reply.payload) } else { Ok(()) }
    }

    fn reply(&mut self, command: Command) -> Result<Frame> {
        let on_wire = self.bytes_in_flight + self.results_length + OVERHEAD_BYTES;
        let allowed = self.link.connection.timeout + self.link.wire_time(on_wire) + self.work;
        let deadline = Instant::now() + allowed;
        loop {
            match self.link.receive(deadline)? {
                // A slow board answers each repetition of the greeting.
                Some(Ok(late))
                    if command == Command::Start && late.code == Command::Hello as u8 =>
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
