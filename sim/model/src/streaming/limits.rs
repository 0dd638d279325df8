//! What the everyday model refuses of windows that are too long for a pipeline.
//!
//! It keeps each sample of a window, and such a window can have more than fit in memory.

use rhomon_compiler::limits::{EXTRAPOLATED_SAMPLES, PIPELINE_SAMPLES};
use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Diagnostic, Mode, ModeConfig};

use super::Model;
use super::early::Layout;
use super::replay::{all_roots, farthest_offset};
use crate::graph::Graph;
use crate::groups::monitor_outputs;
use crate::recipe::Recipes;
use crate::whole;

/// Samples of a trace that such a window may hold.
const HELD_SAMPLES: u64 = 10_000_000;

/// The most samples that a [`Model`] should be given.
#[derive(Clone, Copy, Debug)]
pub struct SampleLimit {
    window: u64,
}

impl SampleLimit {
    /// The limit, if the specification's windows are so long that there is one.
    pub fn new(spec: &Spec) -> Option<Self> {
        let formulas = spec.monitors.iter().map(|monitor| &spec[monitor.formula]);
        let window = formulas.map(|formula| formula.horizon.max(formula.history)).max()?;
        (window > PIPELINE_SAMPLES).then_some(Self { window })
    }

    /// Checks the number of samples so far.
    ///
    /// # Errors
    /// If there are too many.
    pub fn check(self, samples: u64) -> Result<(), Diagnostic> {
        if samples <= HELD_SAMPLES {
            return Ok(());
        }
        let message = format!(
            "with a window of {} samples, at most {HELD_SAMPLES} are taken one by one, \
             and the trace has more",
            self.window
        );
        let help = "use --changes in exact mode, which keeps only the changes; \
                    or shorten the intervals, or lengthen the period";
        Err(Diagnostic::error("window-too-long", message, help))
    }
}

impl Model {
    /// Checks that the model's steps will be short enough to run.
    ///
    /// # Errors
    /// If a window is too long for a pipeline, and each step of an on-line mode would compute more
    /// than [`EXTRAPOLATED_SAMPLES`] samples ahead. Or if a whole-trace monitor is too large, or
    /// has no meaning in the mode.
    pub fn check(spec: &Spec, mode: Mode) -> Result<(), Diagnostic> {
        Self::check_mode(spec, mode.into())
    }

    /// As [`Self::check`], for any mode.
    ///
    /// # Errors
    /// As there. In `early` mode, the limit on the samples ahead holds for any window.
    pub fn check_mode(spec: &Spec, mode: ModeConfig) -> Result<(), Diagnostic> {
        whole::check(spec, mode)?;
        if mode.ports() == Mode::Exact || !mode.is_early() && SampleLimit::new(spec).is_none() {
            return Ok(());
        }
        let recipes = Recipes::of_spec(spec);
        let ahead = if mode.is_early() {
            let outputs: Vec<_> = monitor_outputs(spec).collect();
            let layout = Layout::<bool>::new(spec, &recipes, &outputs);
            farthest_offset(&layout.graph, &layout.replayed)
        } else {
            let roots = spec.monitors.iter().map(|monitor| monitor.formula);
            let roots: Vec<_> = roots.filter(|&root| !whole::needs_circuit(spec, root)).collect();
            let graph = Graph::new(spec, &recipes, &roots);
            farthest_offset(&graph, &all_roots(&graph, (0, 0)))
        };
        if ahead <= EXTRAPOLATED_SAMPLES {
            return Ok(());
        }
        let message = format!(
            "in {} mode, a past operator inside a future one would be computed {ahead} samples \
             ahead each step, and the limit is {EXTRAPOLATED_SAMPLES}",
            mode.name()
        );
        let help =
            "use --mode exact with --changes; or shorten the intervals, or lengthen the period";
        Err(Diagnostic::error("window-too-long", message, help))
    }
}
