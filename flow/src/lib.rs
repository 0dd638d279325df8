//! Synthesis, bitstreams, proofs and FMUs of rhomon monitors.

#[cfg(feature = "board")]
pub mod board;
pub mod fmu;
pub mod prove;
pub mod synth;
mod yosys;
