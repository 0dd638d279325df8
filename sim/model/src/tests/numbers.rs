//! Functions, `if`, offsets and the windows of numbers, worked out from their definitions.

use rhomon_compiler::Mode;
use rhomon_trace::Runs;

use super::events::by_events;
use super::examples::{exact, over_x_and_y};
use super::{Case, INF};
use crate::{Arithmetic, Conditions, EventModel, Model, Pacing, PaperModel, Predictor, ResultRuns};

fn real(formula: &str, x: &[f64]) -> Vec<f64> {
    // Hardware could not compute some of these, so there is no plan.
    let (spec, _) = rhomon_compiler::spec::ParseConfig::new().parse(formula).unwrap();
    let trace = rhomon_trace::Block::from_values(&spec, None, x.len(), vec![x.to_vec()]);
    let mut results = Model::new(&spec, Arithmetic::Real, Mode::Exact).run(&trace);
    assert_eq!(results, crate::oracle::exact(&spec, Arithmetic::Real, &trace), "{formula}");
    results.monitors.swap_remove(0).robustness
}

#[test]
fn every_form() {
    // x is 3, -1, 4, -5, 2, and y is -2, 6, -3, 1, -4.
    for (formula, expected) in [
        ("x % 3 > 0", [0.0, 2.0, 1.0, 1.0, 2.0]),
        ("bits(x, 2, 1) > 0", [1.0, 3.0, 2.0, 1.0, 1.0]),
        ("bit(y, 0)", [-INF, -INF, INF, INF, -INF]),
        ("holds(x >= 3) and y > 0", [-2.0, -INF, -3.0, -INF, -INF]),
        ("(if x > 0 then x else y) > 0", [3.0, 6.0, 4.0, 1.0, 2.0]),
        ("(if x > 0 since y > 5 then x else y) > 0", [-2.0, -1.0, 4.0, 1.0, -4.0]),
        ("prev(7, x) > 0", [7.0, 3.0, -1.0, 4.0, -5.0]),
        ("(prev[2] x) > 0", [3.0, 3.0, 3.0, -1.0, 4.0]),
        ("(next[2] x) > 0", [4.0, -5.0, 2.0, 2.0, 2.0]),
        ("(prev[3] (next[2] x)) > 0", [4.0, 4.0, 4.0, 4.0, -5.0]),
        ("sum[1,2](x) > 0", [0.0, 3.0, 2.0, 3.0, -1.0]),
        ("sum[0,2](1) > x", [-2.0, 3.0, -1.0, 8.0, 1.0]),
        ("prev(sum[0,1](x)) > 0", [3.0, 3.0, 2.0, 3.0, -1.0]),
        ("mean[1,2](x) > 0", [3.0, 3.0, 1.0, 1.5, -0.5]),
        ("min[1,2](x) > 0", [3.0, 3.0, -1.0, -1.0, -5.0]),
        ("max[1,2](y) > 0", [-2.0, -2.0, 6.0, 6.0, 1.0]),
        ("count[0,2](x > 0) > 0", [1.0, 1.0, 2.0, 1.0, 2.0]),
    ] {
        let case = over_x_and_y(formula);
        for arithmetic in case.arithmetics() {
            assert_eq!(exact(&case, arithmetic).robustness, expected, "{formula}");
        }
    }
}

#[test]
fn a_function_outside_its_domain_is_infinite_or_zero() {
    assert_eq!(real("ln(x) > 0", &[-1.0, 0.0, 1.0]), [-INF, -INF, 0.0]);
    assert_eq!(real("1 / (-x) > 1", &[0.0, -0.5]), [INF, 1.0]);
    assert_eq!(real("x / (2 * x) > 1", &[0.0, 3.0]), [-1.0, -0.5]);
    assert_eq!(real("sin(exp(x)) > 1", &[1000.0]), [-1.0]);
}

#[test]
fn a_sum_forgets_whatever_has_left_its_window() {
    let x = [1e300, 0.1, 0.2, 1e-300, -1e17, 1.0, 2.0];
    assert_eq!(real("sum[0,1](x) > 0", &x), [1e300, 1e300, 0.1 + 0.2, 0.2, -1e17, -1e17, 3.0]);
    let x = [1.0, 1e300, -1e300, 1.0, 2.0];
    assert_eq!(real("sum[0,1](x * abs(x)) > 0", &x), [1.0, INF, 0.0, -INF, 5.0]);
    assert_eq!(real("mean[0,2](x) == x", &[0.1; 4]), [0.0; 4]);
    assert_eq!(real("mean[0,1](x) > 0", &[f64::MAX; 2]), [f64::MAX; 2]);
}

