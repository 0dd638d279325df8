//! Waveforms from a simulation, sampled on a clock or at the period.

mod fst;
mod fst_sizes;
mod probe;
mod sampler;
mod select;
mod variable;
mod vcd;

pub(super) use sampler::Sampler;

use super::source::Progress;
use super::{Result, Supply};

/// The formats of waveform files.
#[derive(Clone, Copy, Debug)]
pub(super) enum Format {
    Vcd,
    Fst,
}

/// Tells a waveform by its first bytes.
pub(super) fn detect(start: &[u8]) -> Option<Format> {
    const COMMANDS: [&str; 6] = ["$date", "$version", "$timescale", "$comment", "$scope", "$var"];
    let text = start.trim_ascii_start();
    match start {
        // The header block with its length, or the block that compresses a whole file.
        [0, 0, 0, 0, 0, 0, 0, 1, 0x49, ..] | [0xfe, 0, 0, 0, ..] => Some(Format::Fst),
        _ => COMMANDS.iter().any(|word| text.starts_with(word.as_bytes())).then_some(Format::Vcd),
    }
}

/// A variable's value.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    /// Not given yet, or with an x or a z in it.
    Unknown,
    Bits(u128),
    Real(f64),
}

impl Value {
    /// A vector from its bits, the highest first. VHDL's weak `l` and `h` are 0 and 1.
    fn from_bits(bits: impl Iterator<Item = u8>) -> Self {
        let mut value = 0;
        for bit in bits {
            match bit.to_ascii_lowercase() {
                b'0' | b'l' => value <<= 1,
                b'1' | b'h' => value = value << 1 | 1,
                _ => return Self::Unknown,
            }
        }
        Self::Bits(value)
    }
}

/// What happens in a waveform.
#[derive(Clone, Copy, Debug)]
enum Event {
    /// Time moves on to this many ticks.
    Time(u64),
    /// The wire with this index in [`variable::wires`] changes.
    Change(usize, Value),
}

/// The body of a waveform file.
trait Events: Send {
    fn next(&mut self, may_wait: bool) -> Result<Supply<Event>>;
    fn progress(&self) -> Progress;
}

/// A waveform whose header has been read.
struct Waveform {
    events: Box<dyn Events>,
    /// A variable for each name asked for.
    variables: Vec<variable::Variable>,
    /// A tick is `factor × 10^exponent` seconds.
    timescale: Option<(u32, i32)>,
}
