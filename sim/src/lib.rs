//! Runs a compiled monitor in a simulator or on a board, and compares it with the software models.
//!
//! [`trace`], [`model`] and [`tool`] are crates of their own, for programs that need only one.

pub mod compare;
pub mod engine;
pub mod harness;
pub mod report;
pub mod run;
pub mod serial;
pub mod testbench;

#[doc(hidden)]
pub use rhomon_model::random;
pub use rhomon_tool::{Error, Result};
pub use {rhomon_model as model, rhomon_tool as tool, rhomon_trace as trace};