#[test]
fn a_predicate_that_reads_ahead_is_undecided_until_its_samples_are_in() {
    for formula in ["(next[2] x) > 9", "0 * (next[2] x) + y > 9"] {
        let case = over_x_and_y(formula);
        for arithmetic in case.arithmetics() {
            let results = Model::new(&case.spec, arithmetic, Mode::Exact).run(&case.trace);
            let violations = [0, 1, 2, 3, 4].map(|row| results.monitors[0].is_violation(row));
            let is_late = |row: usize| row as u64 + case.spec.horizon() >= 5;
            assert_eq!(violations, [0, 1, 2, 3, 4].map(|row| !is_late(row)), "{formula}");
        }
    }
    assert_eq!(over_x_and_y("(next[2] x) > 9").spec.horizon(), 2);
}

#[test]
fn time_a_sample_does_not_grow_with_an_offset_or_a_window() {
    let ramp: Vec<_> = (0..120_000).map(f64::from).collect();
    let text = "input int x in [0,200000]\n\
                sum[1,50000](x - prev(x)) + min[0,50000](x) - (prev[50000] x) > 0";
    let case = Case::new(text, &[&ramp]);
    let expected: Vec<_> = ramp.iter().map(|x| (x - 1.0).clamp(0.0, 50_000.0)).collect();
    for (arithmetic, mode) in case.arithmetics().into_iter().zip([Mode::Now, Mode::Exact]) {
        let results = Model::new(&case.spec, arithmetic, mode).run(&case.trace);
        assert!(results.monitors[0].robustness == expected);
    }
}

#[test]
fn a_sum_takes_a_run_for_each_sample_only_while_it_moves() {
    const RUN: u64 = 1 << 40;
    let text = "input int x in [0,9]\nsum[0,2](x) + max[0,100000000](prev[100000000] x) > 0";
    let case = Case::new(text, &[&[0.0, 2.0]]);
    for arithmetic in case.arithmetics() {
        let results = by_events(&case, arithmetic, &[RUN; 2], || 2);
        let starts: Vec<_> = (0..results.len()).map(|row| results.samples(row).start).collect();
        assert_eq!(starts, [0, RUN, RUN + 1, RUN + 2, RUN + 100_000_000]);
        assert_eq!(results.monitors[0].robustness, [0.0, 2.0, 4.0, 6.0, 8.0]);
    }
}

#[test]
fn a_long_sum_gives_its_results_a_piece_at_a_time() {
    let case = Case::new("input int x in [0,9]\nsum[0,39999](x) > 0", &[&[1.0, 0.0, 1.0]]);
    let runs = Runs::new(case.trace.clone(), vec![1 << 40, 5, 1 << 40]);
    let mut model = EventModel::new(&case.spec, Arithmetic::Real);
    let (mut results, mut values) = (ResultRuns::new(1), Vec::<f64>::new());
    for piece in Pacing::new(&case.spec).cut(&runs) {
        assert_eq!(piece.block().first, results.complete());
        model.push(&piece, &mut results);
        // One batch is enough for a piece.
        values.extend(&results.take(u64::MAX).monitors[0].robustness);
        assert!(results.take(u64::MAX).len() <= 1);
    }
    values.dedup();
    let expected = (1..=40_000).chain((39_995..40_000).rev()).chain(39_996..=40_000);
    assert!(values.into_iter().eq(expected.map(f64::from)));
    assert_eq!(results.complete(), runs.end());
}

#[test]
fn the_papers_algorithm_takes_functions_and_refuses_memory() {
    let case = over_x_and_y("once[0,1] holds(x % 2 == 1)");
    let mut paper = PaperModel::new(&case.spec, Arithmetic::Real).unwrap();
    let steps = case.steps(Predictor::Hold);
    assert_eq!(paper.step(&steps[0]).monitors[0].robustness, [INF]);
    for term in ["sum[0,2](x)", "next[2] x", "if y > 0 then x else y"] {
        let case = over_x_and_y(&format!("({term}) > 0"));
        let error = PaperModel::new(&case.spec, Arithmetic::Real).err().unwrap();
        assert!(error.message.contains(term) && error.help.contains("--table"), "{error:?}");
    }
}

#[test]
fn a_condition_differs_where_rounding_crosses_its_threshold() {
    let text = "input float x in [0,8] step 1\nnext holds(x > 3)";
    let case = Case::new(text, &[&[3.25, 5.0, 3.25]]);
    let differences = |mode| {
        let mut conditions = Conditions::new(&case.spec, &case.plan, mode).unwrap();
        let mut found = Vec::new();
        conditions.push(&case.trace.clone().into(), |it| found.push((it.samples, it.seen_by)));
        found
    };
    let ever = u64::MAX;
    assert_eq!(differences(Mode::Exact), [(0..1, 0..ever), (2..3, 0..ever)]);
    assert_eq!(
        differences(Mode::Now),
        [(0..1, 0..ever), (0..2, 0..1), (2..3, 2..ever), (2..4, 2..3)]
    );
}
