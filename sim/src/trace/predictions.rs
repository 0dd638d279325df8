//! The streaming reader of predictions files.

use std::path::Path;

use rhomon_compiler::Diagnostic;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;

use super::{Block, TraceOptions};

/// Reads a CSV with the columns `sample`, `ahead` and the signals, one step at a time.
pub struct Predictions(Block);

impl Predictions {
    /// Opens a file, or standard input for `-`, and reads its header.
    pub fn open(
        _path: &Path,
        _spec: &Spec,
        _formats: Option<&[Format]>,
        _options: &TraceOptions,
    ) -> Result<Self, Diagnostic> {
        Err(Diagnostic::error("trace", "the predictions reader is missing", "wait for it"))
    }

    /// What step `sample` predicts, nearest first: from none up to the largest horizon.
    /// Call it for each sample in turn. The block's times are the `ahead` counts.
    pub fn step(&mut self, _sample: u64) -> Result<&Block, Diagnostic> {
        Ok(&self.0)
    }

    /// Checks, after the last step, that no row is left for a sample past the trace's end.
    pub fn finish(&mut self) -> Result<(), Diagnostic> {
        Ok(())
    }

    /// The warnings and notices since the last call.
    pub fn take_notices(&mut self) -> Vec<Diagnostic> {
        Vec::new()
    }
}
