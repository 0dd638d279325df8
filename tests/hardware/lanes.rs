//! Several samples a clock.

use fastrand::Rng;
use rhomon_compiler::spec::{ParseOptions, Spec};
use rhomon_compiler::{Config, Mode, Options, RowKind, WindowKind};
use rhomon_sim::harness::Simulator;
use rhomon_sim::random::{Generator, Shape};

use super::case::{Case, check_all};
use super::lengths::{every_window, monitors};
use super::random::draw;

const LANES: [u32; 5] = [2, 4, 8, 16, 32];

fn config(mode: Mode, lanes: u32) -> Config {
    Config::from(Options { mode, ..Options::default() }).lanes(lanes)
}

fn parse(text: &str) -> Spec {
    Spec::parse(text, &ParseOptions::default()).unwrap().0
}

/// Random formulas whose windows lie around the first multiples of the lanes. `now` mode leaves out
/// those that it refuses.
pub(super) fn cases(mode: Mode, lanes: u32, first_seed: u64, count: usize) -> Vec<Case> {
    let case = |seed: u64| {
        let mut rng = Rng::with_seed(!seed);
        let n = u64::from(lanes);
        // The oracle evaluates a whole trace for each on-line step, so those windows stay short.
        let beats = if mode == Mode::Exact { 7 } else { (12 / n).max(1) };
        let windows = (0..6).map(|_| rng.u64(1..=beats) * n + rng.u64(..4) - 1);
        let windows: Vec<u64> = windows.chain([1, 2, 3]).collect();
        let depth = if lanes > 8 { 2 } else { rng.u32(2..=3) };
        let shape = Shape { depth, windows, monitors: 2, ..Shape::default() };
        let text = Generator::new(seed, shape).spec_text();
        let config = Config::from(draw(mode, seed).1).lanes(lanes);
        let spec = parse(&text);
        let reach = spec.formulas.iter().map(|formula| formula.horizon + formula.history).max();
        let is_quick = mode == Mode::Exact || reach <= Some(n + 24);
        match config.compile(&spec) {
            Err(refusal) if mode == Mode::Now && refusal.code == "lanes" => None,
            // The simulation of wide arithmetic in many lanes takes long to build.
            Ok(design) if design.rows.iter().map(|row| row.logic).sum::<u64>() > 40_000 => None,
            _ => is_quick.then(|| Case::configured(&text, config, seed)),
        }
    };
    (first_seed..).filter_map(case).take(count).collect()
}

fn for_all_lanes(mode: Mode, first_seed: u64, counts: [usize; 5]) -> Vec<Case> {
    let each = |(lanes, count)| cases(mode, lanes, first_seed + 1000 * u64::from(lanes), count);
    LANES.into_iter().zip(counts).flat_map(each).collect()
}

#[test]
fn exact_mode_agrees_with_the_definition() {
    check_all(&for_all_lanes(Mode::Exact, 200_000, [20, 15, 8, 4, 3]), Simulator::Verilator);
}

#[test]
fn predict_mode_agrees_with_the_definition_and_the_paper() {
    check_all(&for_all_lanes(Mode::Predict, 300_000, [20, 15, 8, 4, 3]), Simulator::Verilator);
}

#[test]
fn now_mode_agrees_with_the_definition_and_the_paper() {
    check_all(&for_all_lanes(Mode::Now, 400_000, [8, 6, 4, 2, 2]), Simulator::Verilator);
}

#[test]
fn empty_lanes_never_make_an_output_unknown_in_icarus() {
    let cases = Mode::ALL
        .map(|mode| [2, 4].map(|lanes| cases(mode, lanes, 500_000 + 1000 * u64::from(lanes), 5)));
    check_all(&cases.into_iter().flatten().flatten().collect::<Vec<_>>(), Simulator::Icarus);
}

/// A window is built otherwise past 2, 3 and 5 beats, and its suffixes move to RAM later. Wide words
/// in many lanes take long to build, so those get fewer lengths and one bit.
#[test]
fn windows_and_delays_on_both_sides_of_each_multiple_of_the_lanes() {
    let mut cases = Vec::new();
    for (lanes, multiples) in
        LANES.into_iter().zip([&[1, 2, 3, 5, 14][..], &[1, 2, 3, 14], &[1, 2, 3], &[2, 3], &[3]])
    {
        for multiple in multiples.iter().map(|multiple| multiple * u64::from(lanes)) {
            let formulas = (multiple..=multiple + 2).flat_map(|length| {
                let delay = length - 1;
                let delays = [
                    format!("once[{delay},{delay}] x > 3"),
                    format!("y < 4 or always[{delay},{delay}] x > 3"),
                ];
                every_window(length).into_iter().chain(delays)
            });
            let text = monitors(formulas).replace("[-16000, 16000]", "[0, 7]");
            for bits in [Some(1), None].into_iter().take(if lanes <= 4 { 2 } else { 1 }) {
                let config = Config::from(Options { bits, ..Options::default() }).lanes(lanes);
                cases.push(Case::configured(&text, config, cases.len() as u64));
            }
        }
    }
    check_all(&cases, Simulator::Verilator);
}

