//! Runs a trace through a monitor or an engine on a board, over a serial port.
//!
//! The board holds what `rhomon board` built, and [`rhomon_hdl::shell::protocol`] is what it
//! speaks. A result is passed on only from a frame that is intact and in its place, and the first
//! fault of any kind ends the run.

mod engine;
mod fingerprint;
mod frame;
mod greeting;
mod link;
mod payload;
mod records;
mod reports;
mod run;
mod window;

use std::path::PathBuf;
use std::time::Duration;

pub use engine::SerialEngine;
pub use fingerprint::{Fingerprint, board_config, board_options};
pub use payload::check_payloads;
pub use rhomon_hdl::shell::protocol::DEFAULT_BAUD;
pub use run::{SerialBoard, patience};

/// How to reach a board.
#[derive(Clone, Debug)]
pub struct Connection {
    /// The serial device, such as `/dev/ttyUSB1`.
    pub port: PathBuf,
    /// The bits a second that the bitstream was built for.
    pub baud: u32,
    /// How long to wait for an answer, beyond the time that it needs on the wire.
    pub timeout: Duration,
}
