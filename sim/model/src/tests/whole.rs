//! Requirements on a whole trace: worked examples, and every model against the oracle.

use rhomon_compiler::spec::{Formula, FormulaId, Monitor, Reading};
use rhomon_compiler::{Mode, Options, compile};

use super::events::{by_events, findings, repeated};
use super::properties::{Random, cases_of, harsh};
use super::{Case, INF};
use crate::random::{Forms, Generator, Numbers, Shape};
use crate::{Arithmetic, Model, PaperModel, Predictor, Results, Verdict, oracle, whole};

/// The oracle takes cubic time here, so the traces are short.
pub(super) fn cases(count: u64, shape: Shape) -> impl Iterator<Item = Random> {
    let with = |forms, count| cases_of(forms, count, shape.clone(), Generator::whole_spec_text);
    with(Forms::Basic, count).chain(with(Forms::All, count / 8)).map(|mut random| {
        let length = random.case.trace.len().min(40);
        random.case.trace = random.case.trace.slice(0..length);
        random.steps.truncate(length);
        random
    })
}

fn short() -> Shape {
    harsh(&[1, 2, 3, 5, 8])
}

#[test]
fn worked_results() {
    let (x, y): (&[f64], &[f64]) = (&[3.0, -1.0, 5.0, 2.0], &[-4.0, 1.0, -2.0, 6.0]);
    let examples = [
        ("always x > 0", [3.0, -1.0, -1.0, -1.0]),
        ("eventually y > 0", [-4.0, 1.0, 1.0, 6.0]),
        ("initially x > 0", [3.0; 4]),
        ("initially always[2,3] x > 0", [INF, INF, 5.0, 2.0]),
        ("initially eventually[1,2] y > 0", [-INF, 1.0, 1.0, 1.0]),
        ("always[2,inf) x > 0", [INF, INF, 5.0, 2.0]),
        ("x > 0 until y > 0", [-4.0, 1.0, 1.0, 1.0]),
        ("x > 0 until[2,inf) y > 0", [-INF, -INF, -2.0, -1.0]),
        ("x > 0 unless y > 0", [3.0, 1.0, 1.0, 1.0]),
        ("y > 0 release x > 0", [3.0, -1.0, -1.0, -1.0]),
        ("always (x > 0 -> eventually y > 0)", [-3.0, 1.0, -2.0, 6.0]),
        ("always (y > 0 -> always x > 0)", [4.0, -1.0, -1.0, -1.0]),
        ("eventually always x > 0", [3.0, -1.0, 5.0, 2.0]),
        ("always eventually[1,inf) y > 0", [-INF; 4]),
        ("initially always[0,1] eventually[1,inf) y > 0", [-INF, -INF, -2.0, 6.0]),
        ("next next always x > 0", [INF, INF, 5.0, 2.0]),
        ("s_next always x > 0", [-INF, -1.0, -1.0, -1.0]),
        ("y > 0 or always x > 0", [3.0, -1.0, -1.0, -1.0]),
        // An ordinary operand is not cut off: it sees the samples after the result's own.
        ("x > 0 until eventually[0,1] y > 0", [1.0; 4]),
    ];
    for (formula, expected) in examples {
        let case = Case::new(&format!("input int x; input int y; {formula}"), &[x, y]);
        for arithmetic in case.arithmetics() {
            let defined = oracle::exact(&case.spec, arithmetic, &case.trace);
            assert_eq!(defined.monitors[0].robustness, expected, "{formula}");
            let found = Model::new(&case.spec, arithmetic, Mode::Exact).run(&case.trace);
            assert_eq!(found, defined, "{formula}");
        }
    }
}

#[test]
fn worked_verdicts() {
    use Verdict::{Satisfied, Undecided, Violated};
    let examples: [(&str, &[f64], Verdict, u64); 10] = [
        // The trace is taken as whole, so what is still owed at its end is a violation.
        ("eventually x > 5", &[0.0, 0.0], Violated, 1),
        ("initially eventually[0,100] x > 5", &[0.0; 10], Violated, 1),
        ("always (x < 0 -> eventually x > 5)", &[-1.0, 9.0, -1.0, 0.0], Violated, 1),
        ("always (x < 0 -> eventually x > 5)", &[-1.0, 0.0, 9.0], Satisfied, 0),
        ("initially always[30,630] x > 5", &[0.0; 10], Satisfied, 0),
        // These cannot become true again, so each false result counts.
        ("always (x > 5 -> always x > 0)", &[0.0, 9.0, 0.0, 1.0], Violated, 2),
        ("initially always[1,2] x > 5", &[0.0, 9.0, 0.0, 9.0], Violated, 2),
        // An ordinary operand's window is still open.
        ("x < 5 until eventually[0,3] x > 5", &[0.0, 0.0], Undecided, 0),
        ("x < 5 until always[0,3] x > 5", &[0.0, 0.0], Violated, 1),
        ("initially always[0,9] (x < 0 -> eventually[0,3] x > 5)", &[0.0, -1.0], Undecided, 0),
    ];
    for (text, x, verdict, violations) in examples {
        let case = Case::new(text, &[x]);
        for arithmetic in case.arithmetics() {
            let results = Model::new(&case.spec, arithmetic, Mode::Exact).run(&case.trace);
            let found = findings(&case, &results).remove(0);
            assert_eq!((found.verdict, found.violations.samples), (verdict, violations), "{text}");
        }
    }
}

