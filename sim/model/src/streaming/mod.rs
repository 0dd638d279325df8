//! The everyday model: a graph of operators, each run over many samples at a time.

mod engine;
mod graph;
mod operator;
mod outlook;
mod replay;
mod runs;
mod series;
mod settled;
mod window;

use std::collections::BTreeMap;

use ethnum::I256;
use rhomon_compiler::Mode;
use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::{FormulaId, Spec};

use self::engine::{Engine, Output, Stream};
use super::aligned::Aligned;
use super::real::Real;
use super::witness::Witnessed;
use super::{Arithmetic, Forecast, Results, horizon};
use rhomon_trace::Block;

/// Monitors one trace, in any mode, in memory that does not grow with the trace.
///
/// Each call returns the results that it completes, for all monitors at once. So in `exact` mode
/// they lag the samples by the largest [`horizon`], and [`Model::finish`] gives the rest. In
/// `predict` and `now`, each sample's results come with it.
pub struct Model {
    mode: Mode,
    engines: Vec<Box<dyn Stream>>,
    results: Results,
}

impl Model {
    /// A model of the specification's monitors.
    pub fn new(spec: &Spec, arithmetic: Arithmetic<'_>, mode: Mode) -> Self {
        let engines = match arithmetic {
            Arithmetic::Real => {
                let outputs: Vec<_> = monitor_outputs(spec).collect();
                let engine = Engine::new(spec, Real::new(spec), mode, &outputs, horizon(spec));
                vec![Box::new(engine) as _]
            }
            Arithmetic::Fixed(plan) => fixed_engines(spec, plan, mode),
        };
        Self { mode, engines, results: Results::empty(spec.monitors.len(), 0) }
    }

    /// A slower model on real numbers, which also gives every subformula's results and every
    /// result's [`Witness`](super::Witness). In `exact` mode it lags by the largest horizon of
    /// any subformula.
    pub fn explaining(spec: &Spec, mode: Mode) -> Self {
        let subformulas = (0..spec.formulas.len())
            .map(|id| Output { formula: FormulaId(id), column: spec.monitors.len() + id });
        let outputs: Vec<_> = monitor_outputs(spec).chain(subformulas).collect();
        let horizon = spec.formulas.iter().map(|formula| formula.horizon).max().unwrap_or(0);
        let engine = Engine::new(spec, Witnessed::new(spec), mode, &outputs, horizon);
        let results = Results::empty(spec.monitors.len(), spec.formulas.len());
        Self { mode, engines: vec![Box::new(engine)], results }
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

fn monitor_outputs(spec: &Spec) -> impl Iterator<Item = Output> {
    let monitors = spec.monitors.iter().enumerate();
    monitors.map(|(column, monitor)| Output { formula: monitor.formula, column })
}

/// Monitors with the same binary point share an engine, and with it their subformulas.
fn fixed_engines(spec: &Spec, plan: &Plan, mode: Mode) -> Vec<Box<dyn Stream>> {
    let mut groups = BTreeMap::<i32, Vec<Output>>::new();
    for output in monitor_outputs(spec) {
        groups.entry(plan.monitors[output.column].frac_bits).or_default().push(output);
    }
    let engine = |outputs: Vec<Output>| -> Box<dyn Stream> {
        let monitors: Vec<_> = outputs.iter().map(|output| output.column).collect();
        if monitors.iter().all(|&monitor| plan.monitors[monitor].width <= i64::BITS) {
            let numbers = Aligned::<i64>::new(spec, plan, &monitors);
            Box::new(Engine::new(spec, numbers, mode, &outputs, horizon(spec)))
        } else {
            let numbers = Aligned::<I256>::new(spec, plan, &monitors);
            Box::new(Engine::new(spec, numbers, mode, &outputs, horizon(spec)))
        }
    };
    groups.into_values().map(engine).collect()
}
