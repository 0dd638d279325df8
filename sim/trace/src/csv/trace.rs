//! A table as the rows of a trace.

use rhomon_compiler::Diagnostic;
use rhomon_compiler::spec::Spec;

use super::steps::Steps;
use super::table::Table;
use super::time_column::TimeColumn;
use crate::grid::Grid;
use crate::message::{Notes, placed};
use crate::rows::{self, Cursor, Wanted};
use crate::samples::{Opened, Samples};
use crate::source::{Progress, Source};
use crate::{Result, Supply, Time, TraceConfig};

/// Where the rows' times come from.
enum Times {
    None,
    Column(TimeColumn),
    Steps(Steps),
}

struct TableCursor {
    table: Table,
    times: Times,
    skips_unset: bool,
    /// Whether rows have been passed over, and the trace has not started yet.
    is_skipping: bool,
    /// How many rows have been read.
    rows: u64,
}

/// Reads the header.
pub(crate) fn open(
    source: Source,
    spec: &Spec,
    grid: Option<Grid>,
    config: &TraceConfig,
    samples: &mut Samples,
) -> Result<Opened> {
    let options = &config.options;
    let wanted = Wanted::for_trace(spec, &samples.ports, options);
    let notes = &mut samples.notes;
    let table = Table::open(source, &wanted, options.decimal, notes)?;
    let period = grid.as_ref().map(|grid| grid.period);
    let times = if let Some(steps) = table.header.steps {
        if options.time_unit.is_some() {
            let cause = "the header gives the times in seconds, so --time-unit has no effect";
            notes.warn("time-unit", cause, "leave out --time-unit");
        }
        Times::Steps(steps)
    } else {
        let column = TimeColumn::find(&table, config, period, notes)?;
        column.map_or(Times::None, Times::Column)
    };
    let has_time = !matches!(times, Times::None);
    if !has_time {
        rows::time_unit::note_missing_time(&table.header.titles, options, period, notes);
    }
    rows::note_idle_rule(config.resample, has_time, period.is_some(), notes);
    notes.place(|| format!("{}, row {}", table.source.name, table.header.row));
    let cursor =
        TableCursor { table, times, skips_unset: options.skip_unset, is_skipping: false, rows: 0 };
    Ok(Opened {
        fill: rows::sample(cursor, has_time, grid, config.resample),
        has_time,
        if_empty: "put one row a sample below the header, with a value for every signal",
    })
}

impl Cursor for TableCursor {
    #[inline]
    fn advance(&mut self, may_wait: bool, notes: &mut Notes) -> Result<Supply<()>> {
        loop {
            let supply = self.table.advance(may_wait, notes)?;
            if supply != Supply::Ready(()) || !self.table.is_gap_row() {
                return Ok(supply);
            }
            notes
                .notice_once("gap-row", "rows with X for every signal are skipped, here and below");
            notes.place(|| self.table.row_place());
        }
    }

    #[inline]
    fn read_signals(&mut self, samples: &mut Samples) -> Result<bool> {
        if self.table.header.length == Some(self.rows) {
            self.note_extra_row(&mut samples.notes);
        }
        self.rows += 1;
        if let Some(port) = self.table.read_signals(samples)?
            && !self.hold(port, samples)?
        {
            return Ok(false);
        }
        if std::mem::take(&mut self.is_skipping) {
            let cause = "the trace starts here, where every signal first has a value";
            samples.notes.notice("unset", cause, "");
            samples.notes.place(|| self.table.row_place());
        }
        Ok(true)
    }

    #[inline(always)]
    fn read_time(&mut self, notes: &mut Notes) -> Result<Option<Time>> {
        match &mut self.times {
            Times::None => Ok(None),
            Times::Column(column) => column.read(&mut self.table, notes).map(Some),
            Times::Steps(steps) => steps.read(&mut self.table, notes).map(Some),
        }
    }

    fn is_unit_assumed(&self) -> bool {
        matches!(&self.times, Times::Column(column) if column.is_unit_assumed())
    }

    fn time_place(&self) -> String {
        let column = self.table.header.time;
        column.map_or_else(|| self.table.row_place(), |column| self.table.cell_place(column))
    }

    fn progress(&self) -> Progress {
        self.table.source.progress()
    }
}

impl TableCursor {
    #[cold]
    fn note_extra_row(&self, notes: &mut Notes) {
        let length = self.rows;
        let cause = format!("the record length is {length}, but this row is read as a sample too");
        notes.warn(
            "record-length",
            cause,
            "if it is no sample, such as a row of totals, remove it",
        );
        notes.place(|| self.table.row_place());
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
                self.is_skipping = true;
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
