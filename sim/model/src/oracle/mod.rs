//! Definition 3 of the paper, computed literally over a whole trace in memory.
//!
//! It is slow and plain, and it is what the tests hold everything else to. Robustness is an
//! ordinary signed number here, and verdicts come from a second pass over Booleans.

mod codes;
mod definition;
mod reals;

use std::ops::Neg;

use rhomon_compiler::spec::{FormulaId, Spec};

use super::value::Value;
use super::{Arithmetic, Column, Forecast, Results, horizon};
use rhomon_trace::Block;

/// The results of `exact` mode.
pub fn exact(spec: &Spec, arithmetic: Arithmetic<'_>, trace: &Block) -> Results {
    let mut results =
        whole(spec, arithmetic, Rule::Exact, &trace.values, &trace.codes, trace.len());
    for (column, monitor) in results.monitors.iter_mut().zip(&spec.monitors) {
        let (horizon, length) = (spec[monitor.formula].horizon, trace.len() as u64);
        column.partial = (0..length).map(|sample| sample + horizon >= length).collect();
    }
    results
}

/// The results of `early` mode.
pub fn early(spec: &Spec, arithmetic: Arithmetic<'_>, trace: &Block) -> Results {
    let mut results =
        whole(spec, arithmetic, Rule::Early, &trace.values, &trace.codes, trace.len());
    results.monitors.iter_mut().for_each(|column| column.partial = vec![false; trace.len()]);
    results
}

/// The results of `predict` mode, or of `now` if no step has predictions.
pub fn online(spec: &Spec, arithmetic: Arithmetic<'_>, steps: &[Forecast]) -> Results {
    let mut results = Results::empty(spec.monitors.len(), 0);
    for i in 0..steps.len() {
        let values = view(spec, &steps[..=i], |step| &step.values);
        let codes = view(spec, &steps[..=i], |step| &step.codes);
        let length = i + 1 + horizon(spec) as usize;
        let seen = whole(spec, arithmetic, Rule::Exact, &values, &codes, length);
        for (column, seen) in results.monitors.iter_mut().zip(seen.monitors) {
            column.robustness.push(seen.robustness[i]);
            column.ok.push(seen.ok[i]);
            column.partial.push(false);
            column.codes.extend(seen.codes.get(i));
        }
    }
    results
}

/// What the last of these steps sees: the real samples, then its predictions, the last one
/// repeated to fill the horizon.
fn view<T: Copy>(
    spec: &Spec,
    steps: &[Forecast],
    columns: fn(&Forecast) -> &Vec<Vec<T>>,
) -> Vec<Vec<T>> {
    let now = &steps[steps.len() - 1];
    let column = |(input, predicted): (usize, &Vec<T>)| {
        let given = if spec.inputs[input].is_param() { 0 } else { now.ahead };
        let real = steps.iter().map(|step| columns(step)[input][0]);
        real.chain((1..=horizon(spec) as usize).map(|ahead| predicted[ahead.min(given)])).collect()
    };
    columns(now).iter().enumerate().map(column).collect()
}

/// How a monitor's results follow from its predicates'.
#[derive(Clone, Copy)]
enum Rule {
    Exact,
    Early,
}

impl Rule {
    fn apply<V: Value>(
        self,
        spec: &Spec,
        root: FormulaId,
        length: usize,
        predicate: impl Fn(FormulaId) -> Vec<V>,
    ) -> Vec<V> {
        match self {
            Self::Exact => definition::evaluate(spec, root, length, predicate),
            Self::Early => definition::early(spec, root, length, predicate),
        }
    }
}

fn whole(
    spec: &Spec,
    arithmetic: Arithmetic<'_>,
    rule: Rule,
    values: &[Vec<f64>],
    codes: &[Vec<i128>],
    length: usize,
) -> Results {
    let monitor = |index| -> Column {
        match arithmetic {
            Arithmetic::Real => reals::monitor(spec, index, rule, values, length),
            Arithmetic::Fixed(plan) => codes::monitor(spec, plan, index, rule, codes, length),
        }
    };
    Results { monitors: (0..spec.monitors.len()).map(monitor).collect(), ..Results::default() }
}

/// A monitor's robustness, and apart from it its verdicts, given both for each predicate.
fn evaluate<T: Signed>(
    spec: &Spec,
    monitor: usize,
    rule: Rule,
    length: usize,
    predicate: impl Fn(FormulaId) -> Vec<(T, bool)>,
) -> (Vec<T>, Vec<bool>) {
    let root = spec.monitors[monitor].formula;
    let distances = |id| predicate(id).iter().map(|&(distance, _)| Number(distance)).collect();
    let truths = |id| predicate(id).iter().map(|&(_, truth)| truth).collect();
    let robustness = rule.apply(spec, root, length, distances);
    let verdicts = rule.apply(spec, root, length, truths);
    (robustness.iter().map(|number| number.0).collect(), verdicts)
}

/// A number line with both infinities.
trait Signed: Copy + PartialOrd + Neg<Output = Self> + 'static {
    const INFINITY: Self;
    const NEG_INFINITY: Self;
}

#[derive(Clone, Copy)]
struct Number<T>(T);

impl<T: Signed> Value for Number<T> {
    const TOP: Self = Self(T::INFINITY);
    const BOTTOM: Self = Self(T::NEG_INFINITY);

    fn not(self) -> Self {
        Self(-self.0)
    }

    fn or(self, other: Self) -> Self {
        if self.0 < other.0 { other } else { self }
    }

    fn and(self, other: Self) -> Self {
        if other.0 < self.0 { other } else { self }
    }
}
