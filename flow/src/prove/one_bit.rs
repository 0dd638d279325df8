//! The same monitors over free bits, which are small enough to prove.
//!
//! "Is this value above θ?" commutes with every minimum and maximum, for every θ. So a network of
//! them that is right on one-bit values is right on values of any width.

use rhomon_compiler::spec::{Formula, Input, InputId, InputKind, Predicate, Spec};
use rhomon_compiler::{Config, Design, RowKind};
use rhomon_sim::Result;

/// The specification with a `bool` signal for each predicate, and its hardware at one bit, with
/// each window built the way that `design` builds it.
pub(super) fn reduce(spec: &Spec, config: &Config, design: &Design) -> Result<(Spec, Design)> {
    let mut reduced = Spec { inputs: Vec::new(), exprs: Vec::new(), ..spec.clone() };
    for subformula in &mut reduced.formulas {
        if let Formula::Predicate(predicate) = &mut subformula.formula {
            let index = reduced.inputs.len();
            *predicate = Predicate::Flag(InputId(index));
            reduced.inputs.push(Input {
                name: format!("p{index}"),
                kind: InputKind::Bool,
                range: None,
                step: None,
                default: None,
                used: true,
                span: subformula.span,
            });
        }
    }
    let pinned_windows = design.rows.iter().filter_map(|row| match row.kind {
        RowKind::Window { fold, length, built_as } => Some(((fold, length), built_as)),
        _ => None,
    });
    let mut config = config.clone();
    config.options_mut().bits = Some(1);
    config.options_mut().pinned_windows = pinned_windows.collect();
    let design = config.compile(&reduced)?;
    Ok((reduced, design))
}

/// The rows of `design` that are windows of a kind and length that `reduced` does not have.
pub(super) fn windows_left_out(design: &Design, reduced: &Design) -> Vec<String> {
    let windows = design.rows.iter().filter(|row| matches!(row.kind, RowKind::Window { .. }));
    let missing = windows.filter(|row| reduced.rows.iter().all(|other| other.kind != row.kind));
    missing.map(|row| row.text.clone()).collect()
}
