//! `early` mode: worked examples, the model against the oracle, and what an alarm promises.

use fastrand::Rng;
use rhomon_compiler::{Mode, ModeConfig};

use super::properties::{Random, cases, harsh, in_blocks};
use super::{Case, INF};
use crate::random::{Generator, Shape};
use crate::{Arithmetic, Model, Predictor, oracle};

const EARLY: ModeConfig = ModeConfig::EARLY;
const INPUTS: &str = "input int x in [-9,9]; input int y in [-9,9]; input int z in [-9,9]";

fn model(case: &Case, arithmetic: Arithmetic) -> Model {
    Model::in_mode(&case.spec, arithmetic, EARLY)
}

/// Random specifications, with the whole-trace monitors that the mode takes.
fn all_cases(count: u64) -> impl Iterator<Item = Random> {
    let whole = super::whole::cases(count, harsh(&[1, 2, 3]));
    cases(count, harsh(&[1, 2, 3, 6])).chain(whole).filter_map(|mut random| {
        let Case { spec, plan, .. } = &mut random.case;
        let mut is_taken = spec.monitors.iter().map(|monitor| !monitor.only_last_counts);
        plan.monitors.retain(|_| is_taken.next().unwrap());
        spec.monitors.retain(|monitor| !monitor.only_last_counts);
        (!spec.monitors.is_empty()).then_some(random)
    })
}

#[test]
fn worked_results() {
    let x: &[f64] = &[3.0, -1.0, -2.0, -3.0, -4.0, -5.0];
    let y: &[f64] = &[5.0, -7.0, 4.0, -6.0, 2.0, 8.0];
    let examples = [
        ("x > 0 -> always[0,3] y > 0", [5.0, -3.0, -3.0, -3.0, 1.0, 2.0]),
        ("x > 0 -> always[2,3] y > 0", [INF, INF, 4.0, -3.0, 1.0, 2.0]),
        ("x > 0 -> eventually[1,2] y > 5", [INF, INF, -1.0, 1.0, 2.0, 3.0]),
        ("x > 0 -> y > 0 until[2,3] y > 3", [5.0, -3.0, -3.0, -3.0, 1.0, 2.0]),
        ("always (x > 0 -> always[0,1] y > 0)", [5.0, -3.0, -3.0, -3.0, -3.0, -3.0]),
        ("always (x > 0 -> always y > 0)", [5.0, -3.0, -3.0, -3.0, -3.0, -3.0]),
        ("initially always[2,3] y > 0", [INF, INF, 4.0, -6.0, -6.0, -6.0]),
        // The past can settle an operand before its own sample.
        ("eventually[1,2] historically[0,2] y > 0", [5.0, -7.0, -7.0, -7.0, -6.0, -6.0]),
        ("x > 0 -> s_next false", [-3.0, -3.0, 1.0, 2.0, 3.0, 4.0]),
        // A predicate waits for the samples that it reads.
        ("(next[2] y) > x", [INF, INF, 1.0, -5.0, 4.0, 11.0]),
        // Each occurrence takes its own best case.
        ("(next y > 0) xor (next y > 0)", [INF, -7.0, -4.0, -6.0, -2.0, -8.0]),
    ];
    for (formula, expected) in examples {
        let case = Case::new(&format!("{INPUTS}\n{formula}"), &[x, y]);
        for arithmetic in case.arithmetics() {
            let results = oracle::early(&case.spec, arithmetic, &case.trace);
            assert_eq!(results.monitors[0].robustness, expected, "{formula}");
            assert_eq!(results.monitors[0].ok, expected.map(|it| it > 0.0), "{formula}");
            assert_eq!(model(&case, arithmetic).run(&case.trace), results, "{formula}");
        }
    }
}

#[test]
fn the_model_follows_the_definition() {
    let mut rng = Rng::with_seed(0);
    for Random { case, label, .. } in all_cases(75) {
        for arithmetic in case.arithmetics() {
            let expected = oracle::early(&case.spec, arithmetic, &case.trace);
            let found = in_blocks(model(&case, arithmetic), &case.trace, || rng.usize(0..30));
            assert_eq!(found, expected, "{label}");
            let by_steps = model(&case, arithmetic).run_steps(&case.steps(Predictor::Linear));
            assert_eq!(by_steps, expected, "{label}");
        }
    }
}

