//! Cases that would run out of memory, stack or patience if a cost grew with the wrong thing.

use std::fmt::Write;

use rhomon_compiler::Mode;

use super::Case;
use crate::{Arithmetic, Model, SampleLimit, oracle};

fn ramp(length: u32) -> Vec<f64> {
    (0..length).map(f64::from).collect()
}

#[test]
fn a_huge_window_costs_nothing_on_a_short_trace() {
    let text = "x > 0 since[0,200000000] (x > 1 until[2,200000000] x > 2)";
    let case = Case::new(text, &[&ramp(9)]);
    for arithmetic in case.arithmetics() {
        let found = Model::new(&case.spec, arithmetic, Mode::Exact).run(&case.trace);
        assert_eq!(found, oracle::exact(&case.spec, arithmetic, &case.trace));
    }
}

#[test]
fn only_a_window_too_long_for_a_pipeline_limits_the_trace() {
    let limit = |text| SampleLimit::new(&Case::new(text, &[]).spec);
    assert!(limit("once[0,250000000] x > 0").is_none());
    for text in ["once[0,250000001] x > 0", "always[0,2147483648] x > 0"] {
        let limit = limit(text).unwrap();
        assert!(limit.check(10_000_000).is_ok());
        assert!(limit.check(10_000_001).unwrap_err().help.contains("--changes"));
    }
}

#[test]
fn time_a_sample_does_not_grow_with_the_window() {
    let case = Case::new("x > -5 until[0,100000] x > 0", &[&ramp(250_000)]);
    let results = Model::new(&case.spec, Arithmetic::Real, Mode::Exact).run(&case.trace);
    let expected: Vec<_> = ramp(250_000).iter().map(|x| (x + 5.0).min(249_999.0)).collect();
    assert!(results.monitors[0].robustness == expected);
}

#[test]
fn now_mode_replays_neither_the_past_nor_a_constant_future() {
    let text = "once[0,100000000] x < 0 or eventually[0,100000000] always[0,100000000] x > 0";
    let case = Case::new(text, &[&ramp(20_000)]);
    let results = Model::new(&case.spec, Arithmetic::Real, Mode::Now).run(&case.trace);
    assert!(results.monitors[0].robustness == ramp(20_000));
}

#[test]
fn a_definition_used_twice_is_evaluated_once() {
    let mut text = "f0 = x > 0;".to_owned();
    for level in 0..2000 {
        let _ = writeln!(text, "f{} = f{level} or s_next f{level};", level + 1);
    }
    let case = Case::new(&text, &[&ramp(4)]);
    let run = |mode| Model::new(&case.spec, Arithmetic::Real, mode).run(&case.trace);
    assert_eq!(run(Mode::Exact).monitors[0].robustness, [3.0; 4]);
    assert_eq!(run(Mode::Now).monitors[0].robustness, ramp(4));
}
