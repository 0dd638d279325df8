//! Which results depend on a value that the error bound does not cover.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::repeat;

use rhomon_compiler::spec::{
    Expr, Formula, FormulaId, Interval, Predicate, Spec, Step, Temporal, TemporalPair,
};
use rhomon_compiler::{Design, Mode};

use crate::model::Forecast;
use crate::trace::{Block, Ranges, Runs};

/// The earliest and the latest sample that a result reads, counted from its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Offsets(i64, i64);

impl Offsets {
    const HERE: Self = Self(0, 0);

    fn of(Interval { low, high }: Interval, is_past: bool) -> Self {
        let (near, far) = (low as i64, high.map_or(i64::MAX, |high| high as i64));
        if is_past { Self(-far, -near) } else { Self(near, far) }
    }

    /// Widens `all` by what is read `further` away from these offsets.
    fn extend(self, further: Self, all: &mut Option<Self>) {
        let new = Self(self.0.saturating_add(further.0), self.1.saturating_add(further.1));
        *all = Some(all.map_or(new, |old| Self(old.0.min(new.0), old.1.max(new.1))));
    }
}

pub(super) struct Reach<'a> {
    spec: &'a Spec,
    mode: Mode,
    ranges: Ranges,
    /// Empty until the first such value, as most traces have none.
    monitors: Vec<Reached>,
    steps: u64,
}

/// The results of one monitor that are reached.
struct Reached {
    /// Where it reads each input.
    reads: Vec<Option<Offsets>>,
    /// The first and last result of each run to come, earliest first.
    runs: BinaryHeap<Reverse<(i64, i64)>>,
    /// The last result of the runs that have begun.
    until: i64,
}

impl<'a> Reach<'a> {
    pub(super) fn new(spec: &'a Spec, design: &Design) -> Self {
        let ranges = Ranges::new(spec, &design.plan.inputs);
        Self { spec, mode: design.manifest.mode, ranges, monitors: Vec::new(), steps: 0 }
    }

    pub(super) fn note_samples(&mut self, block: &Block) {
        self.note_rows(block, repeat(1));
    }

    pub(super) fn note_runs(&mut self, runs: &Runs) {
        self.note_rows(runs.block(), runs.lengths().iter().copied());
    }

    fn note_rows(&mut self, block: &Block, lengths: impl Iterator<Item = u64> + Clone) {
        let on_line = self.mode != Mode::Exact;
        for (input, values) in block.values.iter().enumerate() {
            let mut last = block.first as i64 - 1;
            for (length, &value) in lengths.clone().zip(values) {
                let first = last + 1;
                last += length as i64;
                if self.ranges.contains(input, value) {
                    continue;
                }
                self.mark(input, |Offsets(earliest, latest)| {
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
                self.mark(input, |Offsets(_, latest)| (ahead <= latest).then_some((step, step)));
            }
        }
    }

    /// Whether a result is reached. Each monitor's results must be asked about in order.
    pub(super) fn is_reached(&mut self, monitor: usize, sample: u64) -> bool {
        let Some(reached) = self.monitors.get_mut(monitor) else { return false };
        while let Some(&Reverse((first, last))) = reached.runs.peek()
            && first <= sample as i64
        {
            reached.until = reached.until.max(last);
            reached.runs.pop();
        }
        sample as i64 <= reached.until
    }

    /// A later sample before which each monitor's results from `sample` on are all reached, or none is.
    pub(super) fn next_change(&mut self, sample: u64) -> u64 {
        let monitors = self.monitors.len();
        let change = |monitor| match self.is_reached(monitor, sample) {
            true => Some(self.monitors[monitor].until as u64 + 1),
            false => self.monitors[monitor].runs.peek().map(|&Reverse((first, _))| first as u64),
        };
        (0..monitors).filter_map(change).min().unwrap_or(u64::MAX)
    }

    fn mark(&mut self, input: usize, run: impl Fn(Offsets) -> Option<(i64, i64)>) {
        if self.monitors.is_empty() {
            let reads = self.spec.monitors.iter().map(|monitor| reads(self.spec, monitor.formula));
            let unreached = |reads| Reached { reads, runs: BinaryHeap::new(), until: -1 };
            self.monitors = reads.map(unreached).collect();
        }
        for reached in &mut self.monitors {
            reached.runs.extend(reached.reads[input].and_then(&run).map(Reverse));
        }
    }
}

/// Where a formula reads each input. Users come after their operands, so one pass backwards will do.
fn reads(spec: &Spec, root: FormulaId) -> Vec<Option<Offsets>> {
    let mut formulas = vec![None; root.0 + 1];
    let mut exprs = vec![None; spec.exprs.len()];
    let mut inputs = vec![None; spec.inputs.len()];
    formulas[root.0] = Some(Offsets::HERE);
    for index in (0..formulas.len()).rev() {
        let Some(at) = formulas[index] else { continue };
        match &spec.formulas[index].formula {
            Formula::Predicate(Predicate::Flag(input)) => {
                at.extend(Offsets::HERE, &mut inputs[input.0])
            }
            Formula::Predicate(predicate) => {
                predicate
                    .operands()
                    .iter()
                    .for_each(|term| at.extend(Offsets::HERE, &mut exprs[term.0]));
            }
            formula => {
                for (operand, further) in formula.operands().zip(operand_offsets(formula)) {
                    at.extend(further, &mut formulas[operand.0]);
                }
            }
        }
    }
    for index in (0..exprs.len()).rev() {
        let Some(at) = exprs[index] else { continue };
        match &spec.exprs[index].expr {
            Expr::Input(input) => at.extend(Offsets::HERE, &mut inputs[input.0]),
            // At sample 0 it reads that sample itself.
            Expr::Prev(operand) => at.extend(Offsets(-1, 0), &mut exprs[operand.0]),
            expr => expr
                .operands()
                .iter()
                .for_each(|operand| at.extend(Offsets::HERE, &mut exprs[operand.0])),
        }
    }
    inputs
}

/// Where an operator reads its first and its second operand.
fn operand_offsets(formula: &Formula) -> [Offsets; 2] {
    match *formula {
        Formula::Step(Step::Prev | Step::StrongPrev, _) => [Offsets(-1, -1); 2],
        Formula::Step(Step::Next | Step::StrongNext, _) => [Offsets(1, 1); 2],
        Formula::Step(Step::Rise | Step::Fall, _) => [Offsets(-1, 0); 2],
        Formula::Temporal(operator, interval, _) => {
            [Offsets::of(interval, matches!(operator, Temporal::Historically | Temporal::Once)); 2]
        }
        Formula::TemporalPair(operator, interval, ..) => {
            let is_past = matches!(operator, TemporalPair::Since | TemporalPair::Trigger);
            let short = u64::from(operator != TemporalPair::Unless);
            let held =
                Interval { low: 0, high: interval.high.map(|high| high.saturating_sub(short)) };
            [Offsets::of(held, is_past), Offsets::of(interval, is_past)]
        }
        Formula::Const(_) | Formula::Predicate(_) | Formula::Not(_) | Formula::Connective(..) => {
            [Offsets::HERE; 2]
        }
    }
}
