//! One monitor on a stream that outlasts any 32-bit counter.

use std::process::Command;

use fastrand::Rng;
use rhomon_compiler::Options;
use rhomon_sim::harness::verilator::{Model, Recipe};
use rhomon_sim::model::{Arithmetic, oracle};
use rhomon_sim::trace::Block;

use crate::support::{Finished, compile};

/// It has a RAM window, a RAM delay line, a recurrence and a counted start-up mask.
const SPEC: &str = "specification endless\ninput int x in [-100, 100]\n\
    x > 20 or once[3,4] (x > -90 since eventually[0,60] x > 95)";

/// A prime, so that the input never stays in phase with a block or a RAM address.
const PERIOD: usize = 1009;

/// The input repeats, so after one period the results do too, and the oracle need only go that far.
fn agrees_for(samples: u64) {
    let (spec, design) = compile(SPEC, &Options::default());
    let mut rng = Rng::with_seed(1);
    let period: Vec<f64> = (0..PERIOD).map(|_| rng.i32(-100..=100).into()).collect();
    let trace =
        Block::from_values(&spec, Some(&design.plan.inputs), 3 * PERIOD, vec![period.repeat(3)]);
    let expected = oracle::exact(&spec, Arithmetic::Fixed(&design.plan), &trace);
    let list = |codes: Vec<String>| codes.join(",");
    let main = format!(
        "const int kInput[] = {{{}}};\nconst int kExpected[] = {{{}}};\nconst int kRobBits = {};\n{}",
        list(period.iter().map(f64::to_string).collect()),
        list(expected.monitors[0].codes[..2 * PERIOD].iter().map(ToString::to_string).collect()),
        design.manifest.monitors[0].width,
        include_str!("endless.cpp"),
    );
    let model = Model {
        class: "Endless".to_owned(),
        top: "endless".to_owned(),
        sources: vec![design.verilog],
    };
    let program = Recipe { models: vec![model], main, ..Recipe::default() }.build().unwrap();
    let finished = Finished::from(Command::new(program.path()).arg(samples.to_string()));
    finished.exits(0).prints(&format!("{samples} results agree"));
}

#[test]
fn a_million_samples() {
    agrees_for(1_000_000);
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_more_than_2_to_the_32_samples() {
    agrees_for((1 << 32) + 1_000_000);
}
