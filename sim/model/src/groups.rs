//! Sorts the monitors into groups that compute in one type of number, and so share subformulas.

use std::collections::BTreeMap;

use ethnum::I256;
use rhomon_compiler::spec::{FormulaId, Spec};

use super::Arithmetic;
use super::aligned::{Aligned, are_narrow};
use super::feed::Numbers;
use super::real::Real;

/// A formula to report.
pub(crate) struct Output {
    pub(crate) formula: FormulaId,
    /// Its place among the [`Results`](super::Results).
    pub(crate) column: usize,
}

/// Makes a model's part for one group, whatever its numbers.
pub(crate) trait Build {
    type Built;

    fn build(
        &self,
        spec: &Spec,
        numbers: impl Numbers<Value: PartialEq>,
        outputs: &[Output],
    ) -> Self::Built;
}

pub(crate) fn monitor_outputs(spec: &Spec) -> impl Iterator<Item = Output> {
    let monitors = spec.monitors.iter().enumerate();
    monitors.map(|(column, monitor)| Output { formula: monitor.formula, column })
}

/// Real numbers make one group. In fixed point, each binary point makes one.
pub(crate) fn build_groups<B: Build>(
    spec: &Spec,
    arithmetic: Arithmetic<'_>,
    builder: &B,
) -> Vec<B::Built> {
    let Arithmetic::Fixed(plan) = arithmetic else {
        let outputs: Vec<_> = monitor_outputs(spec).collect();
        return vec![builder.build(spec, Real::new(spec), &outputs)];
    };
    let mut groups = BTreeMap::<i32, Vec<Output>>::new();
    for output in monitor_outputs(spec) {
        groups.entry(plan.monitors[output.column].frac_bits).or_default().push(output);
    }
    let build = |outputs: Vec<Output>| {
        let monitors: Vec<_> = outputs.iter().map(|output| output.column).collect();
        if are_narrow(spec, plan, &monitors) {
            builder.build(spec, Aligned::<i64>::new(spec, plan, &monitors), &outputs)
        } else {
            builder.build(spec, Aligned::<I256>::new(spec, plan, &monitors), &outputs)
        }
    };
    groups.into_values().map(build).collect()
}
