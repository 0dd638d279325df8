//! Traces, software models, simulator harnesses and comparison for rhomon.

mod error;
pub mod tool;

pub use error::{Error, Result};

pub mod trace;
