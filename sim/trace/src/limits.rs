//! The limits on a trace. Input past one is refused with an error that names it.

/// Bytes in a row of a table, or in a word of a VCD file.
pub(crate) const LINE_BYTES: usize = 1 << 20;
/// Columns in a table.
pub(crate) const COLUMNS: usize = 20_000;
/// Characters in a number.
pub(crate) const NUMBER_CHARACTERS: usize = 400;
/// Rows with text above a table's header.
pub(crate) const TITLE_ROWS: usize = 1_000;
/// Bytes of empty rows and comments on end.
pub(crate) const SKIPPED_BYTES: usize = 4 << 20;
/// Samples between one time stamp and the next, unless they are read as runs.
pub(crate) const GAP_SAMPLES: u64 = 10_000_000;
/// Samples in a trace that is read as runs. An index plus any window then fits an `i64`.
pub(crate) const SAMPLES: u64 = 1_000_000_000_000_000_000;
/// Bits of a waveform's vector.
pub(crate) const VECTOR_BITS: u32 = 128;
