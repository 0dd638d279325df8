//! Random formulas and traces, one after another on the same engine.

use std::ops::Range;

use fastrand::Rng;
use rhomon_compiler::{EngineSize, Options, Pass};
use rhomon_hdl::netlist::ResetStyle;
use rhomon_sim::engine::Simulation;
use rhomon_sim::harness::Simulator;
use rhomon_sim::random::{Forms, Generator, Numbers, Shape};

use super::case::Case;

/// Small memories, of which neither is a power of two.
pub(super) fn small(word_bits: u32) -> EngineSize {
    EngineSize::default().with_word_bits(word_bits).with_program_words(1500).with_rows(3000)
}

pub(super) fn draw(seed: u64, numbers: &[Numbers]) -> (String, Options) {
    let mut rng = Rng::with_seed(seed);
    let mut shape = Shape { depth: rng.u32(1..=3), numbers: numbers.to_vec(), ..Shape::default() };
    shape.windows.extend([rng.u64(10..=40), rng.u64(10..=70)]);
    let skips_some = rng.u32(..3) == 0;
    let options = Options {
        bits: [1, 2, 3, 6, 12].get(rng.usize(..16)).copied(),
        skipped_passes: Pass::ALL.into_iter().filter(|_| skips_some && rng.bool()).collect(),
        ..Options::default()
    };
    let forms = if seed.is_multiple_of(2) { Forms::Basic } else { Forms::Engine };
    (Generator::new(seed, shape).forms(forms).spec_text(), options)
}

/// Traces back to back, and then one that the next program or a reset cuts short.
pub(super) fn check(case: &Case, simulation: &mut Simulation, traces: usize, seed: u64) {
    let rng = &mut Rng::with_seed(seed);
    let mut player = case.load(simulation);
    for _ in 0..traces {
        player.check(&case.trace(rng), rng);
    }
    player.abandon(&case.trace(rng), rng);
    if rng.u32(..3) == 0 {
        simulation.idle(rng.u32(1..200));
        simulation.reset();
    }
}

/// Runs the formulas that fit a size on one simulation with stalls, and on one without.
fn check_size(size: EngineSize, reset: ResetStyle, numbers: &[Numbers], seeds: Range<u64>) {
    let (mut simulations, mut fitted) = (None, 0);
    for seed in seeds.clone() {
        let (text, options) = draw(seed, numbers);
        let Ok(case) = Case::compile(&text, &Options { reset, ..options }, size.into()) else {
            continue;
        };
        let simulations = simulations.get_or_insert_with(|| {
            let bench = case.bench(Simulator::Verilator);
            [bench.start().unwrap(), bench.stalling(seed as u16).start().unwrap()]
        });
        check(&case, &mut simulations[usize::from(seed % 3 > 0)], 3, seed);
        fitted += 1;
    }
    assert!(3 * fitted > seeds.count(), "only {fitted} formulas fit {size:?}");
}

fn check_default(seeds: Range<u64>) {
    let numbers = [Numbers::Flags, Numbers::Whole, Numbers::Fractional];
    check_size(EngineSize::default(), ResetStyle::default(), &numbers, seeds);
}

fn check_narrow(seeds: Range<u64>) {
    let reset = ResetStyle { active_low: true, asynchronous: true };
    check_size(small(8), reset, &[Numbers::Flags, Numbers::Whole], seeds);
}

fn check_wide(seeds: Range<u64>) {
    check_size(small(256), ResetStyle::default(), &[Numbers::Wide, Numbers::Fractional], seeds);
}

/// Icarus builds at once, so each formula gets the narrowest engine that takes it.
fn check_narrowest(seeds: Range<u64>) {
    let mut fitted = 0;
    for seed in seeds.clone() {
        let (text, options) = draw(seed, &Numbers::ALL);
        let reset = ResetStyle { active_low: seed & 1 != 0, asynchronous: seed & 2 != 0 };
        let Some(case) = Case::narrowest(&text, &Options { reset, ..options }, small(8)) else {
            continue;
        };
        let mut simulation = case.bench(Simulator::Icarus).stalling(seed as u16).start().unwrap();
        let rng = &mut Rng::with_seed(seed);
        let mut player = case.load(&mut simulation);
        for longest in [6, 50] {
            let trace = case.trace(rng);
            player.check(&trace.slice(0..trace.len().min(longest)), rng);
        }
        fitted += 1;
    }
    assert!(2 * fitted > seeds.count(), "only {fitted} formulas fit any size");
}

#[test]
fn the_default_engine_agrees_with_the_definition() {
    check_default(0..200);
}

#[test]
fn narrow_words_agree_with_the_definition() {
    check_narrow(1000..1080);
}

#[test]
fn wide_words_agree_with_the_definition() {
    check_wide(2000..2050);
}

#[test]
fn offsets_of_offsets_hold_the_ends_of_the_trace() {
    const FORMS: [&str; 4] =
        ["(prev[3] @)", "(next[2] @)", "prev(7, @)", "(if once[1,2] x > 4 then @ else 1)"];
    let mut text = "input int x in [-9, 20]\n".to_owned();
    for (index, (outer, inner)) in FORMS.iter().flat_map(|a| FORMS.map(|b| (a, b))).enumerate() {
        text +=
            &format!("monitor m{index} = {} > 3\n", outer.replace('@', &inner.replace('@', "x")));
    }
    let case = Case::new(&text);
    check(&case, &mut case.bench(Simulator::Verilator).start().unwrap(), 40, 0);
}

#[test]
fn no_unknown_reaches_an_output_in_icarus() {
    check_narrowest(3000..3012);
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_engine_formulas() {
    for first in (10_000..15_000).step_by(500) {
        check_default(first..first + 250);
        check_narrow(first + 250..first + 350);
        check_wide(first + 350..first + 480);
        check_narrowest(first + 480..first + 500);
        eprintln!("{} seeds agree", first + 500 - 10_000);
    }
}
