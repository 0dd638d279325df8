//! How to read a trace, and the ways to open one.

use std::io::Read;
use std::path::Path;

use rhomon_compiler::Rational;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;

use super::source::Source;
use super::tolerance::{Tolerance, Tolerances};
use super::{Columns, Reader, Resample, Result, Steps, TraceOptions};

/// How to read a trace: the [`TraceOptions`], and the settings that they lack.
///
/// Each way to open a trace takes the `formats` of the ports. With them, blocks have codes as
/// well as values.
#[derive(Clone, Debug, Default)]
pub struct TraceConfig {
    pub(crate) options: TraceOptions,
    pub(crate) resample: Resample,
    pub(crate) is_sparse: bool,
    pub(crate) tolerances: Tolerances,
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

    /// `--changes`: whether rows may be very many periods apart. Where the unit of time is not
    /// stated, such rows then get a warning, and not an error.
    #[must_use]
    pub fn sparse(mut self, is_sparse: bool) -> Self {
        self.is_sparse = is_sparse;
        self
    }

    /// `--deadband`: ignores a signal's sample if it is within `width` of the last one taken.
    ///
    /// Where blocks have codes, only the codes are thinned. The values stay as the trace gives
    /// them, so that they can check the error bound.
    #[must_use]
    pub fn deadband(mut self, signal: impl Into<String>, width: Rational) -> Self {
        self.tolerances.deadbands.push((signal.into(), width));
        self
    }

    /// `--rate`: the most that a signal moves in a second. It needs [`Self::max_gap`] and a period.
    /// It changes no sample, and a trace that breaks it gets a warning.
    #[must_use]
    pub fn rate(mut self, signal: impl Into<String>, per_second: Rational) -> Self {
        self.tolerances.rates.push((signal.into(), per_second));
        self
    }

    /// `--max-gap`: the most seconds between two values of a signal that has a [`Self::rate`].
    #[must_use]
    pub fn max_gap(mut self, seconds: Rational) -> Self {
        self.tolerances.max_gap = Some(seconds);
        self
    }

    /// How far deadbands and gaps can leave each of [`Spec::inputs`] from its true value.
    /// [`Plan::error_bounds`](rhomon_compiler::fixed::Plan::error_bounds) takes these.
    pub fn input_errors(&self, spec: &Spec) -> Result<Vec<Rational>> {
        Ok(self.tolerances.of_inputs(spec)?.into_iter().map(Tolerance::error).collect())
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

    /// Takes samples one by one from the caller. Of the settings, only the deadbands apply.
    pub fn open_steps(&self, spec: &Spec, formats: Option<&[Format]>) -> Result<Steps> {
        Steps::new(spec, formats, self)
    }
}
