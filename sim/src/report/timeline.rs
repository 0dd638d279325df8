//! When each sample was.

use super::series::{Position, Series};
use crate::trace::Time;

const SECONDS_PER_ATTO: f64 = 1e-18;

pub(super) struct Timeline {
    pub(super) has_time: bool,
    /// The first sample's time.
    pub(super) origin: Time,
    /// The seconds since then.
    pub(super) offsets: Series,
    last: Option<Time>,
    first_step: Option<i128>,
    is_even: bool,
    period: Option<f64>,
    /// Whether rows stand for several samples, which are then a period apart.
    has_runs: bool,
}

impl Timeline {
    pub(super) fn new(has_time: bool, period: Option<f64>) -> Self {
        let (origin, offsets) = Default::default();
        Self {
            has_time,
            origin,
            offsets,
            last: None,
            first_step: None,
            is_even: true,
            period,
            has_runs: false,
        }
    }

    pub(super) fn extend(&mut self, at: Position, times: &[Time]) {
        self.has_runs |= at.rows.iter().any(|row| row.end - row.start > 1);
        for &time in times {
            match self.last.replace(time).map(|last| (time - last).attos()) {
                None => self.origin = time,
                // A period that is no decimal differs in the last place.
                Some(step) => {
                    self.is_even &= (step - *self.first_step.get_or_insert(step)).abs() <= 1
                }
            }
        }
        let offset = |&time: &Time| (time - self.origin).attos() as f64 * SECONDS_PER_ATTO;
        self.offsets.extend(at, times.iter().map(offset));
    }

    /// The seconds from each sample to the next, if that is always the same.
    pub(super) fn step(&self) -> Option<f64> {
        if self.has_runs && self.period.is_some() {
            return self.period;
        }
        let step = self.first_step.filter(|&step| self.is_even && step > 0)?;
        Time::from_attos(step).map(Time::to_f64)
    }
}
