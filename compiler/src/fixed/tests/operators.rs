//! `if`, `holds`, offsets, windows, remainders and bit fields, and all the operators mixed.

use fastrand::Rng;
use num_traits::{Signed, Zero};

use super::bounds::cases;
use super::{Operator, Options, Plan, Planned, Rational, Robustness, number, random};
use crate::fixed::ports;

#[test]
fn whole_numbers_lose_nothing() {
    for form in [
        "if x > y then 3 * x else y - 7",
        "if z then 1 else 0",
        "if z then 5 else 100",
        "prev(7, x)",
        "prev(if z then x else y)",
        "(prev[3] (3 * x + 1)) - (next[2] y)",
        "sum[0,4](x * y)",
        "sum[2,5](3 * x - 1)",
        "sum[3,3](x)",
        "sum[1,6](3)",
        "prev(sum[0,2](x))",
        "count[0,9](x > y)",
        "min[1,4](2 - 3 * x) + max[0,2](-y)",
        "max[2,2](x) - min[0,3](x)",
        "mean[1,4](x + 1)",
        "sum[0,3](next[2] x)",
        "(x * y) % 7 + bits(x + y, 4, 2)",
    ] {
        // `prev(init, e)` has a condition that is no predicate, so its bound alone is checked.
        let planned = Planned::new(&format!(
            "input int x in [-99, 99]; input int y in [0, 9]; input bool z; ({form}) > 0"
        ));
        let monitor = &planned.plan.monitors[0];
        assert_eq!([monitor.error_bound, monitor.reference_slack], [0.0; 2], "{form}");
        if form != "prev(7, x)" {
            let mut rng = Rng::with_seed(1);
            planned.worst_error(&planned.any_trace(&mut rng, 40));
            planned.columns(&planned.any_codes(&mut rng, 40));
        }
    }
}

#[test]
fn remainders_and_bit_fields_are_right_at_every_code() {
    let remainders = [1, 2, 3, 5, 6, 7, 10, 16, 100, 127, 255, 1000].map(|k| format!("x % {k}"));
    let fields = [(0, 0), (3, 1), (7, 0), (7, 7), (12, 5), (40, 20)];
    let fields = fields.map(|(high, low)| format!("bits(x, {high}, {low})"));
    for form in remainders.iter().chain(&fields) {
        for range in ["[-128, 127]", "[0, 255]"] {
            let planned = Planned::new(&format!("input int x in {range}; {form} > 0"));
            assert_eq!([planned.worst_error(&planned.every_value()), planned.bound()], [0.0; 2]);
            let is_table = |node: &super::Node| matches!(node.operator(), Some(Operator::Table(_)));
            assert!(!planned.plan.nodes.iter().any(is_table), "the engine has no tables");
        }
    }
}

#[test]
fn a_remainder_of_a_rounded_number_is_refused() {
    let text = "input int x in [0, 1000] step 10; x % 3 > 0";
    assert_eq!(Planned::with(text, &Options::default()).err().unwrap().code, "not-whole");
}

#[test]
fn a_sum_holds_a_full_window_of_the_largest_codes() {
    let planned = Planned::new("input int x in [-100, 100]; sum[0,99](x) > 0");
    for (code, total) in [(127, "12700"), (-128, "12800")] {
        assert_eq!(planned.run(&vec![vec![code]; 101]).0.abs(), number(total));
    }
}

#[test]
fn a_mean_is_as_close_as_one_sample_and_the_errors_of_a_sum_add_up() {
    let of = |form| {
        let planned = Planned::new(&format!("input float x in [-8, 8]; {form} > 0"));
        planned.plan.monitors[0].clone()
    };
    let half_step = 2_f64.powi(-12);
    assert_eq!(of("mean[0,63](x)").error_bound, half_step);
    assert_eq!(of("sum[0,99](x)").error_bound, 100.0 * half_step);
    // Each of the additions may round a total of up to 800.
    assert!((100.0 * 800.0 * f64::EPSILON..1e-9).contains(&of("sum[0,99](x)").reference_slack));
}

#[test]
fn holds_has_the_verdict_of_its_predicate() {
    for seed in 0..cases() / 2 {
        let mut rng = Rng::with_seed(seed);
        let (inputs, predicate) = (random::declarations(&mut rng), random::predicate(&mut rng, 1));
        let text = format!("{inputs}monitor a = {predicate}; monitor b = holds({predicate})");
        let Ok(planned) = Planned::with(&text, &Options::default()) else { continue };
        let result =
            |monitor: usize| &planned.plan.predicates[planned.spec.monitors[monitor].formula.0];
        let (Some(Robustness::Margin(margin)), Some(Robustness::Flag(flag))) =
            (result(0), result(1))
        else {
            panic!("{text} has no flag")
        };
        assert_eq!((planned.plan[*flag].format.width, planned.plan.monitors[1].width), (1, 2));
        let trace = planned.any_trace(&mut rng, 8);
        let columns =
            planned.columns(&[planned.codes(&trace), planned.any_codes(&mut rng, 4)].concat());
        for (margin, flag) in columns[margin.0].iter().zip(&columns[flag.0]) {
            assert_eq!(margin.is_negative(), flag.is_zero(), "{text}");
        }
    }
}

