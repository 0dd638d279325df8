//! What a trace says about each requirement.

use std::fmt::{self, Display};

use rhomon_compiler::spec::Spec;
use rhomon_compiler::text::count;
use serde::{Serialize, Serializer};

use crate::Results;
use rhomon_trace::Time;

/// How many stretches are kept, so that memory does not grow with the trace.
const MOST_KEPT: usize = 1000;
/// How many of them are shown as text.
const MOST_SHOWN: usize = 10;

/// A sample.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Moment {
    /// Its index.
    pub sample: u64,
    /// Its time in seconds, if the trace has times.
    #[serde(serialize_with = "serialize_time")]
    pub time: Option<Time>,
}

/// Consecutive samples with false verdicts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stretch {
    /// The first.
    pub from: Moment,
    /// The last.
    pub to: Moment,
    /// The least robustness among them.
    #[serde(serialize_with = "serialize_extended")]
    pub min_robustness: f64,
}

/// All samples of one kind.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Stretches {
    /// How many samples there are.
    pub samples: u64,
    /// How many stretches they form.
    pub stretches: u64,
    /// The first thousand of those.
    pub first: Vec<Stretch>,
    #[serde(skip)]
    next_sample: Option<u64>,
}

/// Whether a trace meets a requirement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// No result that counts is false.
    Satisfied,
    /// Results are false, but later samples could make each of them true.
    Undecided,
    /// A result [is a violation](crate::Column::is_violation).
    Violated,
}

/// One monitor's results, summed up. Where only its last result counts, these cover that alone.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Findings {
    /// The monitor.
    pub name: String,
    /// The outcome.
    pub verdict: Verdict,
    /// Whether only the last result counts.
    pub only_last_counts: bool,
    /// The least robustness of the violations and of the results that are not partial.
    #[serde(serialize_with = "serialize_extended")]
    pub min_robustness: f64,
    /// Where that first came, unless there is no such result.
    pub min_robustness_at: Option<Moment>,
    /// The false results that no later samples could make true.
    pub violations: Stretches,
    /// The other false results, which are all partial.
    pub undecided: Stretches,
    #[serde(skip)]
    has_time: bool,
}

impl Findings {
    /// Empty findings for each monitor. `has_time` says whether times are seconds.
    pub fn for_each_monitor(spec: &Spec, has_time: bool) -> Vec<Self> {
        let monitors = spec.monitors.iter();
        monitors
            .map(|monitor| Self::new(monitor.name.clone(), monitor.only_last_counts, has_time))
            .collect()
    }

    fn new(name: String, only_last_counts: bool, has_time: bool) -> Self {
        Self {
            name,
            verdict: Verdict::Satisfied,
            only_last_counts,
            min_robustness: f64::INFINITY,
            min_robustness_at: None,
            violations: Stretches::default(),
            undecided: Stretches::default(),
            has_time,
        }
    }

    /// Adds the next results of `Spec::monitors[monitor]`.
    pub fn add(&mut self, monitor: usize, times: &[Time], results: &Results) {
        let column = &results.monitors[monitor];
        let mut first_row = 0;
        if self.only_last_counts && !times.is_empty() {
            *self = Self::new(std::mem::take(&mut self.name), true, self.has_time);
            first_row = times.len() - 1;
        }
        for (row, &time) in times.iter().enumerate().skip(first_row) {
            let at =
                Moment { sample: results.first + row as u64, time: self.has_time.then_some(time) };
            let robustness = column.robustness[row];
            let is_decided = !column.partial[row] || column.is_violation(row);
            if is_decided && (robustness < self.min_robustness || self.min_robustness_at.is_none())
            {
                (self.min_robustness, self.min_robustness_at) = (robustness, Some(at));
            }
            if !column.ok[row] {
                let (stretches, verdict) = match is_decided {
                    true => (&mut self.violations, Verdict::Violated),
                    false => (&mut self.undecided, Verdict::Undecided),
                };
                stretches.add(at, robustness);
                self.verdict = self.verdict.max(verdict);
            }
        }
    }

    /// The verdict and its extent, on one line.
    pub fn headline(&self) -> String {
        let extent = |found: &Stretches| match (self.only_last_counts, found.stretches) {
            (true, _) => "at the end of the trace".to_owned(),
            (_, 1) => format!("at {}", count(found.samples, "sample")),
            (_, stretches) => {
                format!("at {} in {stretches} stretches", count(found.samples, "sample"))
            }
        };
        match self.verdict {
            Verdict::Satisfied => "satisfied".to_owned(),
            Verdict::Undecided => format!("undecided {}", extent(&self.undecided)),
            Verdict::Violated => format!("violated {}", extent(&self.violations)),
        }
    }
}

impl Stretches {
    fn add(&mut self, at: Moment, robustness: f64) {
        self.samples += 1;
        if self.next_sample.replace(at.sample + 1) != Some(at.sample) {
            self.stretches += 1;
            if self.first.len() < MOST_KEPT {
                self.first.push(Stretch { from: at, to: at, min_robustness: robustness });
            }
        } else if let Some(open) = self.first.get_mut(self.stretches as usize - 1) {
            (open.to, open.min_robustness) = (at, open.min_robustness.min(robustness));
        }
    }
}

impl Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "sample {}", self.sample)?;
        self.time.map_or(Ok(()), |time| write!(out, " ({time} s)"))
    }
}

impl Display for Stretch {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { from, to, min_robustness } = self;
        if from == to {
            return write!(out, "at {from}, robustness {min_robustness}");
        }
        write!(out, "at samples {} to {}", from.sample, to.sample)?;
        if let Some((from, to)) = from.time.zip(to.time) {
            write!(out, " ({from} s to {to} s)")?;
        }
        write!(out, ", robustness down to {min_robustness}")
    }
}

/// The headline, then indented lines of detail.
impl Display for Findings {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}: {}", self.name, self.headline())?;
        let which = if self.only_last_counts { "final" } else { "minimum" };
        match self.min_robustness_at {
            Some(at) => writeln!(out, "  {which} robustness {} at {at}", self.min_robustness)?,
            None => writeln!(out, "  every result that counts is partial")?,
        }
        for (word, found) in [("violated", &self.violations), ("undecided", &self.undecided)] {
            for stretch in found.first.iter().take(MOST_SHOWN) {
                writeln!(out, "  {word} {stretch}")?;
            }
            if let more @ 1.. = found.stretches.saturating_sub(MOST_SHOWN as u64) {
                writeln!(out, "  and {more} more")?;
            }
        }
        Ok(())
    }
}

/// JSON has no infinities, so they are the strings `inf` and `-inf`.
pub fn serialize_extended<S: Serializer>(value: &f64, out: S) -> Result<S::Ok, S::Error> {
    if value.is_finite() { out.serialize_f64(*value) } else { out.collect_str(value) }
}

fn serialize_time<S: Serializer>(time: &Option<Time>, out: S) -> Result<S::Ok, S::Error> {
    time.map(Time::to_f64).serialize(out)
}
