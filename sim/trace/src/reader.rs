//! The streaming reader of traces.

use std::io::Read;
use std::path::Path;

use rhomon_compiler::Diagnostic;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;

use super::csv::Rows;
use super::grid::Grid;
use super::samples::Samples;
use super::source::{Progress, Source};
use super::wave::{self, Sampler};
use super::{Block, Result, Supply, TraceOptions};

/// Reads a CSV, VCD or FST trace block by block.
pub struct Reader {
    name: String,
    file: File,
    samples: Samples,
    has_time: bool,
    has_ended: bool,
}

enum File {
    Table(Box<Rows>),
    Waveform(Box<Sampler>),
}

impl Reader {
    /// Opens a file, or standard input for `-`, and reads its header. With the `formats` of the
    /// ports, blocks have codes as well as values.
    pub fn open(
        path: &Path,
        spec: &Spec,
        formats: Option<&[Format]>,
        options: &TraceOptions,
    ) -> Result<Self> {
        Self::from_source(Source::open(path)?, Some(path), spec, formats, options)
    }

    /// Reads from memory, or from anything else that never waits. Messages call it `name`.
    pub fn new(
        name: &str,
        bytes: impl Read + Send + 'static,
        spec: &Spec,
        formats: Option<&[Format]>,
        options: &TraceOptions,
    ) -> Result<Self> {
        Self::from_source(Source::new(name, bytes, false, None)?, None, spec, formats, options)
    }

    pub(crate) fn from_source(
        source: Source,
        path: Option<&Path>,
        spec: &Spec,
        formats: Option<&[Format]>,
        options: &TraceOptions,
    ) -> Result<Self> {
        options.check(spec)?;
        let name = source.name.clone();
        let grid = spec.period.as_ref().map(Grid::new).transpose()?;
        let mut samples = Samples::new(spec, formats);
        let (file, has_time) = if let Some(format) = wave::detect(source.unread()) {
            let sampler = Sampler::open(source, format, path, grid, options, &mut samples)?;
            (File::Waveform(Box::new(sampler)), true)
        } else if options.clock.is_some() {
            let cause = format!("{name} is not a waveform, so it has no clock to sample on");
            return Err(Diagnostic::error("trace-format", cause, "leave out --sample-on"));
        } else {
            let rows = Rows::open(source, spec, grid, options, &mut samples)?;
            let has_time = spec.period.is_some() || rows.has_time_column();
            (File::Table(Box::new(rows)), has_time)
        };
        Ok(Self { name, file, samples, has_time, has_ended: false })
    }

    /// The next samples, at least one, or `None` at the end. On a pipe these are the samples
    /// that have arrived. A trace without any sample is an error.
    pub fn next_block(&mut self) -> Result<Option<&Block>> {
        let samples = &mut self.samples;
        samples.restart(samples.next_index());
        if self.has_ended {
            return Ok(None);
        }
        let supply = match &mut self.file {
            File::Table(rows) => rows.fill(samples),
            File::Waveform(sampler) => sampler.fill(samples),
        };
        self.has_ended = !matches!(supply, Ok(Supply::Ready(()) | Supply::Waiting));
        if supply? == Supply::End {
            if samples.next_index() == 0 {
                let help = match self.file {
                    File::Table(_) => {
                        "put one row a sample below the header, with a value for every signal"
                    }
                    File::Waveform(_) => {
                        "check that the clock runs, and that every signal gets a value"
                    }
                };
                return Err(Diagnostic::error(
                    "trace-empty",
                    format!("{} has no samples", self.name),
                    help,
                ));
            }
            samples.suggest_declarations();
            samples.notes.place(|| &self.name);
        }
        Ok((!samples.is_empty()).then(|| samples.block()))
    }

    /// All the remaining samples.
    pub fn read_to_end(&mut self) -> Result<Block> {
        let mut all = Block::default();
        while let Some(block) = self.next_block()? {
            all.append(block);
        }
        Ok(all)
    }

    /// The warnings and notices since the last call. Some come only at the end of the trace.
    pub fn take_notices(&mut self) -> Vec<Diagnostic> {
        self.samples.notes.take()
    }

    /// How much has been read.
    pub fn progress(&self) -> Progress {
        match &self.file {
            File::Table(rows) => rows.progress(),
            File::Waveform(sampler) => sampler.progress(),
        }
    }

    /// Whether times are seconds, and not the samples' indices.
    pub fn has_time(&self) -> bool {
        self.has_time
    }
}
