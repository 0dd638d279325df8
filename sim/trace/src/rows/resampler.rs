//! Which row each sample takes, where there are a period and a time column.

use std::str::FromStr;

use crate::Time;
use crate::grid::Grid;
use crate::message::Notes;

/// A row may be late by this part of a period, if its sample has no other new row, and the last
/// row may be as early. Stamps that were printed from single precision are off by about this much.
const LATENESS: i128 = 10_000;

/// Which row a sample takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resample {
    /// The last row at or before the sample's time.
    #[default]
    Hold,
    /// The nearest row, and the earlier of two.
    Nearest,
}

impl Resample {
    /// Every rule.
    pub const ALL: &[Self] = &[Self::Hold, Self::Nearest];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hold => "hold",
            Self::Nearest => "nearest",
        }
    }
}

impl FromStr for Resample {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|rule| rule.name() == text);
        found.copied().ok_or_else(|| "use hold or nearest".into())
    }
}

/// Tells when a sample is due, from the times of the rows, and counts the rows that none took.
pub(super) struct Resampler {
    pub(super) grid: Grid,
    rule: Resample,
    lateness: Time,
    /// Whether a row has come since the last sample, other than a late one.
    has_new_row: bool,
    /// The time of the latest row, until a sample takes it.
    untaken: Option<Time>,
    unseen: u64,
    first_unseen: Option<Time>,
    /// A row before this time is nearer to the last sample than the row that it took.
    nearer_until: Option<Time>,
    /// Whether a row that no sample saw is the nearest to one.
    is_nearest_unseen: bool,
}

impl Resampler {
    pub(super) fn new(grid: Grid, rule: Resample) -> Self {
        let lateness = Time::from_attos(grid.period.attos() / LATENESS).unwrap_or_default();
        Self {
            grid,
            rule,
            lateness,
            has_new_row: false,
            untaken: None,
            unseen: 0,
            first_unseen: None,
            nearer_until: None,
            is_nearest_unseen: false,
        }
    }

    /// Whether the next sample takes the latest row, at `last`, and not the one at `next`.
    #[inline]
    pub(super) fn is_due(&self, last: Time, next: Time) -> bool {
        let sample = self.grid.peek();
        match self.rule {
            Resample::Hold if self.has_new_row => self.grid.is_before(next),
            Resample::Hold => sample + self.lateness < next,
            Resample::Nearest => last < next && sample - last <= next - sample,
        }
    }

    /// Whether there is another sample, although the row at `last` ends the trace.
    pub(super) fn is_due_at_end(&self, last: Time) -> bool {
        !self.grid.is_after(last)
            || self.untaken.is_some() && self.grid.peek() <= last + self.lateness
    }

    /// The time of the next sample, which takes the latest row, at `last`.
    #[inline]
    pub(super) fn take(&mut self, last: Time) -> Time {
        let sample = self.grid.take();
        self.took(sample, last);
        sample
    }

    /// Notes that the sample at this time took the row at `last`.
    #[inline]
    pub(super) fn took(&mut self, sample: Time, last: Time) {
        (self.has_new_row, self.untaken) = (false, None);
        self.nearer_until = Some(sample + (sample - last));
    }

    /// Whether a sample has taken the latest row, and the next sample is at this row's time.
    #[inline]
    pub(super) fn is_in_step(&self, row: Time) -> bool {
        self.nearer_until.is_some() && self.untaken.is_none() && self.grid.is_at(row)
    }

    /// After [`Self::take`], passes over samples that are due too, and says how many. It leaves
    /// the last of them to be taken.
    pub(super) fn skip(&mut self, last: Time, next: Time) -> u64 {
        self.grid.skip_towards(match self.rule {
            Resample::Hold => next - self.grid.period,
            Resample::Nearest => last + Time::saturating((next - last).attos() / 2),
        })
    }

    /// Makes the row at this time the latest.
    #[inline]
    pub(super) fn add_row(&mut self, time: Time) {
        self.drop_row(Some(time));
        self.untaken = Some(time);
        self.has_new_row |= !self.grid.is_before(time);
    }

    /// Counts the latest row if no sample took it. `next` is the time of the row after it.
    #[inline]
    fn drop_row(&mut self, next: Option<Time>) {
        if let Some(time) = self.untaken.take() {
            self.unseen += 1;
            self.first_unseen.get_or_insert(time);
            self.is_nearest_unseen |= next != Some(time) && Some(time) < self.nearer_until;
        }
    }

    /// Says, once, that the rows are not the samples.
    pub(super) fn note_resampling(&self, notes: &mut Notes) {
        if notes.is_first("resampled") {
            let period = self.grid.period;
            let cause = format!("the rows are not {period} s apart, so the trace is resampled");
            let rule = match self.rule {
                Resample::Hold => "each sample takes the last row at or before its time",
                Resample::Nearest => "each sample takes the nearest row",
            };
            notes.notice("resampled", cause, rule);
        }
    }

    /// Warns, after the last sample, of the rows that no sample took.
    pub(super) fn finish(&mut self, notes: &mut Notes) {
        let end = self.untaken;
        self.drop_row(None);
        let Some(first) = self.first_unseen else { return };
        let mut cause = match self.unseen {
            1 => format!("1 row was seen by no sample: the one at {first} s"),
            rows => format!("{rows} rows were seen by no sample; the first is at {first} s"),
        };
        let mut fix = String::from("shorten the period");
        if let Some(end) = end {
            let next = self.grid.peek();
            cause += &format!(". The trace ends at {end} s, before the next sample at {next} s");
            fix += &format!(", or extend the trace to {next} s");
        }
        if self.rule == Resample::Hold && self.is_nearest_unseen {
            fix += ", or give --resample nearest if the times jitter";
        }
        let help = format!(
            "a violation in such a row is missed: {fix}. With --map time= each row is a sample"
        );
        notes.warn("unseen-rows", cause, help);
    }
}
