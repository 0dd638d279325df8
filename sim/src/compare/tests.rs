//! Which results are excused from the error bound.

use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::{ParseConfig, Spec};
use rhomon_compiler::{Mode, ModeConfig, Options};

use super::reach::{Excuse, Reach};
use crate::model::{Arithmetic, Forecast, Model};
use crate::random::{Forms, Generator, Numbers, Shape};
use crate::trace::Block;

fn planned(text: &str) -> (Spec, Plan) {
    let fail = |error| -> ! { panic!("{text}\n{error:?}") };
    let (spec, _) = ParseConfig::new().parse(text).unwrap_or_else(|error| fail(error));
    let plan = Plan::new(&spec, &Options::default()).unwrap_or_else(|error| fail(error));
    (spec, plan)
}

/// Each monitor's excuses. Each is asked for as soon as a model would give its result.
fn excuses(
    spec: &Spec,
    plan: &Plan,
    mode: ModeConfig,
    trace: &Block,
    steps: &[Forecast],
) -> Vec<Vec<Option<Excuse>>> {
    let (mut reach, mut all) =
        (Reach::new(spec, plan, mode), vec![Vec::new(); spec.monitors.len()]);
    let mut ask = |reach: &mut Reach, end: usize| {
        for (monitor, excuses) in all.iter_mut().enumerate() {
            excuses.extend((excuses.len()..end).map(|sample| reach.excuse(monitor, sample as u64)));
        }
    };
    let delay = if mode.ports() == Mode::Exact { spec.horizon() as usize } else { 0 };
    for row in 0..trace.len() {
        let block = trace.slice(row..row + 1);
        reach.note_samples(&block);
        match steps.get(row) {
            Some(step) => reach.note_step(step),
            None => reach.note_taken(&block),
        }
        ask(&mut reach, (row + 1).saturating_sub(delay));
    }
    reach.note_end();
    ask(&mut reach, trace.len());
    all
}

#[test]
fn an_excuse_reaches_through_offsets_windows_and_conditions() {
    use Excuse::{Condition, Range};
    let [exact, now] = [Mode::Exact, Mode::Now].map(ModeConfig::from);
    let cases: [(&str, ModeConfig, f64, Excuse, &[usize]); 12] = [
        ("sum[2,3](x) > 0", exact, 99.0, Range, &[7, 8]),
        ("max[0,2](x) > 0", exact, 99.0, Range, &[5, 6, 7]),
        ("(next[2] x) > x", exact, 99.0, Range, &[3, 4, 5]),
        ("(if once[1,1] x > 3 then 1 else 2) > 0", exact, 99.0, Range, &[6]),
        ("count[1,2](x > 3) > 0", exact, 3.25, Condition, &[6, 7]),
        ("eventually[1,2] holds(x > 3)", exact, 3.25, Condition, &[3, 4]),
        ("eventually[1,2] holds(x > 3)", now, 3.25, Condition, &[5]),
        ("always[1,2] holds(x > 3)", ModeConfig::EARLY, 3.25, Condition, &[5, 6]),
        ("holds((next[2] x) > 3)", ModeConfig::EARLY, 3.25, Condition, &[5]),
        ("x > 0 -> always[0,3] x > 3", ModeConfig::EARLY, 99.0, Range, &[5, 6, 7, 8]),
        ("count[0,2](x > 3) > 0", exact, 4.25, Condition, &[]),
        ("monitor a = x > 3; monitor b = holds(x > 3)", exact, 3.25, Condition, &[]),
    ];
    for (formula, mode, odd, excuse, samples) in cases {
        let (spec, plan) = planned(&format!("input float x in [0,10] step 1\n{formula}"));
        let x = (0..10).map(|sample| if sample == 5 { odd } else { 1.0 }).collect();
        let trace = Block::from_values(&spec, Some(&plan.inputs), 10, vec![x]);
        let expected: Vec<_> = (0..10).map(|at| samples.contains(&at).then_some(excuse)).collect();
        assert_eq!(excuses(&spec, &plan, mode, &trace, &[])[0], expected, "{formula}");
    }
}

#[test]
fn every_result_with_no_excuse_is_within_the_bound() {
    let (mut checked, mut needed) = (0, 0);
    for seed in 0..80 {
        let (numbers, out_of_range) = (vec![Numbers::Fractional], seed % 4 == 0);
        let shape =
            Shape { depth: 2, windows: vec![2, 5], numbers, out_of_range, ..Shape::default() };
        let mut generator = Generator::new(seed, shape).forms(Forms::All);
        let text = generator.spec_text();
        let (spec, plan) = planned(&text);
        let trace = generator.trace(&spec, Some(&plan.inputs), 60);
        let steps = generator.forecasts(&spec, Some(&plan.inputs), &trace);
        for &mode in ModeConfig::ALL.iter().filter(|mode| mode.check(&spec).is_ok()) {
            let [real, fixed] = [Arithmetic::Real, Arithmetic::Fixed(&plan)].map(|arithmetic| {
                Model::in_mode(&spec, arithmetic, mode).run_steps(&steps).monitors
            });
            let steps = if mode.ports() == Mode::Predict { &steps[..] } else { &[] };
            for (monitor, excuses) in excuses(&spec, &plan, mode, &trace, steps).iter().enumerate()
            {
                let format = &plan.monitors[monitor];
                for (row, excuse) in excuses.iter().enumerate() {
                    let [real, fixed] = [&real, &fixed].map(|it| it[monitor].robustness[row]);
                    let bound =
                        format.error_bound + format.reference_slack + fixed.abs() * f64::EPSILON;
                    let is_within =
                        real == fixed || fixed.is_finite() && (real - fixed).abs() <= bound;
                    assert!(
                        is_within || excuse.is_some(),
                        "{mode:?}, row {row} of check{monitor}: {real} against {fixed}, seed {seed}\n{text}"
                    );
                    checked += usize::from(excuse.is_none());
                    needed += usize::from(!is_within && *excuse == Some(Excuse::Condition));
                }
            }
        }
    }
    assert!(checked > 12_000 && needed > 40, "{checked} and {needed}");
}
