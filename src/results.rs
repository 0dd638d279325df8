//! Results by the names of their monitors.

use std::fmt;
use std::ops::Index;

use rhomon_sim::model;

use crate::{Column, Spec, Time, Verdicts};

/// The results of a whole trace. `results["name"]` is a monitor's [`Column`], and panics if there
/// is no such monitor.
#[derive(Clone)]
pub struct Results {
    pub(crate) spec: Spec,
    pub(crate) times: Vec<Time>,
    pub(crate) results: model::Results,
    pub(crate) verdicts: Verdicts,
}

/// Some of the rows of a trace, in order. `rows["name"]` is a monitor's [`Column`], and panics if
/// there is no such monitor.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub(crate) spec: &'a Spec,
    pub(crate) times: &'a [Time],
    pub(crate) results: &'a model::Results,
}

impl Results {
    /// Each row's time in seconds, or its sample's index if there is no time column and no period.
    pub fn times(&self) -> &[Time] {
        &self.times
    }

    /// The index of each row's sample in the trace. Every sample has a row, unless
    /// [`Options::changes`](crate::Options::changes) leaves out those that repeat the one before.
    pub fn samples(&self) -> impl ExactSizeIterator<Item = u64> {
        self.rows().samples()
    }

    /// A monitor's results.
    pub fn get(&self, monitor: &str) -> Option<&Column> {
        self.rows().get(monitor)
    }

    /// Each monitor's name and results.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Column)> {
        self.rows().iter()
    }

    /// What the results say of each requirement.
    pub fn verdicts(&self) -> &Verdicts {
        &self.verdicts
    }

    fn rows(&self) -> Rows<'_> {
        Rows { spec: &self.spec, times: &self.times, results: &self.results }
    }
}

impl<'a> Rows<'a> {
    /// The index of the first row's sample in the trace.
    pub fn first(self) -> u64 {
        self.results.first
    }

    /// Each row's sample, as in [`Results::samples`].
    pub fn samples(self) -> impl ExactSizeIterator<Item = u64> + use<'a> {
        (0..self.times.len()).map(move |row| self.results.samples(row).start)
    }

    /// Each row's time, as in [`Results::times`].
    pub fn times(self) -> &'a [Time] {
        self.times
    }

    /// A monitor's results.
    pub fn get(self, monitor: &str) -> Option<&'a Column> {
        self.iter().find_map(|(name, column)| (name == monitor).then_some(column))
    }

    /// Each monitor's name and results.
    pub fn iter(self) -> impl Iterator<Item = (&'a str, &'a Column)> {
        self.spec.monitors().zip(&self.results.monitors)
    }
}

#[track_caller]
pub(crate) fn or_panic<T>(found: Option<T>, monitor: &str) -> T {
    let Some(found) = found else { panic!("there is no monitor `{monitor}`") };
    found
}

impl Index<&str> for Results {
    type Output = Column;
    fn index(&self, monitor: &str) -> &Column {
        or_panic(self.get(monitor), monitor)
    }
}

impl Index<&str> for Rows<'_> {
    type Output = Column;
    fn index(&self, monitor: &str) -> &Column {
        or_panic(self.get(monitor), monitor)
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.rows().fmt(out)
    }
}

impl fmt::Debug for Rows<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_map().entry(&"time", &self.times).entries(self.iter()).finish()
    }
}
