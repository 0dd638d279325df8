//! The everyday model: a graph of operators, each run over many samples at a time.

mod early;
mod engine;
mod limits;
mod numbers;
mod operator;
mod outlook;
mod replay;
mod series;
mod settled;
mod view;

use rhomon_compiler::spec::{FormulaId, Spec};
use rhomon_compiler::{Mode, ModeConfig};

use self::early::Early;
use self::engine::{Engine, Stream};
pub use self::limits::SampleLimit;
pub(crate) use self::view::View;
use super::feed::Numbers;
use super::groups::{Build, Output, build_groups, monitor_outputs};
use super::witness::Witnessed;
use super::{Arithmetic, Forecast, Results, horizon};
use rhomon_trace::Block;

/// Monitors one trace, in any mode, in memory that does not grow with the trace.
///
/// Each call returns the results that it completes, for all monitors at once. So in `exact` mode
/// they lag the samples by the largest [`horizon`], and [`Model::finish`] gives the rest. In
/// the other modes, each sample's results come with it.
pub struct Model {
    mode: Mode,
    engines: Vec<Box<dyn Stream>>,
    results: Results,
}

impl Model {
    /// A model of the specification's monitors.
    pub fn new(spec: &Spec, arithmetic: Arithmetic<'_>, mode: Mode) -> Self {
        Self::in_mode(spec, arithmetic, mode.into())
    }

    /// As [`Self::new`], for any mode.
    pub fn in_mode(spec: &Spec, arithmetic: Arithmetic<'_>, mode: ModeConfig) -> Self {
        let engines = build_groups(spec, arithmetic, &InMode(mode));
        Self { mode: mode.ports(), engines, results: Results::empty(spec.monitors.len(), 0) }
    }

    /// A slower model on real numbers, which also gives every subformula's results and every
    /// result's [`Witness`](super::Witness). In `exact` mode it lags by the largest horizon of
    /// any subformula.
    pub fn explaining(spec: &Spec, mode: Mode) -> Self {
        Self::explaining_in_mode(spec, mode.into())
    }

    /// As [`Self::explaining`], for any mode. In `early` mode, each subformula has the results that
    /// it would have as a monitor.
    pub fn explaining_in_mode(spec: &Spec, mode: ModeConfig) -> Self {
        let subformulas = (0..spec.formulas.len())
            .map(|id| Output { formula: FormulaId(id), column: spec.monitors.len() + id });
        let outputs: Vec<_> = monitor_outputs(spec).chain(subformulas).collect();
        let horizon = spec.formulas.iter().map(|formula| formula.horizon).max().unwrap_or(0);
        let engine = stream(spec, Witnessed::new(spec), mode, &outputs, horizon);
        let results = Results::empty(spec.monitors.len(), spec.formulas.len());
        Self { mode: mode.ports(), engines: vec![engine], results }
    }

    /// Takes the next real samples. In `predict` mode, each is a step with no predictions.
    pub fn push(&mut self, block: &Block) -> &Results {
        self.drive(|engine, results| engine.push(block, results))
    }

    /// Takes the next real sample with its predictions, which only `predict` mode looks at.
    pub fn step(&mut self, forecast: &Forecast) -> &Results {
        let predicted = if self.mode == Mode::Predict { forecast.ahead } else { 0 };
        self.drive(|engine, results| engine.step(forecast, predicted, results))
    }

    /// Ends the trace, and gives the results that are still due.
    pub fn finish(mut self) -> Results {
        self.drive(|engine, results| engine.finish(results));
        self.results
    }

    /// All results of a whole trace, with no predictions.
    pub fn run(mut self, trace: &Block) -> Results {
        let mut results = self.push(trace).clone();
        results.append(&self.finish());
        results
    }

    /// All results of a whole trace of steps.
    #[doc(hidden)]
    pub fn run_steps(mut self, steps: &[Forecast]) -> Results {
        let mut results = self.results.clone();
        steps.iter().for_each(|step| results.append(self.step(step)));
        results.append(&self.finish());
        results
    }

    fn drive(&mut self, mut action: impl FnMut(&mut dyn Stream, &mut Results)) -> &Results {
        self.results.advance();
        self.engines.iter_mut().for_each(|engine| action(engine.as_mut(), &mut self.results));
        &self.results
    }
}

struct InMode(ModeConfig);

impl Build for InMode {
    type Built = Box<dyn Stream>;

    fn build(&self, spec: &Spec, numbers: impl Numbers, outputs: &[Output]) -> Self::Built {
        stream(spec, numbers, self.0, outputs, horizon(spec))
    }
}

fn stream(
    spec: &Spec,
    numbers: impl Numbers,
    mode: ModeConfig,
    outputs: &[Output],
    horizon: u64,
) -> Box<dyn Stream> {
    match mode.is_early() {
        true => Box::new(Early::new(spec, numbers, outputs)),
        false => Box::new(Engine::new(spec, numbers, mode.ports(), outputs, horizon)),
    }
}