/// A formula with no future operator.
fn present(rng: &mut Rng, depth: u32) -> String {
    let inner = |rng: &mut Rng| present(rng, depth - 1);
    let (low, high) = (rng.u32(0..3), rng.u32(2..6));
    match if depth == 0 { 0 } else { rng.u32(0..14) } {
        0..4 => format!("({} > {})", ["x", "y", "z"][rng.u32(0..3) as usize], rng.i32(-4..4)),
        4 => format!("(not {})", inner(rng)),
        5 => format!("({} and {})", inner(rng), inner(rng)),
        6 => format!("({} or {})", inner(rng), inner(rng)),
        7 => format!("(once[{low},{high}] {})", inner(rng)),
        8 => format!("(historically[{low},{high}] {})", inner(rng)),
        9 => format!("({} since[{low},{high}] {})", inner(rng), inner(rng)),
        10 => format!("({} trigger {})", inner(rng), inner(rng)),
        11 => format!("({} since {})", inner(rng), inner(rng)),
        12 => format!("rise({})", inner(rng)),
        _ => format!("({} iff prev {})", inner(rng), rng.bool()),
    }
}

/// Implications and conjunctions, over future operators that do not nest.
fn obligations(rng: &mut Rng, depth: u32) -> String {
    let low = rng.u32(0..2) * rng.u32(0..9);
    let interval = format!("[{low},{}]", low + rng.u32(0..9));
    let (p, q, not) = (present(rng, 2), present(rng, 2), ["", "", "not "][rng.u32(0..3) as usize]);
    match rng.u32(0..if depth == 0 { 7 } else { 16 }) {
        0 => format!("({not}always{interval} {q})"),
        1 => format!("({not}eventually{interval} {q})"),
        2 => format!("({not}({p} until{interval} {q}))"),
        3 => format!("({not}({p} release{interval} {q}))"),
        4 => format!("({not}({p} unless{interval} {q}))"),
        5 => format!("({not}next {q})"),
        6 => q,
        7..10 => format!("({} and {})", obligations(rng, depth - 1), obligations(rng, depth - 1)),
        _ => format!("({p} -> {})", obligations(rng, depth - 1)),
    }
}

/// The traces are long enough for the model to discard old values.
#[test]
fn obligations_follow_the_definition() {
    let mut rng = Rng::with_seed(0);
    for seed in 0..180 {
        let (outer, formula) = (["", "", "always "][seed % 3], obligations(&mut rng, 2));
        let mut case = Case::new(&format!("{INPUTS}\n{outer}{formula}"), &[]);
        let length = if seed % 30 == 0 { 200 } else { 36 };
        let mut generator = Generator::new(seed as u64, Shape::default());
        case.trace = generator.trace(&case.spec, Some(&case.plan.inputs), length);
        let arithmetic = case.arithmetics()[seed % 2];
        let found = in_blocks(model(&case, arithmetic), &case.trace, || rng.usize(0..30));
        assert_eq!(found, oracle::early(&case.spec, arithmetic, &case.trace), "{outer}{formula}");
    }
}

#[test]
fn an_alarm_is_followed_by_a_violation_whatever_comes_next() {
    let (mut generator, mut checked) = (Generator::new(0, Shape::default()), 0);
    for Random { case, label, .. } in all_cases(100) {
        let (spec, horizon) = (&case.spec, case.spec.horizon() as usize);
        let early = model(&case, Arithmetic::Real).run(&case.trace);
        for (index, column) in early.monitors.iter().enumerate() {
            let own = spec[spec.monitors[index].formula].horizon as usize;
            let begins = |&step: &usize| !column.ok[step] && (step == 0 || column.ok[step - 1]);
            for step in (0..early.len()).filter(begins).take(3).flat_map(|step| [step; 3]) {
                let mut longer = case.trace.slice(0..step + 1);
                longer.append(&generator.trace(spec, Some(&case.plan.inputs), horizon));
                let exact = Model::new(spec, Arithmetic::Real, Mode::Exact).run(&longer);
                let (exact, open) = (&exact.monitors[index], step.saturating_sub(own)..=step);
                let bears_out = |row| {
                    exact.is_violation(row) && exact.robustness[row] <= column.robustness[step]
                };
                assert!(open.into_iter().any(bears_out), "step {step} of {index}, {label}");
                checked += usize::from(own > 0);
            }
        }
    }
    assert!(checked > 500, "{checked}");
}

