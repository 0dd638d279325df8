//! From rows to samples, by the same rules for a CSV file and for arrays.

mod binding;
mod resampler;
pub(crate) mod time_unit;

pub(crate) use binding::{Binding, Wanted};
pub use resampler::Resample;
use resampler::Resampler;
use time_unit::{GIVE_UNIT, SUSPECT_PERIODS};

use crate::grid::{Grid, backwards};
use crate::message::{Notes, placed};
use crate::samples::{Fill, Samples};
use crate::source::Progress;
use crate::{Result, Supply, Time};

/// A place in a sequence of rows. It starts before the first.
pub(crate) trait Cursor: Send {
    /// Whether [`Self::read_regular`] is worth asking.
    const HAS_SHORT_CUT: bool = false;

    /// Moves to the next row.
    fn advance(&mut self, may_wait: bool, notes: &mut Notes) -> Result<Supply<()>>;

    /// Gives each port its value from this row. `false` passes over a row before the trace starts.
    fn read_signals(&mut self, samples: &mut Samples) -> Result<bool>;

    /// The time of this row, if rows have one. The caller names the place in any error or note.
    fn read_time(&mut self, notes: &mut Notes) -> Result<Option<Time>>;

    /// Adds a sample for each row from this one on, while both it and the next row are at their
    /// samples' times. It stops at the last row that it added, and gives that row's time. This is
    /// only a short cut, so it may add none.
    fn read_regular(&mut self, _grid: &mut Grid, _samples: &mut Samples) -> Result<Option<Time>> {
        Ok(None)
    }

    /// Whether times are taken for seconds only because nothing says otherwise.
    fn is_unit_assumed(&self) -> bool;

    /// Where this row's time stands, for a message.
    fn time_place(&self) -> String;

    fn progress(&self) -> Progress;
}

/// A trace in which each row is a sample.
struct EachRow<C> {
    cursor: C,
    /// The times of rows that have none.
    grid: Grid,
    last: Option<Time>,
}

/// A trace whose rows are put on the period's grid.
struct Resampled<C> {
    cursor: C,
    resampler: Resampler,
    /// The time of the last row that was taken.
    last: Option<Time>,
    next: Next,
}

/// What follows the samples that are due.
#[derive(Clone, Copy)]
enum Next {
    Unread,
    /// The cursor's row, which has this time.
    Row(Time),
    End,
}

/// The samples of some rows. With both a period's `grid` and times, they are resampled.
pub(crate) fn sample(
    cursor: impl Cursor + 'static,
    has_time: bool,
    grid: Option<Grid>,
    rule: Resample,
) -> Box<dyn Fill> {
    match grid {
        Some(grid) if has_time => {
            let resampler = Resampler::new(grid, rule);
            Box::new(Resampled { cursor, resampler, last: None, next: Next::Unread })
        }
        _ => Box::new(EachRow { cursor, grid: grid.unwrap_or_else(Grid::of_indices), last: None }),
    }
}

/// Warns of a `--resample` that has nothing to work on.
pub(crate) fn note_idle_rule(rule: Resample, has_time: bool, has_period: bool, notes: &mut Notes) {
    let (lack, help) = match (has_period, has_time) {
        _ if rule == Resample::default() => return,
        (true, true) => return,
        (false, _) => ("period", "give --period, or leave out --resample"),
        (true, false) => ("time column", "give --map 'time=Column name', or leave out --resample"),
    };
    let cause = format!("there is no {lack}, so each row is a sample and --resample has no effect");
    notes.warn("resample", cause, help);
}

/// The time of the cursor's row, which must not be before the `last`.
#[inline(always)]
fn read_time(
    cursor: &mut impl Cursor,
    last: Option<Time>,
    notes: &mut Notes,
) -> Result<Option<Time>> {
    let time = cursor.read_time(notes).map_err(|error| placed(error, cursor.time_place()))?;
    notes.place(|| cursor.time_place());
    match (last, time) {
        (Some(last), Some(time)) if time < last => {
            Err(placed(backwards(last, time), cursor.time_place()))
        }
        _ => Ok(time),
    }
}

impl<C: Cursor> Fill for EachRow<C> {
    fn fill(&mut self, samples: &mut Samples) -> Result<Supply<()>> {
        while !samples.is_full() {
            let supply = self.cursor.advance(samples.is_empty(), &mut samples.notes)?;
            if supply != Supply::Ready(()) {
                return Ok(supply);
            }
            let time = read_time(&mut self.cursor, self.last, &mut samples.notes)?;
            if self.cursor.read_signals(samples)? {
                self.last = time;
                let time = time.unwrap_or_else(|| self.grid.take());
                samples.check_plants(time, || self.cursor.time_place());
                samples.push(time);
            }
        }
        Ok(Supply::Ready(()))
    }

