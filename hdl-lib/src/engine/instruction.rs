//! The engine's instructions: what each does, its words and its clocks.
//!
//! The machine has an accumulator, `acc`, and a second register, `spare`.

use std::fmt;

use super::Size;

/// A program's first word: `RHE`, and the version of the instruction set.
pub(super) const FORMAT: u32 = u32::from_be_bytes(*b"RHE\x01");
/// The words before the first instruction: the format, the three sizes and the length.
pub const HEADER_WORDS: u32 = 5;
/// The bits of a row, an address or an immediate in an instruction.
pub const OPERAND_BITS: u32 = 24;

/// One step of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// Combines `acc` with an operand.
    Apply(Operation, Operand, Nudge),
    /// Writes `acc` to a row.
    Store(u32),
    /// Exchanges the two registers.
    Swap,
    /// Shifts `acc` by at least one bit, and by no more than it has.
    Shift(Shift, u32),
    /// Multiplies `acc` by a row.
    Multiply(u32),
    /// From 0 in `acc` and 1 in `spare`: leaves 4⌊√row⌋ + 1 in `spare`, and the rest in `acc`.
    Root(u32),
    /// Passes `acc` through the next queue.
    Queue(Queue),
    /// Ends a monitor's pass with `acc` as its result, and repeats it until the beat is over.
    Emit {
        /// Where this row is negative, the result is for no sample of the trace, and is dropped.
        within: u32,
        /// Whether no monitor follows.
        is_last: bool,
    },
    /// Starts a trace, in whose first pass each queue is empty.
    Restart,
    /// Takes beats for this many inputs, until one has samples or the trace has ended.
    Wait(u32),
    /// Lets this many samples pass after the trace's end.
    Drain(u32),
    /// Starts the first monitor, whose first queue starts at this even row.
    Queues(u32),
    /// Goes to an address.
    Jump(u32),
    /// Goes to an address, unless the trace has ended.
    JumpInTrace(u32),
}

/// What becomes of `acc`. The values are the opcodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// The operand.
    Load = 0,
    /// The sum.
    Add = 1,
    /// `acc` less the operand.
    Subtract = 2,
    /// The lesser.
    Min = 3,
    /// The greater.
    Max = 4,
    /// The extreme code of its sign, if its ones'-complement magnitude is the operand or more.
    Clip = 5,
}

/// A value, or its bitwise NOT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    /// Where it comes from.
    pub source: Source,
    /// Whether the NOT is meant.
    pub inverted: bool,
}

/// Where a value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The memory.
    Row(u32),
    /// The instruction.
    Immediate(u32),
}

/// A move of one away from the sign change, after an operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Nudge {
    /// Whether 1 is added to a value of 0 or more.
    pub up: bool,
    /// Whether 1 is taken from a negative value.
    pub down: bool,
}

/// The kinds of shift. The values are the flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shift {
    /// Brings in zeros.
    Left = 0,
    /// Keeps the sign.
    Right = 1,
    /// To the left in ones' complement: brings in the sign, and saturates.
    Scale = 2,
}

/// A ring of runs of equal values. Queues lie in memory in the order of their instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Queue {
    /// What it gives.
    pub kind: QueueKind,
    /// How many samples before the present one it reaches. At least 1.
    pub reach: u32,
    /// Its first row, which is even.
    pub base: u32,
    /// How many runs it holds beside the present one. At least 1.
    pub runs: u32,
    /// What an overflow does. Without a guard there must be none.
    pub guard: Option<Guard>,
}

/// What a [`Queue`] gives, of the values from its reach ago until now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum QueueKind {
    /// The oldest. Before the trace that is its first value.
    Delay,
    /// The oldest. Before the trace that is the value in [`Queue::first_row`].
    PresetDelay,
    /// The greatest.
    Max,
    /// The least.
    Min,
    /// `spare` until `acc`, from the oldest on.
    Until,
}

/// For how long a monitor's results are lost after an overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    /// This many samples, at least 1.
    For(u32),
    /// To the end of the trace.
    ForEver,
}

impl QueueKind {
    const HEADER_ROWS: u32 = 2;

    fn rows_for_a_run(self) -> u32 {
        if self == Self::Until { 2 } else { 1 }
    }

    /// The rows of a queue that holds this many runs beside the present one.
    pub fn rows(self, runs: u64) -> u64 {
        let ring = (runs + 1) * u64::from(self.rows_for_a_run());
        (u64::from(Self::HEADER_ROWS) + ring).next_multiple_of(2)
    }
}

impl Queue {
    /// The row of a trace's first run.
    pub fn first_row(self) -> u32 {
        self.base + QueueKind::HEADER_ROWS
    }

    fn last_row(self) -> u32 {
        self.first_row() + self.runs * self.kind.rows_for_a_run()
    }

    fn most_clocks(self) -> u64 {
        let (runs, guard) = (u64::from(self.runs), if self.guard.is_some() { 4 } else { 0 });
        guard
            + match self.kind {
                QueueKind::Delay | QueueKind::PresetDelay => 10,
                QueueKind::Max | QueueKind::Min => 10 + 3 * runs,
                QueueKind::Until => 22 + 8 * (runs + 1),
            }
    }
}

