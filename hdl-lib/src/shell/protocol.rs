//! What the shell and a host agree on.
//!
//! A frame is a code, a sequence number, a payload and a CRC-32, escaped and closed by [`FLAG`].
//! The board answers each request with one frame, in order. Its code is the request's
//! [`Command`], or else a [`Fault`].

#[doc(hidden)]
pub mod engine;

/// The first byte of a pipeline's answer to [`Command::Hello`]. Every version starts with its own.
pub const VERSION: u8 = 1;
/// Ends a frame.
pub const FLAG: u8 = 0x7e;
/// Stands before a byte that was [`FLAG`] or `ESCAPE`, and now has [`ESCAPE_BIT`] flipped.
pub const ESCAPE: u8 = 0x7d;
/// See [`ESCAPE`].
pub const ESCAPE_BIT: u8 = 0x20;
/// How many bytes of unanswered requests the board can hold.
pub const FIFO_BYTES: usize = 512;
/// The longest payload.
pub const PAYLOAD_BYTES: usize = u16::MAX as usize;
/// The bits a second on the serial line, unless the user chooses otherwise.
pub const DEFAULT_BAUD: u32 = 1_000_000;

/// What a host asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// Asks for the [`VERSION`] and the design's fingerprint, and changes nothing.
    Hello = 1,
    /// Loads the parameters, resets the core and the alarms, and starts a run.
    Start = 2,
    /// Gives the core a sample, and asks for the results.
    Sample = 3,
    /// The same, with `in_last` high.
    Last = 4,
    /// Lets one missing sample arrive after the end of a trace, and asks for the results.
    Drain = 5,
    /// Gives the core a sample that predictions follow, so there are no results yet.
    Part = 6,
}

/// Why the board refused a request. Each of these ends the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Its CRC, length or command was wrong.
    Damaged = 0x81,
    /// Its sequence number was not the next.
    OutOfSequence = 0x82,
    /// Bytes were dropped because the FIFO was full.
    Overrun = 0x83,
    /// No run has been started.
    Stopped = 0x84,
    /// The core did not take the sample.
    Busy = 0x85,
    /// Sent unasked, after power-up or the reset button.
    Reset = 0x86,
}

impl Fault {
    /// The fault that a frame's code stands for.
    pub fn from_code(code: u8) -> Option<Self> {
        use Fault::*;
        let all = [Damaged, OutOfSequence, Overrun, Stopped, Busy, Reset];
        all.into_iter().find(|fault| *fault as u8 == code)
    }
}
