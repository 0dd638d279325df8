//! The models alone, with their samples in memory.

use std::hint::black_box;

use nix::sys::resource::UsageWho::RUSAGE_SELF;
use rhomon_compiler::Mode;
use rhomon_sim::model::{Arithmetic, Forecast, Forecaster, Model, PaperModel, Predictor};

use crate::Result;
use crate::measure::seconds;
use crate::table3::{Case, cases};
use crate::workload::{Workload, smallest};

const STREAM_SAMPLES: usize = 4_096_000;
const BLOCK_SAMPLES: usize = 4096;

pub(crate) fn stream() -> Result {
    println!("\nThe streaming model in memory, {STREAM_SAMPLES} samples, in millions a second\n");
    println!("| Formula | Real | Fixed point |\n|---|---|---|");
    for case in smallest() {
        let [real, fixed] = stream_rates(&case)?.map(|rate| rate / 1e6);
        println!("| {case} | {real:.1} | {fixed:.1} |");
    }
    Ok(())
}

/// Samples a second in `exact` mode, on real numbers and in fixed point.
pub(crate) fn stream_rates(case: &Case) -> Result<[f64; 2]> {
    let Workload { spec, plan, trace } = Workload::new(case, STREAM_SAMPLES)?;
    let starts = (0..STREAM_SAMPLES).step_by(BLOCK_SAMPLES);
    let blocks: Vec<_> = starts.map(|start| trace.slice(start..start + BLOCK_SAMPLES)).collect();
    let time = |arithmetic| {
        seconds(RUSAGE_SELF, || {
            let mut model = Model::new(&spec, arithmetic, Mode::Exact);
            let early: usize = blocks.iter().map(|block| black_box(model.push(block)).len()).sum();
            assert_eq!(early + model.finish().len(), STREAM_SAMPLES);
            Ok(())
        })
    };
    let times = [time(Arithmetic::Real)?, time(Arithmetic::Fixed(&plan))?];
    Ok(times.map(|time| STREAM_SAMPLES as f64 / time))
}

pub(crate) fn online() -> Result {
    println!("\nMilliseconds a step with a horizon of predictions, once the history is full\n");
    println!("| Formula | The paper | Algorithm 1 here | Everyday model |\n|---|---|---|---|");
    for case in cases().iter().filter(|case| matches!(case.depth, 1 | 9)) {
        let horizon = case.horizon as usize;
        let Workload { spec, trace, .. } = Workload::new(case, 2 * horizon + 1)?;
        let mut paper = PaperModel::new(&spec, Arithmetic::Real)?;
        let mut model = Model::new(&spec, Arithmetic::Real, Mode::Predict);
        for step in (0..horizon).map(|row| Forecast::of_row(&trace, row)) {
            paper.skip(&step);
            model.step(&step);
        }
        let mut forecaster = Forecaster::new(&spec, None, Predictor::Perfect);
        forecaster.push(&trace.slice(horizon..trace.len()));
        let step = forecaster.next_step()?.ok_or("the trace is shorter than the horizon")?;
        assert_eq!(paper.step(step), model.step(step));
        let few = (10_000 / horizon).pow(2).div_ceil(5);
        let paper = milliseconds_each(few, || paper.step(step).len())?;
        let model = milliseconds_each(200, || model.step(step).len())?;
        println!("| {case} | {} | {paper:.2} | {model:.4} |", case.paper_ms);
    }
    Ok(())
}

fn milliseconds_each(steps: usize, mut step: impl FnMut() -> usize) -> Result<f64> {
    let time = seconds(RUSAGE_SELF, || {
        assert_eq!((0..steps).map(|_| step()).sum::<usize>(), steps);
        Ok(())
    })?;
    Ok(time * 1e3 / steps as f64)
}
