//! That each optimisation does its job. The random tests show that none changes a result.

use rhomon_compiler::spec::{ParseOptions, Spec};
use rhomon_compiler::{Design, Fold, Mode, Options, Pass, Row, RowKind, WindowKind};

use crate::support::compile;

const SIGNALS: &str =
    "input int x in [-16000, 16000]\ninput int y in [-16000, 16000]\ninput bool p\n";

fn design(formulas: &str, options: &Options) -> Design {
    compile(&format!("{SIGNALS}{formulas}"), options).1
}

fn in_mode(mode: Mode, formulas: &str) -> Design {
    design(formulas, &Options { mode, ..Options::default() })
}

fn with_and_without(pass: Pass, mode: Mode, formulas: &str) -> [Design; 2] {
    let without = Options { mode, skipped_passes: [pass].into(), ..Options::default() };
    let designs = [in_mode(mode, formulas), design(formulas, &without)];
    assert_eq!(designs[0].ports, designs[1].ports);
    designs
}

fn windows(design: &Design) -> Vec<u64> {
    let length = |kind| if let RowKind::Window { length, .. } = kind { Some(length) } else { None };
    design.rows.iter().filter_map(|row| length(row.kind)).collect()
}

fn first_window(design: &Design) -> &Row {
    design.rows.iter().find(|row| matches!(row.kind, RowKind::Window { .. })).unwrap()
}

fn delayed_samples(design: &Design) -> u64 {
    let samples = |kind| if let RowKind::Delay { samples, .. } = kind { samples } else { 0 };
    design.rows.iter().map(|row| samples(row.kind)).sum()
}

fn count(design: &Design, kind: RowKind) -> usize {
    design.rows.iter().filter(|row| row.kind == kind).count()
}

#[test]
fn nested_windows_merge() {
    let formula = "always[1,10] next always[2,20] x > 0";
    let [with, without] = with_and_without(Pass::MergeWindows, Mode::Exact, formula);
    assert_eq!((windows(&with), windows(&without)), (vec![28], vec![19, 10]));
    assert_eq!(with.manifest.monitors[0].horizon, 31);

    let unbounded = in_mode(Mode::Exact, "once[0,50] once once[0,60] x > 0");
    assert_eq!((windows(&unbounded), count(&unbounded, RowKind::Recurrence)), (vec![], 1));
}

#[test]
fn windows_that_differ_or_are_shared_stay_apart() {
    for formulas in [
        "once[0,9] historically[0,19] x > 0",
        "once[0,9] eventually[0,19] x > 0",
        "monitor a = once[0,19] x > 0\nmonitor b = once[0,9] a",
    ] {
        assert_eq!(windows(&in_mode(Mode::Exact, formulas)), [20, 10], "{formulas}");
    }
}

#[test]
fn constants_fold_away() {
    for (formula, same_as) in [
        ("x > 0 and true", "x > 0"),
        ("true and x > 0", "x > 0"),
        ("x > 0 or x > 0", "x > 0"),
        ("x > 0 or true", "true"),
        ("true or x > 0", "true"),
        ("x > 0 or once[2,9] false or once false", "x > 0"),
        ("x > 0 since x > 0", "x > 0"),
        ("false since[0,9] x > 0", "x > 0"),
        ("x > 0 since[0,9] true", "true"),
        ("true since x > 0", "once x > 0"),
        ("true since[0,9] x > 0", "once[0,9] x > 0"),
        ("true until[0,9] x > 0", "eventually[0,9] x > 0"),
    ] {
        let kinds = |design: &Design| design.rows.iter().map(|row| row.kind).collect::<Vec<_>>();
        let [with, without] = with_and_without(Pass::FoldConstants, Mode::Exact, formula);
        assert_eq!(kinds(&with), kinds(&in_mode(Mode::Exact, same_as)), "{formula}");
        let logic = |design: &Design| design.rows.iter().map(|row| row.logic).sum::<u64>();
        assert!(logic(&with) < logic(&without), "{formula}");
    }
}

#[test]
fn monitors_share_rows_whatever_their_polarity() {
    let formulas = "monitor a = once[0,99] x > 0\nmonitor b = historically[0,99] not x > 0";
    let designs = with_and_without(Pass::ShareRows, Mode::Exact, formulas);
    assert_eq!(designs.each_ref().map(windows), [vec![100], vec![100, 100]]);
    let [with, without] = designs.each_ref().map(|design| count(design, RowKind::Arithmetic));
    assert_eq!(2 * with, without);
    assert_eq!(designs.each_ref().map(|design| count(design, RowKind::Input)), [1, 1]);
}

