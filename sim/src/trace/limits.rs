//! The limits on a trace. Input past one is refused with an error that names it.

/// Bytes in a row of a table, or in a word of a VCD file.
pub(super) const LINE_BYTES: usize = 1 << 20;
/// Columns in a table.
pub(super) const COLUMNS: usize = 20_000;
/// Characters in a number.
pub(super) const NUMBER_CHARACTERS: usize = 400;
/// Rows with text above a table's header.
pub(super) const TITLE_ROWS: usize = 1_000;
/// Bytes of empty rows and comments on end.
pub(super) const SKIPPED_BYTES: usize = 4 << 20;
/// Samples between one time stamp and the next.
pub(super) const GAP_SAMPLES: u64 = 10_000_000;
/// Bits of a waveform's vector.
pub(super) const VECTOR_BITS: u32 = 128;
