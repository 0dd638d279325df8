//! The event model: a graph of operators, each run once for each change of its operands.
//!
//! An operator gives the same again when its operands repeat, so a run of equal samples is one
//! step, however long it is. Only a sum takes a step for each sample, while it moves.

mod group;
mod network;
mod numbers;
mod operator;
mod pacing;

use rhomon_compiler::spec::Spec;
use rhomon_trace::Runs;

use self::group::{Group, TakeRuns};
pub(crate) use self::network::Network;
pub use self::pacing::Pacing;
use super::feed::Numbers;
use super::groups::{Build, Output, build_groups};
use super::{Arithmetic, ResultRuns};

/// Monitors one trace in `exact` mode, with the results of [`Model`](super::Model). Its time goes
/// with the number of changes, and its memory with the number of changes in a window.
pub struct EventModel(Vec<Box<dyn TakeRuns>>);

impl EventModel {
    /// A model of the specification's monitors.
    pub fn new(spec: &Spec, arithmetic: Arithmetic<'_>) -> Self {
        Self(build_groups(spec, arithmetic, &Events))
    }

    /// Takes the next samples. Each monitor adds its results up to its own horizon before the newest.
    pub fn push(&mut self, runs: &Runs, results: &mut ResultRuns) {
        self.0.iter_mut().for_each(|group| group.push(runs, results));
    }

    /// Ends the trace, and adds the results that are still due, which are the partial ones.
    pub fn finish(&mut self, results: &mut ResultRuns) {
        self.0.drain(..).for_each(|mut group| group.finish(results));
    }
}

struct Events;

impl Build for Events {
    type Built = Box<dyn TakeRuns>;

    fn build(
        &self,
        spec: &Spec,
        numbers: impl Numbers<Value: PartialEq>,
        outputs: &[Output],
    ) -> Self::Built {
        Box::new(Group::new(spec, numbers, outputs))
    }
}
