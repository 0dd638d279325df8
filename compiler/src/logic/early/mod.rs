//! `early` mode: each monitor becomes the least best case of its last horizon of samples.
//!
//! That is a formula about the past where `streamed` finds one. Any other monitor is `replayed`.

mod later;
mod outlook;
mod replayed;
mod streamed;

pub(super) use outlook::sooner;

use super::Logic;
use super::builder::Builder;
use crate::spec::Spec;
use outlook::Outlook;
use replayed::BestCases;

/// Replaces each root. The nodes that only the old roots read are left out of reach.
pub(super) fn run(spec: &Spec, mut logic: Logic, may_stream: bool) -> Logic {
    let mut outlook = Outlook::new(spec, &logic);
    let best_cases = BestCases::add(&mut logic, &outlook);
    for (index, monitor) in spec.monitors.iter().enumerate() {
        let (root, horizon) = (logic.roots[index], spec[monitor.formula].horizon);
        let mut builder = Builder::new(&mut logic, monitor.formula);
        let streamed =
            may_stream.then(|| streamed::violation(&mut builder, &mut outlook, root, horizon));
        let violation = streamed
            .flatten()
            .unwrap_or_else(|| builder.once(!best_cases.so_far(root), 0, Some(horizon)));
        logic.mark_whole(!violation, monitor.formula);
        logic.roots[index] = !violation;
    }
    logic
}
