//! The formulas and the trace of the software benchmarks.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use rhomon_compiler::Options;
use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::{ParseOptions, Spec};
use rhomon_sim::trace::Block;

use crate::Result;
use crate::table3::{Case, cases};

/// E and U with n = 1 and H = 1,000.
pub(crate) fn smallest() -> impl Iterator<Item = Case> {
    cases().into_iter().filter(|case| case.depth == 1 && case.horizon == 1000)
}

/// Seeded noise over the whole range of x and y, so no branch on the data can be predicted.
fn samples(length: usize) -> impl Iterator<Item = (i32, i32)> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..length).map(move |_| (rng.i32(-16_000..=16_000), rng.i32(-16_000..=16_000)))
}

pub(crate) fn write_csv(path: &Path, length: usize) -> Result {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "time,x,y")?;
    for (time, (x, y)) in samples(length).enumerate() {
        writeln!(file, "{time},{x},{y}")?;
    }
    Ok(file.flush()?)
}

/// A formula with its trace in memory.
pub(crate) struct Workload {
    pub(crate) spec: Spec,
    pub(crate) plan: Plan,
    pub(crate) trace: Block,
}

impl Workload {
    pub(crate) fn new(case: &Case, length: usize) -> Result<Self> {
        let (spec, _) = Spec::parse(&case.spec(), &ParseOptions::default())?;
        let plan = Plan::new(&spec, &Options::default())?;
        let (x, y) = samples(length).map(|(x, y)| (f64::from(x), f64::from(y))).unzip();
        let trace = Block::from_values(&spec, Some(&plan.inputs), length, vec![x, y]);
        Ok(Self { spec, plan, trace })
    }
}
