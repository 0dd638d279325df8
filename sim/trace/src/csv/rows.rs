//! From the rows of a table to samples.

use rhomon_compiler::Diagnostic;
use rhomon_compiler::spec::Spec;

use super::columns::Wanted;
use super::table::Table;
use super::time_column::TimeColumn;
use super::time_unit::{self, GIVE_UNIT, SUSPECT_PERIODS};
use crate::grid::{Grid, backwards};
use crate::message::{Notes, placed, quote};
use crate::samples::Samples;
use crate::source::{Progress, Source};
use crate::{Result, Supply, Time, TraceOptions};

/// A trace in a table.
pub(crate) struct Rows {
    table: Table,
    time: Option<TimeColumn>,
    grid: Grid,
    /// Whether there are both a period and a time column. Otherwise each row is a sample.
    resamples: bool,
    skips_unset: bool,
    /// The time of the last row that was taken.
    last: Option<Time>,
    /// The time of the current row, while samples before it are still due.
    pending: Option<Time>,
    has_skipped: bool,
}

impl Rows {
    pub(crate) fn open(
        source: Source,
        spec: &Spec,
        grid: Option<Grid>,
        options: &TraceOptions,
        samples: &mut Samples,
    ) -> Result<Self> {
        let wanted = Wanted::for_trace(spec, &samples.ports, options);
        let notes = &mut samples.notes;
        let table = Table::open(source, &wanted, options.decimal, notes)?;
        let period = grid.as_ref().map(|grid| grid.period);
        let mut time = None;
        if let Some(column) = table.header.time {
            let place = table.cell_place(column);
            let unit = time_unit::find(&table, column, options.time_unit, period, notes);
            time =
                Some(TimeColumn::new(&table, column, unit.map_err(|error| placed(error, &place))?));
            notes.place(|| place);
        } else if options.mapped("time").is_none()
            && (period.is_some() || options.time_unit.is_some())
        {
            note_missing_time(&table, notes);
        }
        Ok(Self {
            resamples: grid.is_some() && time.is_some(),
            grid: grid.unwrap_or_else(Grid::of_indices),
            table,
            time,
            skips_unset: options.skip_unset,
            last: None,
            pending: None,
            has_skipped: false,
        })
    }

    pub(crate) fn has_time_column(&self) -> bool {
        self.time.is_some()
    }

    pub(crate) fn progress(&self) -> Progress {
        self.table.source.progress()
    }

    /// Adds samples until the block is full or the rows run out.
    pub(crate) fn fill(&mut self, samples: &mut Samples) -> Result<Supply<()>> {
        while !samples.is_full() {
            if let Some(time) = self.pending {
                if self.grid.is_before(time) {
                    samples.push(self.grid.take());
                    continue;
                }
                self.pending = None;
                self.take_row(Some(time), samples)?;
            }
            match self.table.advance(samples.is_empty(), &mut samples.notes)? {
                Supply::Ready(()) => match self.read_time(&mut samples.notes)? {
                    Some(time) if self.resamples && self.last.is_some() => {
                        self.pending = Some(time)
                    }
                    time => self.take_row(time, samples)?,
                },
                Supply::Waiting => return Ok(Supply::Waiting),
                Supply::End => {
                    if self.resamples && self.last.is_some_and(|last| !self.grid.is_after(last)) {
                        samples.push(self.grid.take());
                    }
                    return Ok(Supply::End);
                }
            }
        }
        Ok(Supply::Ready(()))
    }

    #[inline]
    fn read_time(&mut self, notes: &mut Notes) -> Result<Option<Time>> {
        let Some(column) = &mut self.time else { return Ok(None) };
        let time = column.read(&mut self.table, notes).and_then(|time| {
            match self.last {
                Some(last) if time < last => return Err(backwards(last, time)),
                Some(last) if self.resamples && !self.grid.is_one_period(time - last) => {
                    self.grid.check_gap(last, time)?;
                    note_gap(&self.grid, time - last, column, notes);
                }
                _ => {}
            }
            Ok(time)
        });
        let place = || self.table.cell_place(column.column);
        notes.place(place);
        time.map(Some).map_err(|error| placed(error, place()))
    }

    /// Makes the current row's values the latest ones, and a sample if each row is one.
    #[inline]
    fn take_row(&mut self, time: Option<Time>, samples: &mut Samples) -> Result<()> {
        if let Some(port) = self.table.read_signals(samples)?
            && !self.hold(port, samples)?
        {
            return Ok(());
        }
        if self.last.is_none() {
            self.start(time, &mut samples.notes);
        }
        match time {
            Some(time) if self.resamples => {
                if self.grid.is_after(time) {
                    note_resampling(&self.grid, &mut samples.notes);
                    samples.notes.place(|| self.table.row_place());
                }
            }
            Some(time) => samples.push(time),
            None => samples.push(self.grid.take()),
        }
        self.last = Some(time.unwrap_or_default());
        Ok(())
    }

    #[cold]
    fn start(&mut self, time: Option<Time>, notes: &mut Notes) {
        self.grid.start_at(time.unwrap_or_default());
        if self.has_skipped {
            notes.notice(
                "unset",
                "the trace starts here, where every signal first has a value",
                "",
            );
            notes.place(|| self.table.row_place());
        }
    }

    /// Lets empty cells hold their last values, and says whether every signal has one.
    fn hold(&mut self, first_empty: usize, samples: &mut Samples) -> Result<bool> {
        let place = |port: usize| self.table.cell_place(self.table.header.columns[port]);
        match samples.ports.iter().position(|port| port.level.is_none()) {
            None => {
                samples.notes.notice_once(
                    "empty-cell",
                    "an empty cell holds the last value, here and below",
                );
                samples.notes.place(|| place(first_empty));
                Ok(true)
            }
            Some(_) if self.skips_unset => {
                self.has_skipped = true;
                Ok(false)
            }
            Some(port) => {
                let cause = "the cell is empty, and there is no earlier value to hold";
                let help =
                    "fill it in, or give --skip-unset to start where every signal has a value";
                Err(placed(Diagnostic::error("trace-value", cause, help), place(port)))
            }
        }
    }
}

fn note_resampling(grid: &Grid, notes: &mut Notes) {
    if notes.is_first("resampled") {
        let cause = format!("the rows are not {} s apart, so the trace is resampled", grid.period);
        notes.notice("resampled", cause, "each sample takes the last row at or before its time");
    }
}

/// Notes two rows that are not one period apart.
fn note_gap(grid: &Grid, gap: Time, column: &TimeColumn, notes: &mut Notes) {
    note_resampling(grid, notes);
    if column.is_unit_assumed()
        && gap >= Time::from_seconds(1)
        && gap.attos() / SUSPECT_PERIODS >= grid.period.attos()
        && notes.is_first("time-unit")
    {
        let cause = format!(
            "this row is {} periods after the last; are the times seconds?",
            gap.attos() / grid.period.attos()
        );
        notes.warn("time-unit", cause, GIVE_UNIT);
    }
}

/// Says that each row is a sample, and names any column that may be the time after all.
fn note_missing_time(table: &Table, notes: &mut Notes) {
    let is_likely = |title: &&String| {
        let title = title.to_lowercase();
        ["time", "zeit", "sec", "elapsed", "millis", "clock", "date"]
            .iter()
            .any(|word| title.contains(word))
    };
    if let Some(title) = table.header.titles.iter().find(is_likely) {
        let cause = format!("{} is not read as the time, so each row is one sample", quote(title));
        notes.notice("no-time", cause, "if it is the time, give --map 'time=Column name'");
        notes.place(|| format!("{}, row {}", table.source.name, table.header.row));
    }
}
