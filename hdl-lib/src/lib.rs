//! The netlist, Verilog printer and hardware cells of rhomon. This crate knows no temporal logic.

pub mod axi;
pub mod cells;
pub mod engine;
pub mod netlist;
pub mod ports;
#[doc(hidden)]
pub mod proofs;
pub mod shell;
