//! A trace in arrays.

use std::collections::HashSet;
use std::io::Write;
use std::sync::Arc;

use rhomon_compiler::Diagnostic;
use rhomon_compiler::spec::Spec;

use crate::grid::Grid;
use crate::message::{Notes, placed, quote};
use crate::number::{Decimal, Number};
use crate::rows::time_unit::{self, JUDGED_ROWS};
use crate::rows::{self, Cursor, Wanted};
use crate::samples::{Fill, Opened, Samples};
use crate::source::Progress;
use crate::{Result, Supply, Time, TimeUnit, TraceConfig};

/// What messages call a trace in arrays.
pub(crate) const NAME: &str = "the trace";

/// A trace in memory: named columns of numbers, all of one length.
///
/// [`TraceConfig::open_columns`] reads it as it would a CSV file with these names in its header.
/// So a column `time` is the time, and a `bool` is 0 or 1. Clones share the numbers.
///
/// ```
/// use rhomon_compiler::spec::{ParseOptions, Spec};
/// use rhomon_trace::{Columns, TraceConfig};
///
/// let (spec, _) = Spec::parse("period 1s\nx < 5", &ParseOptions::default()).unwrap();
/// let columns = Columns::new().with("time", [0.0, 2.0]).with("x", [1.0, 9.0]);
/// let mut reader = TraceConfig::default().open_columns(&columns, &spec, None).unwrap();
/// assert_eq!(reader.read_to_end().unwrap().values, [[1.0, 1.0, 9.0]]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Columns {
    columns: Vec<Column>,
}

#[derive(Clone, Debug)]
struct Column {
    name: String,
    values: Arc<Vec<f64>>,
}

impl Columns {
    /// No columns yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column. A `Vec` is not copied.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, values: impl Into<Vec<f64>>) -> Self {
        self.columns.push(Column { name: name.into(), values: Arc::new(values.into()) });
        self
    }

    /// The length that all columns have.
    fn rows(&self) -> Result<usize> {
        let help = "give each signal one column, with a value for every row";
        let error = |code, cause: String| Err(Diagnostic::error(code, cause, help));
        let Some(first) = self.columns.first() else {
            return error("trace-empty", "there are no columns".into());
        };
        let (rows, mut names) = (first.values.len(), HashSet::new());
        for Column { name, values } in &self.columns {
            if !names.insert(name) {
                return error("ambiguous-column", format!("two columns are named {}", quote(name)));
            } else if values.len() != rows {
                let (name, length, first) = (quote(name), values.len(), quote(&first.name));
                let cause = format!("column {name} has length {length}, but {first} has {rows}");
                return error("trace-row", cause);
            }
        }
        match rows {
            0 => error("trace-empty", format!("column {} has no values", quote(&first.name))),
            _ => Ok(rows),
        }
    }
}

impl<N: Into<String>, V: Into<Vec<f64>>> FromIterator<(N, V)> for Columns {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(columns: I) -> Self {
        columns.into_iter().fold(Self::new(), |all, (name, values)| all.with(name, values))
    }
}

impl Column {
    /// The finite number in a row. The caller names the place in any error.
    #[inline]
    fn number(&self, row: usize) -> Result<f64> {
        let value = self.values[row];
        if value.is_finite() { Ok(value) } else { Err(not_finite(value)) }
    }

    #[cold]
    fn place(&self, row: usize) -> String {
        format!("{NAME}, column {}, index {row}", quote(&self.name))
    }
}

#[cold]
fn not_finite(value: f64) -> Diagnostic {
    let cause = format!("`{value}` is not a finite number");
    Diagnostic::error("trace-value", cause, "put a number in its place, or leave out the row")
}

/// The shortest decimal that reads back as this number, so that a time of 0.1 is exactly that.
fn shortest_decimal(value: f64) -> Option<Decimal> {
    let mut text = std::io::Cursor::new([0; 32]);
    write!(text, "{value:e}").ok()?;
    Decimal::parse(&text.get_ref()[..text.position() as usize])
}

/// The columns of the ports, and how many of their rows have been read.
struct Signals {
    columns: Vec<Column>,
    rows: usize,
    read: usize,
}

impl Signals {
    fn progress(&self) -> Progress {
        let bytes = |rows: usize| (rows * size_of::<f64>()) as u64;
        Progress { bytes: bytes(self.read), total: Some(bytes(self.rows)) }
    }
}

/// Arrays with a time column or a model to check, which are read row by row.
struct ByRow {
    signals: Signals,
    time: Option<Column>,
    unit: Option<TimeUnit>,
}

