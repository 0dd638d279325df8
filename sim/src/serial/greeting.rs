//! Finding a board in whatever state it was left, and checking what it holds.

use std::time::{Duration, Instant};

use rhomon_hdl::shell::protocol::{Command, FIFO_BYTES, VERSION};

use super::Fingerprint;
use super::frame::Frame;
use super::link::Link;
use crate::{Error, Result};

/// A greeting is lost if an aborted run has left the FIFO full, so it is repeated this often.
const RETRY: Duration = Duration::from_millis(250);

/// Greets the board, and passes over all that comes before its answer.
pub(super) fn greet(link: &mut Link, serial: u8, expected: Fingerprint) -> Result<()> {
    let hello = Frame { code: Command::Hello as u8, serial, payload: Vec::new() };
    let backlog = link.wire_time(FIFO_BYTES);
    let give_up = Instant::now() + link.connection.timeout + backlog;
    loop {
        link.interrupt();
        link.send(&hello.wire_bytes());
        let retry = give_up.min(Instant::now() + RETRY + backlog);
        while let Some(reply) = link.receive(retry)? {
            if let Ok(reply) = reply
                && (reply.code, reply.serial) == (hello.code, serial)
                && let [version, fingerprint @ ..] = &reply.payload[..]
            {
                return check(link, *version, fingerprint, expected);
            }
            if Instant::now() >= retry {
                break;
            }
        }
        if Instant::now() >= give_up {
            return Err(no_answer(link));
        }
    }
}

fn check(link: &Link, version: u8, fingerprint: &[u8], expected: Fingerprint) -> Result<()> {
    let port = link.connection.port.display();
    let message = match fingerprint.try_into().map(Fingerprint) {
        Ok(found) if version == VERSION && found == expected => return Ok(()),
        Ok(found) if version == VERSION => format!(
            "the board on {port} holds another design: its fingerprint is {found}, and this \
             specification's is {expected}"
        ),
        _ => format!(
            "the board on {port} speaks version {version} of the protocol, and this rhomon \
             speaks version {VERSION}"
        ),
    };
    let help = "give the specification and options that `rhomon board` was given, or build the \
                bitstream again and program the board";
    Err(Error::input("bitstream", message, help))
}

fn no_answer(link: &Link) -> Error {
    let (port, baud) = (link.connection.port.display(), link.connection.baud);
    let message = if link.heard {
        format!("{port} sends bytes, but they are no answer from a rhomon bitstream")
    } else {
        format!("the board on {port} is silent")
    };
    let help = format!(
        "check that the board is programmed, that this is its serial port (a board may have two \
         devices), and that the bitstream was built for {baud} baud"
    );
    Error::tool(message, help)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use serialport::{SerialPort, TTYPort};

    use super::super::Connection;
    use super::*;

    fn greeting_error(answer: &[u8]) -> String {
        let (mut board, host) = TTYPort::pair().unwrap();
        let port = host.name().unwrap().into();
        let connection = Connection { port, baud: 1_000_000, timeout: Duration::from_millis(50) };
        let mut link = Link::open(&connection).unwrap();
        board.write_all(answer).unwrap();
        greet(&mut link, 9, Fingerprint([7; 8])).unwrap_err().to_string()
    }

    #[test]
    fn each_wrong_answer_has_its_own_error() {
        let answer = |payload: &[u8]| Frame { code: 1, serial: 9, payload: payload.into() };
        let cases = [
            (Vec::new(), "is silent"),
            (b"login: ".to_vec(), "no answer from a rhomon bitstream"),
            (answer(&[]).wire_bytes(), "no answer from a rhomon bitstream"),
            (answer(&[2, 7, 7, 7, 7, 7, 7, 7, 7]).wire_bytes(), "speaks version 2"),
            (answer(&[1, 7, 7, 7, 7, 7, 7, 7, 8]).wire_bytes(), "is 0707070707070708"),
        ];
        for (bytes, words) in cases {
            let error = greeting_error(&bytes);
            assert!(error.contains(words), "{error}");
        }
    }
}
