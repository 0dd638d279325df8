//! Rounding numbers: to port codes, to few digits, and in `f64`.

use fastrand::Rng;
use num_traits::ToPrimitive;

use super::{Expr, ExprId, Planned, Predicate, Rational, Spec, exact, number, random};
use crate::Options;
use crate::fixed::linear::Linear;
use crate::fixed::number::{at_least, few_digits, is_long, root_bounds, shortened, to_f64_upward};
use crate::fixed::{Format, Quantised, ports};
use crate::spec::Operator;

#[test]
fn values_round_to_the_nearest_code_and_saturate() {
    let byte = Format { width: 8, signed: true, frac_bits: 1 };
    let coarse = Format { width: 4, signed: false, frac_bits: -2 };
    let widest = Format { width: 127, signed: false, frac_bits: 0 };
    let cases = [
        (byte, 0.25, 0, false),
        (byte, 0.75, 2, false),
        (byte, -0.75, -2, false),
        (byte, -1.25, -2, false),
        (byte, 0.26, 1, false),
        (byte, 63.74, 127, false),
        (byte, 63.75, 127, true),
        (byte, -64.25, -128, false),
        (byte, -64.26, -128, true),
        (byte, -1e300, -128, true),
        (coarse, 6.0, 2, false),
        (coarse, -2.0, 0, false),
        (coarse, -2.5, 0, true),
        (coarse, 62.0, 15, true),
        (widest, 2_f64.powi(51) + 1.5, (1 << 51) + 2, false),
        (widest, 2_f64.powi(52) + 1.0, (1 << 52) + 1, false),
        (widest, 2_f64.powi(126), 1 << 126, false),
        (widest, 2_f64.powi(127), i128::MAX, true),
    ];
    for (format, value, code, saturated) in cases {
        let expected = Quantised { code, saturated };
        assert_eq!(format.quantise_f64(value), expected, "{value}");
        assert_eq!(format.quantise(&Rational::from_float(value).unwrap()), expected, "{value}");
    }
    assert_eq!(byte.quantise_f64(f64::NAN), Quantised { code: 0, saturated: true });
    assert_eq!(byte.quantise_f64(f64::INFINITY), Quantised { code: 127, saturated: true });
    assert_eq!((byte.step(), coarse.step(), coarse.value(3)), (0.5, 4.0, number("12")));
}

#[test]
fn approximations_err_on_the_promised_side() {
    let third = number("1") / number("3");
    assert_eq!(to_f64_upward(&third), (1.0_f64 / 3.0).next_up());
    assert_eq!((to_f64_upward(&number("0.1")), to_f64_upward(&number("0.5"))), (0.1, 0.5));
    assert_eq!(few_digits(&number("0.9"), &number("0.03")), number("0.875"));
    assert_eq!(few_digits(&number("0.6"), &number("0.2")), number("0.5"));

    let tiny = number("1e-28");
    for long in [third.pow(200), third.pow(-200), number("1") + third.pow(200)] {
        let (above, near) = (at_least(long.clone()), shortened(&long));
        assert!(above > long && &above / &long - number("1") < tiny && !is_long(&above));
        assert!(exact::is_within(&(&near / &long), &number("1"), 1e-28) && !is_long(&near));
    }
    for square in ["2", "0.9", "2e40", "4e-41"].map(number) {
        let (below, above) = root_bounds(&square);
        assert!(below.pow(2) < square && square < above.pow(2) && (above - &below) / below < tiny);
    }
}

/// These errors are too small to show in a monitor's bound.
#[test]
fn a_replaced_constant_carries_its_error() {
    let rough = Linear { slack: number("0.25"), ..Linear::constant(number("3")) };
    let facts = rough.clone().times(&number("-2")).minus(&rough).facts();
    assert_eq!([facts.low, facts.high, facts.noise], ["-9.75", "-8.25", "0.75"].map(number));
    assert_eq!(rough.times_constant(&rough).slack, number("1.5625"));

    let long = number("1.1").pow(200);
    let short = Linear::constant(long.clone()).shortened().unwrap();
    assert!(short.constant != long && short.slack >= num_traits::abs(long - &short.constant));
}

#[test]
fn the_reference_slack_is_zero_where_doubles_are_exact() {
    let cases = [
        ("3 * x - y / 4 > 0.5", true),
        ("abs(x) * min(y, prev(x)) == 0", true),
        ("pow(x, 3) in [0, y]", true),
        ("inside(2 * x <= 1, x >= -5)", true),
        ("pow(x, 4) > 0", false),
        ("pow(x / 1024, 3) + 1e9 > 0", false),
        ("x / 0.2 > 0", false),
        ("x > 0.1", false),
        ("sqrt(x) > 0", false),
        ("inside(x + y <= 1)", false),
        ("inside(x <= 1, y <= 1)", false),
        ("x > 0 and f > 0", false),
    ];
    for (formula, exact) in cases {
        let text = format!("input int x in [-16000, 16000]; input int y in [0, 9]; {formula}");
        let slack = Planned::new(&text).plan.monitors[0].reference_slack;
        assert_eq!(slack == 0.0, exact, "{formula}: {slack}");
    }
    let slack =
        Planned::new("input float x in [0, 1]; x * x / 3 > 0.1").plan.monitors[0].reference_slack;
    assert!(slack < 1e-15, "{slack}");
}

pub(super) fn in_doubles(spec: &Spec, id: ExprId, inputs: &[Rational]) -> f64 {
    let of = |id: &ExprId| in_doubles(spec, *id, inputs);
    if let Some(Operator::Function(function)) = spec[id].operator() {
        return function.apply(&Vec::from_iter(spec[id].expr.operands().iter().map(of)));
    }
    match &spec[id].expr {
        Expr::Const(value) => value.to_f64().unwrap(),
        Expr::Input(input) => inputs[input.0].to_f64().unwrap(),
        Expr::Prev(a) => of(a),
        Expr::Neg(a) => -of(a),
        Expr::Abs(a) => of(a).abs(),
        Expr::Sqrt(a) => of(a).max(0.0).sqrt(),
        Expr::Pow(a, exponent) => of(a).powf((*exponent).into()),
        Expr::Div(a, divisor) => of(a) / divisor.to_f64().unwrap(),
        Expr::Norm(parts) => parts.iter().map(|part| of(part).powi(2)).sum::<f64>().sqrt(),
        Expr::Add(a, b) => of(a) + of(b),
        Expr::Sub(a, b) => of(a) - of(b),
        Expr::Mul(a, b) => of(a) * of(b),
        Expr::Min(a, b) => of(a).min(of(b)),
        Expr::Max(a, b) => of(a).max(of(b)),
    }
}

#[test]
fn the_reference_slack_covers_doubles() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let text = random::declarations(&mut rng) + &random::predicate(&mut rng, 2);
        let Ok(planned) = Planned::with(&text, &Options::default()) else { continue };
        let Planned { spec, plan, .. } = &planned;
        let predicate @ Predicate::Compare(a, _, b) = planned.predicate().0 else { continue };
        let end = |(input, &port)| {
            let (low, high) = ports::extent(input, port);
            if rng.bool() { low } else { high }
        };
        let inputs: Vec<_> = spec.inputs.iter().zip(&plan.inputs).map(end).collect();
        let double = (in_doubles(spec, *a, &inputs) - in_doubles(spec, *b, &inputs)).abs();
        let truth = num_traits::abs(exact::robustness(spec, predicate, &[inputs]).0);
        let slack = plan.monitors[0].reference_slack;
        assert!(exact::is_within(&Rational::from_float(double).unwrap(), &truth, slack), "{text}");
    }
}
