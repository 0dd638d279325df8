//! How to read a trace, and the ways to open one.

use std::io::Read;
use std::path::Path;

use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;

use super::source::Source;
use super::{Columns, Reader, Resample, Result, TraceOptions};

/// How to read a trace: the [`TraceOptions`], and the settings that they lack.
///
/// Each way to open a trace takes the `formats` of the ports. With them, blocks have codes as
/// well as values.
#[derive(Clone, Debug, Default)]
pub struct TraceConfig {
    pub(crate) options: TraceOptions,
    pub(crate) resample: Resample,
}

impl From<TraceOptions> for TraceConfig {
    fn from(options: TraceOptions) -> Self {
        Self { options, ..Self::default() }
    }
}

impl TraceConfig {
    /// `--resample`: which row a sample takes, where there are a period and a time column.
    #[must_use]
    pub fn resample(mut self, resample: Resample) -> Self {
        self.resample = resample;
        self
    }

    /// The options that this holds.
    pub fn options(&self) -> &TraceOptions {
        &self.options
    }

    /// Opens a file, or standard input for `-`, and reads its header.
    pub fn open(&self, path: &Path, spec: &Spec, formats: Option<&[Format]>) -> Result<Reader> {
        Reader::from_source(Source::open(path)?, Some(path), spec, formats, self)
    }

    /// Reads a file's bytes from memory, or from anything else that never waits. Messages call
    /// it `name`.
    pub fn open_bytes(
        &self,
        name: &str,
        bytes: impl Read + Send + 'static,
        spec: &Spec,
        formats: Option<&[Format]>,
    ) -> Result<Reader> {
        Reader::from_source(Source::new(name, bytes, false, None)?, None, spec, formats, self)
    }

    /// Reads arrays by the rules of a CSV file with the same columns. They are not copied.
    pub fn open_columns(
        &self,
        columns: &Columns,
        spec: &Spec,
        formats: Option<&[Format]>,
    ) -> Result<Reader> {
        Reader::from_columns(columns, spec, formats, self)
    }
}