#[test]
fn clipping_narrows_the_windows_and_not_only_the_result() {
    let window_width = |skipped: &[Pass]| {
        let skipped_passes = skipped.iter().copied().collect();
        let options = Options { bits: Some(4), skipped_passes, ..Options::default() };
        let design = design("once[0,99] x > 0", &options);
        assert_eq!(design.manifest.monitors[0].width, 4);
        first_window(&design).width
    };
    assert_eq!(window_width(&[]), 4);
    assert_eq!(window_width(&[Pass::NarrowRows]), 4);
    assert_eq!(window_width(&[Pass::ClipEarly]), 16);
    assert_eq!(window_width(&[Pass::ClipEarly, Pass::NarrowRows]), 16);
}

#[test]
fn readers_share_one_delay_line() {
    let formulas = "monitor a = once[300,300] x > 0\nmonitor b = once[500,500] x > 1";
    let designs = with_and_without(Pass::ShareDelays, Mode::Exact, formulas);
    assert_eq!(designs.each_ref().map(delayed_samples), [500, 800]);
}

#[test]
fn a_signal_waits_for_all_of_its_predicates() {
    let formula = "x > 1 and eventually[0,500] (x > 2 and eventually[0,500] (x > 3 and eventually[0,500] y > 0))";
    let designs = with_and_without(Pass::DelaySignals, Mode::Exact, formula);
    assert_eq!(designs.each_ref().map(delayed_samples), [1500, 3000]);
}

#[test]
fn a_narrow_predicate_waits_for_its_wide_signal() {
    let options = Options { bits: Some(2), ..Options::default() };
    let design = design("x > 1 and eventually[0,5000] y > 0", &options);
    let line =
        design.rows.iter().find(|row| matches!(row.kind, RowKind::Delay { samples: 5000, .. }));
    assert_eq!(line.unwrap().width, 2);
}

#[test]
fn each_signal_is_delayed_or_not_on_its_own() {
    let nest = |inner, level| format!("x > {level} and eventually[0,2000] ({inner})");
    let formula = format!("y > 0 or ({})", (1..=5).fold("p".to_owned(), nest));
    let design = design(&formula, &Options { bits: Some(8), ..Options::default() });
    let is_long_line = |kind| matches!(kind, RowKind::Delay { samples: 1000.., .. });
    let lines = design.rows.iter().filter(|row| is_long_line(row.kind));
    assert_eq!(
        lines.map(|row| row.text.as_str()).collect::<Vec<_>>(),
        ["y > 0", "x", "x", "x", "x", "x"]
    );
}

#[test]
fn rows_are_no_wider_than_they_need() {
    let designs = with_and_without(Pass::NarrowRows, Mode::Exact, "x * y > 0 or once[0,9] y > 0");
    assert_eq!(designs.each_ref().map(|design| first_window(design).width), [16, 30]);
}

#[test]
fn a_boolean_window_is_a_counter() {
    let [with, without] =
        with_and_without(Pass::CountBooleans, Mode::Exact, "x > 0 or once[0,9999] p");
    assert_eq!((count(&with, RowKind::Counter { length: 10_000 }), with.manifest.ram_bits), (1, 0));
    assert_eq!(windows(&without), [10_000]);
}

#[test]
fn without_a_predictor_future_operators_collapse() {
    for formula in [
        "x > 0 -> eventually[0,100] always[0,100] not x > 0",
        "once[0,9] y > 0 until[0,100] next p",
    ] {
        let designs = with_and_without(Pass::CollapseFuture, Mode::Now, formula);
        assert_eq!(designs[0].manifest.step_clocks, 1, "{formula}");
        assert!(designs[1].manifest.step_clocks > 100, "{formula}");
    }
}

#[test]
fn the_past_needs_no_replay_unless_a_future_operator_reads_it() {
    let formula = "historically[0,5000] x > 0 and eventually[0,10] y > 0";
    let designs = with_and_without(Pass::StreamPast, Mode::Predict, formula);
    assert_eq!(designs.map(|design| design.manifest.step_clocks), [12, 5012]);
    let designs = with_and_without(Pass::StreamPast, Mode::Predict, "historically[0,5000] x > 0");
    assert_eq!(designs.map(|design| design.manifest.step_clocks), [1, 1]);
}

#[test]
fn a_step_replays_no_more_than_it_needs() {
    for (formula, history, horizon) in [
        ("eventually[0,10] once[0,20] x > 0", 20, 10),
        ("eventually[5,10] once[0,20] x > 0", 15, 10),
        ("eventually[0,10] once x > 0", 0, 10),
        ("once eventually[0,10] x > 0", 10, 10),
        ("(eventually[0,10] x > 0) since[0,4] p", 4, 10),
    ] {
        assert_eq!(
            in_mode(Mode::Predict, formula).manifest.step_clocks,
            history + horizon + 2,
            "{formula}"
        );
    }
}

