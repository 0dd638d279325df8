//! Synthesis, bitstreams and proofs of rhomon monitors.

#[cfg(feature = "board")]
pub mod board;
pub mod prove;
pub mod synth;
mod yosys;