#[test]
fn exact_mode_follows_the_definition_in_blocks_of_any_size() {
    let mut rng = fastrand::Rng::with_seed(0);
    let (mut circuits, mut varied) = (0, 0);
    for Random { case, label, .. } in cases(300, short()) {
        for arithmetic in case.arithmetics() {
            let mut model = Model::new(&case.spec, arithmetic, Mode::Exact);
            let (mut found, mut start) = (Results::default(), 0);
            while start < case.trace.len() {
                let end = case.trace.len().min(start + rng.usize(0..30));
                found.append(model.push(&case.trace.slice(start..end)));
                start = end;
            }
            found.append(&model.finish());
            assert_eq!(found, oracle::exact(&case.spec, arithmetic, &case.trace), "{label}");
            for (monitor, column) in case.spec.monitors.iter().zip(&found.monitors) {
                if case.spec[monitor.formula].reading() == Reading::Judged
                    && !monitor.only_last_counts
                {
                    assert!(column.ok.is_sorted_by(|a, b| a >= b), "true again, {label}");
                }
                if whole::needs_circuit(&case.spec, monitor.formula) {
                    circuits += 1;
                    varied += usize::from(column.robustness.windows(2).any(|w| w[0] != w[1]));
                }
            }
        }
    }
    assert!(circuits > 600 && varied > circuits / 3, "{varied} of {circuits}");
}

#[test]
fn the_on_line_modes_follow_the_definition_or_refuse() {
    let (mut taken, mut refused) = (0, 0);
    for Random { case, mut steps, label } in cases(150, harsh(&[2, 3])) {
        if let Err(error) = Model::check(&case.spec, Mode::Predict) {
            assert!(error.message.ends_with("so it has no `predict` mode"), "{error:?}\n{label}");
            refused += 1;
            continue;
        }
        taken += 1;
        let mut held = case.steps(Predictor::Hold);
        [&mut steps, &mut held].into_iter().for_each(|steps| steps.truncate(14));
        for (mode, seen) in [(Mode::Predict, &steps), (Mode::Now, &held)] {
            for arithmetic in case.arithmetics() {
                let found = Model::new(&case.spec, arithmetic, mode).run_steps(&steps);
                assert_eq!(
                    found,
                    oracle::online(&case.spec, arithmetic, seen),
                    "{mode:?}, {label}"
                );
            }
        }
    }
    assert!(taken > 30 && refused > 30, "{taken} and {refused}");
}

#[test]
fn runs_of_any_length_give_the_results_of_their_samples() {
    let mut rng = fastrand::Rng::with_seed(0);
    for Random { case, label, .. } in cases(250, short()) {
        let longest = [1, 2, 4, 12, 30][rng.usize(..5)];
        let lengths: Vec<_> = (0..case.trace.len()).map(|_| rng.u64(1..=longest)).collect();
        let dense = repeated(&case.trace, &lengths);
        for arithmetic in case.arithmetics() {
            let most = [1, 5, 1000][rng.usize(..3)];
            let runs = by_events(&case, arithmetic, &lengths, || rng.usize(0..=most));
            let rows = (0..runs.len()).flat_map(|row| runs.samples(row).map(move |at| (row, at)));
            let found = runs.at_samples(rows);
            let expected = Model::new(&case.spec, arithmetic, Mode::Exact).run(&dense);
            assert_eq!(found.monitors, expected.monitors, "{label}");
            for (found, expected) in found.monitors.iter().zip(&expected.monitors) {
                assert_eq!(found.best_case_ok, expected.best_case_ok, "{label}");
            }
            assert_eq!(findings(&case, &runs), findings(&case, &expected), "{label}");
        }
    }
}

/// Registers that never came to rest would take 2^40 steps.
#[test]
fn a_run_of_any_length_takes_a_bounded_number_of_steps() {
    for Random { case, label, .. } in cases(250, short()) {
        let last = |length: u64| {
            let results = by_events(&case, Arithmetic::Real, &vec![length; case.trace.len()], || 7);
            let last = results.slice(results.len() - 1..results.len()).monitors;
            last.into_iter().map(|column| (column.robustness, column.ok)).collect::<Vec<_>>()
        };
        assert_eq!(last(1 << 40), last(200), "{label}");
    }
}

