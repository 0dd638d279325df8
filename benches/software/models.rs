//! The models alone, with their samples in memory.

use rhomon_compiler::{Mode, Options};
use rhomon_sim::model::{Arithmetic, Forecast, Forecaster, Model, PaperModel, Predictor};

use crate::Result;
use crate::cpu::milliseconds_each;
use crate::inputs::smallest;
use crate::table3::cases;
use crate::workload::{STREAM_SAMPLES, Workload, stream_rates};

pub(crate) fn stream() -> Result {
    println!("\nThe streaming model in memory, {STREAM_SAMPLES} samples, in millions a second\n");
    println!("| Formula | Real | Fixed point |\n|---|---|---|");
    for case in smallest() {
        let [real, fixed] = stream_rates(&case.spec(), &Options::default())?.map(|rate| rate / 1e6);
        println!("| {case} | {real:.1} | {fixed:.1} |");
    }
    Ok(())
}

pub(crate) fn online() -> Result {
    println!("\nMilliseconds a step with a horizon of predictions, once the history is full\n");
    println!("| Formula | The paper | Algorithm 1 here | Everyday model |\n|---|---|---|---|");
    for case in cases().iter().filter(|case| matches!(case.depth, 1 | 9)) {
        let horizon = case.horizon as usize;
        let Workload { spec, trace, .. } =
            Workload::new(&case.spec(), &Options::default(), 2 * horizon + 1)?;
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
