//! What a trace says about each requirement.

use std::fmt::{self, Display};
use std::ops::Range;

use rhomon_compiler::spec::Spec;
use rhomon_compiler::text::count;
use serde::{Serialize, Serializer};

use crate::{Implication, Results};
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

/// Consecutive samples whose results are false, or lost.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Stretch {
    /// The first.
    pub from: Moment,
    /// The last.
    pub to: Moment,
    /// The least robustness among them, or NaN if they are lost.
    #[serde(serialize_with = "serialize_extended")]
    pub min_robustness: f64,
}

impl PartialEq for Stretch {
    fn eq(&self, other: &Self) -> bool {
        let known = |value: f64| (!value.is_nan()).then_some(value);
        (self.from, self.to, known(self.min_robustness))
            == (other.from, other.to, known(other.min_robustness))
    }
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
    /// Results are false, but later samples could make each of them true; or results are lost.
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
    /// The results that [are lost](crate::Column::is_lost). They count nowhere else.
    #[serde(skip_serializing_if = "Stretches::is_empty")]
    pub lost: Stretches,
    /// Whether it is not violated, and has outermost implications of which no left side ever held.
    pub vacuous: bool,
    /// The implications that the user wrote in it, the outermost first. [`Triggers`](crate::Triggers)
    /// counts them.
    pub implications: Vec<Implication>,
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
            lost: Stretches::default(),
            vacuous: false,
            implications: Vec::new(),
            has_time,
        }
    }

    /// Adds the next results of `Spec::monitors[monitor]`.
    pub fn add(&mut self, monitor: usize, times: &[Time], results: &Results) {
        self.add_rows(monitor, results, times.len(), |row, _| times[row]);
    }

    /// As [`Self::add`], for rows that are runs of samples. `time` gives a sample's time.
    pub fn add_runs(&mut self, monitor: usize, results: &Results, time: impl Fn(u64) -> Time) {
        self.add_rows(monitor, results, results.len(), |_, sample| time(sample));
    }

    fn add_rows(
        &mut self,
        monitor: usize,
        results: &Results,
        rows: usize,
        time: impl Fn(usize, u64) -> Time,
    ) {
        let (column, has_time) = (&results.monitors[monitor], self.has_time);
        let mut first_row = 0;
        if self.only_last_counts && rows > 0 {
            *self = Self::new(std::mem::take(&mut self.name), true, has_time);
            first_row = rows - 1;
        }
        let cells = column.ok[..rows].iter().zip(&column.robustness);
        for (row, (&ok, &robustness)) in cells.enumerate().skip(first_row) {
            // Most rows pass, and are no new minimum.
            if ok && robustness >= self.min_robustness && self.min_robustness_at.is_some() {
                continue;
            }
            let mut samples = results.samples(row);
            if self.only_last_counts {
                samples.start = samples.end - 1;
            }
            let at = |sample| Moment { sample, time: has_time.then(|| time(row, sample)) };
            let is_lost = column.is_lost(row);
            let is_decided = !is_lost && (!column.partial[row] || column.is_violation(row));
            if is_decided && (robustness < self.min_robustness || self.min_robustness_at.is_none())
            {
                (self.min_robustness, self.min_robustness_at) =
                    (robustness, Some(at(samples.start)));
            }
            if !ok {
                let (stretches, verdict) = match (is_decided, is_lost) {
                    (true, _) => (&mut self.violations, Verdict::Violated),
                    (_, true) => (&mut self.lost, Verdict::Undecided),
                    _ => (&mut self.undecided, Verdict::Undecided),
                };
                stretches.add(samples, robustness, at);
                self.verdict = self.verdict.max(verdict);
            }
        }
    }

    /// Takes the counts, once all results have been added.
    pub(crate) fn set_implications(&mut self, implications: Vec<Implication>) {
        let outermost = || implications.iter().filter(|implication| implication.outermost);
        self.vacuous = self.verdict != Verdict::Violated
            && outermost().next().is_some()
            && outermost().all(Implication::never_held);
        self.implications = implications;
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
        let mut line = match self.verdict {
            Verdict::Satisfied => "satisfied".to_owned(),
            Verdict::Undecided if self.undecided.is_empty() => "undecided".to_owned(),
            Verdict::Undecided => format!("undecided {}", extent(&self.undecided)),
            Verdict::Violated => format!("violated {}", extent(&self.violations)),
        };
        if self.vacuous {
            line +=
                if self.verdict == Verdict::Satisfied { ", but vacuous" } else { ", and vacuous" };
        }
        if self.lost.is_empty() { line } else { format!("{line}; lost {}", extent(&self.lost)) }
    }
}

impl Stretches {
    /// Whether there is no such sample.
    pub fn is_empty(&self) -> bool {
        self.samples == 0
    }

    fn add(&mut self, samples: Range<u64>, robustness: f64, at: impl Fn(u64) -> Moment) {
        self.samples += samples.end - samples.start;
        if self.next_sample.replace(samples.end) != Some(samples.start) {
            self.stretches += 1;
            if self.first.len() < MOST_KEPT {
                let (from, to) = (at(samples.start), at(samples.end - 1));
                self.first.push(Stretch { from, to, min_robustness: robustness });
            }
        } else if let Some(open) = self.first.get_mut(self.stretches as usize - 1) {
            open.to = at(samples.end - 1);
            open.min_robustness = open.min_robustness.min(robustness);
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
            write!(out, "at {from}")?;
        } else {
            write!(out, "at samples {} to {}", from.sample, to.sample)?;
            if let Some((from, to)) = from.time.zip(to.time) {
                write!(out, " ({from} s to {to} s)")?;
            }
        }
        match min_robustness {
            lost if lost.is_nan() => Ok(()),
            only if from == to => write!(out, ", robustness {only}"),
            least => write!(out, ", robustness down to {least}"),
        }
    }
}

/// The headline, then indented lines of detail.
impl Display for Findings {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}: {}", self.name, self.headline())?;
        let which = if self.only_last_counts { "final" } else { "minimum" };
        match self.min_robustness_at {
            Some(at) => writeln!(out, "  {which} robustness {} at {at}", self.min_robustness)?,
            None if self.lost.is_empty() => writeln!(out, "  every result that counts is partial")?,
            None => writeln!(out, "  every result that counts is lost or partial")?,
        }
        let kinds =
            [("violated", &self.violations), ("undecided", &self.undecided), ("lost", &self.lost)];
        for (word, found) in kinds {
            for stretch in found.first.iter().take(MOST_SHOWN) {
                writeln!(out, "  {word} {stretch}")?;
            }
            if let more @ 1.. = found.stretches.saturating_sub(MOST_SHOWN as u64) {
                writeln!(out, "  and {more} more")?;
            }
        }
        self.implications.iter().try_for_each(|implication| writeln!(out, "  {implication}"))
    }
}

/// JSON has only finite numbers, so the others are the strings `inf`, `-inf` and `nan`.
pub fn serialize_extended<S: Serializer>(value: &f64, out: S) -> Result<S::Ok, S::Error> {
    match *value {
        finite if finite.is_finite() => out.serialize_f64(finite),
        lost if lost.is_nan() => out.serialize_str("nan"),
        infinite => out.collect_str(&infinite),
    }
}

fn serialize_time<S: Serializer>(time: &Option<Time>, out: S) -> Result<S::Ok, S::Error> {
    time.map(Time::to_f64).serialize(out)
}
