//! From columns to samples: a block at a time where rows are samples, and else row by row.

use std::ops::Range;

use rhomon_compiler::spec::Spec;

use super::times::Times;
use super::{Column, Columns, NAME};
use crate::grid::Grid;
use crate::message::{Notes, placed};
use crate::rows::{self, Cursor, Wanted, time_unit};
use crate::samples::{Fill, Opened, Samples};
use crate::source::Progress;
use crate::{Result, Supply, Time, TraceConfig, Value, Values};

/// Fewer rows than this are read faster one by one.
const FEWEST_TOGETHER: usize = 4;

/// The columns of the ports and of the time, and how many of their rows have been read.
struct Bound {
    signals: Vec<Column>,
    times: Option<Times>,
    rows: usize,
    read: usize,
}

/// Arrays that are resampled, or that have a model to check.
struct ByRow(Bound);

/// Arrays whose rows are the samples.
struct ByColumn {
    bound: Bound,
    /// The times of rows that have none.
    grid: Grid,
    last: Option<Time>,
    times: Vec<Time>,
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
    let signals = bound.iter().take(samples.ports.len()).map(|&at| all.columns[at].clone());
    let signals: Vec<_> = signals.collect();
    for column in &signals {
        if let Values::Nanoseconds(_) = column.values()? {
            return Err(column.refusal("it has dates or durations, as only the time may".into()));
        }
    }
    let period = grid.as_ref().map(|grid| grid.period);
    let time = binding.time.or(all.index.filter(|_| wanted.finds_time()));
    let has_time = time.is_some();
    rows::note_idle_rule(config.resample, has_time, period.is_some(), notes);
    if !has_time {
        time_unit::note_missing_time(&titles, options, period, notes);
    }
    let times = time.map(|at| Times::new(all.columns[at].clone(), config, period, notes));
    let bound = Bound { signals, times: times.transpose()?, rows, read: 0 };
    let fill = if has_time && grid.is_some() || !samples.plants.is_empty() {
        rows::sample(ByRow(bound), has_time, grid, config.resample)
    } else {
        let grid = grid.unwrap_or_else(Grid::of_indices);
        Box::new(ByColumn { bound, grid, last: None, times: Vec::new() })
    };
    Ok(Opened { fill, has_time, if_empty: "give each signal a column of values" })
}

impl Bound {
    /// Adds some rows to the ports' columns.
    fn extend_ports(&self, rows: Range<usize>, samples: &mut Samples) -> Result<()> {
        for (port, column) in self.signals.iter().enumerate() {
            let place = |offset: usize| column.place(rows.start + offset);
            match column.values()? {
                Values::Floats(all) => {
                    samples.extend_port_with_floats(port, &all[rows.clone()], place)?;
                }
                Values::Integers(all) | Values::Nanoseconds(all) => {
                    let values = &all[rows.clone()];
                    let bits = values.iter().fold(0, |bits, value| bits | value.unsigned_abs());
                    if bits >> f64::MANTISSA_DIGITS == 0 {
                        let floats: Vec<_> = values.iter().map(|&value| value as f64).collect();
                        samples.extend_port_with_floats(port, &floats, place)?;
                    } else {
                        samples.extend_port(port, values.iter().map(|&v| Value::from(v)), place)?;
                    }
                }
                Values::Mixed(all) => samples.extend_port(port, all[rows.clone()].iter(), place)?,
            }
        }
        Ok(())
    }

    fn progress(&self) -> Progress {
        let bytes = |rows: usize| (rows * size_of::<f64>()) as u64;
        Progress { bytes: bytes(self.read), total: Some(bytes(self.rows)) }
    }
}

impl Cursor for ByRow {
    const HAS_SHORT_CUT: bool = true;

    #[inline]
    fn advance(&mut self, _may_wait: bool, _notes: &mut Notes) -> Result<Supply<()>> {
        if self.0.read == self.0.rows {
            return Ok(Supply::End);
        }
        self.0.read += 1;
        Ok(Supply::Ready(()))
    }

    #[inline]
    fn read_signals(&mut self, samples: &mut Samples) -> Result<bool> {
        let (row, notes) = (self.0.read - 1, &mut samples.notes);
        for (port, column) in samples.ports.iter_mut().zip(&self.0.signals) {
            let taken = match column.values()? {
                Values::Floats(all) => port.take(&all[row].into(), notes),
                Values::Integers(all) | Values::Nanoseconds(all) => {
                    port.take(&all[row].into(), notes)
                }
                Values::Mixed(all) => port.take(&all[row], notes),
            };
            taken.map_err(|error| placed(error, column.place(row)))?;
            notes.place(|| column.place(row));
        }
        Ok(true)
    }

    #[inline]
    fn read_time(&mut self, _notes: &mut Notes) -> Result<Option<Time>> {
        let Some(times) = &self.0.times else { return Ok(None) };
        times.at(times.column.values()?, self.0.read - 1).map(Some)
    }

    fn read_regular(&mut self, grid: &mut Grid, samples: &mut Samples) -> Result<Option<Time>> {
        let Some(times) = &self.0.times else { return Ok(None) };
        let first = self.0.read - 1;
        let on_grid =
            times.count_on_grid(first..self.0.rows.min(first + samples.room() + 1), grid)?;
        if on_grid <= FEWEST_TOGETHER {
            return Ok(None);
        }
        let rows = first..first + on_grid - 1;
        self.0.extend_ports(rows.clone(), samples)?;
        samples.extend_times(rows.clone().map(|_| grid.take()));
        self.0.read = rows.end;
        self.read_time(&mut samples.notes)
    }

    fn is_unit_assumed(&self) -> bool {
        self.0.times.as_ref().is_none_or(|times| times.unit.is_none())
    }

    fn time_place(&self) -> String {
        let row = self.0.read - 1;
        match &self.0.times {
            Some(times) => times.column.place(row),
            None => format!("{NAME}, index {row}"),
        }
    }

    fn progress(&self) -> Progress {
        self.0.progress()
    }
}

impl Fill for ByColumn {
    fn fill(&mut self, samples: &mut Samples) -> Result<Supply<()>> {
        let bound = &mut self.bound;
        let rows = bound.read..bound.rows.min(bound.read + samples.room());
        if let Some(times) = &bound.times {
            times.read(rows.clone(), &mut self.last, &mut self.times)?;
            samples.extend_times(self.times.drain(..));
        } else {
            samples.extend_times(rows.clone().map(|_| self.grid.take()));
        }
        bound.extend_ports(rows.clone(), samples)?;
        bound.read = rows.end;
        Ok(if bound.read == bound.rows { Supply::End } else { Supply::Ready(()) })
    }

    fn grid(&self) -> Option<&Grid> {
        self.bound.times.is_none().then_some(&self.grid)
    }

    fn progress(&self) -> Progress {
        self.bound.progress()
    }
}
