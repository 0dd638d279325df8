//! The software models, which give a specification its meaning without the compiler's help.
//!
//! | Model | Time a sample | For |
//! |---|---|---|
//! | [`Model`] | Constant in `exact` mode; at worst linear in horizon + history on-line | Everyday use |
//! | [`EventModel`] | None; constant for each change | `exact` mode on long traces that seldom change |
//! | [`PaperModel`] | Quadratic | Algorithms 1 and 2, and their table |
//! | `oracle` | Grows with the trace | Definition 3, which the others are tested against |
//!
//! Each runs on real numbers or bit for bit as the hardware does ([`Arithmetic`]). A
//! [`Forecaster`] makes the steps of `predict` mode, for the models and the hardware alike.

mod aligned;
mod conditions;
mod events;
mod feed;
mod findings;
#[doc(hidden)]
pub mod fixed;
mod forecast;
mod forecaster;
mod graph;
mod groups;
#[doc(hidden)]
pub mod oracle;
mod paper;
mod polyhedron;
#[doc(hidden)]
pub mod random;
mod real;
mod recipe;
mod result_runs;
mod results;
mod runs;
mod streaming;
#[cfg(test)]
mod tests;
mod total;
mod triggers;
mod value;
mod whole;
mod window;
mod witness;

use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::{FormulaId, Spec};

#[doc(hidden)]
pub use conditions::{Conditions, Difference};
pub use events::{EventModel, Pacing};
#[doc(hidden)]
pub use findings::serialize_extended;
pub use findings::{Findings, Moment, Stretch, Stretches, Verdict};
pub use forecast::Forecast;
pub use forecaster::{Forecaster, Predictor};
pub use paper::{PaperModel, Table, TableRow};
pub use result_runs::ResultRuns;
pub use results::{Column, Results, Witness};
pub use streaming::{Model, SampleLimit};
pub use triggers::{Implication, Triggers};

/// The numbers that a model computes with.
#[derive(Clone, Copy, Debug)]
pub enum Arithmetic<'a> {
    /// Doubles, from the samples' `values`.
    Real,
    /// The hardware's integers, from the samples' `codes`.
    Fixed(&'a Plan),
}

/// The largest horizon of any monitor.
pub fn horizon(spec: &Spec) -> u64 {
    spec.horizon()
}

/// The roots and everything inside them, with the conditions in their arithmetic, operands first.
fn subformulas(spec: &Spec, roots: &[FormulaId]) -> Vec<FormulaId> {
    let mut inside = vec![false; spec.formulas.len()];
    roots.iter().for_each(|root| inside[root.0] = true);
    for id in (0..inside.len()).rev() {
        if inside[id] {
            spec.operands(FormulaId(id)).iter().for_each(|operand| inside[operand.0] = true);
        }
    }
    (0..inside.len()).filter(|&id| inside[id]).map(FormulaId).collect()
}