    fn grid(&self) -> Option<&Grid> {
        self.last.is_none().then_some(&self.grid)
    }

    fn progress(&self) -> Progress {
        self.cursor.progress()
    }
}

impl<C: Cursor> Fill for Resampled<C> {
    fn fill(&mut self, samples: &mut Samples) -> Result<Supply<()>> {
        while !samples.is_full() {
            match (self.last, self.next) {
                (Some(last), Next::Row(time)) if self.resampler.is_due(last, time) => {
                    samples.push(self.resampler.take(last));
                    if samples.takes_runs {
                        samples.repeat(self.resampler.skip(last, time));
                    }
                    continue;
                }
                (Some(last), Next::End) if self.resampler.is_due_at_end(last) => {
                    samples.push(self.resampler.take(last));
                    if samples.takes_runs {
                        samples.repeat(self.resampler.grid.skip_towards(last));
                    }
                    continue;
                }
                (_, Next::End) => {
                    self.resampler.finish(&mut samples.notes);
                    return Ok(Supply::End);
                }
                (_, Next::Row(time)) => {
                    if !self.take_regular(time, samples)? {
                        self.take_row(time, samples)?;
                    }
                }
                (_, Next::Unread) => {}
            }
            self.next = self.read_next(samples)?;
            if matches!(self.next, Next::Unread) {
                return Ok(Supply::Waiting);
            }
        }
        Ok(Supply::Ready(()))
    }

    fn grid(&self) -> Option<&Grid> {
        Some(&self.resampler.grid)
    }

    fn progress(&self) -> Progress {
        self.cursor.progress()
    }
}

impl<C: Cursor> Resampled<C> {
    #[inline]
    fn read_next(&mut self, samples: &mut Samples) -> Result<Next> {
        match self.cursor.advance(samples.is_empty(), &mut samples.notes)? {
            Supply::Ready(()) => {}
            Supply::Waiting => return Ok(Next::Unread),
            Supply::End => return Ok(Next::End),
        }
        let time = read_time(&mut self.cursor, self.last, &mut samples.notes)?.unwrap_or_default();
        let grid = &self.resampler.grid;
        if let Some(last) = self.last.filter(|&last| !grid.is_one_period(time - last)) {
            let gap = samples.check_gap(grid, last, time);
            gap.map_err(|error| placed(error, self.cursor.time_place()))?;
            self.note_gap(time - last, &mut samples.notes);
        }
        Ok(Next::Row(time))
    }

    /// Lets the cursor add the rows that need no resampling, and says whether it added any.
    #[inline]
    fn take_regular(&mut self, time: Time, samples: &mut Samples) -> Result<bool> {
        if !C::HAS_SHORT_CUT || !samples.plants.is_empty() || !self.resampler.is_in_step(time) {
            return Ok(false);
        }
        let last = self.cursor.read_regular(&mut self.resampler.grid, samples)?;
        if let Some(last) = last {
            self.last = Some(last);
            self.resampler.took(self.resampler.grid.earlier(1), last);
        }
        Ok(last.is_some())
    }

    /// Makes the values of the cursor's row the latest ones.
    #[inline]
    fn take_row(&mut self, time: Time, samples: &mut Samples) -> Result<()> {
        let has_started = self.cursor.read_signals(samples)?;
        samples.check_plants(time, || self.cursor.time_place());
        if !has_started {
            return Ok(());
        }
        if self.last.replace(time).is_none() {
            self.resampler.grid.start_at(time);
        }
        self.resampler.add_row(time);
        if self.resampler.grid.is_after(time) {
            self.resampler.note_resampling(&mut samples.notes);
            samples.notes.place(|| self.cursor.time_place());
        }
        Ok(())
    }

    /// Notes two rows that are not one period apart.
    fn note_gap(&self, gap: Time, notes: &mut Notes) {
        self.resampler.note_resampling(notes);
        let period = self.resampler.grid.period.attos();
        if self.cursor.is_unit_assumed()
            && gap >= Time::from_seconds(1)
            && gap.attos() / SUSPECT_PERIODS >= period
            && notes.is_first("time-unit")
        {
            let periods = gap.attos() / period;
            let cause =
                format!("this row is {periods} periods after the last; are the times seconds?");
            notes.warn("time-unit", cause, GIVE_UNIT);
        }
        notes.place(|| self.cursor.time_place());
    }
}
