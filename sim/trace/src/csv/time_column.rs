//! From the cells of a time column to seconds.

use rhomon_compiler::Diagnostic;

use super::date::Date;
use super::header::Header;
use super::stamp::{DAY, Stamp};
use super::table::Table;
use crate::message::{Notes, decode, placed, quote};
use crate::rows::time_unit::{self, JUDGED_ROWS};
use crate::{Result, Time, TimeUnit, TraceConfig};

/// A time column, which holds numbers throughout or stamps throughout.
pub(super) struct TimeColumn {
    column: usize,
    /// The unit of numbers, if the user or the header gave one.
    unit: Option<TimeUnit>,
    /// A column `date`, which completes a time of day.
    date_column: Option<usize>,
    kind: Option<Kind>,
}

enum Kind {
    Numbers,
    /// The last stamp, and its time since the first.
    Stamps(Stamp, Time),
}

impl TimeColumn {
    /// The table's time column, if it has one.
    pub(super) fn find(
        table: &Table,
        config: &TraceConfig,
        period: Option<Time>,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
        let Header { titles, units, time, .. } = &table.header;
        let Some(column) = *time else { return Ok(None) };
        let below: Vec<_> =
            units.iter().filter_map(|row| Some(row.cells.get(column)?.as_str())).collect();
        let first = table.preview_column(column, JUDGED_ROWS);
        let unit = time_unit::find(&titles[column], &below, &first, config, period, notes)
            .map_err(|error| placed(error, table.cell_place(column)))?;
        notes.place(|| table.cell_place(column));
        let date_column = titles.iter().position(|title| title.eq_ignore_ascii_case("date"));
        Ok(Some(Self { column, unit, date_column, kind: None }))
    }

    /// Whether the numbers are taken for seconds only because nothing says otherwise.
    pub(super) fn is_unit_assumed(&self) -> bool {
        self.unit.is_none() && matches!(self.kind, Some(Kind::Numbers))
    }

    /// The time of the table's current row. The caller names the place in any error or note.
    #[inline(always)]
    pub(super) fn read(&mut self, table: &mut Table, notes: &mut Notes) -> Result<Time> {
        match self.kind {
            Some(Kind::Numbers) => self.number(table, notes),
            Some(Kind::Stamps(last, elapsed)) => {
                let mut stamp =
                    self.stamp(table, notes).ok_or_else(|| unreadable(table.cell(self.column)))?;
                let elapsed = elapsed + between(last, &mut stamp, notes)?;
                self.kind = Some(Kind::Stamps(stamp, elapsed));
                Ok(elapsed)
            }
            None => self.first(table, notes),
        }
    }

    #[cold]
    fn first(&mut self, table: &mut Table, notes: &mut Notes) -> Result<Time> {
        let cell = table.cell(self.column);
        let is_number = cell.iter().all(|byte| byte.is_ascii_digit() || b".,".contains(byte));
        let Some(stamp) = (!is_number).then(|| self.stamp(table, notes)).flatten() else {
            self.kind = Some(Kind::Numbers);
            return self.number(table, notes);
        };
        if stamp.is_short && !matches!(self.unit, Some(TimeUnit::Seconds | TimeUnit::Minutes)) {
            let cause =
                format!("{} could be hours and minutes, or minutes and seconds", quote(cell));
            let help = "name the unit of its last part: --time-unit min or --time-unit s";
            return Err(Diagnostic::error("trace-time", cause, help));
        }
        notes.notice(
            "time-origin",
            format!("times are counted in seconds from {}", quote(cell)),
            "",
        );
        self.kind = Some(Kind::Stamps(stamp, Time::default()));
        Ok(Time::default())
    }

    #[inline]
    fn number(&self, table: &mut Table, notes: &mut Notes) -> Result<Time> {
        let decimal = match table.decimal(self.column, notes) {
            Err(error) if error.code != "trace-value" => return Err(error),
            decimal => decimal.ok().flatten(),
        };
        let time =
            decimal.and_then(|d| Time::from_decimal(d, self.unit.unwrap_or(TimeUnit::Seconds)));
        time.ok_or_else(|| unreadable(table.cell(self.column)))
    }

    fn stamp(&self, table: &Table, notes: &mut Notes) -> Option<Stamp> {
        let mut stamp = Stamp::parse(&decode(table.cell(self.column)))?;
        if stamp.is_short && self.unit == Some(TimeUnit::Seconds) {
            stamp.of_day = Time::from_attos(stamp.of_day.attos() / 60)?;
        }
        if let (None, Some(cell)) = (stamp.date, self.date_column.map(|at| table.cell(at))) {
            stamp.date = Date::parse(&decode(cell));
            if stamp.date.is_none() && notes.is_first("date") {
                let cause =
                    format!("{} is not a date, so only the time of day counts", quote(cell));
                notes.warn("date", cause, "write dates such as 2024-03-01");
            }
        }
        Some(stamp)
    }
}

/// The time from one stamp to the next.
fn between(last: Stamp, next: &mut Stamp, notes: &mut Notes) -> Result<Time> {
    let help = "write every time in one form, such as 2024-03-01T12:00:00.250Z";
    let span = next.of_day - last.of_day;
    let days = match (last.date, &mut next.date) {
        (Some(last_date), Some(date)) if last.has_zone == next.has_zone => {
            let cause = "the date has changed, and its day and month could be in either order, or it has no year";
            let step = date
                .follow(last_date)
                .ok_or_else(|| Diagnostic::error("trace-time", cause, help))?;
            if let Some(place) = step.guessed_year {
                let cause = format!(
                    "the date's year could be its first or its last number; it is read as the {place}, which gives the shorter step"
                );
                notes.warn("date", cause, "write the year with four digits");
            }
            step.days
        }
        (None, None) if last.has_zone == next.has_zone => {
            let is_next_day =
                span < Time::from_seconds(-DAY / 2) && span > Time::from_seconds(-DAY);
            if is_next_day {
                notes.notice_once("midnight", "the clock is taken to have passed midnight");
            }
            is_next_day.into()
        }
        _ => {
            let cause = "this time and the one above differ in having a date or a zone";
            return Err(Diagnostic::error("trace-time", cause, help));
        }
    };
    Ok(span + Time::from_seconds(days * DAY))
}

#[cold]
fn unreadable(cell: &[u8]) -> Diagnostic {
    let cause = match cell {
        [] => "the time is missing".into(),
        _ => format!("{} is not a time, or not of the column's kind", quote(cell)),
    };
    let help = "write numbers, times such as 12:00:00.25, or ISO 8601 throughout; if this column is not the time, give --map 'time=Column name' or --map time=";
    Diagnostic::error("trace-time", cause, help)
}
