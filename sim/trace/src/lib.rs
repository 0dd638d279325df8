//! Traces: from arrays, and files as people save them, to [`Block`]s or [`Runs`] of samples.
//!
//! Bytes are decompressed and decoded (`source`), then read as a table (`csv`) or as a waveform
//! (`wave`). A table and arrays (`columns`) share the rules for `rows`. All put their times on
//! the period's `grid` and their values through a `port`. A `tolerance` adds a `deadband`, or
//! a check against a model of the `plant`.
//! Errors and notices are [`Diagnostic`]s that name the place in their message.

mod array;
mod block;
mod columns;
mod config;
mod csv;
mod deadband;
mod grid;
mod labels;
mod limits;
mod message;
mod names;
mod number;
mod options;
mod plant;
mod port;
mod predictions;
mod quantizer;
mod ranges;
mod reader;
mod rows;
mod runs;
mod samples;
mod source;
mod steps;
#[cfg(test)]
mod tests;
mod time;
mod tolerance;
mod unit;
mod wave;

pub use array::{Array, Value, Values};
pub use block::Block;
pub use columns::Columns;
pub use config::TraceConfig;
pub use options::{DecimalMark, TraceOptions};
pub use predictions::Predictions;
#[doc(hidden)]
pub use quantizer::Quantizer;
#[doc(hidden)]
pub use ranges::Ranges;
pub use reader::Reader;
use rhomon_compiler::Diagnostic;
pub use rows::Resample;
pub use runs::{Runs, SampleTimes};
pub use source::Progress;
pub use steps::Steps;
pub use time::Time;
pub use unit::TimeUnit;

type Result<T> = std::result::Result<T, Diagnostic>;

/// What came of asking a file for more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Supply<T> {
    Ready(T),
    /// A pipe has nothing more yet, and the caller would rather not wait.
    Waiting,
    End,
}
