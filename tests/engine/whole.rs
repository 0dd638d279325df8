//! Requirements on a whole trace, on the engine.

use std::ops::Range;

use rhomon_compiler::{EngineConfig, Options};
use rhomon_sim::harness::Simulator;
use rhomon_sim::random::Numbers;

use super::case::Case;
use super::random::{check, draw};
use crate::whole::{LINKED, random_text};

/// Runs the formulas that fit the default engine, on one simulation with stalls and on one without.
fn check_random(seeds: Range<u64>) {
    let numbers = [Numbers::Flags, Numbers::Whole, Numbers::Fractional];
    let bench = Case::new(LINKED).bench(Simulator::Verilator);
    let mut simulations = [bench.start().unwrap(), bench.stalling(1).start().unwrap()];
    let mut fitted = 0;
    for seed in seeds.clone() {
        let (text, (_, options)) = (random_text(seed, &numbers), draw(seed, &numbers));
        if let Ok(case) = Case::compile(&text, &options, EngineConfig::default()) {
            check(&case, &mut simulations[usize::from(seed % 3 > 0)], 3, seed);
            fitted += 1;
        }
    }
    assert!(2 * fitted > seeds.count(), "only {fitted} formulas fit");
}

#[test]
fn the_default_engine_agrees_with_the_definition() {
    check_random(0..100);
}

#[test]
fn sets_that_feed_each_other_agree_with_the_definition() {
    let mut simulation = Case::new(LINKED).bench(Simulator::Verilator).start().unwrap();
    for (bits, seed) in [None, Some(1), Some(4)].into_iter().zip(0..) {
        let options = Options { bits, ..Options::default() };
        let case = Case::compile(LINKED, &options, EngineConfig::default()).unwrap();
        check(&case, &mut simulation, 6, seed);
    }
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_whole_traces_on_the_engine() {
    for first in (10_000..12_000).step_by(500) {
        check_random(first..first + 500);
        eprintln!("{} seeds agree on the engine", first + 500 - 10_000);
    }
}
