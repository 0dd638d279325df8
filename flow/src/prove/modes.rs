//! What each mode's result for a sample is, in terms of the definition.

use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Design, Mode};
use rhomon_hdl::netlist::Expr;

use super::definition::{self, Circuit};
use super::stimulus::Sample;
use super::table::{Stream, Table};

/// What one lane of a monitor's ports must show after a step.
pub(super) struct Expected {
    /// There is a result.
    pub(super) exists: Expr,
    /// This run knows `ok` and `rob`.
    pub(super) is_known: Expr,
    pub(super) ok: Expr,
    pub(super) partial: Expr,
    /// Absent under `--bits 1`.
    pub(super) rob: Option<Expr>,
}

/// For each monitor, the results that a beat brings. In `predict` mode the beat has one sample, and
/// the `predictions` fill the horizon after it.
pub(super) fn results(
    table: Table<'_>,
    spec: &Spec,
    design: &Design,
    beat: &[Sample],
    predictions: &[Sample],
) -> Vec<Vec<Expected>> {
    let (is_early, assumed) = (design.manifest.early, assumed_samples(spec, design));
    let mut circuit = Circuit::new(table, spec, &design.plan);
    let mut results: Vec<_> = spec.monitors.iter().map(|_| Vec::new()).collect();
    for sample in beat {
        circuit.add_sample(&sample.exists, Some(&sample.codes));
        circuit.judge();
        let mut least = vec![circuit.scale.infinity(); spec.monitors.len()];
        for ahead in 0..=assumed {
            if ahead > 0 {
                let later = predictions.get(ahead as usize - 1).unwrap_or(sample);
                circuit.add_sample(&Expr::constant(true), (!is_early).then_some(&later.codes));
            }
            for (index, monitor) in spec.monitors.iter().enumerate() {
                let horizon = spec[monitor.formula].horizon;
                let is_due = ahead == horizon.min(assumed);
                if !(is_due || is_early && ahead < horizon) {
                    continue;
                }
                let (mut value, is_known) = circuit.result(monitor.formula);
                let Circuit { table, scale, .. } = &mut circuit;
                let exists = table.flag(Stream::Exists, horizon.cast_signed());
                // These are the best cases at the samples from a horizon ago up to this one.
                if is_early {
                    value =
                        value.or_else(&exists, &scale.infinity()).min(&least[index], table.module);
                    least[index] = value.clone();
                }
                if is_due {
                    let (code, format) = (&value.best, &design.plan.monitors[index]);
                    let rob = (format.width > 1).then(|| scale.on_port(table.module, code, format));
                    let (ok, partial) = (code.sign().not(), table.flag(Stream::Exists, 0).not());
                    results[index].push(Expected { exists, is_known, ok, partial, rob });
                }
            }
        }
        circuit.table.forget(assumed);
    }
    circuit.table.remember();
    results
}

/// About how many values the circuit reads in a clock.
pub(super) fn read_values(spec: &Spec, design: &Design) -> u64 {
    let columns = (assumed_samples(spec, design) + 1) * u64::from(design.manifest.result_lanes());
    definition::stored_values(spec).saturating_mul(columns)
}

/// How many samples the mode assumes after each real one. `exact` mode waits for them.
fn assumed_samples(spec: &Spec, design: &Design) -> u64 {
    if design.manifest.mode == Mode::Exact { 0 } else { spec.horizon() }
}
