//! The variables of a unit: their names, types and value references.
//!
//! References count three outputs for each monitor, then all of `Spec::inputs` for the real sample,
//! then all of them again for each predicted one. Those that no variable needs are left unused.

use std::collections::HashMap;

use num_traits::Zero;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::{Input, InputId, InputKind, Spec, format_number};
use rhomon_compiler::{Design, Diagnostic, Mode, Rational, Span};

/// The robustness, the verdict and the time.
const OUTPUTS: usize = 3;

#[derive(Debug)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) reference: usize,
    pub(super) kind: Kind,
    pub(super) meaning: String,
    /// What it sets. An output has none.
    pub(super) input: Option<InputId>,
    span: Span,
}

/// One of the standard's types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Real,
    Integer,
    Boolean,
    Enumeration,
}

impl Kind {
    /// The standard's integers have 32 bits, so a wider `int` is real.
    pub(super) fn of(spec: &Spec, id: InputId, format: Format) -> Self {
        let bits = i64::from(format.width + u32::from(!format.signed));
        match spec[id].kind {
            InputKind::Bool => Self::Boolean,
            InputKind::Int if !spec.labels(id).is_empty() => Self::Enumeration,
            InputKind::Int if bits - i64::from(format.frac_bits) <= 32 => Self::Integer,
            InputKind::Int | InputKind::Float => Self::Real,
        }
    }
}

/// What an input is until it is set: a parameter's default, or else as near to 0 as its range allows.
pub(super) fn start(input: &Input) -> Rational {
    match (&input.default, &input.range) {
        (Some(default), _) => default.clone(),
        (None, Some((low, high))) => Rational::zero().max(low.clone()).min(high.clone()),
        (None, None) => Rational::zero(),
    }
}

/// The signals and parameters, the outputs, and then the predictions.
pub(super) fn list(
    spec: &Spec,
    design: &Design,
    ahead: usize,
) -> Result<Vec<Variable>, Diagnostic> {
    let ids = || (0..spec.inputs.len()).map(InputId);
    let input = |id: InputId, ahead: usize| {
        let Input { name, span, .. } = &spec[id];
        let (name, meaning) = match ahead {
            0 => (name.clone(), describe(&spec[id])),
            _ => (format!("{name}_ahead[{ahead}]"), format!("the prediction of {name}")),
        };
        let reference = OUTPUTS * spec.monitors.len() + ahead * spec.inputs.len() + id.0;
        let kind = Kind::of(spec, id, design.plan.inputs[id.0]);
        Variable { name, reference, kind, meaning, input: Some(id), span: *span }
    };
    let mut variables: Vec<_> = ids().map(|id| input(id, 0)).collect();
    for (index, monitor) in spec.monitors.iter().enumerate() {
        let (name, span) = (&monitor.name, monitor.span);
        let outputs: [_; OUTPUTS] = [
            ("", Kind::Real, format!("the robustness of {}", spec[monitor.formula].text)),
            ("_ok", Kind::Boolean, format!("the verdict of {name}")),
            ("_time", Kind::Real, format!("the time of the sample that {name} is for")),
        ];
        let count = if design.manifest.mode == Mode::Exact { OUTPUTS } else { OUTPUTS - 1 };
        for (part, (suffix, kind, meaning)) in outputs.into_iter().enumerate().take(count) {
            let (name, reference) = (format!("{name}{suffix}"), OUTPUTS * index + part);
            variables.push(Variable { name, reference, kind, meaning, input: None, span });
        }
    }
    for id in ids().filter(|&id| !spec[id].is_param()) {
        variables.extend((1..=ahead).map(|ahead| input(id, ahead)));
    }
    check_names(&variables)?;
    Ok(variables)
}

fn describe(input: &Input) -> String {
    let noun = if input.is_param() { "a parameter" } else { "a signal" };
    match &input.range {
        _ if !input.used => format!("{noun} that no monitor reads"),
        Some((low, high)) if input.kind != InputKind::Bool => {
            format!("{noun} in [{}, {}]", format_number(low), format_number(high))
        }
        _ => noun.to_owned(),
    }
}

fn check_names(variables: &[Variable]) -> Result<(), Diagnostic> {
    let mut seen = HashMap::new();
    for Variable { name, meaning, span, .. } in variables {
        if let Some(other) = seen.insert(name, meaning) {
            let message = format!("in the unit, `{name}` would be both {other} and {meaning}");
            return Err(Diagnostic::error("fmu-name", message, "rename one of them").at(*span));
        }
    }
    Ok(())
}
