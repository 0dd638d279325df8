//! The times of rows that have none of their own.

use rhomon_compiler::Diagnostic;

use super::table::Table;
use crate::message::Notes;
use crate::number::Decimal;
use crate::time::ATTOS_PER_SECOND;
use crate::{Result, Time};

/// Times that an instrument gives as a start and a step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steps {
    /// The column that counts the steps. Without one, each row is a step.
    pub(super) counter: Option<usize>,
    start: Time,
    /// The step in 10⁻¹⁸ seconds, as a fraction, since that of 24 MHz is no decimal.
    step: (i128, i128),
    rows: i128,
}

impl Steps {
    pub(super) fn new(counter: Option<usize>, start: Time, step: Time) -> Option<Self> {
        (step.attos() > 0).then_some(Self { counter, start, step: (step.attos(), 1), rows: 0 })
    }

    /// A row for each sample at this many hertz, from time 0.
    pub(super) fn at_rate(hertz: Decimal) -> Option<Self> {
        let power = 10_i128.checked_pow(hertz.exponent.unsigned_abs())?;
        let (attos, digits) = (i128::from(ATTOS_PER_SECOND), i128::try_from(hertz.digits).ok()?);
        let step = match hertz.exponent {
            ..0 => (attos.checked_mul(power)?, digits),
            _ => (attos, digits.checked_mul(power)?),
        };
        (digits > 0).then_some(Self { counter: None, start: Time::default(), step, rows: 0 })
    }

    /// The time of the table's current row. The caller names the place in any error or note.
    pub(super) fn read(&mut self, table: &mut Table, notes: &mut Notes) -> Result<Time> {
        let count = match self.counter {
            Some(column) => Some(table.number(column, notes)?.value)
                .filter(|count| count.fract() == 0.0)
                .map(|count| count as i128),
            None => Some(self.rows),
        };
        self.rows += 1;
        let time = count.and_then(|count| {
            let elapsed = count.checked_mul(self.step.0)? / self.step.1;
            Time::from_attos(self.start.attos().checked_add(elapsed)?)
        });
        time.ok_or_else(|| {
            let cause = "the header's start and step give this row no time";
            Diagnostic::error(
                "trace-time",
                cause,
                "number the samples 0, 1, 2, or give --map time=",
            )
        })
    }
}
