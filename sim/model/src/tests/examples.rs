//! Results worked out from the definitions.

use ethnum::I256;
use rhomon_compiler::Mode;

use super::{Case, INF};
use crate::{Arithmetic, Column, Model, Predictor, oracle};

const X: &[f64] = &[3.0, -1.0, 4.0, -5.0, 2.0];
const Y: &[f64] = &[-2.0, 6.0, -3.0, 1.0, -4.0];

/// The first monitor in `exact` mode, where the oracle and the model must agree.
pub(super) fn exact(case: &Case, arithmetic: Arithmetic<'_>) -> Column {
    let mut results = oracle::exact(&case.spec, arithmetic, &case.trace);
    assert_eq!(Model::new(&case.spec, arithmetic, Mode::Exact).run(&case.trace), results);
    results.monitors.swap_remove(0)
}

pub(super) fn over_x_and_y(formula: &str) -> Case {
    Case::new(&format!("input int x in [-9,9]\ninput int y in [-9,9]\n{formula}"), &[X, Y])
}

#[test]
fn every_operator() {
    for (formula, expected) in [
        ("not x > 0", [-3.0, 1.0, -4.0, 5.0, -2.0]),
        ("x > 0 -> y > 0", [-2.0, 6.0, -3.0, 5.0, -2.0]),
        ("x > 0 iff y > 0", [-2.0, -1.0, -3.0, -1.0, -2.0]),
        ("x > 0 xor y > 0", [2.0, 1.0, 3.0, 1.0, 2.0]),
        ("prev (x > 0)", [INF, 3.0, -1.0, 4.0, -5.0]),
        ("s_prev (x > 0)", [-INF, 3.0, -1.0, 4.0, -5.0]),
        ("next (x > 0)", [-1.0, 4.0, -5.0, 2.0, INF]),
        ("s_next (x > 0)", [-1.0, 4.0, -5.0, 2.0, -INF]),
        ("rise(x > 0)", [3.0, -3.0, 1.0, -5.0, 2.0]),
        ("fall(x > 0)", [-3.0, 1.0, -4.0, 4.0, -5.0]),
        ("x - prev(x) > 0", [0.0, -4.0, 5.0, -9.0, 7.0]),
        ("x in [-1, 3]", [0.0, 0.0, -1.0, -4.0, 1.0]),
        ("eventually[1,2] x > 0", [4.0, 4.0, 2.0, 2.0, -INF]),
        ("always[1,2] x > 0", [-1.0, -5.0, -5.0, 2.0, INF]),
        ("once[2,inf) x > 0", [-INF, -INF, 3.0, 3.0, 4.0]),
        ("historically[0,1] x > 0", [3.0, -1.0, -1.0, -5.0, -5.0]),
        ("x > 0 until[0,2] y > 0", [3.0, 6.0, 1.0, 1.0, -4.0]),
        ("x > 0 until[2,3] y > 0", [-1.0, -1.0, -5.0, -INF, -INF]),
        ("x > 0 release[0,1] y > 0", [-2.0, -1.0, -3.0, -4.0, -4.0]),
        ("x > 0 unless[1,1] y > 0", [3.0, -1.0, 1.0, -5.0, 2.0]),
        ("x > 0 since y > 0", [-2.0, 6.0, 4.0, 1.0, 1.0]),
        ("x > 0 since[1,2] y > 0", [-INF, -2.0, 4.0, -5.0, 1.0]),
        ("x > 0 trigger y > 0", [-2.0, -1.0, -3.0, -3.0, -4.0]),
    ] {
        let case = over_x_and_y(formula);
        for arithmetic in case.arithmetics() {
            assert_eq!(exact(&case, arithmetic).robustness, expected, "{formula}");
        }
    }
}

#[test]
fn the_verdict_settles_robustness_zero() {
    for (formula, ok) in
        [("x >= 3", true), ("x > 3", false), ("not x > 3", true), ("x > 3 or x < 3", false)]
    {
        let case = over_x_and_y(formula);
        for arithmetic in case.arithmetics() {
            let column = exact(&case, arithmetic);
            assert_eq!((column.robustness[0].to_bits(), column.ok[0]), (0, ok), "{formula}");
        }
    }
}

