//! Traces, software models, simulator harnesses and comparison for rhomon.

pub mod compare;
mod error;
pub mod harness;
pub mod model;
#[doc(hidden)]
pub mod random;
pub mod report;
pub mod run;
pub mod serial;
pub mod testbench;
pub mod tool;
pub mod trace;

pub use error::{Error, Result};
