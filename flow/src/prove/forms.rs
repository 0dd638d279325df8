//! The designs that the reference circuit is not built for.

use rhomon_compiler::fixed::{self, Node};
use rhomon_compiler::spec::{Monitor, Operator, Spec, Term};
use rhomon_compiler::{Design, Mode};
use rhomon_sim::{Error, Result};

use super::definition::is_guessed;

/// Refuses them.
pub(super) fn check(spec: &Spec, design: &Design) -> Result<()> {
    let manifest = &design.manifest;
    if manifest.axi.is_some() {
        let help = "prove the same specification with plain ports";
        return Err(Error::input("prove-form", "a design with AXI ports cannot be proved", help));
    }
    // Only real samples can show that a guess was wrong.
    let sees_more = |monitor: &&Monitor| {
        let assumes = manifest.mode != Mode::Exact && spec[monitor.formula].horizon > 0;
        assumes && is_guessed(spec, monitor.formula)
    };
    let monitor = spec.monitors.iter().find(sees_more);
    let has_memory = |term: &&Term| !matches!(term.operator(), None | Some(Operator::Function(_)));
    let term = spec.exprs.iter().find(has_memory);
    let is_table = |node: &&Node| matches!(node.operator(), Some(fixed::Operator::Table(_)));
    let node = design.plan.nodes.iter().find(is_table);
    let cause = match (monitor, term.map(|term| &term.text).or(node.map(|node| &node.text))) {
        (Some(Monitor { name, .. }), _) => format!(
            "`{name}` is a requirement on the whole trace that looks ahead in `{}` mode",
            manifest.mode_config()
        ),
        (None, Some(text)) => format!("`{text}` needs a table, a condition or memory"),
        (None, None) => return Ok(()),
    };
    let help = "test it on traces with `rhomon compare`";
    Err(Error::input("prove-form", format!("{cause}, which cannot be proved"), help))
}
