//! A time column in an array. Each number stands for its shortest decimal, so 0.1 is exactly that.

use std::ops::Range;

use rhomon_compiler::Diagnostic;

use super::Column;
use crate::grid::{Grid, backwards};
use crate::message::{Notes, placed, quote};
use crate::number::Decimal;
use crate::port::finite;
use crate::rows::time_unit::{self, JUDGED_ROWS};
use crate::{Result, Time, TimeUnit, TraceConfig, Value, Values};

/// No two decimals below this many units in their last place read as the same `f64`.
const DISTINCT: f64 = 1e15;

pub(super) struct Times {
    pub(super) column: Column,
    /// Absent if nothing states it, and seconds are assumed.
    pub(super) unit: Option<TimeUnit>,
}

impl Times {
    pub(super) fn new(
        column: Column,
        config: &TraceConfig,
        period: Option<Time>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let unit = match column.values()? {
            Values::Nanoseconds(_) => Some(TimeUnit::Nanoseconds),
            values => {
                let rows = 0..values.len().min(JUDGED_ROWS);
                let first = rows.filter_map(|row| decimal(values, row).ok());
                let first: Vec<_> = first.map(Decimal::without_trailing_zeros).collect();
                time_unit::find(column.name.trim(), &[], &first, config, period, notes)?
            }
        };
        Ok(Self { column, unit })
    }

    /// The caller names the place in any error.
    #[inline(always)]
    pub(super) fn at(&self, values: Values, row: usize) -> Result<Time> {
        let decimal = decimal(values, row)?;
        match self.unit.unwrap_or(TimeUnit::Seconds) {
            TimeUnit::Seconds if decimal.exponent == 0 && decimal.digits < 1 << 60 => {
                let seconds = decimal.digits as i64;
                Ok(Time::from_seconds(if decimal.is_negative { -seconds } else { seconds }))
            }
            unit => Time::from_decimal(decimal, unit).ok_or_else(|| too_large(decimal)),
        }
    }

    /// Puts the times of some rows in `out`. None may be before the `last`, which is kept current.
    pub(super) fn read(
        &self,
        rows: Range<usize>,
        last: &mut Option<Time>,
        out: &mut Vec<Time>,
    ) -> Result<()> {
        let values = self.column.values()?;
        for row in rows {
            let place = |error| placed(error, self.column.place(row));
            let time = self.at(values, row).map_err(place)?;
            if let Some(before) = last.replace(time).filter(|&before| time < before) {
                return Err(place(backwards(before, time)));
            }
            out.push(time);
        }
        Ok(())
    }

    /// How many of these rows, from the first on, are at the grid's next samples.
    pub(super) fn count_on_grid(&self, rows: Range<usize>, grid: &Grid) -> Result<usize> {
        let values = self.column.values()?;
        let (factor, exponent) = self.unit.unwrap_or(TimeUnit::Seconds).in_seconds();
        let in_units = |time: Time| time.to_f64() / f64::from(factor) * 10_f64.powi(-exponent);
        let (start, period) = (in_units(grid.peek()), in_units(grid.period));
        // A row this near in doubles is within the tolerance as a decimal too, and needs no
        // conversion. The margin covers the rounding here, and the grid's last decimal place.
        let rounding = 16.0 * f64::EPSILON * (start.abs() + period * rows.len() as f64);
        let near = in_units(grid.tolerance - Time::saturating(rows.len() as i128)) - rounding;
        let is_near = |offset: usize, value: f64| {
            (value - (start + offset as i64 as f64 * period)).abs() <= near
        };
        let evident = match values {
            Values::Floats(values) => {
                let values = values[rows.clone()].iter().enumerate();
                values.take_while(|&(offset, &value)| is_near(offset, value)).count()
            }
            Values::Integers(values) | Values::Nanoseconds(values) => {
                let values = values[rows.clone()].iter().enumerate();
                values.take_while(|&(offset, &value)| is_near(offset, value as f64)).count()
            }
            Values::Mixed(_) => 0,
        };
        let mut grid = grid.clone();
        grid.skip(evident as u64);
        let is_on_grid = |&row: &usize| {
            let is_at = self.at(values, row).is_ok_and(|time| grid.is_at(time));
            grid.take();
            is_at
        };
        Ok(evident + rows.skip(evident).take_while(is_on_grid).count())
    }
}

#[inline(always)]
fn decimal(values: Values, row: usize) -> Result<Decimal> {
    match values {
        Values::Floats(values) => shortest_decimal(values[row]),
        Values::Integers(values) | Values::Nanoseconds(values) => Ok(whole(values[row].into())),
        Values::Mixed(values) => match values[row] {
            Value::Float(value) => shortest_decimal(value),
            Value::Integer(value) if value.unsigned_abs() < Decimal::LIMIT => Ok(whole(value)),
            Value::Integer(value) => Err(too_large(whole(value))),
            Value::Name(ref text) => Err(no_time(format!("{} is text, not a time", quote(text)))),
        },
    }
}

#[inline(always)]
fn whole(value: i128) -> Decimal {
    Decimal { is_negative: value < 0, digits: value.unsigned_abs(), exponent: 0 }
}

/// The shortest decimal that reads back as this number, perhaps with zeros after it.
#[inline(always)]
fn shortest_decimal(value: f64) -> Result<Decimal> {
    let size = value.abs();
    for (exponent, scale) in [(0, 1.0), (-9, 1e9), (-5, 1e5)] {
        let digits = (size * scale + 0.5) as i64;
        if size * scale < DISTINCT && digits as f64 / scale == size {
            return Ok(Decimal { is_negative: value < 0.0, digits: digits as u128, exponent });
        }
    }
    let mut text = ryu::Buffer::new();
    let text = text.format_finite(finite(value)?);
    Ok(Decimal::parse(text.as_bytes()).expect("a finite number prints as a decimal"))
}

#[cold]
fn too_large(Decimal { is_negative, digits, exponent }: Decimal) -> Diagnostic {
    let sign = if is_negative { "-" } else { "" };
    let value: f64 = format!("{sign}{digits}e{exponent}").parse().unwrap_or(f64::INFINITY);
    no_time(format!("`{value:e}` is too large for a time"))
}

#[cold]
fn no_time(cause: String) -> Diagnostic {
    let help = "give numbers, dates or durations; if this column is not the time, give --map time=";
    Diagnostic::error("trace-time", cause, help)
}