/// One operator at a time, so that no other row can hide a fault.
pub(super) fn lone_operator_cases() -> Vec<Case> {
    let mut variants = Vec::new();
    let windows = |lengths: &'static [u64]| lengths.iter().copied().flat_map(every_window);
    for formula in windows(&[3, 7, 12, 13, 62]) {
        variants.push((formula, Options::default()));
    }
    for formula in windows(&[13, 16, 19]) {
        variants.push((formula, Options { bits: Some(1), ..Options::default() }));
    }
    for formula in [
        "once next x > 0",
        "(next x > 0) since y > 0",
        "next once[0,13] x > prev x",
        "x > 0 or eventually[0,41] y > 0",
        "once[20,20] historically x > y",
    ] {
        variants.push((formula.to_owned(), Options::default()));
    }
    for formula in [
        "x > 0 until[2,9] y > 0",
        "once next x > 0",
        "next (x > 0 since y > 0)",
        "once[1,6] next x > prev x",
        "next historically[0,14] x > 0",
        "eventually[0,25] once[0,2] x > 0",
    ] {
        variants.push((formula.to_owned(), Options { mode: Mode::Predict, ..Options::default() }));
    }
    let case = |((formula, options), seed)| {
        Case::configured(&monitors([formula]), Config::from(options).lanes(4), seed)
    };
    // A counter folds its lanes in groups of four.
    let wide = Config::from(Options { bits: Some(1), ..Options::default() }).lanes(16);
    let wide = Case::configured(&monitors(["once[0,50] x > 15000".to_owned()]), wide, 699);
    variants.into_iter().zip(700..).map(case).chain([wide]).collect()
}

#[test]
fn each_operator_alone() {
    check_all(&lone_operator_cases(), Simulator::Icarus);
}

#[test]
fn the_verilog_is_no_longer_for_more_lanes() {
    let spec = parse(&monitors(["x * y > 3 -> x > 1 until[0,3200] y < 2".to_owned()]));
    let [few, many] = [2, 32].map(|lanes| config(Mode::Exact, lanes).compile(&spec).unwrap());
    assert!(many.verilog.lines().count() <= few.verilog.lines().count() + 10);
}

#[test]
fn a_long_boolean_window_and_a_lone_predicted_window_need_no_ram() {
    let flag = Config::from(Options { bits: Some(1), ..Options::default() }).lanes(32);
    let design = flag.compile(&parse("input bool p\nonce[0,1000000] p")).unwrap();
    assert_eq!(design.manifest.ram_bits, 0);

    let spec = parse(&monitors(["x > 1 -> x > 2 until[5,10000] y < 3".to_owned()]));
    let design = config(Mode::Predict, 16).compile(&spec).unwrap();
    assert_eq!((design.manifest.ram_bits, design.manifest.step_clocks), (0, 10_000 / 16 + 2));
    assert!(design.rows.iter().any(|row| matches!(row.kind, RowKind::Total { length: 9996, .. })));
}

#[test]
fn the_window_option_chooses_how_whole_beats_are_folded() {
    let spec = parse("once[0,99] x > 0");
    for window in WindowKind::ALL {
        let config = Config::from(Options { window: Some(window), ..Options::default() });
        let rows = config.lanes(8).compile(&spec).unwrap().rows;
        let is_asked =
            |kind| matches!(kind, RowKind::Window { built_as, .. } if built_as == window);
        assert!(rows.iter().any(|row| is_asked(row.kind)), "{window:?}");
    }
}

#[test]
fn what_is_not_built_is_refused() {
    let text = "x > 0 and eventually[0,3] once[0,2] y > 0";
    for lanes in [0, 3, 64] {
        let refusal = config(Mode::Exact, lanes).compile(&parse(text)).unwrap_err();
        assert_eq!(refusal.message, format!("a monitor cannot have {lanes} lanes"));
    }
    let refusal = config(Mode::Now, 4).compile(&parse(text)).unwrap_err();
    assert!(refusal.message.contains("an operand that looks back"), "{}", refusal.message);
    let span = refusal.span.unwrap();
    assert_eq!(&text[span.start..span.end], "eventually[0,3] once[0,2] y > 0");
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_lanes() {
    for round in 0..10 {
        for (mode, first) in Mode::ALL.into_iter().zip([1_000_000, 2_000_000, 3_000_000]) {
            let cases = for_all_lanes(mode, first + 40_000 * round, [15, 15, 10, 6, 4]);
            check_all(&cases, Simulator::Verilator);
        }
        eprintln!("{} formulas agree", 150 * (round + 1));
    }
}
