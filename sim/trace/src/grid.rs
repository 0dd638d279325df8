//! The times of the samples: the first time stamp plus whole periods.

use num_traits::ToPrimitive;
use rhomon_compiler::{Diagnostic, Rational};

use super::limits::{GAP_SAMPLES, SAMPLES};
use super::time::ATTOS_PER_SECOND;
use super::{Result, Time};

/// A stamp within this part of a period of a sample's time counts as at it.
const TOLERANCE: i128 = 1_000_000;
/// The parts that a period such as 1/300 s splits the last decimal place into.
const PARTS: u64 = 1 << 62;

/// Walks through the samples' times, without drift.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub(crate) period: Time,
    pub(crate) tolerance: Time,
    next: Time,
    longest_gap: Option<Time>,
    /// What `period` leaves out, and what has built up of that, in [`PARTS`].
    remainder: u64,
    owed: u64,
}

impl Grid {
    pub(crate) fn new(period: &Rational) -> Result<Self> {
        let attos = period * Rational::from_integer(ATTOS_PER_SECOND.into());
        let whole = attos.to_integer().to_i128().filter(|&whole| whole > 0);
        let period = whole.and_then(Time::from_attos).ok_or_else(|| {
            let help = "give a period between 1e-18 and 1e18 seconds";
            Diagnostic::error("period", "no trace can be sampled at this period", help)
        })?;
        let remainder = (attos.fract() * Rational::from_integer(PARTS.into())).ceil().to_u64();
        Ok(Self {
            period,
            tolerance: Time::from_attos(period.attos() / TOLERANCE).unwrap_or_default(),
            next: Time::default(),
            longest_gap: period.attos().checked_mul(GAP_SAMPLES.into()).and_then(Time::from_attos),
            remainder: remainder.unwrap_or(0),
            owed: 0,
        })
    }

    /// 0, 1, 2 and so on.
    pub(crate) fn of_indices() -> Self {
        let (period, zero) = (Time::from_seconds(1), Time::default());
        Self { period, tolerance: zero, next: zero, longest_gap: None, remainder: 0, owed: 0 }
    }

    pub(crate) fn start_at(&mut self, time: Time) {
        self.next = time;
    }

    /// Whether the next sample comes before this stamp, and so takes the values from before it.
    #[inline]
    pub(crate) fn is_before(&self, stamp: Time) -> bool {
        self.next + self.tolerance < stamp
    }

    /// Whether the next sample comes after this stamp.
    #[inline]
    pub(crate) fn is_after(&self, stamp: Time) -> bool {
        stamp + self.tolerance < self.next
    }

    /// Whether this stamp counts as the next sample's time.
    #[inline]
    pub(crate) fn is_at(&self, stamp: Time) -> bool {
        !self.is_before(stamp) && !self.is_after(stamp)
    }

    /// Whether two stamps this far apart can both be at samples, one after the other.
    #[inline]
    pub(crate) fn is_one_period(&self, gap: Time) -> bool {
        let slack = self.tolerance + self.tolerance;
        gap == self.period || self.period - slack <= gap && gap <= self.period + slack
    }

    /// The next sample's time.
    #[inline]
    pub(crate) fn peek(&self) -> Time {
        self.next
    }

    /// The next sample's time, after which the grid moves on.
    #[inline]
    pub(crate) fn take(&mut self) -> Time {
        let time = self.next;
        self.next = time + self.period;
        self.owed += self.remainder;
        if self.owed >= PARTS {
            self.owed -= PARTS;
            self.next = self.next + Time::from_attos(1).unwrap_or_default();
        }
        time
    }

    /// Moves on as that many calls of [`Self::take`] would.
    pub(crate) fn skip(&mut self, samples: u64) {
        (self.next, self.owed) = self.moved(samples.into());
    }

    /// Passes over samples, but stops at or before this time, and says how many they were.
    /// It may stop early, so the caller's own rule decides the last samples before a stamp.
    pub(crate) fn skip_towards(&mut self, time: Time) -> u64 {
        if time < self.next + self.period {
            return 0;
        }
        let longest_period = self.period.attos() + i128::from(self.remainder > 0);
        let samples = ((time - self.next).attos() / longest_period).min(SAMPLES.into()) as u64;
        self.skip(samples);
        samples
    }

    /// The time of the sample that is this many before the next.
    pub(crate) fn earlier(&self, samples: u64) -> Time {
        self.moved(-i128::from(samples)).0
    }

    /// What `next` and `owed` are, this many samples on.
    fn moved(&self, samples: i128) -> (Time, u64) {
        let owed = i128::from(self.owed) + samples * i128::from(self.remainder);
        let attos = samples * self.period.attos() + owed.div_euclid(PARTS.into());
        (Time::saturating(self.next.attos() + attos), owed.rem_euclid(PARTS.into()) as u64)
    }

    /// Refuses a stamp that would take a trace past the limit, with `taken` samples so far.
    pub(crate) fn check_length(&self, taken: u64, stamp: Time) -> Result<()> {
        let samples = i128::from(taken) + (stamp.attos() - self.next.attos()) / self.period.attos();
        if samples < SAMPLES.into() {
            return Ok(());
        }
        Err(Diagnostic::error(
            "trace-limit",
            format!("at {stamp} s the trace is longer than the limit of {SAMPLES} samples"),
            "if the times are not seconds, give --time-unit; else split the trace or lengthen the period",
        ))
    }

    /// Refuses a grid that has run past the last time that can be held.
    pub(crate) fn check_time(&self) -> Result<()> {
        if self.next < Time::from_seconds(i64::MAX) {
            return Ok(());
        }
        let cause = format!("the samples' times pass {} s", i64::MAX);
        Err(Diagnostic::error("trace-limit", cause, "shorten the period"))
    }

    /// Refuses a gap between two stamps that would expand to too many samples.
    #[inline]
    pub(crate) fn check_gap(&self, from: Time, to: Time) -> Result<()> {
        if self.longest_gap.is_none_or(|longest| to - from <= longest) {
            return Ok(());
        }
        let samples = (to - from).attos() / self.period.attos();
        Err(Diagnostic::error(
            "trace-limit",
            format!(
                "the gap from {from} s to {to} s would expand to {samples} samples; the limit is {GAP_SAMPLES}"
            ),
            "if the times are not seconds, give --time-unit; else lengthen the period, \
             or work event by event in `exact` mode, with `eval --changes` or `sim --engine --changes`",
        ))
    }
}

/// The error for a stamp that is earlier than the one before it.
pub(crate) fn backwards(from: Time, to: Time) -> Diagnostic {
    let cause = format!("time goes backwards, from {from} s to {to} s");
    Diagnostic::error("trace-time", cause, "sort the trace by time, or split it here")
}
