//! The event model against the everyday model and the oracle.

use rhomon_compiler::Mode;
use rhomon_trace::{Block, Runs, Time};

use super::Case;
use super::properties::{Random, cases, harsh};
use crate::{Arithmetic, Column, EventModel, Findings, Model, ResultRuns, Results, oracle};

/// The results as runs, with the rows given in batches of the sizes that `batch` chooses.
pub(super) fn by_events(
    case: &Case,
    arithmetic: Arithmetic,
    lengths: &[u64],
    mut batch: impl FnMut() -> usize,
) -> Results {
    let mut model = EventModel::new(&case.spec, arithmetic);
    let (mut runs, mut all) = (ResultRuns::new(case.spec.monitors.len()), Results::default());
    let mut take = |runs: &mut ResultRuns| {
        let batches = std::iter::repeat_with(|| runs.take(u64::MAX));
        batches.take_while(|rows| !rows.is_empty()).for_each(|rows| all.append(&rows));
    };
    let mut start = 0;
    while start < lengths.len() {
        let end = lengths.len().min(start + batch());
        model.push(
            &Runs::new(case.trace.slice(start..end), lengths[start..end].to_vec()),
            &mut runs,
        );
        take(&mut runs);
        start = end;
    }
    model.finish(&mut runs);
    take(&mut runs);
    all
}

pub(super) fn repeated(rows: &Block, lengths: &[u64]) -> Block {
    let mut dense = Block::default();
    for (row, &length) in lengths.iter().enumerate() {
        (0..length).for_each(|_| dense.append(&rows.slice(row..row + 1)));
    }
    dense
}

pub(super) fn findings(case: &Case, results: &Results) -> Vec<Findings> {
    let mut findings = Findings::for_each_monitor(&case.spec, true);
    for (monitor, findings) in findings.iter_mut().enumerate() {
        findings.add_runs(monitor, results, |sample| Time::from_attos(sample.into()).unwrap());
    }
    findings
}

#[test]
fn runs_of_any_length_give_the_results_of_their_samples() {
    let mut rng = fastrand::Rng::with_seed(0);
    let (mut saved, mut certain) = (0, 0);
    for Random { case, label, .. } in cases(400, harsh(&[1, 2, 3, 5, 8, 17, 40])) {
        let longest = [1, 2, 4, 12, 50][rng.usize(..5)];
        let rows = case.trace.len().min(600 / longest as usize);
        let lengths: Vec<_> = (0..rng.usize(1..=rows)).map(|_| rng.u64(1..=longest)).collect();
        let dense = repeated(&case.trace, &lengths);
        for arithmetic in case.arithmetics() {
            let most = [1, 5, 1000][rng.usize(..3)];
            let runs = by_events(&case, arithmetic, &lengths, || rng.usize(0..=most));
            let samples =
                (0..runs.len()).flat_map(|row| runs.samples(row).map(move |at| (row, at)));
            let found = runs.at_samples(samples);
            let expected = Model::new(&case.spec, arithmetic, Mode::Exact).run(&dense);
            assert_eq!(found.monitors, expected.monitors, "{label}");
            if dense.len() < 150 {
                let defined = oracle::exact(&case.spec, arithmetic, &dense);
                assert_eq!(found.monitors, defined.monitors, "{label}");
            }
            for (found, expected) in found.monitors.iter().zip(&expected.monitors) {
                assert_eq!(found.best_case_ok, expected.best_case_ok, "{label}");
                certain += found.best_case_ok.iter().filter(|&&ok| !ok).count();
            }
            assert_eq!(findings(&case, &runs), findings(&case, &expected), "{label}");
            saved += dense.len() - runs.len();
        }
    }
    assert!(saved > 10_000 && certain > 1000, "{saved} and {certain}");
}

#[test]
fn neither_a_long_run_nor_a_long_window_costs_anything() {
    const WINDOW: u64 = 200_000_000;
    const RUN: u64 = 1 << 40;
    let text = format!("x > 0 until[0,{WINDOW}] (x - prev x > 4)");
    let case = Case::new(&text, &[&[1.0, 7.0, 3.0]]);
    for arithmetic in case.arithmetics() {
        let results = by_events(&case, arithmetic, &[RUN; 3], || 3);
        let starts: Vec<_> = (0..results.len()).map(|row| results.samples(row).start).collect();
        assert_eq!(starts, [0, RUN - WINDOW, RUN, RUN + 1, 3 * RUN - WINDOW]);
        assert_eq!(results.monitors[0].robustness, [-4.0, 1.0, 2.0, -4.0, -4.0]);
        let found = findings(&case, &results).remove(0);
        assert_eq!(found.violations.samples, 3 * RUN - 2 * WINDOW - 1);
        assert_eq!((found.violations.stretches, found.undecided.samples), (2, WINDOW));
    }
}

/// A falling ramp keeps every run in the window, so a fold over the window would be quadratic.
#[test]
fn time_an_event_does_not_grow_with_the_events_in_a_window() {
    let ramp: Vec<_> = (0..200_000).rev().map(f64::from).collect();
    let case = Case::new("x > -1 until[0,100000000] x < 0", &[&ramp]);
    let results = by_events(&case, Arithmetic::Real, &vec![1000; ramp.len()], || 4096);
    let whole = ramp[100_000..].iter().map(|x| 0.0 - x);
    assert!(results.monitors[0].robustness.iter().copied().eq(whole.chain([0.0])));
}

#[test]
fn lost_results_are_neither_violations_nor_passes() {
    let case = Case::new("x > 0", &[]);
    let (mut runs, mut lost) = (ResultRuns::new(1), Column::default());
    lost.push_lost(false);
    runs.extend(0, &lost, [3]);
    runs.extend(0, &lost, [4]);
    let results = runs.take(u64::MAX);
    assert_eq!((results.samples(0), &results.monitors[0]), (0..7, &lost));
    assert!(!lost.is_violation(0));
    let mut found = Findings::for_each_monitor(&case.spec, false).remove(0);
    found.add_runs(0, &results, |_| Time::default());
    assert_eq!(
        found.to_string(),
        "out: undecided; lost at 7 samples\n  every result that counts is lost or partial\n  \
         lost at samples 0 to 6\n"
    );
}
