//! The streaming reader of predictions files.

use std::io::Read;
use std::path::Path;

use rhomon_compiler::Diagnostic;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;

use super::csv::Table;
use super::message::{placed, quote};
use super::rows::Wanted;
use super::samples::Samples;
use super::source::Source;
use super::{Block, Result, Supply, Time, TraceOptions};

/// Counts beyond this are not exact in an `f64`, and no trace is that long.
const LARGEST_COUNT: f64 = (1_u64 << 53) as f64;
const ORDER: &str = "sort the rows by `sample`, and number each step's rows 1, 2, 3 in `ahead`";

/// Reads a CSV with the columns `sample`, `ahead` and the signals, one step at a time.
pub struct Predictions {
    table: Table,
    samples: Samples,
    horizon: u64,
    /// The `sample` and `ahead` of the last row read.
    last: Option<(u64, u64)>,
    /// Whether that row is for a step that has not come yet.
    is_early: bool,
    steps: u64,
}

impl Predictions {
    /// Opens a file, or standard input for `-`, and reads its header.
    pub fn open(
        path: &Path,
        spec: &Spec,
        formats: Option<&[Format]>,
        options: &TraceOptions,
    ) -> Result<Self> {
        Self::from_source(Source::open(path)?, spec, formats, options)
    }

    /// Reads from memory, or from anything else that never waits. Messages call it `name`.
    #[doc(hidden)]
    pub fn new(
        name: &str,
        bytes: impl Read + Send + 'static,
        spec: &Spec,
        formats: Option<&[Format]>,
        options: &TraceOptions,
    ) -> Result<Self> {
        Self::from_source(Source::new(name, bytes, false, None)?, spec, formats, options)
    }

    fn from_source(
        source: Source,
        spec: &Spec,
        formats: Option<&[Format]>,
        options: &TraceOptions,
    ) -> Result<Self> {
        options.check(spec)?;
        let mut samples = Samples::new(spec, formats);
        let wanted = Wanted::for_predictions(spec, &samples.ports, options);
        let table = Table::open(source, &wanted, options.decimal, &mut samples.notes)?;
        let horizon = spec.horizon();
        Ok(Self { table, samples, horizon, last: None, is_early: false, steps: 0 })
    }

    /// What step `sample` predicts, nearest first: from none up to the largest horizon.
    /// Call it for each sample in turn. The block's times are the `ahead` counts.
    pub fn step(&mut self, sample: u64) -> Result<&Block> {
        self.steps = sample + 1;
        self.samples.restart(sample + 1);
        while let Some((row_sample, ahead)) = self.peek()?
            && row_sample <= sample
        {
            self.is_early = false;
            if let Some(port) = self.table.read_signals(&mut self.samples)? {
                let name = &self.samples.ports[port].input.name;
                let cause = format!("the prediction of `{name}` is missing");
                let error =
                    Diagnostic::error("predictions", cause, "give every signal in every row");
                return Err(placed(error, self.table.cell_place(self.table.header.columns[port])));
            }
            if row_sample == sample && ahead <= self.horizon {
                self.samples.push(Time::from_seconds(ahead as i64));
            }
        }
        Ok(self.samples.block())
    }

    /// Checks, after the last step, that no row is left for a sample past the trace's end.
    pub fn finish(&mut self) -> Result<()> {
        let Some((sample, _)) = self.peek()? else { return Ok(()) };
        let steps = self.steps;
        // A row out of order looks like this too, and is the likelier cause if one follows.
        let place = self.table.row_place();
        self.is_early = false;
        self.peek()?;
        let cause =
            format!("sample {sample} is past the end of the trace, which has {steps} samples");
        let help = "`sample` counts from 0, after any resampling";
        Err(placed(Diagnostic::error("predictions", cause, help), place))
    }

    /// The warnings and notices since the last call.
    pub fn take_notices(&mut self) -> Vec<Diagnostic> {
        self.samples.notes.take()
    }

    /// The `sample` and `ahead` of the first row that no step has taken.
    fn peek(&mut self) -> Result<Option<(u64, u64)>> {
        if !self.is_early {
            if self.table.advance(true, &mut self.samples.notes)? == Supply::End {
                return Ok(None);
            }
            let signals = self.samples.ports.len();
            let row = (self.count(signals, 0)?, self.count(signals + 1, 1)?);
            if let Some(cause) = disorder(self.last, row) {
                return Err(placed(
                    Diagnostic::error("predictions", cause, ORDER),
                    self.table.row_place(),
                ));
            }
            (self.last, self.is_early) = (Some(row), true);
        }
        Ok(self.last)
    }

    /// The whole number in one of the wanted columns.
    fn count(&mut self, wanted: usize, least: u8) -> Result<u64> {
        let column = self.table.header.columns[wanted];
        match self.table.number(column, &mut self.samples.notes).map(|number| number.value) {
            Ok(count) if (least.into()..LARGEST_COUNT).contains(&count) && count.fract() == 0.0 => {
                Ok(count as u64)
            }
            _ => {
                let cause = format!(
                    "{} is not a whole number from {least} up",
                    quote(self.table.cell(column))
                );
                let help = "the row `7,2,…` is what step 7 predicts for sample 9";
                Err(placed(
                    Diagnostic::error("predictions", cause, help),
                    self.table.cell_place(column),
                ))
            }
        }
    }
}

/// Why a row cannot follow the last one, if it cannot.
fn disorder(last: Option<(u64, u64)>, (sample, ahead): (u64, u64)) -> Option<String> {
    let expected = match last {
        Some((last, _)) if sample < last => {
            return Some(format!(
                "the rows are out of order: sample {sample} comes after sample {last}"
            ));
        }
        Some((last, last_ahead)) if sample == last => last_ahead + 1,
        _ => 1,
    };
    match ahead.cmp(&expected) {
        std::cmp::Ordering::Equal => None,
        std::cmp::Ordering::Less => {
            Some(format!("sample {sample} has a duplicate row for ahead {ahead}"))
        }
        std::cmp::Ordering::Greater => Some(format!(
            "sample {sample} has a hole in `ahead`: {ahead} stands where {expected} is due"
        )),
    }
}