impl Instruction {
    /// Its words.
    pub fn words(self) -> Vec<u32> {
        let word = |opcode: u32, flags: u32, operand: u32| {
            assert!(operand >> OPERAND_BITS == 0, "an operand fits its field");
            opcode << 28 | flags << OPERAND_BITS | operand
        };
        let flags = |bits: [bool; 4]| bits.iter().fold(0, |all, &bit| all << 1 | u32::from(bit));
        let control = |flags, operand| word(15, flags, operand);
        match self {
            Self::Apply(operation, Operand { source, inverted }, Nudge { up, down }) => {
                let (Source::Row(operand) | Source::Immediate(operand)) = source;
                let is_immediate = matches!(source, Source::Immediate(_));
                vec![word(operation as u32, flags([inverted, is_immediate, up, down]), operand)]
            }
            Self::Store(row) => vec![word(6, 0, row)],
            Self::Swap => vec![word(7, 0, 0)],
            Self::Shift(shift, bits) => vec![word(8, shift as u32, bits - 1)],
            Self::Multiply(row) => vec![word(9, 0, row)],
            Self::Root(row) => vec![word(10, 0, row)],
            Self::Emit { within, is_last } => vec![word(11, is_last.into(), within)],
            Self::Queue(queue @ Queue { kind, reach, guard, .. }) => {
                let opcode = match kind {
                    QueueKind::Delay | QueueKind::PresetDelay => 12,
                    QueueKind::Max | QueueKind::Min => 13,
                    QueueKind::Until => 14,
                };
                let (guard, span) = match guard {
                    None => (0, None),
                    Some(Guard::For(span)) if span == reach => (1, None),
                    Some(Guard::For(span)) => (2, Some(span)),
                    Some(Guard::ForEver) => (3, None),
                };
                let kind = [kind == QueueKind::Min, kind == QueueKind::PresetDelay, false, false];
                let first = word(opcode, flags(kind) | guard, queue.last_row());
                [first, reach].into_iter().chain(span).collect()
            }
            Self::Restart => vec![control(0, 0)],
            Self::Wait(inputs) => vec![control(1, inputs)],
            Self::Drain(samples) => vec![control(2, 0), samples],
            Self::Queues(base) => vec![control(3, base)],
            Self::Jump(address) => vec![control(4, address)],
            Self::JumpInTrace(address) => vec![control(5, address)],
        }
    }

    /// The most clocks that it takes, if nothing keeps it waiting.
    pub fn most_clocks(self, size: Size) -> u64 {
        let word_bits = u64::from(size.word_bits());
        match self {
            Self::Swap => 1,
            Self::Apply(_, _, nudge) => 1 + u64::from(nudge != Nudge::default()),
            Self::Shift(_, bits) => 2 + u64::from(bits),
            Self::Multiply(_) => 2 + word_bits,
            Self::Root(_) => 2 + word_bits / 2 * 3,
            Self::Queue(queue) => queue.most_clocks(),
            Self::Emit { .. } => 5,
            Self::Wait(_) => 3,
            Self::Store(_) | Self::Restart | Self::Drain(_) | Self::Queues(_) => 2,
            Self::Jump(_) | Self::JumpInTrace(_) => 2,
        }
    }
}

/// The whole program: a header, the instructions, and the CRC-32 of both.
pub fn assemble(size: Size, instructions: impl Iterator<Item = Instruction>) -> Vec<u32> {
    let body: Vec<u32> = instructions.flat_map(Instruction::words).collect();
    let length = HEADER_WORDS + body.len() as u32 + 1;
    let header = [FORMAT, size.word_bits(), size.program_words(), size.rows(), length];
    let mut words = [&header[..], &body].concat();
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    words.push(crc32fast::hash(&bytes));
    words
}

/// Whether a file starts as a program of any version does.
pub fn is_program(hex: &[u8]) -> bool {
    hex.starts_with(format!("{:06x}", FORMAT >> 8).as_bytes())
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.source, self.inverted) {
            (Source::Row(row), false) => write!(f, "[{row}]"),
            (Source::Row(row), true) => write!(f, "~[{row}]"),
            (Source::Immediate(value), false) => write!(f, "{value}"),
            (Source::Immediate(value), true) => write!(f, "{}", !i64::from(value)),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lower = |name: &dyn fmt::Debug| format!("{name:?}").to_lowercase();
        match *self {
            Self::Apply(operation, operand, Nudge { up, down }) => {
                let nudge = match (up, down) {
                    (false, false) => "",
                    (true, false) => ", nudge up",
                    (false, true) => ", nudge down",
                    (true, true) => ", nudge out",
                };
                write!(f, "{} {operand}{nudge}", lower(&operation))
            }
            Self::Store(row) => write!(f, "store [{row}]"),
            Self::Swap => write!(f, "swap"),
            Self::Shift(Shift::Scale, bits) => write!(f, "scale {bits}"),
            Self::Shift(shift, bits) => write!(f, "shift {} {bits}", lower(&shift)),
            Self::Multiply(row) => write!(f, "multiply [{row}]"),
            Self::Root(row) => write!(f, "root [{row}]"),
            Self::Queue(Queue { kind, reach, runs, .. }) => {
                let length = u64::from(reach) + 1;
                match kind {
                    QueueKind::Delay | QueueKind::PresetDelay => write!(f, "delay by {reach}"),
                    _ => write!(f, "{} over {length}", lower(&kind)),
                }?;
                write!(f, ", holds {runs}")
            }
            Self::Emit { within, .. } => write!(f, "emit if [{within}]"),
            Self::Restart => write!(f, "restart"),
            Self::Wait(_) => write!(f, "wait"),
            Self::Drain(samples) => write!(f, "drain {samples}"),
            Self::Queues(base) => write!(f, "queues from [{base}]"),
            Self::Jump(address) => write!(f, "jump {address}"),
            Self::JumpInTrace(address) => write!(f, "jump {address} in a trace"),
        }
    }
}
