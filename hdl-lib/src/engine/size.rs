//! The three numbers that an engine is built from.

use std::ops::RangeInclusive;

use crate::netlist::ResetStyle;

/// The width of `in_ticks` and `out_ticks`.
pub const TICK_BITS: u32 = 32;
/// Enough for the index of any input.
const MOST_SIGNAL_BITS: u32 = 12;

/// An engine's word width and memories. The default fits an iCE40 UP5K.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Size {
    word_bits: u32,
    program_words: u32,
    rows: u32,
}

impl Default for Size {
    fn default() -> Self {
        Self { word_bits: 32, program_words: 2048, rows: 16_384 }
    }
}

impl Size {
    /// The word widths that can be built.
    pub const WORD_BITS: RangeInclusive<u32> = 8..=256;
    /// The program memories that can be built.
    pub const PROGRAM_WORDS: RangeInclusive<u32> = 32..=1 << 20;
    /// The row memories that can be built.
    pub const ROWS: RangeInclusive<u32> = 16..=1 << 22;

    /// With words of this width.
    pub fn with_word_bits(self, word_bits: u32) -> Self {
        Self { word_bits, ..self }
    }

    /// With room for a program of this many words.
    pub fn with_program_words(self, program_words: u32) -> Self {
        Self { program_words, ..self }
    }

    /// With this many rows.
    pub fn with_rows(self, rows: u32) -> Self {
        Self { rows, ..self }
    }

    /// The bits of every value, also on `in_value` and `out_rob`.
    pub fn word_bits(self) -> u32 {
        self.word_bits
    }

    /// The longest program, in 32-bit words.
    pub fn program_words(self) -> u32 {
        self.program_words
    }

    /// The rows of the memory for inputs and queues. A row is a value and a time.
    pub fn rows(self) -> u32 {
        self.rows
    }

    /// The width of `in_signal`.
    pub fn signal_bits(self) -> u32 {
        address_bits(self.rows).min(MOST_SIGNAL_BITS)
    }

    /// The width of `out_monitor`. A monitor takes at least two words.
    pub fn monitor_bits(self) -> u32 {
        address_bits(self.program_words) - 1
    }

    /// The bits in a row. A queue keeps two addresses and a flag in place of one time.
    pub fn row_bits(self) -> u32 {
        self.word_bits + TICK_BITS.max(2 * address_bits(self.rows) + 1)
    }

    /// The bits in both memories.
    pub fn ram_bits(self) -> u64 {
        u64::from(self.rows) * u64::from(self.row_bits())
            + u64::from(self.program_words) * u64::from(u32::BITS)
    }

    /// The name of its Verilog module, with the default reset.
    pub fn module(self) -> String {
        let Self { word_bits, program_words, rows } = self;
        match self == Self::default() {
            true => "rhomon_engine".to_owned(),
            false => format!("rhomon_engine_{word_bits}_{program_words}_{rows}"),
        }
    }

    /// Each size and reset style has its own name, so several can share a design or a folder.
    pub fn module_with(self, reset: ResetStyle) -> String {
        let endings = [(reset.asynchronous, "_async"), (reset.active_low, "_low")];
        endings.iter().filter(|ending| ending.0).fold(self.module(), |name, ending| name + ending.1)
    }
}

fn address_bits(words: u32) -> u32 {
    u32::BITS - words.saturating_sub(1).leading_zeros()
}
