//! Synthesis, bitstreams and proofs of rhomon monitors.
