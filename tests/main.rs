//! End-to-end tests. They are modules of one program, which links once.

mod arithmetic;
mod axi;
#[cfg(feature = "board")]
mod board;
mod changes;
mod commands;
mod compare;
mod dialects;
mod early;
mod engine;
mod examples;
mod fmu;
mod hardware;
mod harness;
mod integration;
mod lanes;
mod library;
mod lifetime;
mod parts;
mod proofs;
mod readme;
mod report;
mod shared;
mod standalone;
mod support;
mod synth;
mod thinning;
mod vacuity;
mod verdicts;
mod vhdl;
mod whole;