/// Arrays whose rows are the samples, which are read a column at a time, for speed.
struct ByColumn {
    signals: Signals,
    grid: Grid,
}

/// Binds the columns to the ports. The caller names the place in any error or note.
pub(crate) fn open(
    all: &Columns,
    spec: &Spec,
    grid: Option<Grid>,
    config: &TraceConfig,
    samples: &mut Samples,
) -> Result<Opened> {
    let (rows, options, notes) = (all.rows()?, &config.options, &mut samples.notes);
    let titles: Vec<_> = all.columns.iter().map(|column| column.name.trim().to_owned()).collect();
    let wanted = Wanted::for_trace(spec, &samples.ports, options);
    let binding = wanted.bind(&titles);
    let bound = wanted.columns(&binding, &titles, notes)?;
    let columns = bound.iter().map(|&column| all.columns[column].clone()).collect();
    let signals = Signals { columns, rows, read: 0 };
    let period = grid.as_ref().map(|grid| grid.period);
    let has_time = binding.time.is_some();
    rows::note_idle_rule(config.resample, has_time, period.is_some(), notes);
    let fill = if let Some(column) = binding.time {
        let time = all.columns[column].clone();
        let first = time.values.iter().take(JUDGED_ROWS);
        let first: Vec<_> = first.filter_map(|&value| shortest_decimal(value)).collect();
        let unit = time_unit::find(&titles[column], &[], &first, config, period, notes)?;
        rows::sample(ByRow { signals, time: Some(time), unit }, true, grid, config.resample)
    } else {
        time_unit::note_missing_time(&titles, options, period, notes);
        if samples.plants.is_empty() {
            Box::new(ByColumn { signals, grid: grid.unwrap_or_else(Grid::of_indices) })
        } else {
            rows::sample(ByRow { signals, time: None, unit: None }, false, grid, config.resample)
        }
    };
    Ok(Opened { fill, has_time, if_empty: "give each signal a column of values" })
}

impl Cursor for ByRow {
    #[inline]
    fn advance(&mut self, _may_wait: bool, _notes: &mut Notes) -> Result<Supply<()>> {
        if self.signals.read == self.signals.rows {
            return Ok(Supply::End);
        }
        self.signals.read += 1;
        Ok(Supply::Ready(()))
    }

    #[inline]
    fn read_signals(&mut self, samples: &mut Samples) -> Result<bool> {
        let row = self.signals.read - 1;
        for (port, column) in samples.ports.iter_mut().zip(&self.signals.columns) {
            let value = column.number(row).map_err(|error| placed(error, column.place(row)))?;
            port.set(Number::exactly(value), &mut samples.notes);
            samples.notes.place(|| column.place(row));
        }
        Ok(true)
    }

    fn read_time(&mut self, _notes: &mut Notes) -> Result<Option<Time>> {
        let Some(column) = &self.time else { return Ok(None) };
        let value = column.number(self.signals.read - 1)?;
        let unit = self.unit.unwrap_or(TimeUnit::Seconds);
        let time = shortest_decimal(value).and_then(|decimal| Time::from_decimal(decimal, unit));
        time.map(Some).ok_or_else(|| {
            let help = "if this column is not the time, give --map time=";
            Diagnostic::error("trace-time", format!("`{value:e}` is too large for a time"), help)
        })
    }

    fn is_unit_assumed(&self) -> bool {
        self.unit.is_none()
    }

    fn time_place(&self) -> String {
        let row = self.signals.read - 1;
        self.time.as_ref().map_or_else(|| format!("{NAME}, index {row}"), |time| time.place(row))
    }

    fn progress(&self) -> Progress {
        self.signals.progress()
    }
}

impl Fill for ByColumn {
    fn fill(&mut self, samples: &mut Samples) -> Result<Supply<()>> {
        let Signals { columns, rows, read } = &mut self.signals;
        let block = *read..(*read + samples.room()).min(*rows);
        for (port, column) in columns.iter().take(samples.ports.len()).enumerate() {
            let values = &column.values[block.clone()];
            let place = |offset: usize| column.place(block.start + offset);
            if let Some(offset) = values.iter().position(|value| !value.is_finite()) {
                return Err(placed(not_finite(values[offset]), place(offset)));
            }
            samples.extend_port(port, values, place);
        }
        samples.extend_times(block.clone().map(|_| self.grid.take()));
        *read = block.end;
        Ok(if read == rows { Supply::End } else { Supply::Ready(()) })
    }

    fn grid(&self) -> Option<&Grid> {
        Some(&self.grid)
    }

    fn progress(&self) -> Progress {
        self.signals.progress()
    }
}
