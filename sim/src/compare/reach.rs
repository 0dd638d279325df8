//! Which results depend on a value that the error bound does not cover.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::repeat;

use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Mode, ModeConfig};

use super::reads::{Offsets, Reads};
use crate::model::{Conditions, Difference, Forecast};
use crate::trace::{Block, Ranges, Runs};

/// Why the error bound does not cover a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Excuse {
    /// It reads an input outside its range.
    Range,
    /// It reads a condition whose verdict in fixed point is not that on real numbers.
    Condition,
}

pub(super) struct Reach<'a> {
    mode: ModeConfig,
    ranges: Ranges,
    conditions: Option<Conditions>,
    marks: Marks<'a>,
    steps: u64,
}

struct Marks<'a> {
    spec: &'a Spec,
    is_early: bool,
    /// What each monitor reads, and its results with each excuse. Empty until the first mark, as
    /// most traces need none.
    monitors: Vec<(Reads, [Reached; 2])>,
}

/// Some results of one monitor.
#[derive(Default)]
struct Reached {
    /// The first and last result of each run to come, earliest first.
    runs: BinaryHeap<Reverse<(i64, i64)>>,
    /// The result after the runs that have begun.
    end: u64,
}

impl<'a> Reach<'a> {
    pub(super) fn new(spec: &'a Spec, plan: &Plan, mode: ModeConfig) -> Self {
        // `early` mode reads a condition only at real samples, as `exact` mode does.
        let of_conditions = if mode.is_early() { Mode::Exact } else { mode.ports() };
        Self {
            mode,
            ranges: Ranges::new(spec, &plan.inputs),
            conditions: Conditions::new(spec, plan, of_conditions),
            marks: Marks { spec, is_early: mode.is_early(), monitors: Vec::new() },
            steps: 0,
        }
    }

    /// Notes samples as they are read.
    pub(super) fn note_samples(&mut self, block: &Block) {
        self.note_rows(block, repeat(1));
    }

    /// Notes samples as the models take them, if that is not step by step.
    pub(super) fn note_taken(&mut self, block: &Block) {
        if let Some(conditions) = &mut self.conditions {
            conditions.push(&block.clone().into(), |found| self.marks.add_difference(&found));
        }
    }

    pub(super) fn note_runs(&mut self, runs: &Runs) {
        self.note_rows(runs.block(), runs.lengths().iter().copied());
        if let Some(conditions) = &mut self.conditions {
            conditions.push(runs, |found| self.marks.add_difference(&found));
        }
    }

    pub(super) fn note_end(&mut self) {
        if let Some(conditions) = &mut self.conditions {
            conditions.finish(|found| self.marks.add_difference(&found));
        }
    }

    fn note_rows(&mut self, block: &Block, lengths: impl Iterator<Item = u64> + Clone) {
        let on_line = self.mode.ports() != Mode::Exact;
        for (input, values) in block.values.iter().enumerate() {
            let mut last = block.first as i64 - 1;
            for (length, &value) in lengths.clone().zip(values) {
                let first = last + 1;
                last += length as i64;
                if self.ranges.contains(input, value) {
                    continue;
                }
                self.marks.add(Excuse::Range, |reads| {
                    let Offsets(earliest, latest) = reads.inputs[input]?;
                    // On-line, the newest sample stands in for those after it.
                    let clamp = |offset: i64| if on_line { offset.min(0) } else { offset };
                    Some((
                        first.saturating_sub(clamp(latest)),
                        last.saturating_sub(clamp(earliest)),
                    ))
                });
            }
        }
    }

    /// A prediction reaches only the results of its own step.
    pub(super) fn note_step(&mut self, forecast: &Forecast) {
        let step = self.steps as i64;
        self.steps += 1;
        for (input, values) in forecast.values.iter().enumerate() {
            let outside =
                (1..).zip(&values[1..]).find(|(_, value)| !self.ranges.contains(input, **value));
            if let Some((ahead, _)) = outside {
                self.marks.add(Excuse::Range, |reads| {
                    (ahead <= reads.inputs[input]?.1).then_some((step, step))
                });
            }
        }
        if let Some(conditions) = &mut self.conditions {
            conditions.step(forecast, |found| self.marks.add_difference(&found));
        }
    }

    /// A result's excuse, if it has one. Each monitor's results must be asked about in order.
    pub(super) fn excuse(&mut self, monitor: usize, sample: u64) -> Option<Excuse> {
        let (_, reached) = self.marks.monitors.get_mut(monitor)?;
        let has = reached.each_mut().map(|reached| reached.contains(sample));
        [Excuse::Range, Excuse::Condition].into_iter().find(|&excuse| has[excuse as usize])
    }

    /// A later sample before which each monitor's results from `sample` on have the same excuse.
    pub(super) fn next_change(&mut self, sample: u64) -> u64 {
        let change = |reached: &mut Reached| match reached.contains(sample) {
            true => Some(reached.end),
            false => reached.runs.peek().map(|&Reverse((first, _))| first as u64),
        };
        let all = self.marks.monitors.iter_mut().flat_map(|(_, reached)| reached);
        all.filter_map(change).min().unwrap_or(u64::MAX)
    }
}

impl Marks<'_> {
    /// `run` gives a monitor's first and last result with this excuse.
    fn add(&mut self, excuse: Excuse, run: impl Fn(&Reads) -> Option<(i64, i64)>) {
        if self.monitors.is_empty() {
            let new = if self.is_early { Reads::early } else { Reads::new };
            let reads = self.spec.monitors.iter().map(|monitor| new(self.spec, monitor.formula));
            self.monitors = reads.map(|reads| (reads, Default::default())).collect();
        }
        for (reads, reached) in &mut self.monitors {
            let run = run(reads).filter(|&(first, last)| first.max(0) <= last);
            reached[excuse as usize].runs.extend(run.map(Reverse));
        }
    }

    fn add_difference(&mut self, Difference { condition, samples, seen_by, .. }: &Difference) {
        let signed = |sample: u64| i64::try_from(sample).unwrap_or(i64::MAX);
        self.add(Excuse::Condition, |reads| {
            let Offsets(earliest, latest) = reads.formulas[condition.0]?;
            Some((
                signed(samples.start).saturating_sub(latest).max(signed(seen_by.start)),
                signed(samples.end - 1).saturating_sub(earliest).min(signed(seen_by.end - 1)),
            ))
        });
    }
}

impl Reached {
    fn contains(&mut self, sample: u64) -> bool {
        while let Some(&Reverse((first, last))) = self.runs.peek()
            && first <= sample as i64
        {
            self.end = self.end.max(last as u64 + 1);
            self.runs.pop();
        }
        sample < self.end
    }
}
