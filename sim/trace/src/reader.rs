//! The streaming reader of traces.

use std::io::Read;
use std::path::Path;

use rhomon_compiler::Diagnostic;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;

use super::grid::Grid;
use super::message::placed;
use super::samples::{Opened, Samples};
use super::source::{Progress, Source};
use super::wave::{self, Sampler};
use super::{Block, Columns, Result, Runs, Supply, TraceConfig, TraceOptions, columns, csv};

/// Reads a CSV, VCD or FST file, or [`Columns`], block by block. [`TraceConfig`] opens each.
pub struct Reader {
    name: String,
    trace: Opened,
    samples: Samples,
    runs: Runs,
    has_period: bool,
    has_ended: bool,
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
        TraceConfig::from(options.clone()).open(path, spec, formats)
    }

    /// Reads from memory, or from anything else that never waits. Messages call it `name`.
    pub fn new(
        name: &str,
        bytes: impl Read + Send + 'static,
        spec: &Spec,
        formats: Option<&[Format]>,
        options: &TraceOptions,
    ) -> Result<Self> {
        TraceConfig::from(options.clone()).open_bytes(name, bytes, spec, formats)
    }

    pub(crate) fn from_source(
        source: Source,
        path: Option<&Path>,
        spec: &Spec,
        formats: Option<&[Format]>,
        config: &TraceConfig,
    ) -> Result<Self> {
        let name = source.name.clone();
        Self::start(&name, spec, formats, config, |grid, samples| {
            if let Some(format) = wave::detect(source.unread()) {
                return Sampler::open(source, format, path, grid, config, samples);
            }
            refuse_clock(&name, config)?;
            csv::open(source, spec, grid, config, samples)
        })
    }

    pub(crate) fn from_columns(
        all: &Columns,
        spec: &Spec,
        formats: Option<&[Format]>,
        config: &TraceConfig,
    ) -> Result<Self> {
        Self::start(columns::NAME, spec, formats, config, |grid, samples| {
            refuse_clock(columns::NAME, config)?;
            columns::open(all, spec, grid, config, samples)
                .map_err(|error| placed(error, columns::NAME))
        })
    }

    fn start(
        name: &str,
        spec: &Spec,
        formats: Option<&[Format]>,
        config: &TraceConfig,
        open: impl FnOnce(Option<Grid>, &mut Samples) -> Result<Opened>,
    ) -> Result<Self> {
        config.options.check(spec)?;
        let grid = spec.period.as_ref().map(Grid::new).transpose()?;
        let has_period = grid.is_some();
        let mut samples = Samples::new(spec, formats);
        samples.tolerate(&config.tolerances.of_inputs(spec)?, grid.as_ref());
        let trace = open(grid, &mut samples)?;
        samples.notes.place(|| name);
        Ok(Self {
            name: name.to_owned(),
            trace,
            samples,
            runs: Runs::default(),
            has_period,
            has_ended: false,
        })
    }

    /// The next samples, at least one, or `None` at the end. On a pipe these are the samples
    /// that have arrived. A trace without any sample is an error.
    pub fn next_block(&mut self) -> Result<Option<&Block>> {
        Ok(self.fill(false)?.then(|| self.samples.block()))
    }

    /// As [`Self::next_block`], with equal samples joined. Time and memory then go with the rows
    /// of the file, and a gap between them has no limit. A run may go on in the next call's first.
    ///
    /// ```
    /// use rhomon_compiler::spec::{ParseOptions, Spec};
    /// use rhomon_trace::{Columns, TraceConfig};
    ///
    /// let (spec, _) = Spec::parse("period 1ns\nx < 5", &ParseOptions::default()).unwrap();
    /// let columns = Columns::new().with("time [s]", [0.0, 60.0]).with("x", [1.0, 9.0]);
    /// let mut reader = TraceConfig::default().open_columns(&columns, &spec, None).unwrap();
    /// assert_eq!(reader.next_runs().unwrap().unwrap().lengths(), [60_000_000_000, 1]);
    /// ```
    pub fn next_runs(&mut self) -> Result<Option<&Runs>> {
        if !self.fill(true)? {
            return Ok(None);
        }
        let grid = self.trace.fill.grid();
        grid.map_or(Ok(()), Grid::check_time).map_err(|error| placed(error, &self.name))?;
        self.runs = self.samples.runs(grid);
        Ok(Some(&self.runs))
    }

    /// Reads the next samples, and says whether there are any.
    fn fill(&mut self, takes_runs: bool) -> Result<bool> {
        let samples = &mut self.samples;
        samples.restart(samples.next_index());
        samples.takes_runs = takes_runs;
        if self.has_ended {
            return Ok(false);
        }
        let supply = self.trace.fill.fill(samples);
        self.has_ended = !matches!(supply, Ok(Supply::Ready(()) | Supply::Waiting));
        let supply = supply?;
        samples.thin();
        if supply == Supply::End {
            if samples.next_index() == 0 {
                let cause = format!("{} has no samples", self.name);
                return Err(Diagnostic::error("trace-empty", cause, self.trace.if_empty));
            }
            samples.finish();
            samples.notes.place(|| &self.name);
        }
        Ok(!samples.is_empty())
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
        self.trace.fill.progress()
    }

    /// Whether times are seconds, and not the samples' indices.
    pub fn has_time(&self) -> bool {
        self.has_period || self.trace.has_time
    }
}

fn refuse_clock(name: &str, config: &TraceConfig) -> Result<()> {
    if config.options.clock.is_none() {
        return Ok(());
    }
    let cause = format!("{name} is not a waveform, so it has no clock to sample on");
    Err(Diagnostic::error("trace-format", cause, "leave out --sample-on"))
}