#[test]
fn no_alarm_is_later_than_in_exact_mode() {
    let (mut checked, mut sooner) = (0, 0);
    for Random { case, label, .. } in all_cases(100) {
        for arithmetic in case.arithmetics() {
            let early = model(&case, arithmetic).run(&case.trace);
            let exact = Model::new(&case.spec, arithmetic, Mode::Exact).run(&case.trace);
            let columns = early.monitors.iter().zip(&exact.monitors);
            for (monitor, (early, exact)) in case.spec.monitors.iter().zip(columns) {
                let (horizon, length) = (case.spec[monitor.formula].horizon, case.trace.len());
                for row in (0..length).filter(|&row| exact.is_violation(row)) {
                    let known = (row + horizon as usize).min(length - 1);
                    assert!(early.is_violation(known), "row {row} of {}, {label}", monitor.name);
                    checked += 1;
                    sooner += usize::from(row < known && early.is_violation(row));
                }
            }
        }
    }
    assert!(checked > 5000 && sooner > 500, "{checked} and {sooner}");
}

#[test]
fn explanations_have_the_same_results() {
    for Random { case, label, .. } in all_cases(40) {
        let plain = model(&case, Arithmetic::Real).run(&case.trace);
        let mut explained = Model::explaining_in_mode(&case.spec, EARLY).run(&case.trace);
        for (monitor, column) in case.spec.monitors.iter().zip(&mut explained.monitors) {
            assert_eq!(*column, explained.subformulas[monitor.formula.0], "{label}");
            for (step, witness) in (0..).zip(column.witnesses.drain(..)) {
                assert!(witness.is_none_or(|witness| witness.sample <= step), "{label}");
            }
        }
        assert_eq!(explained.monitors, plain.monitors, "{label}");
    }
}

/// A replay of these would take 10¹⁰ operations.
#[test]
fn a_long_obligation_is_not_replayed() {
    let length = 120_000;
    let x: Vec<_> = (0..length).map(|sample| f64::from(sample == 10)).collect();
    let y: Vec<_> = (0..length).map(|sample| f64::from(sample != 60_000)).collect();
    let examples = [
        ("x > 0 -> always[5,100000] y > 0", 60_000, 40_011),
        ("rise(x > 0) -> always[50000,100000] historically[0,2] y > 0", 60_000, 40_011),
        ("x > 0 -> eventually[50000,100000] once[0,9000] x > 0", 100_010, 1),
        ("x > 0 -> y > 0 until[1,100000] x > 0", 60_000, 40_011),
        ("always (always[0,100000] y > 0 and (x > 0 -> eventually[0,9] y > 0))", 60_000, 60_000),
    ];
    for (formula, first, count) in examples {
        let case = Case::new(&format!("{INPUTS}\n{formula}"), &[&x, &y]);
        let ok = model(&case, Arithmetic::Real).run(&case.trace).monitors.remove(0).ok;
        let alarms = ok.iter().filter(|&&ok| !ok).count();
        assert_eq!((ok.iter().position(|&ok| !ok), alarms), (Some(first), count), "{formula}");
    }
}

#[test]
fn what_has_no_early_mode_is_refused() {
    let check = |text: &str| {
        let (spec, _) = rhomon_compiler::spec::ParseConfig::new().parse(text).unwrap();
        Model::check_mode(&spec, EARLY).map_err(|error| error.code)
    };
    assert_eq!(check("eventually x > 0"), Err("whole-trace"));
    assert_eq!(check("always (x > 0 -> eventually y > 0)"), Err("whole-trace"));
    assert_eq!(check("always (x > 0 -> always eventually[0,5] y > 0)"), Ok(()));
    assert_eq!(check("x > 0 -> always[0,200000000] y > 0"), Ok(()));
    let too_long = "eventually[0,200000000] historically[0,200000000] x > 0";
    assert_eq!(check(too_long), Err("window-too-long"));
}
