//! Division and the elementary functions.

use fastrand::Rng;
use num_traits::{Signed, ToPrimitive};

use super::numbers::in_doubles;
use super::traces::values;
use super::{Operator, Options, Planned, Predicate, Rational, exact, number};
use crate::fixed::elementary::{self, Near};

fn signed(text: &str) -> Rational {
    text.strip_prefix('-').map_or_else(|| number(text), |rest| -number(rest))
}

#[test]
fn the_series_give_the_known_digits() {
    let one = number("1");
    for (near, digits) in [
        (elementary::pi(), "3.14159265358979323846264338327950288"),
        (elementary::ln_2(), "0.69314718055994530941723212145817657"),
        (elementary::exp(&one), "2.71828182845904523536028747135266250"),
        (elementary::ln(&number("10")), "2.30258509299404568401799145468436421"),
        (elementary::sin(&one), "0.84147098480789650665250232163029900"),
        (elementary::cos(&one), "0.54030230586813971740093660744297660"),
        (elementary::atan(&number("0.5")), "0.46364760900080611621425623146121440"),
    ] {
        assert!((near.value - number(digits)).abs() * number("100") < near.error, "{digits}");
    }
}

#[test]
fn the_series_agree_with_doubles_far_from_0() {
    let check = |near: Near, wanted: f64| {
        let (value, error) = (near.value.to_f64().unwrap(), near.error.to_f64().unwrap());
        assert!((value - wanted).abs() <= error + 1e-15 * wanted.abs(), "{value} for {wanted}");
    };
    for text in ["0", "1e-9", "0.375", "-0.75", "1", "3", "-6.25", "44", "-699", "700"] {
        let x = signed(text).to_f64().unwrap();
        let exact = Rational::from_float(x).unwrap();
        check(elementary::exp(&exact), x.exp());
        check(elementary::sin(&exact), x.sin());
        check(elementary::cos(&exact), x.cos());
        check(elementary::atan(&exact), x.atan());
        check(elementary::atan2(&exact, &signed("-2")), x.atan2(-2.0));
        if x > 0.0 {
            check(elementary::ln(&exact), x.ln());
        }
    }
}

/// Each with the most that its bound may be.
const NARROW: &[(&str, f64)] = &[
    ("input int x in [-8, 7]; exp(x) > 1", 0.001),
    ("input int x in [1, 200]; ln(x) > 1", 0.001),
    ("input int x in [1, 1000]; ln(x) > 1", 0.001),
    ("input int x in [-500, 500]; sin(x) > 0", 0.002),
    ("input int x in [-500, 500]; cos(x / 100) > 0.1", 0.002),
    ("input int x in [-500, 500]; atan(x) > 0", 0.002),
    ("input int x in [-500, 500]; exp(x / 50) > 1", 0.003),
    ("input int x in [-500, -1]; 1000 / x > 0", 0.02),
    ("input int x in [-16, 15]; input int y in [1, 20]; x / y > 0", 0.002),
    ("input int x in [-2, 1]; input int y in [-400, -1]; x / y > 0", 0.002),
    ("input int x in [-16, 15]; input int y in [-16, 15]; atan2(y, x) > 0", 0.003),
    ("input float x in [-30, 5] step 0.1; exp(x) > 1", 10.0),
    ("input float x in [-1, 1] step 0.004; exp(x) > 1", 0.01),
    ("input float x in [0.1, 6] step 0.01; ln(x) > 1", 0.05),
    ("input float x in [0, 6] step 0.01; ln(x + 0.01) > 1", 0.6),
    ("input float x in [0.1, 6] step 0.01; 1 / x > 1", 0.7),
    ("input float x in [-3, 3] step 0.01; sin(x) > 0.5", 0.01),
    ("input float x in [-1, 1] step 0.004; sin(x) / cos(x) > 0.5", 0.03),
    ("input float x in [-3, 3] step 0.01; atan(3 * x) > 0", 0.03),
    ("input float x in [-1, 1] step 0.2; input float y in [1, 3] step 0.1; x / y > 0", 0.11),
    ("input float x in [-1, 1] step 0.2; input float y in [1, 3] step 0.1; atan2(y, x) > 0", 0.1),
    ("input float x in [-2, -1] step 0.2; input float y in [0, 1] step 0.1; atan2(y, x) > 0", 0.1),
    ("input float x in [-1, 1] step 0.2; input float y in [-1, 1] step 0.2; atan2(y, x) > 0", 6.4),
];

#[test]
fn every_value_of_a_narrow_port_is_within_the_bound_and_no_code_leaves_a_table() {
    for (text, most) in NARROW {
        let planned = Planned::new(text);
        let (worst, bound) = (planned.worst_error(&planned.every_value()), planned.bound());
        assert!(bound <= *most && bound <= 12.0 * worst, "{text}: {worst} of {bound}");
        planned.columns(&planned.every_code());
    }
}

