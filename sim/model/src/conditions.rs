//! Where a condition's verdict in fixed point is not its verdict on real numbers.
//!
//! An `if`, a `count` or a `holds` then takes the other branch, and no error bound covers that.

use std::collections::BTreeSet;
use std::ops::Range;

use rhomon_compiler::Mode;
use rhomon_compiler::fixed::{MonitorFormat, Plan};
use rhomon_compiler::spec::{FormulaId, Monitor, Operator, Reading, Spec};
use rhomon_trace::Runs;

use crate::streaming::View;
use crate::{Arithmetic, EventModel, Forecast, ResultRuns};

/// Follows a trace's conditions in both arithmetics.
pub struct Conditions {
    formulas: Vec<FormulaId>,
    sides: Sides,
}

/// Real numbers, then fixed point.
enum Sides {
    Exact {
        models: [(EventModel, ResultRuns); 2],
        /// How many samples of each condition have been compared.
        compared: Vec<u64>,
    },
    OnLine([View; 2]),
}

/// Samples at which the two verdicts of a condition differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The condition of an `if`, or a predicate that gives its verdict alone.
    pub condition: FormulaId,
    /// The samples.
    pub samples: Range<u64>,
    /// The results that see them so. On-line, a predicted sample is seen only by its own step.
    pub seen_by: Range<u64>,
}

impl Conditions {
    /// For a specification that has conditions.
    pub fn new(spec: &Spec, plan: &Plan, mode: Mode) -> Option<Self> {
        let of_ifs = spec.exprs.iter().filter_map(|term| match term.operator() {
            Some(&Operator::If(condition)) => Some(condition),
            _ => None,
        });
        let all = (0..spec.formulas.len()).map(FormulaId);
        let verdicts = all.filter(|&id| spec[id].reading() == Reading::Verdict);
        let formulas = Vec::from_iter(of_ifs.chain(verdicts).collect::<BTreeSet<_>>());
        if formulas.is_empty() {
            return None;
        }

        // Each condition becomes a monitor, with a port for its verdict alone.
        let monitor = |&formula| Monitor { formula, ..spec.monitors[0].clone() };
        let watched = Spec { monitors: formulas.iter().map(monitor).collect(), ..spec.clone() };
        let mut plan = plan.clone();
        let verdict =
            MonitorFormat { width: 1, frac_bits: 0, error_bound: 0.0, reference_slack: 0.0 };
        plan.monitors = vec![verdict; formulas.len()];

        let arithmetics = [Arithmetic::Real, Arithmetic::Fixed(&plan)];
        let sides = if mode == Mode::Exact {
            let model = |it| (EventModel::new(&watched, it), ResultRuns::new(formulas.len()));
            Sides::Exact { models: arithmetics.map(model), compared: vec![0; formulas.len()] }
        } else {
            Sides::OnLine(arithmetics.map(|it| View::new(&watched, it, mode, spec.horizon())))
        };
        Some(Self { formulas, sides })
    }

    /// Takes the next samples, which need values and codes. It reports each difference no later
    /// than a model gives a result that depends on it.
    pub fn push(&mut self, runs: &Runs, mut report: impl FnMut(Difference)) {
        if let Sides::Exact { models, .. } = &mut self.sides {
            models.iter_mut().for_each(|(model, results)| model.push(runs, results));
            return self.compare_runs(report);
        }
        for (row, &length) in runs.lengths().iter().enumerate() {
            let forecast = Forecast::of_row(runs.block(), row);
            (0..length).for_each(|_| self.step(&forecast, &mut report as &mut dyn FnMut(_)));
        }
    }

    /// Takes the next step, whose predictions only `predict` mode looks at.
    pub fn step(&mut self, forecast: &Forecast, mut report: impl FnMut(Difference)) {
        let Sides::OnLine(views) = &mut self.sides else {
            return self.push(&forecast.real_sample().into(), report);
        };
        views.iter_mut().for_each(|view| view.step(forecast));
        let [real, fixed] = &*views;
        let (step, samples) = (real.newest(), real.samples());
        for (index, &condition) in self.formulas.iter().enumerate() {
            let verdicts = [real.verdicts(index), fixed.verdicts(index)];
            let count = verdicts[0].len().max(verdicts[1].len());
            let differs = |row: usize| {
                let [real, fixed] = verdicts.map(|column| column[row.min(column.len() - 1)]);
                real != fixed
            };
            for row in (0..count).filter(|&row| differs(row)) {
                let sample = samples.start + row as u64;
                if real.is_final(sample) {
                    report(Difference {
                        condition,
                        samples: sample..sample + 1,
                        seen_by: step..u64::MAX,
                    });
                }
                let end = if row + 1 == count { samples.end } else { sample + 1 };
                report(Difference { condition, samples: sample..end, seen_by: step..step + 1 });
            }
        }
    }

    /// Ends the trace, and reports the remaining differences.
    pub fn finish(&mut self, report: impl FnMut(Difference)) {
        if let Sides::Exact { models, .. } = &mut self.sides {
            models.iter_mut().for_each(|(model, results)| model.finish(results));
        }
        self.compare_runs(report);
    }

    fn compare_runs(&mut self, mut report: impl FnMut(Difference)) {
        let Sides::Exact { models, compared } = &mut self.sides else { return };
        for (index, (&condition, start)) in self.formulas.iter().zip(compared).enumerate() {
            while models.iter().all(|(_, results)| *start < results.end(index)) {
                let [real, fixed] = models.each_mut().map(|(_, it)| it.skip_to(index, *start));
                let samples = *start..real.end.min(fixed.end);
                *start = samples.end;
                if real.value != fixed.value {
                    report(Difference { condition, samples, seen_by: 0..u64::MAX });
                }
            }
        }
    }
}