#[test]
fn a_condition_adds_nothing_to_the_bound_or_the_port() {
    let inputs = "input float x; input int y in [0, 9];";
    let monitor =
        &Planned::new(&format!("{inputs} (if x > 0.1 then y else 3) > 0")).plan.monitors[0];
    assert_eq!((monitor.error_bound, monitor.frac_bits), (0.0, 0));
}

fn any_number(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return rng.choice(["x", "y", "z"]).unwrap().to_owned();
    }
    let (a, other_depth) = (any_number(rng, depth - 1), rng.u32(..depth));
    let c = rng.choice(["1", "3", "0.1", "0.375", "14.7", "0.001", "sqrt(2)"]).unwrap();
    let b = if rng.u8(..4) == 0 { c.to_owned() } else { any_number(rng, other_depth) };
    let (low, more) = (rng.u8(..3), rng.u8(..5));
    match rng.u8(..17) {
        0 => format!("({c} * {a} + {b})"),
        1 => format!("({c} - {a})"),
        2 => format!("({a} * {b})"),
        3 => format!("(if {a} > {c} then {a} else {b})"),
        4 => format!("(if x > y then {c} else {b})"),
        5 => format!("(prev[{}] {a})", more + 1),
        6 => format!("prev({a})"),
        7..=9 => {
            let aggregate = rng.choice(["sum", "min", "max", "mean"]).unwrap();
            format!("{aggregate}[{low},{}]({a})", low + more)
        }
        10 => format!("({b} / (abs({a}) + {c}))"),
        11 => format!("({b} / min({a}, -{c}))"),
        12 => format!("exp(min({a}, {c}))"),
        13 => format!("ln(max({a}, {c}))"),
        14 => format!("{}({a})", rng.choice(["sin", "cos", "atan"]).unwrap()),
        15 => format!("atan2({a}, {b})"),
        _ => format!("atan2({b}, abs({a}) + {c})"),
    }
}

#[test]
fn random_mixes_stay_within_their_bounds_also_with_stale_inputs() {
    let mut planned_count = 0;
    for seed in 0..cases() / 5 {
        let mut rng = Rng::with_seed(seed);
        let inputs = random::declarations(&mut rng);
        let text = format!("{inputs}{} > 0.3", any_number(&mut rng, 1 + seed as u32 % 3));
        let planned = match Planned::with(&text, &Options::default()) {
            Ok(planned) => planned,
            Err(error) => {
                assert_eq!(error.code, "value-too-wide", "{text}");
                continue;
            }
        };
        planned_count += 1;
        planned.columns(&planned.any_codes(&mut rng, 12));
        let held = planned.any_trace(&mut rng, 12);
        planned.worst_error(&held);

        let inputs = planned.spec.inputs.iter().zip(&planned.plan.inputs);
        let ranges =
            inputs.map(|(i, &port)| i.range.clone().unwrap_or_else(|| ports::extent(i, port)));
        let ranges: Vec<_> = ranges.collect();
        let errors: Vec<_> =
            ranges.iter().map(|(low, high)| (high - low) / number("300")).collect();
        let mut truth = held.clone();
        for sample in &mut truth {
            for ((value, (low, high)), error) in sample.iter_mut().zip(&ranges).zip(&errors) {
                let moved: Rational = if rng.bool() { &*value + error } else { &*value - error };
                *value = moved.clamp(low.clone(), high.clone());
            }
        }
        let bound = Plan::error_bounds(&planned.spec, &errors).unwrap()[0];
        planned.worst_error_from(&held, &truth, bound);
    }
    assert!(planned_count > cases() / 6, "only {planned_count} were narrow enough");
}

#[test]
fn an_input_error_grows_as_an_operator_magnifies_it() {
    for (form, bound) in [
        ("sum[0,4](x)", 10.0),
        ("mean[0,3](x)", 2.0),
        ("max[0,9](x) - (next[3] x)", 4.0),
        ("if y > 3 then 2 * x else x", 4.0),
        ("x % 7", 6.0),
        ("y % 7", 0.0),
    ] {
        let text = format!("input int x in [0, 99]; input int y in [0, 9]; ({form}) > 0");
        let bounds = Plan::error_bounds(&Planned::new(&text).spec, &[number("2"), number("0")]);
        assert_eq!(bounds.unwrap(), [bound], "{form}");
    }
}
