//! The functions, conditions, offsets and windows of numbers, in every mode and in lanes.

use fastrand::Rng;
use rhomon_compiler::spec::ParseConfig;
use rhomon_compiler::{Config, Mode, Options};
use rhomon_sim::harness::Simulator;
use rhomon_sim::random::{Forms, Generator, Shape};

use super::case::{Case, check_all};
use super::random::draw;

/// Random formulas that have one of the further forms, and are small enough to build quickly.
fn cases(mode: Mode, lanes: &[u32], first_seed: u64, count: usize) -> Vec<Case> {
    let case = |seed: u64| {
        let mut rng = Rng::with_seed(!seed);
        let mut shape = Shape { depth: rng.u32(1..=2), monitors: 2, ..Shape::default() };
        shape.windows.retain(|&length| mode == Mode::Exact || length < 6);
        let text = Generator::new(seed, shape).forms(Forms::All).spec_text();
        let config = Config::from(draw(mode, seed).1).lanes(lanes[rng.usize(..lanes.len())]);
        let (spec, _) = ParseConfig::new().parse(&text).unwrap();
        let design = match config.compile(&spec) {
            Err(refusal) if mode == Mode::Now && refusal.code == "lanes" => return None,
            design => design.unwrap_or_else(|error| panic!("{error:?}\n{text}")),
        };
        let is_new = design.plan.nodes.iter().any(|node| node.operator().is_some());
        let is_small = design.rows.iter().map(|row| row.logic).sum::<u64>() < 20_000;
        (is_new && is_small).then(|| Case::configured(&text, config, seed))
    };
    (first_seed..).filter_map(case).take(count).collect()
}

fn every_mode(lanes: &[u32], first_seed: u64, counts: [usize; 3]) -> Vec<Case> {
    let modes = Mode::ALL.into_iter().zip(counts).zip((first_seed..).step_by(1000));
    modes.flat_map(|((mode, count), first)| cases(mode, lanes, first, count)).collect()
}

#[test]
fn one_lane_agrees_with_the_definition() {
    check_all(&every_mode(&[1], 200_000, [25, 15, 10]), Simulator::Verilator);
}

#[test]
fn lanes_agree_with_the_definition() {
    check_all(&every_mode(&[2, 4, 8], 210_000, [13, 7, 5]), Simulator::Verilator);
}

/// Each operator with memory over each other, so that their operands lag.
pub(super) fn nested_cases() -> Vec<Case> {
    const FORMS: [&str; 6] =
        ["(prev[3] @)", "(next[2] @)", "sum[0,4](@)", "sum[2,6](@)", "mean[1,4](@)", "max[0,5](@)"];
    let ways = [(Mode::Exact, 1), (Mode::Exact, 4), (Mode::Predict, 1), (Mode::Predict, 2)];
    let mut cases = Vec::new();
    for (outer, (mode, lanes)) in FORMS.iter().flat_map(|outer| ways.map(|way| (outer, way))) {
        let mut text = "input int x in [-9, 20]\n".to_owned();
        for (index, inner) in FORMS.iter().enumerate() {
            let number = outer.replace('@', &inner.replace('@', "x"));
            text += &format!("monitor m{index} = {number} > 3\n");
        }
        let config = Config::from(Options { mode, ..Options::default() }).lanes(lanes);
        cases.push(Case::configured(&text, config, 220_000 + cases.len() as u64));
    }
    cases
}

#[test]
fn no_unknown_reaches_an_output_in_icarus() {
    check_all(&nested_cases(), Simulator::Icarus);
    check_all(&every_mode(&[1, 1, 2], 230_000, [5, 3, 2]), Simulator::Icarus);
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_further_forms() {
    for round in 0..10 {
        let cases = every_mode(&[1, 1, 1, 2, 4, 16], 300_000 + 3000 * round, [50, 30, 20]);
        check_all(&cases, Simulator::Verilator);
        eprintln!("{} formulas agree", 100 * (round + 1));
    }
}
