//! Ignores a signal's small changes.

use num_traits::{Signed, ToPrimitive};
use rhomon_compiler::Rational;
use rhomon_compiler::spec::format_number;
use rhomon_compiler::text::count;

use super::Block;
use super::message::Notes;
use super::number::Number;
use super::port::{Level, Port, declared_range, is_whole};

/// From here on, an `f64` cannot tell one whole number from the next.
const IMPRECISE: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The deadband of one signal.
#[derive(Debug)]
pub(crate) struct Deadband {
    name: String,
    column: usize,
    width: Rational,
    rounded_width: f64,
    whole_width: f64,
    range: (f64, f64),
    /// The last value that was taken, and the last that was given.
    last: Option<(Level, f64)>,
    changes: u64,
    taken: u64,
}

impl Deadband {
    pub(crate) fn new(port: &Port, width: &Rational) -> Self {
        Self {
            name: port.input.name.clone(),
            column: port.index,
            width: width.clone(),
            rounded_width: width.to_f64().unwrap_or(f64::MAX),
            whole_width: width.floor().to_f64().unwrap_or(f64::MAX),
            range: declared_range(&port.input).unwrap_or((f64::MIN, f64::MAX)),
            last: None,
            changes: 0,
            taken: 0,
        }
    }

    /// Puts the last value taken in place of each one that is ignored. If the block has codes,
    /// only they are replaced, and the values stay as a reference for the error bound.
    pub(crate) fn apply(&mut self, block: &mut Block) {
        let mut codes = block.codes.get_mut(self.column);
        for (row, value) in block.values[self.column].iter_mut().enumerate() {
            match &mut codes {
                Some(codes) => {
                    codes[row] = self.pass(Level { value: *value, code: codes[row] }).code
                }
                None => *value = self.pass(Level { value: *value, code: 0 }).value,
            }
        }
    }

    fn pass(&mut self, given: Level) -> Level {
        let mut level = given;
        if let Some((held, before)) = self.last {
            self.changes += u64::from(given.value != before);
            if self.ignores(held.value, given.value) {
                level = held;
            }
            self.taken += u64::from(level.value != held.value);
        }
        self.last = Some((level, given.value));
        level
    }

    fn ignores(&self, held: f64, given: f64) -> bool {
        let (distance, size) = ((given - held).abs(), given.abs() + held.abs());
        let is_in_range = |value| (self.range.0..=self.range.1).contains(&value);
        // The error bound must hold again once the signal is back in its range.
        if size >= IMPRECISE || is_in_range(given) && !is_in_range(held) {
            return false;
        }
        if distance == 0.0 || is_whole(held) && is_whole(given) {
            distance <= self.whole_width
        } else if (distance - self.rounded_width).abs() > 4.0 * f64::EPSILON * size {
            distance < self.rounded_width
        } else {
            // In an `f64`, 0.4 − 0.3 is more than 0.1.
            (as_written(given) - as_written(held)).abs() <= self.width
        }
    }

    /// Says what it saved, after the last sample.
    pub(crate) fn finish(&self, notes: &mut Notes) {
        let Self { name, changes, taken, .. } = self;
        let cause = format!(
            "the deadband of {} on `{name}` ignored {} of {}",
            format_number(&self.width),
            changes - taken,
            count(*changes, "change")
        );
        notes.notice("deadband", cause, "");
    }
}

/// The shortest decimal that reads back as this number.
fn as_written(value: f64) -> Rational {
    Number { value, text: format!("{value:e}").as_bytes() }.exact()
}
