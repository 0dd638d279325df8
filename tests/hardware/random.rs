//! Random formulas under random options.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;
use rhomon_compiler::{Mode, Multipliers, Options, Pass, RowKind, WindowKind};
use rhomon_hdl::netlist::ResetStyle;
use rhomon_sim::harness::Simulator;
use rhomon_sim::random::{Generator, Shape};

use super::case::{Case, check_all};

pub(super) fn draw(mode: Mode, seed: u64) -> (String, Options) {
    let mut rng = Rng::with_seed(seed);
    let mut shape = Shape { depth: rng.u32(1..=3), ..Shape::default() };
    // The oracle evaluates a whole trace for each on-line step, so those windows stay short.
    if mode == Mode::Exact {
        shape.windows.extend([rng.u64(10..=40), rng.u64(10..=70)]);
    } else {
        shape.windows.retain(|&length| length < 10);
    }
    let skips_some = rng.u32(..3) == 0;
    let options = Options {
        mode,
        window: WindowKind::ALL.get(rng.usize(..4)).copied(),
        bits: [1, 2, 3, 6, 12].get(rng.usize(..16)).copied(),
        multipliers: Multipliers::ALL[(seed % 2) as usize],
        reset: ResetStyle { active_low: rng.u32(..4) == 0, asynchronous: rng.u32(..4) == 0 },
        skipped_passes: Pass::ALL.into_iter().filter(|_| skips_some && rng.bool()).collect(),
        ..Options::default()
    };
    (Generator::new(seed, shape).spec_text(), options)
}

fn cases(mode: Mode, seeds: Range<u64>) -> Vec<Case> {
    let case = |seed| {
        let (text, options) = draw(mode, seed);
        Case::new(&text, options, seed)
    };
    seeds.map(case).collect()
}

#[test]
fn exact_mode_agrees_with_the_definition() {
    let cases = cases(Mode::Exact, 0..300);
    let rows = || cases.iter().flat_map(|case| &case.design.rows);
    let windows = rows().filter_map(|row| match row.kind {
        RowKind::Window { fold, built_as, .. } => {
            Some((fold, built_as.name(), row.width.clamp(1, 65)))
        }
        _ => None,
    });
    let corners: BTreeSet<_> = windows.filter(|(_, _, width)| [1, 65].contains(width)).collect();
    assert_eq!(corners.len(), 12, "each fold and kind, at one bit and past 64: {corners:?}");
    check_all(&cases, Simulator::Verilator);
}

/// The other tests skip passes by chance, and seldom one alone on a design that it would change.
#[test]
fn each_pass_can_be_left_out_of_designs_that_it_changes() {
    let mut cases = Vec::new();
    for (pass, first) in Pass::ALL.into_iter().zip((100_000..).step_by(1000)) {
        let changed = (first..first + 1000).filter_map(|seed| {
            let (text, options) = draw(Mode::ALL[(seed % 3) as usize], seed);
            let skipping = |passes: &[Pass]| {
                let skipped_passes = passes.iter().copied().collect();
                Case::new(&text, Options { skipped_passes, ..options.clone() }, seed)
            };
            let without = skipping(&[pass]);
            (without.design.verilog != skipping(&[]).design.verilog).then_some(without)
        });
        let changed: Vec<Case> = changed.take(4).collect();
        assert_eq!(changed.len(), 4, "{} changes too few designs", pass.name());
        cases.extend(changed);
    }
    check_all(&cases, Simulator::Verilator);
}

#[test]
fn predict_mode_agrees_with_the_definition_and_the_paper() {
    check_all(&cases(Mode::Predict, 1000..1120), Simulator::Verilator);
}

#[test]
fn now_mode_agrees_with_the_definition_and_the_paper() {
    check_all(&cases(Mode::Now, 2000..2060), Simulator::Verilator);
}

pub(super) fn icarus_cases() -> Vec<Case> {
    let seeds = [(Mode::Exact, 3000..3040), (Mode::Predict, 3100..3115), (Mode::Now, 3200..3210)];
    seeds.into_iter().flat_map(|(mode, seeds)| cases(mode, seeds)).collect()
}

#[test]
fn no_unknown_reaches_an_output_in_icarus() {
    check_all(&icarus_cases(), Simulator::Icarus);
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_5000_formulas() {
    for first in (10_000..15_000).step_by(250) {
        check_all(&cases(Mode::Exact, first..first + 125), Simulator::Verilator);
        check_all(&cases(Mode::Predict, first + 125..first + 200), Simulator::Verilator);
        check_all(&cases(Mode::Now, first + 200..first + 250), Simulator::Verilator);
        eprintln!("{} formulas agree", first + 250 - 10_000);
    }
}