#[test]
fn the_bounds_of_an_outermost_operator_cost_nothing() {
    const HALF: u64 = 1 << 30;
    let text = format!("initially always[{HALF},{}] (x > 0 -> eventually x < 0)", 2 * HALF - 1);
    let case = Case::new(&text, &[&[9.0, 5.0, -2.0, 7.0]]);
    assert_eq!((case.spec.horizon(), crate::SampleLimit::new(&case.spec).is_none()), (0, true));
    for arithmetic in case.arithmetics() {
        let short = Model::new(&case.spec, arithmetic, Mode::Exact).run(&case.trace);
        assert_eq!(short.monitors[0].robustness, [INF; 4]);
        let results = by_events(&case, arithmetic, &[HALF - 5, 2 * HALF, 1, HALF], || 4);
        let starts: Vec<_> = (0..results.len()).map(|row| results.samples(row).start).collect();
        assert_eq!(starts, [0, HALF, 3 * HALF - 5]);
        assert_eq!(results.monitors[0].robustness, [INF, -5.0, 2.0]);
    }
}

#[test]
fn explanations_give_every_subformula_and_a_true_witness() {
    for Random { mut case, label, .. } in cases(60, short()) {
        case.trace = case.trace.slice(0..case.trace.len().min(20));
        let mut all = case.spec.clone();
        let monitor = |id| Monitor { formula: FormulaId(id), ..all.monitors[0].clone() };
        all.monitors = (0..all.formulas.len()).map(monitor).collect();
        let found = Model::explaining(&case.spec, Mode::Exact).run(&case.trace);
        let expected = oracle::exact(&all, Arithmetic::Real, &case.trace);
        for (found, expected) in found.subformulas.iter().zip(&expected.monitors) {
            assert_eq!(
                (&found.robustness, &found.ok),
                (&expected.robustness, &expected.ok),
                "{label}"
            );
        }
        for column in &found.monitors {
            for (robustness, witness) in column.robustness.iter().zip(&column.witnesses) {
                let cause = witness.map_or(INF, |witness| {
                    found.subformulas[witness.predicate.0].robustness[witness.sample as usize]
                });
                assert_eq!(robustness.abs(), cause.abs(), "{label}");
            }
        }
    }
}

#[test]
fn the_generator_judges_every_future_and_boolean_operator() {
    let mut found = std::collections::BTreeSet::new();
    for Random { case, .. } in cases(200, short()) {
        let judged = case.spec.formulas.iter().filter(|it| it.reading() == Reading::Judged);
        found.extend(judged.map(|it| match it.formula {
            Formula::Connective(operator, ..) => format!("{operator:?}"),
            Formula::Step(operator, _) => format!("{operator:?}"),
            Formula::Temporal(operator, at, _) => {
                format!("{operator:?} {:?}", (at.low > 0, at.high.is_some()))
            }
            Formula::TemporalPair(operator, at, ..) => {
                format!("{operator:?} {:?}", (at.low > 0, at.high.is_some()))
            }
            _ => "Not".to_owned(),
        }));
    }
    assert_eq!(found.len(), 1 + 5 + 2 + 5 * 4, "{found:?}");
}

#[test]
fn what_the_compiler_takes_is_within_the_limits() {
    let mut compiled = 0;
    let shape = Shape { depth: 5, monitors: 1, numbers: vec![Numbers::Flags], ..short() };
    let random = cases(100, shape).map(|random| (random.case, random.label));
    let long =
        ["always (x > 0 -> eventually[4000,inf) x < 0)", "eventually always[4000,inf) x < 0"];
    for (case, label) in random.chain(long.map(|text| (Case::new(text, &[]), text.to_owned()))) {
        if compile(&case.spec, &Options::default()).is_ok() {
            Model::check(&case.spec, Mode::Exact)
                .unwrap_or_else(|error| panic!("{error:?}\n{label}"));
            compiled += 1;
        }
    }
    assert!(compiled > 50, "{compiled}");
}

#[test]
fn many_requests_under_one_always_do_not_multiply() {
    let case = Case::new("always forall i in 1..200: x > i -> eventually x < -i", &[&[7.0, -3.0]]);
    Model::check(&case.spec, Mode::Exact).unwrap();
    let found = Model::new(&case.spec, Arithmetic::Real, Mode::Exact).run(&case.trace);
    assert_eq!(found, oracle::exact(&case.spec, Arithmetic::Real, &case.trace));
}

#[test]
fn a_formula_past_a_limit_is_refused() {
    let case = Case::new("always (x > 0 -> eventually[20000,inf) x < 0)", &[]);
    let error = Model::check(&case.spec, Mode::Exact).unwrap_err();
    assert!(error.message.ends_with("more than 16384 sets of pending subformulas"), "{error:?}");
}

#[test]
fn the_papers_table_has_only_the_invariants() {
    let takes = |text| PaperModel::new(&Case::new(text, &[]).spec, Arithmetic::Real).is_ok();
    assert!(takes("always x > 0 -> eventually x > 5"));
    assert!(!takes("always (x > 0 -> eventually x > 5)") && !takes("initially x > 0"));
}