#[test]
fn results_come_a_horizon_late_and_the_rest_are_partial() {
    let case = over_x_and_y("monitor m = x > 0 until[0,2] y > 0; monitor n = next (x > 0);");
    let mut model = Model::new(&case.spec, Arithmetic::Real, Mode::Exact);
    let counts: Vec<_> = (0..5).map(|i| model.push(&case.trace.slice(i..i + 1)).len()).collect();
    assert_eq!(counts, [0, 0, 1, 1, 1]);
    let rest = model.finish();
    assert_eq!(rest.first, 3);
    assert_eq!(rest.monitors[0].partial, [true, true]);
    assert_eq!(rest.monitors[1].partial, [false, true]);
}

#[test]
fn clipped_values_read_as_infinite() {
    let clipped = |bits| {
        let case = Case::with_bits("input int x in [-9,9]\nx > -1", Some(bits), &[X]);
        exact(&case, Arithmetic::Fixed(&case.plan))
    };
    assert_eq!(clipped(3).codes, [3, 0, 3, -3, 3].map(I256::new));
    assert_eq!(clipped(3).robustness, [INF, 0.0, INF, -INF, INF]);
    assert_eq!(clipped(4).robustness, [4.0, 0.0, 5.0, -4.0, 3.0]);
    assert_eq!(clipped(1).robustness, [INF, -INF, INF, -INF, INF]);
}

#[test]
fn distances_to_sets() {
    let (x, y): (&[f64], &[f64]) = (&[1.0, 6.0, 7.0], &[1.5, 1.0, 6.0]);
    let half = 0.5_f64.sqrt();
    for (formula, expected) in [
        ("inside(3*x + 4*y <= 10)", [0.2, -2.4, -7.0]),
        ("inside(x >= 0, x <= 4, y >= 0, y <= 2)", [0.5, -2.0, -5.0]),
        ("inside(x <= 4, y <= 2, x + y <= 20)", [0.5, -2.0, -4.0]),
        ("inside(x + y >= 0, x + y <= 4)", [1.5 * half, -3.0 * half, -9.0 * half]),
        ("norm(x - 4, y - 2) <= 5", [5.0 - 9.25_f64.sqrt(), 5.0 - 5.0_f64.sqrt(), 0.0]),
    ] {
        let text = format!("input float x in [-16,16]\ninput float y in [-16,16]\n{formula}");
        let found = exact(&Case::new(&text, &[x, y]), Arithmetic::Real).robustness;
        let close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12);
        assert!(close, "{formula}: {found:?}");
    }
}

#[test]
fn overflow_never_gives_nan() {
    let huge: &[f64] = &[1e300, -1e300, f64::MAX];
    for (formula, expected) in [
        ("x * x - y * y >= 0", 0.0),
        ("x * x >= y * y", 0.0),
        ("x * x * (x - y) >= 0", 0.0),
        ("x * x in [0, y * y]", 0.0),
        ("x * x > y", INF),
    ] {
        let column = exact(&Case::new(formula, &[huge, huge]), Arithmetic::Real);
        assert_eq!((column.robustness, column.ok), (vec![expected; 3], vec![true; 3]), "{formula}");
    }
    let norm = exact(&Case::new("norm(x, y) > 0", &[&[3e300], &[4e300]]), Arithmetic::Real);
    assert!((norm.robustness[0] / 5e300 - 1.0).abs() < 1e-15);
}

#[test]
fn without_a_predictor_the_future_formula_says_in_bounds() {
    let case = over_x_and_y("out = abs(x) > 2; out -> eventually[0,2] always[0,2] not out");
    let results = oracle::online(&case.spec, Arithmetic::Real, &case.steps(Predictor::Hold));
    assert_eq!(results.monitors[0].robustness, [-1.0, 1.0, -2.0, -3.0, 0.0]);
}

#[test]
fn a_witness_names_the_deciding_predicate_and_sample() {
    let witnesses = |case: Case| -> Vec<_> {
        let results = Model::explaining(&case.spec, Mode::Exact).run(&case.trace);
        let name = |w: crate::Witness| format!("{}@{}", case.spec[w.predicate].text, w.sample);
        results.monitors[0].witnesses.iter().map(|w| w.map(name).unwrap_or_default()).collect()
    };
    let until = witnesses(over_x_and_y("x > 0 until[1,2] y > 0"));
    assert_eq!(until, ["x > 0@0", "x > 0@1", "y > 0@3", "x > 0@3", ""]);
    let flag = witnesses(Case::new("input bool on\nonce[1,1] on or false", &[&[0.0, 1.0, 0.0]]));
    assert_eq!(flag, ["", "on@0", "on@1"]);
}