#[test]
fn auto_picks_the_cheapest_window() {
    for (reach, expected) in
        [(1, WindowKind::Tree), (7, WindowKind::Doubling), (1000, WindowKind::Block)]
    {
        let design = in_mode(Mode::Exact, &format!("once[0,{reach}] x > 0"));
        let is_expected =
            |kind| matches!(kind, RowKind::Window { built_as, .. } if built_as == expected);
        assert!(design.rows.iter().any(|row| is_expected(row.kind)), "{reach}: {:?}", design.rows);
    }
}

#[test]
fn a_pinned_window_is_built_as_asked_and_no_other() {
    let pinned_windows = [((Fold::Until, 100), WindowKind::Doubling)].into();
    let options = Options { pinned_windows, ..Options::default() };
    let design = design("(once[0,99] x > 0) until[0,99] y > 0", &options);
    let built = design.rows.iter().filter_map(|row| match row.kind {
        RowKind::Window { fold, built_as, .. } => Some((fold, built_as)),
        _ => None,
    });
    let expected = [(Fold::Extreme, WindowKind::Block), (Fold::Until, WindowKind::Doubling)];
    assert_eq!(built.collect::<Vec<_>>(), expected);
}

#[test]
fn only_a_tree_past_its_limit_is_refused() {
    let refusal = |window, length: u64| {
        let text = format!("{SIGNALS}once[0,{}] p", length - 1);
        let (spec, _) = Spec::parse(&text, &ParseOptions::default()).unwrap();
        let options = Options { window: Some(window), ..Options::default() };
        rhomon_compiler::compile(&spec, &options).err().map(|error| error.code)
    };
    assert_eq!(refusal(WindowKind::Tree, 16_384), None);
    assert_eq!(refusal(WindowKind::Tree, 16_385), Some("tree-too-long"));
    assert_eq!(refusal(WindowKind::Block, 16_385), None);
}

#[test]
fn narrowing_a_robustness_that_may_be_infinite_is_only_wiring() {
    let formula = "input int z in [-8, 7]\nonce[0,9] ((p or x > 16000) or z > 0)";
    let design = in_mode(Mode::Exact, formula);
    let window = first_window(&design);
    assert_eq!((design.rows[window.operands[0]].width, window.width), (16, 10));
}

#[test]
fn a_value_that_is_held_through_a_step_needs_no_delay_line() {
    assert_eq!(delayed_samples(&in_mode(Mode::Predict, "x > 0 and eventually[0,500] y > 0")), 0);
}

#[test]
fn only_signals_that_a_replay_looks_back_on_keep_a_history() {
    let design = in_mode(Mode::Predict, "eventually[0,10] (y > 0 or once[0,200] x > 0)");
    let keeps_history =
        design.rows.iter().filter(|row| row.kind == RowKind::Input && row.ram_bits > 0);
    assert_eq!(keeps_history.map(|row| row.text.as_str()).collect::<Vec<_>>(), ["x"]);
}

#[test]
fn the_order_of_operands_does_not_keep_rows_apart() {
    let formulas = "monitor a = once[0,9] (x > 0 or p)\nmonitor b = once[0,9] (p or x > 0)";
    assert_eq!(windows(&in_mode(Mode::Exact, formulas)), [10]);
}

#[test]
fn a_reader_that_folds_away_does_not_keep_windows_apart() {
    let formulas =
        "monitor a = (once[0,19] x > 0 and p) or true\nmonitor b = once[0,9] once[0,19] x > 0";
    assert_eq!(windows(&in_mode(Mode::Exact, formulas)), [29]);
}

#[test]
fn an_until_does_not_wait_for_its_left_side_at_the_end_of_its_window() {
    let design = in_mode(Mode::Exact, "(eventually[0,5] x > 0) until[0,9] y > 0");
    assert_eq!((design.manifest.monitors[0].horizon, windows(&design)), (13, vec![6, 9]));
}

#[test]
fn a_row_says_which_subformula_it_is() {
    let has = |design: &Design, text: &str| design.rows.iter().any(|row| row.text == text);
    let shared = "monitor a = once[2,9] x > 0\nmonitor b = once[0,7] x > 0";
    assert!(has(&in_mode(Mode::Exact, shared), "once[0,7] x > 0"));
    let held = "x > 0 and eventually[0,500] y > 0";
    assert!(has(&in_mode(Mode::Predict, held), held));
}
