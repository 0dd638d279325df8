//! Synthesis, bitstreams and proofs of rhomon monitors.

pub mod synth;
mod yosys;
