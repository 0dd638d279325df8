//! Worked examples fix what the oracle means, and random cases hold the other models to it.

mod best_case;
mod early;
mod events;
mod examples;
mod numbers;
mod paper;
mod polyhedra;
mod predictors;
mod properties;
mod scale;
mod triggers;
mod whole;

use rhomon_compiler::Options;
use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::{ParseConfig, Spec};

use super::{Arithmetic, Forecast, Forecaster, Predictor};
use rhomon_trace::Block;

const INF: f64 = f64::INFINITY;

/// A specification with a trace.
struct Case {
    spec: Spec,
    plan: Plan,
    trace: Block,
}

impl Case {
    /// The columns are those of the first inputs, and the first gives the length.
    fn new(text: &str, columns: &[&[f64]]) -> Self {
        Self::with_bits(text, None, columns)
    }

    fn with_bits(text: &str, bits: Option<u32>, columns: &[&[f64]]) -> Self {
        let fail = |error| -> ! { panic!("{text}\n{error:?}") };
        let (spec, _) = ParseConfig::new().parse(text).unwrap_or_else(|e| fail(e));
        let options = Options { bits, ..Options::default() };
        let plan = Plan::new(&spec, &options).unwrap_or_else(|e| fail(e));
        let length = columns.first().map_or(0, |column| column.len());
        let columns = columns.iter().map(|column| column.to_vec()).collect();
        let trace = Block::from_values(&spec, Some(&plan.inputs), length, columns);
        Self { spec, plan, trace }
    }

    fn arithmetics(&self) -> [Arithmetic<'_>; 2] {
        [Arithmetic::Real, Arithmetic::Fixed(&self.plan)]
    }

    fn steps(&self, predictor: Predictor) -> Vec<Forecast> {
        Forecaster::new(&self.spec, Some(&self.plan.inputs), predictor).run(&self.trace).unwrap()
    }
}
