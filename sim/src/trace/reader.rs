//! The streaming reader of traces.

use std::io::Read;
use std::path::Path;

use rhomon_compiler::Diagnostic;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;

use super::{Block, TraceOptions};

/// How much of a file has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// Bytes so far, before decompression.
    pub bytes: u64,
    /// The size of the file. A pipe has none.
    pub total: Option<u64>,
}

/// Reads a CSV, VCD or FST trace block by block.
pub struct Reader(Block);

impl Reader {
    /// Opens a file, or standard input for `-`, and reads its header. With the `formats` of the
    /// ports, blocks have codes as well as values.
    pub fn open(
        path: &Path,
        spec: &Spec,
        formats: Option<&[Format]>,
        options: &TraceOptions,
    ) -> Result<Self, Diagnostic> {
        Self::new(&path.to_string_lossy(), std::io::empty(), spec, formats, options)
    }

    /// Reads from memory, or from anything else that never waits. Messages call it `name`.
    pub fn new(
        _name: &str,
        _bytes: impl Read + Send + 'static,
        _spec: &Spec,
        _formats: Option<&[Format]>,
        _options: &TraceOptions,
    ) -> Result<Self, Diagnostic> {
        Err(Diagnostic::error("trace", "the trace reader is missing", "wait for it"))
    }

    /// The next samples, at least one, or `None` at the end. On a pipe these are the samples
    /// that have arrived. A trace without any sample is an error.
    pub fn next_block(&mut self) -> Result<Option<&Block>, Diagnostic> {
        Ok(None)
    }

    /// All the remaining samples.
    pub fn read_to_end(&mut self) -> Result<Block, Diagnostic> {
        Ok(self.0.clone())
    }

    /// The warnings and notices since the last call. Some come only at the end of the trace.
    pub fn take_notices(&mut self) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// How much has been read.
    pub fn progress(&self) -> Progress {
        Progress { bytes: 0, total: None }
    }

    /// Whether times are seconds, and not the samples' indices.
    pub fn has_time(&self) -> bool {
        false
    }
}
