//! Requirements on a whole trace, as a layer over the graph of ordinary operators.
//!
//! The graph computes the operands that are not judged. A `circuit` turns those into the monitor's
//! results, in a fixed number of registers, and `pending` finds that circuit. An invariant needs
//! none: it is in the graph, in its [`sliding_form`].

mod circuit;
mod outermost;
mod pending;
mod reader;

use rhomon_compiler::spec::{Formula, FormulaId, Monitor, Reading, Spec, Temporal};
use rhomon_compiler::{Diagnostic, Mode, ModeConfig};

use self::outermost::Limits;
pub(crate) use self::reader::Reader;

/// Whether a formula is judged at sample 0, and is more than an invariant.
pub(crate) fn needs_circuit(spec: &Spec, id: FormulaId) -> bool {
    spec[id].reading() == Reading::Judged && !spec.is_invariant(id)
}

/// An operator of an invariant or of an ordinary formula, as one that is read at every sample.
/// From sample 0 up to this one, `always` is `historically` and `eventually` is `once`.
pub(crate) fn sliding_form(spec: &Spec, id: FormulaId) -> Formula {
    debug_assert!(!needs_circuit(spec, id), "`{}` has no sliding form", spec[id].text);
    match (spec[id].reading(), &spec[id].formula) {
        (Reading::Judged, &Formula::Temporal(Temporal::Always, interval, p)) => {
            Formula::Temporal(Temporal::Historically, interval, p)
        }
        (Reading::Judged, &Formula::Temporal(Temporal::Eventually, interval, p)) => {
            Formula::Temporal(Temporal::Once, interval, p)
        }
        (_, formula) => formula.clone(),
    }
}

/// Checks that each whole-trace monitor has a meaning in the mode, and a circuit within the limits.
pub(crate) fn check(spec: &Spec, mode: ModeConfig) -> Result<(), Diagnostic> {
    mode.check(spec)?;
    for monitor in spec.monitors.iter().filter(|monitor| needs_circuit(spec, monitor.formula)) {
        if mode.ports() != Mode::Exact && !mode.is_early() && spec[monitor.formula].horizon > 0 {
            let what = format!("its operands look ahead, so it has no `{}` mode", mode.name());
            return Err(refusal(spec, monitor, &what, "use `--mode exact`"));
        }
        if let Err(too_large) = outermost::circuit(spec, monitor.formula, Limits::STATED) {
            let help = "split it into several monitors, nest fewer unbounded operators, \
                        or lower the `l` of an inner `[l,inf)`";
            return Err(refusal(spec, monitor, &too_large.to_string(), help));
        }
    }
    Ok(())
}

fn refusal(spec: &Spec, monitor: &Monitor, what: &str, help: &str) -> Diagnostic {
    let cause = format!("`{}` is a requirement on the whole trace, and {what}", monitor.name);
    Diagnostic::error("whole-trace", cause, help).at(spec[monitor.formula].span)
}
