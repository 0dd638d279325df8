//! The shell that puts a core on a board, behind a serial port.
//!
//! Whatever works on single bytes is written in rust-hdl, and needs the `board` feature. What
//! depends on the core's widths is a [netlist](crate::netlist). The [`protocol`] is always there,
//! as a host needs nothing else.

pub mod protocol;

#[cfg(feature = "board")]
mod blocks;
#[cfg(feature = "board")]
mod engine_top;
#[cfg(feature = "board")]
mod pins;
#[cfg(feature = "board")]
mod print;
#[cfg(feature = "board")]
mod top;
#[cfg(feature = "board")]
mod wiring;

#[cfg(feature = "board")]
pub use {
    pins::{Pin, Pinout, Pull},
    top::{Core, ResultPorts, Top},
};
