//! What the everyday model refuses of windows that are too long for a pipeline.
//!
//! It keeps each sample of a window, and such a window can have more than fit in memory.

use rhomon_compiler::limits::{EXTRAPOLATED_SAMPLES, PIPELINE_SAMPLES};
use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Diagnostic, Mode};

use super::Model;
use super::replay::farthest_offset;
use crate::graph::Graph;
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
        whole::check(spec, mode)?;
        if mode == Mode::Exact || SampleLimit::new(spec).is_none() {
            return Ok(());
        }
        let roots = spec.monitors.iter().map(|monitor| monitor.formula);
        let roots: Vec<_> = roots.filter(|&root| !whole::needs_circuit(spec, root)).collect();
        let ahead = farthest_offset(&Graph::new(spec, &Recipes::of_spec(spec), &roots));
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