/// These need reductions and higher degrees.
const WIDE: &[(&str, f64)] = &[
    ("input float x in [-8, 7]; exp(x) > 1", 0.3),
    ("input float x in [-20, 20]; exp(x) > 1", 4e5),
    ("input float x in [-16, 16]; exp(-x * x) > 0.5", 0.03),
    ("input float x in [-2, 2] step 1e-9; exp(x) > 1", 1e-8),
    ("input int x in [-100, 100]; exp(x) > 1", 1e33),
    ("input float x in [-200, -150]; exp(x) > 0", 1e-67),
    ("input float x in [0.01, 100]; ln(x) > 1", 0.11),
    ("input float x in [1, 1000] step 1e-7; ln(x) > 1", 1e-7),
    ("input int x in [1, 4e18]; ln(x) > 1", 1e-9),
    ("input float x in [-3.2, 3.2]; sin(x) > 0", 0.0003),
    ("input float x; sin(x) > 0", 0.00004),
    ("input float x in [-1000, 1000] step 1e-12; cos(x) > 0", 1e-9),
    ("input int x in [-4e18, 4e18]; cos(x) > 0", 0.002),
    ("input float x in [-16, 16]; atan(x) > 0", 0.002),
    ("input float x; atan(x) > 0", 0.00005),
    ("input float x in [-8, 7]; input float y in [1, 8]; x / y > 0", 0.002),
    ("input float x in [-8, 7]; input float y in [-100, -0.1]; x / (3 * y) > 0", 0.6),
    ("input int x in [-30000, 30000]; input int y in [1, 60000]; x / y > 0", 0.002),
    ("input float x; input float y; x / (1 + y * y) > 0", 2e4),
    ("input float x in [-8, 7]; input float y in [1, 8]; atan2(y, x) > 0", 0.0003),
    ("input int x; input int y; atan2(y, x) > 0", 1e-6),
    ("input float x in [0, 1]; x * exp(1) / sqrt(2) + atan2(1, -1) + ln(3) > 0", 0.0001),
];

#[test]
fn wide_ports_are_within_the_bound_and_no_code_leaves_a_table() {
    for (seed, (text, most)) in (0..).zip(WIDE) {
        let (planned, mut rng) = (Planned::new(text), Rng::with_seed(seed));
        assert!(planned.bound() <= *most, "{text}: {}", planned.bound());
        planned.worst_error(&planned.any_trace(&mut rng, 150));
        planned.columns(&planned.any_codes(&mut rng, 100));
        for node in &planned.plan.nodes {
            assert!(!matches!(node.operator(), Some(Operator::Table(all)) if all.len() > 256));
        }
    }
}

#[test]
fn the_reference_slack_covers_functions_in_doubles() {
    let steep = [
        "input float x in [1e9, 2e9]; sin(x / 3) > 0",
        "input float x in [1, 2]; 1 / (x - 0.9999999) > 0",
        "input float x in [1, 2]; ln(x - 0.9999999) > 0",
        "input float x in [0, 1]; atan2(x - 0.1, 0.1 - x) > 0",
        "input int x in [0, 4e18]; x % 10 > 0",
    ];
    for text in WIDE.iter().map(|case| case.0).chain(steep) {
        let planned = Planned::new(text);
        let (spec, slack) = (&planned.spec, planned.plan.monitors[0].reference_slack);
        let &Predicate::Compare(a, ..) = planned.predicate().0 else { panic!("{text}") };
        let trace = planned.any_trace(&mut Rng::with_seed(2), 30);
        for (sample, truth) in trace.iter().zip(&values(spec, &trace, |_, _| true)[a.0]) {
            let double = Rational::from_float(in_doubles(spec, a, sample)).unwrap();
            assert!(exact::is_within(&double, truth, slack), "{text}");
        }
        assert!(slack.is_finite(), "{text}");
    }
}

#[test]
fn a_range_that_lets_a_result_be_infinite_is_refused() {
    for (text, code, words) in [
        ("input float x in [-1, 2]; 1 / x > 0", "divisor-can-be-zero", "from -1 to 2"),
        ("input int x in [0, 9]; 1 / x > 0", "divisor-can-be-zero", "from 0 to 9"),
        ("input float x in [0.1, 9] step 1; 1 / x > 0", "divisor-can-be-zero", "after rounding"),
        ("input float x in [1, 9]; x / (x - x) > 0", "divisor-can-be-zero", "from 0 to 0"),
        ("input float x in [0, 2]; ln(x) > 0", "result-can-be-infinite", "can be 0"),
        ("input float x; exp(x) > 0", "result-can-be-infinite", "the limit is 700"),
        ("input float x in [0, 500]; exp(x) > 0", "value-too-wide", "the limit is 255"),
    ] {
        let error = Planned::with(text, &Options::default()).err().expect(text);
        assert!(error.code == code && error.message.contains(words), "{text}: {error}");
    }
}

#[test]
fn the_fixes_that_the_refusals_name_work() {
    for fixed in ["x / max(y, 0.1)", "ln(max(x, 0.001))", "exp(min(x, 10))"] {
        let planned = Planned::new(&format!("input float x; input float y; {fixed} > 0"));
        planned.worst_error(&planned.any_trace(&mut Rng::with_seed(1), 50));
        assert!(planned.plan.monitors[0].reference_slack < planned.bound());
    }
}
