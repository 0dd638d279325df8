//! Nothing wraps, and the error bound holds.

use fastrand::Rng;
use num_traits::ToPrimitive;

use super::{Plan, Planned, Rational, exact, number, random};
use crate::Options;
use crate::fixed::{Format, ports};
use crate::spec::{Input, InputKind};

/// How many random predicates to try. `RHOMON_ARITHMETIC_CASES` asks for a longer run.
pub(super) fn cases() -> u64 {
    std::env::var("RHOMON_ARITHMETIC_CASES").map_or(250, |cases| cases.parse().unwrap())
}

fn random_plans() -> impl Iterator<Item = (Planned, Rng)> {
    (0..cases()).filter_map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let text = random::declarations(&mut rng) + &random::predicate(&mut rng, seed as u32 % 4);
        match Planned::with(&text, &Options::default()) {
            Ok(planned) => Some((planned, rng)),
            Err(error) => {
                assert_eq!(error.code, "value-too-wide", "{text}");
                None
            }
        }
    })
}

pub(super) fn any_code(rng: &mut Rng, port: Format) -> i128 {
    let codes = port.codes();
    let choices = [*codes.start(), *codes.end(), 0, rng.i128(codes)];
    choices[rng.usize(..choices.len())]
}

/// Mostly near an end of the range or near 0, and as far from the grid as can be.
pub(super) fn any_value(rng: &mut Rng, input: &Input, port: Format) -> Rational {
    let (low, high) = input.range.clone().unwrap_or_else(|| ports::extent(input, port));
    let anywhere = &low + (&high - &low) * Rational::new(rng.u16(..).into(), 65_535.into());
    let near = &[low.clone(), high.clone(), Rational::default(), anywhere][rng.usize(..4)];
    let grid = port.value(port.quantise(near).code + rng.i128(-2..=2));
    let value = grid + port.value(rng.i8(-1..=1)) * Rational::new(499.into(), 1000.into());
    (if input.kind == InputKind::Float { value } else { value.round() }).clamp(low, high)
}

#[test]
fn no_code_on_a_port_makes_a_node_wrap_or_reach_infinity() {
    let mut planned_count = 0;
    for (planned, mut rng) in random_plans() {
        let monitor = &planned.plan.monitors[0];
        let port = Format { width: monitor.width, signed: true, frac_bits: monitor.frac_bits };
        let infinity = port.value((num_bigint::BigInt::from(1) << (port.width - 1)) - 1);
        for _ in 0..12 {
            let mut sample =
                || planned.plan.inputs.iter().map(|&p| any_code(&mut rng, p)).collect();
            let (robustness, _) = planned.run(&[sample(), sample(), sample()]);
            assert!(-&infinity < robustness && robustness < infinity, "{}", planned.text);
        }
        planned_count += 1;
    }
    assert!(planned_count > cases() * 9 / 10, "only {planned_count} were narrow enough");
}

#[test]
fn random_predicates_stay_within_their_bounds() {
    for (planned, mut rng) in random_plans() {
        let inputs = || planned.spec.inputs.iter().zip(&planned.plan.inputs);
        for _ in 0..8 {
            let mut sample = || inputs().map(|(input, &p)| any_value(&mut rng, input, p)).collect();
            let (verdict, truth) = planned.check(&[sample(), sample(), sample()]);
            let exact = planned.plan.monitors[0].error_bound == 0.0;
            assert!(verdict == truth || !exact, "{}", planned.text);
        }
    }
}

#[test]
fn stale_inputs_stay_within_the_wider_bounds() {
    for (planned, mut rng) in random_plans() {
        let inputs = || planned.spec.inputs.iter().zip(&planned.plan.inputs);
        let range = |(input, &port): (&Input, _)| {
            input.range.clone().unwrap_or_else(|| ports::extent(input, port))
        };
        let part = |(low, high)| (high - low) / number(rng.choice(["3", "50", "1e4"]).unwrap());
        let errors: Vec<Rational> = inputs().map(range).map(part).collect();
        let bound = Plan::error_bounds(&planned.spec, &errors).unwrap()[0];
        for _ in 0..6 {
            let (mut codes, mut truth) = (vec![Vec::new(); 3], vec![Vec::new(); 3]);
            for ((input, port), error) in inputs().zip(&errors) {
                let (low, high) = range((input, port));
                for sample in 0..3 {
                    let held = any_value(&mut rng, input, *port);
                    codes[sample].push(port.quantise(&held).code);
                    let now = if rng.bool() { held + error } else { held - error };
                    truth[sample].push(now.clamp(low.clone(), high.clone()));
                }
            }
            let (wanted, _) = exact::robustness(&planned.spec, planned.predicate().0, &truth);
            assert!(exact::is_within(&planned.run(&codes).0, &wanted, bound), "{}", planned.text);
        }
    }
}

