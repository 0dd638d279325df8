//! Finding a board in whatever state it was left, and checking what it holds.

use std::time::{Duration, Instant};

use rhomon_hdl::engine::Size;
use rhomon_hdl::shell::protocol::{Command, FIFO_BYTES, VERSION, engine};

use super::Fingerprint;
use super::frame::Frame;
use super::link::Link;
use crate::{Error, Result};

/// A greeting is lost if an aborted run has left the FIFO full, so it is repeated this often.
const RETRY: Duration = Duration::from_millis(250);

/// What a bitstream holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Held {
    Pipeline(Fingerprint),
    Engine(Size),
}

/// Checks what the board holds, and gives the sequence number for the first request.
pub(super) fn greet(link: &mut Link, expected: Held) -> Result<u8> {
    // Unlike the last run's, most likely, so that its leftovers are told from our answers.
    let serial = fastrand::u8(..);
    greet_as(link, serial, expected).map(|()| serial.wrapping_add(1))
}

/// Greets the board, and passes over all that comes before its answer.
fn greet_as(link: &mut Link, serial: u8, expected: Held) -> Result<()> {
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
                && let [version, identity @ ..] = &reply.payload[..]
            {
                return check(link, *version, identity, expected);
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

fn check(link: &Link, version: u8, identity: &[u8], expected: Held) -> Result<()> {
    let found = match version {
        VERSION => identity.try_into().ok().map(|bytes| Held::Pipeline(Fingerprint(bytes))),
        engine::VERSION => engine::identified_size(identity).map(Held::Engine),
        _ => None,
    };
    let rebuild = match expected {
        Held::Pipeline(_) => "build the bitstream again and program the board".to_owned(),
        Held::Engine(size) => format!("program the board from `rhomon board {}`", options(size)),
    };
    let (cause, help) = match (found, expected) {
        _ if found == Some(expected) => return Ok(()),
        (Some(Held::Pipeline(found)), Held::Pipeline(expected)) => (
            format!(
                "holds another design: its fingerprint is {found}, and this specification's is \
                 {expected}"
            ),
            format!(
                "give the specification and options that `rhomon board` was given, or {rebuild}"
            ),
        ),
        (Some(Held::Pipeline(_)), Held::Engine(_)) => (
            "holds the pipeline of one specification, and no engine".to_owned(),
            format!("leave out --engine and give that specification, or {rebuild}"),
        ),
        (Some(Held::Engine(size)), Held::Pipeline(_)) => (
            "holds an engine, and no pipeline".to_owned(),
            format!("add `{}` to run the specification on it", options(size)),
        ),
        (Some(Held::Engine(size)), Held::Engine(_)) => (
            format!("holds an engine of another size: {}", size_options(size)),
            format!("give those options, or {rebuild}"),
        ),
        (None, _) if version == engine::VERSION => {
            ("holds an engine for the programs of another version of rhomon".to_owned(), rebuild)
        }
        (None, _) => (
            format!(
                "speaks version {version} of the protocol, and this rhomon speaks versions \
                 {VERSION} and {}",
                engine::VERSION
            ),
            rebuild,
        ),
    };
    let message = format!("the board on {} {cause}", link.connection.port.display());
    Err(Error::input("bitstream", message, help))
}

/// The fewest options that choose this engine.
fn options(size: Size) -> String {
    if size == Size::default() {
        "--engine".into()
    } else {
        format!("--engine {}", size_options(size))
    }
}

fn size_options(size: Size) -> String {
    let (bits, words, rows) = (size.word_bits(), size.program_words(), size.rows());
    format!("--engine-bits {bits} --engine-program {words} --engine-rows {rows}")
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
        greet_as(&mut link, 9, Held::Pipeline(Fingerprint([7; 8]))).unwrap_err().to_string()
    }

    #[test]
    fn each_wrong_answer_has_its_own_error() {
        let answer = |payload: &[u8]| Frame { code: 1, serial: 9, payload: payload.into() };
        let cases = [
            (Vec::new(), "is silent"),
            (b"login: ".to_vec(), "no answer from a rhomon bitstream"),
            (answer(&[]).wire_bytes(), "no answer from a rhomon bitstream"),
            (answer(&[3, 7, 7, 7, 7, 7, 7, 7, 7]).wire_bytes(), "speaks version 3"),
            (answer(&[2; 17]).wire_bytes(), "programs of another version of rhomon"),
            (answer(&[1, 7, 7, 7, 7, 7, 7, 7, 8]).wire_bytes(), "is 0707070707070708"),
        ];
        for (bytes, words) in cases {
            let error = greeting_error(&bytes);
            assert!(error.contains(words), "{error}");
        }
    }
}
