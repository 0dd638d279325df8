//! Traces: from files as people save them to [`Block`]s of samples.
//!
//! Bytes are decompressed and decoded (`source`), then read as a table (`csv`) or as a waveform
//! (`wave`). Both put their samples on the period's `grid` and their values through a `port`.
//! Errors and notices are [`Diagnostic`](rhomon_compiler::Diagnostic)s that name the place in
//! their message.

mod block;
mod options;
mod predictions;
mod reader;
mod time;

pub use block::{Block, Ranges};
pub use options::{DecimalMark, TimeUnit, TraceOptions};
pub use predictions::Predictions;
pub use reader::{Progress, Reader};
pub use time::Time;
