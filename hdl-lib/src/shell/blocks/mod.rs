//! The byte-wide logic, in rust-hdl.
//!
//! ```text
//! rx → Receiver → Fifo → Deframer → Decoder → Sequencer ⇄ the core
//! tx ← Transmitter ← Framer ← Replier ←─────────┘
//! ```
//!
//! Every register powers up at zero. Each output is assigned once in an `update`, since a default
//! and an override would be a glitch that two blocks could pass to and fro in an event simulator.

mod alarm;
#[cfg(test)]
mod bench;
mod crc;
mod decoder;
mod engine;
mod fifo;
mod framing;
mod register;
mod replier;
mod reset;
mod sequencer;
mod shell;
mod timer;
mod uart;

use rust_hdl::prelude::*;

pub(super) use alarm::Alarm;
pub(super) use engine::EngineShell;
pub(super) use register::REGISTER_VERILOG;
pub(super) use shell::{Lengths, Shell};

type Byte = Bits<8>;

/// How many clocks a bit on the line lasts, and a reset.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    pub(super) bit: u16,
    pub(super) reset: u64,
}

fn constant<const N: usize>(value: impl Into<u64>) -> Constant<Bits<N>> {
    Constant::new(bits(value.into()))
}

/// Ones in every bit that a count up to `most` needs. A counter under this mask is as narrow as
/// it can be once synthesised, though rust-hdl fixes its width.
fn mask<const N: usize>(most: u16) -> Constant<Bits<N>> {
    constant((u32::from(most) + 1).next_power_of_two() - 1)
}