#[test]
fn an_input_error_grows_as_the_arithmetic_magnifies_it() {
    for (predicate, bound) in [
        ("x > 3", 2.0),
        ("y > 3", 0.0),
        ("3 * x - x > y", 4.0),
        ("x - prev(x) < 5", 4.0),
        ("max(x, y) > 1", 2.0),
        ("x * y > 1", 18.0),
        ("x * x > 1", 40.0),
    ] {
        let text = format!("input int x in [0, 10]; input int y in [0, 9]; {predicate}");
        let bounds = Plan::error_bounds(&Planned::new(&text).spec, &[number("2"), number("0")]);
        assert_eq!(bounds.unwrap(), [bound], "{predicate}");
    }
}

#[test]
fn whole_numbers_and_binary_fractions_lose_nothing() {
    let declarations = "input int x in [-99, 99]; input int y in [0, 9]; input bool z;";
    let mut rng = Rng::with_seed(0);
    let random = std::iter::repeat_with(|| random::predicate(&mut rng, 2));
    let inexact = [
        "sqrt", "norm", "inside", "/", "0.1", "0.3 ", "0.3)", "0.3,", "0.3]", "0.0", ".7", ".6",
        "e-",
    ];
    let exact = random.filter(|text| !inexact.iter().any(|part| format!("{text} ").contains(part)));
    let chosen = [
        "abs(3 * x - 1) > 2",
        "min(3 * x, 7) == 7",
        "(7 * x + 1) * y > 0",
        "3 * abs(x / 3 + 1) > 1",
    ];
    for predicate in exact.take(100).chain(chosen.map(String::from)) {
        let plan = Planned::new(&format!("{declarations} {predicate}")).plan;
        assert_eq!(plan.monitors[0].error_bound, 0.0, "{predicate}");
    }
}

#[test]
fn only_a_square_or_a_magnitude_is_known_to_be_positive() {
    let bound = |predicate| {
        let text = format!(
            "input float x in [-4, 4] step 1; input float y in [-4, 4] step 1; {predicate}"
        );
        Planned::new(&text).plan.monitors[0].error_bound
    };
    assert!(bound("sqrt(abs(x) + 9) > 1") < bound("sqrt(x + 9) > 1"));
    assert!(bound("sqrt(x * x + 9) > 1") < bound("sqrt(x * y + 9) > 1"));
    assert!(bound("sqrt(x * x + 9) > 1") < bound("sqrt(x * (x + 0.001) + 9) > 1") / 2.0);
}

#[test]
fn a_folded_constant_keeps_its_operands_rounding() {
    let bound = |constant| {
        let text = format!("input int x in [0, 9]; x + {constant} > {constant}");
        Planned::new(&text).plan.monitors[0].error_bound
    };
    assert!(bound("sqrt(2)") > 0.0);
    assert!(bound("max(sqrt(2), 1)") >= bound("sqrt(2)"));
    assert!(bound("norm(1000 * sqrt(2), 1)") > 500.0 * bound("sqrt(2)"));
    assert!(bound("sqrt(4 + 1000 * (sqrt(2) - sqrt(2)))") > 100.0 * bound("sqrt(2)"));
}

/// A bound that holds but is far too large would pass the tests above.
#[test]
fn bounds_are_nearly_reached() {
    let (x, i) = ("input float x in [-3, 4] step 0.25", "input int x in [-14, 15]");
    let cases = [
        (x, "x > 0.3"),
        (x, "abs(x - 0.3) <= 1.1"),
        (x, "x / 3 > 0.2"),
        (x, "x * x > 1"),
        (x, "pow(x + 0.1, 3) > 1"),
        (x, "max(0.3 * x, 0.7) > 1"),
        (x, "sqrt(x + 3) > 1"),
        (x, "sqrt(x + 9) > 1"),
        (x, "norm(x, 1) > 2"),
        (x, "sqrt(2) * x > 1"),
        (i, "x > 0.1"),
        (i, "x / 3 > 1"),
        (i, "sqrt(x) > 2"),
        (i, "norm(x, 2) > 3"),
        (i, "(x - 0.1) * x > 1"),
        (i, "0.1234567 * x + 0.7654321 * abs(x) > 1"),
        (i, "inside(x >= 1, prev(x) >= 2)"),
    ];
    for (declaration, predicate) in cases {
        let planned = Planned::new(&format!("{declaration}; {predicate}"));
        let (low, high) = planned.spec.inputs[0].range.clone().unwrap();
        let port = planned.plan.inputs[0];
        let step = Rational::new(1.into(), if declaration == x { 8 } else { 1 }.into());
        let values = std::iter::successors(Some(low), |value| Some(value + &step));
        let error = |value: Rational| {
            let (computed, _) = planned.run(&[vec![port.quantise(&value).code]]);
            let samples = [vec![value]];
            let (truth, _) =
                super::exact::robustness(&planned.spec, planned.predicate().0, &samples);
            (computed - truth).to_f64().unwrap().abs()
        };
        let worst = values.take_while(|value| value <= &high).map(error).fold(0.0, f64::max);
        let bound = planned.plan.monitors[0].error_bound;
        assert!(worst <= bound && bound <= 2.5 * worst, "{predicate}: {worst} against {bound}");
    }
}
