//! Frames through a serial port, with no wait that can last for ever.

use std::collections::VecDeque;
use std::fmt::Display;
use std::io::{ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use rhomon_hdl::shell::protocol::FLAG;
use serialport::{ClearBuffer, SerialPort};

use super::Connection;
use super::frame::{Damaged, Deframer, Frame};
use crate::{Error, Result};

/// So few that a port which says it has room takes them without blocking.
const WRITE_BYTES: usize = 256;

/// An open port. What is sent waits until something has to be read, and then goes in one piece.
pub(super) struct Link {
    port: Box<dyn SerialPort>,
    pub(super) connection: Connection,
    unsent: Vec<u8>,
    deframer: Deframer,
    received: VecDeque<Result<Frame, Damaged>>,
    /// Whether any byte has come.
    pub(super) heard: bool,
}

impl Link {
    pub(super) fn open(connection: &Connection) -> Result<Self> {
        let name = connection.port.to_string_lossy();
        let opened = serialport::new(&*name, connection.baud).open();
        let port = opened.and_then(|port| port.clear(ClearBuffer::All).map(|()| port));
        let port = port.map_err(|cause| {
            Error::input(
                "port",
                format!("cannot open {name} as a serial port: {cause}"),
                "name the board's device, such as /dev/ttyUSB1; no other program may have it \
                 open, and on Linux you need to be in its group, usually `dialout`",
            )
        })?;
        Ok(Self {
            port,
            connection: connection.clone(),
            unsent: Vec::new(),
            deframer: Deframer::default(),
            received: VecDeque::new(),
            heard: false,
        })
    }

    /// Ends whatever frame the board has half of.
    pub(super) fn interrupt(&mut self) {
        self.unsent.push(FLAG);
    }

    pub(super) fn send(&mut self, wire_bytes: &[u8]) {
        self.unsent.extend(wire_bytes);
    }

    /// How long this many bytes take on the wire, if each needs an escape.
    pub(super) fn wire_time(&self, bytes: usize) -> Duration {
        Duration::from_secs(20 * bytes as u64) / self.connection.baud.max(1)
    }

    /// The next frame, unless the time is up first.
    pub(super) fn receive(&mut self, deadline: Instant) -> Result<Option<Result<Frame, Damaged>>> {
        let mut bytes = [0; 4096];
        while self.received.is_empty() {
            let left = deadline.saturating_duration_since(Instant::now());
            self.port.set_timeout(left).map_err(|cause| self.broken(cause))?;
            let moved = if self.unsent.is_empty() {
                self.port.read(&mut bytes).inspect(|&count| self.take(&bytes[..count]))
            } else {
                let piece = &self.unsent[..self.unsent.len().min(WRITE_BYTES)];
                self.port.write(piece).inspect(|&count| drop(self.unsent.drain(..count)))
            };
            match moved {
                Ok(0) => return Err(self.broken("it was closed")),
                Err(cause)
                    if !matches!(cause.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) =>
                {
                    return Err(self.broken(cause));
                }
                _ if left.is_zero() => break,
                _ => {}
            }
        }
        Ok(self.received.pop_front())
    }

    fn take(&mut self, bytes: &[u8]) {
        self.heard |= !bytes.is_empty();
        self.received.extend(bytes.iter().filter_map(|&byte| self.deframer.push(byte)));
    }

    fn broken(&self, cause: impl Display) -> Error {
        Error::tool(
            format!("the connection to {} broke: {cause}", self.connection.port.display()),
            "check the cable and the board's power",
        )
    }
}
