//! What the engine's shell and a host agree on, beyond frames, Hello, Start and the faults.
//!
//! A request holds any number of records, which the engine takes as they come. The runs that they
//! bring out go back in [`REPORT`] frames, and the request's answer follows once the engine is
//! idle. Only that answer says that the request was sound, so a host keeps the runs until then.

use crate::engine::{Size, TICK_BITS, assemble};

/// The first byte of an engine's answer to a Hello.
pub const VERSION: u8 = 2;
/// A request whose records are a program's words.
pub const WORDS: u8 = 0x10;
/// A request whose records are beats.
pub const BEATS: u8 = 0x11;
/// A frame from the board with runs, and then its own number among those since Start.
pub const REPORT: u8 = 0x12;
/// A lone byte between a host's frames, which says that it has read one more report.
pub const CREDIT: u8 = 0x13;

/// How many reports the board sends ahead of the host's credits.
pub const UNREAD_REPORTS: u8 = 6;
/// A report ends with the run that brings it to this many bytes.
pub const REPORT_BYTES: usize = 256;
/// After this many clocks of work with no run, the board starts or ends a report, as a sign of life.
pub const QUIET_CLOCKS: u64 = 1 << 14;
/// The payload of an answer to [`WORDS`] or [`BEATS`]: `prog_ok`, and the next report's number.
pub const STATUS_BYTES: usize = 2;

/// A word's record: `prog_last`, then `prog_data`.
pub const WORD_BYTES: usize = 1 + size_of::<u32>();
/// The end of a beat's record, and of a run's unless it has one tick.
pub const TICK_BYTES: usize = TICK_BITS as usize / 8;
/// The flags on top of a run's record: whether it has ticks, `out_lost`, `out_partial`, `out_ok`.
pub const RUN_FLAGS: u32 = 4;

/// The bytes of the fields that depend on an engine's size.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// `in_last` in the top bit, and `in_signal` in the lowest.
    pub signal: usize,
    /// The [`RUN_FLAGS`] in the top bits, and `out_monitor` in the lowest.
    pub monitor: usize,
    /// `in_value` or `out_rob`, with its sign repeated in front.
    pub value: usize,
}

impl Layout {
    /// The layout for an engine of this size.
    pub fn of(size: Size) -> Self {
        let bytes = |bits: u32| bits.div_ceil(8) as usize;
        Self {
            signal: bytes(1 + size.signal_bits()),
            monitor: bytes(RUN_FLAGS + size.monitor_bits()),
            value: bytes(size.word_bits()),
        }
    }

    /// The length of a beat's record.
    pub fn beat_bytes(self) -> usize {
        self.signal + self.value + TICK_BYTES
    }

    /// The length of a run's record with its ticks.
    pub fn run_bytes(self) -> usize {
        self.monitor + self.value + TICK_BYTES
    }
}

/// What follows the version in the answer to a Hello: the four words that each of this engine's
/// programs starts with, which are its format and its size.
pub fn identity(size: Size) -> Vec<u8> {
    assemble(size, std::iter::empty()).into_iter().take(4).flat_map(u32::to_be_bytes).collect()
}

/// The size that an [`identity`] stands for, unless that engine takes programs of another format.
pub fn identified_size(bytes: &[u8]) -> Option<Size> {
    let &[_, bits, words, rows] = bytes.as_chunks().0 else { return None };
    let [bits, words, rows] = [bits, words, rows].map(u32::from_be_bytes);
    let size = Size::default().with_word_bits(bits).with_program_words(words).with_rows(rows);
    (identity(size) == bytes).then_some(size)
}
