//! The engine's program, and an account of it.

use rhomon_hdl::engine::{Instruction, Size};
use serde::{Serialize, Serializer};

use crate::text::count;
use crate::{Diagnostic, Severity};

/// The clocks of a beat that brings no sample.
pub(super) const CHANGE_CLOCKS: u64 = 2;

/// A specification, compiled for an engine of one size.
#[derive(Clone, Debug)]
pub struct Program {
    pub(super) size: Size,
    pub(super) words: Vec<u32>,
    pub(super) lines: Vec<Line>,
    pub(super) shares: Vec<Share>,
    pub(super) capacity: Option<u64>,
    pub(super) is_capacity_asked: bool,
    /// The rows that are no queue's.
    pub(super) value_rows: u64,
    /// The rows with which no queue could overflow.
    pub(super) lossless_rows: u64,
    pub(super) event_clocks: u64,
    /// The inputs that some monitor reads.
    pub(super) used_inputs: u64,
}

/// One instruction of a [`Program`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Line {
    /// Where its first word is.
    pub address: u32,
    /// It displays, and serialises, as text. Its form may change with the program's version.
    #[doc(hidden)]
    #[serde(serialize_with = "as_text")]
    pub instruction: Instruction,
    /// The monitor that it belongs to, as an index.
    pub monitor: Option<usize>,
    /// The subformula or expression that it works on.
    pub text: String,
}

fn as_text<S: Serializer>(instruction: &Instruction, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(instruction)
}

/// What one monitor takes of the engine.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Share {
    /// Words of the program.
    pub words: u64,
    /// The rows of its queues.
    pub rows: u64,
    /// The bits in those rows.
    pub queue_bits: u64,
    /// The most clocks that one pass takes.
    pub clocks: u64,
    /// Whether no trace can overflow its queues.
    pub lossless: bool,
}

impl Program {
    /// The engine that it is for.
    pub fn size(&self) -> Size {
        self.size
    }

    /// What to send to `prog_data`.
    pub fn words(&self) -> &[u32] {
        &self.words
    }

    /// The text of `NAME.hex`: one word a line.
    pub fn hex(&self) -> String {
        self.words.iter().map(|word| format!("{word:08x}\n")).collect()
    }

    /// Its instructions.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// What each monitor takes.
    pub fn shares(&self) -> &[Share] {
        &self.shares
    }

    /// The rows that it uses.
    pub fn rows(&self) -> u64 {
        self.value_rows + self.shares.iter().map(|share| share.rows).sum::<u64>()
    }

    /// How many changes each window holds, unless no trace can overflow one.
    pub fn capacity(&self) -> Option<u64> {
        self.capacity
    }

    /// The most clocks that a beat of one sample takes, unless it ends the trace.
    pub fn event_clocks(&self) -> u64 {
        self.event_clocks
    }

    /// The most clocks that a sample takes, with a beat for each input.
    pub fn sample_clocks(&self) -> u64 {
        self.event_clocks + CHANGE_CLOCKS * self.used_inputs.saturating_sub(1)
    }

    /// A notice, if results can be lost because the memory had to be shared out.
    pub fn notice(&self) -> Option<Diagnostic> {
        let capacity = self.capacity.filter(|_| !self.is_capacity_asked)?;
        let message = format!(
            "the engine's memory is shared out, so each window holds {}; with more, results are lost",
            count(capacity, "change")
        );
        let help = match self.lossless_rows {
            rows if rows <= u64::from(*Size::ROWS.end()) => {
                format!(
                    "with `--engine-rows {rows}` none can be lost; `--capacity N` sets the number"
                )
            }
            _ => "`--capacity N` sets the number, and `--engine-rows N` the memory".to_owned(),
        };
        Some(Diagnostic::new(Severity::Notice, "capacity", message, help))
    }
}
