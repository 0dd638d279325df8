//! A trace in memory, and the streaming model's speed on it.

use std::hint::black_box;

use nix::sys::resource::UsageWho::RUSAGE_SELF;
use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::{InputKind, ParseOptions, Spec};
use rhomon_compiler::{Mode, Options};
use rhomon_sim::model::{Arithmetic, Model};
use rhomon_sim::trace::Block;

use crate::Result;
use crate::cpu::seconds;

pub(crate) const STREAM_SAMPLES: usize = 4_096_000;
const BLOCK_SAMPLES: usize = 4096;

/// Seeded noise over the whole range of x and y, so no branch on the data can be predicted.
pub(crate) fn samples(length: usize) -> impl Iterator<Item = (i32, i32)> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..length).map(move |_| (rng.i32(-16_000..=16_000), rng.i32(-16_000..=16_000)))
}

/// A formula with its trace in memory.
pub(crate) struct Workload {
    pub(crate) spec: Spec,
    pub(crate) plan: Plan,
    pub(crate) trace: Block,
}

impl Workload {
    pub(crate) fn new(text: &str, options: &Options, length: usize) -> Result<Self> {
        let (spec, _) = Spec::parse(text, &ParseOptions::default())?;
        let plan = Plan::new(&spec, options)?;
        let (x, y) = samples(length).map(|(x, y)| (f64::from(x), f64::from(y))).unzip();
        let mut columns: Vec<Vec<f64>> = vec![x, y];
        if spec.inputs[0].kind == InputKind::Bool {
            columns[0].iter_mut().for_each(|x| *x = f64::from(*x > 0.0));
        }
        let trace = Block::from_values(&spec, Some(&plan.inputs), length, columns);
        Ok(Self { spec, plan, trace })
    }
}

/// Samples a second in `exact` mode, on real numbers and in fixed point.
pub(crate) fn stream_rates(text: &str, options: &Options) -> Result<[f64; 2]> {
    let Workload { spec, plan, trace } = Workload::new(text, options, STREAM_SAMPLES)?;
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
