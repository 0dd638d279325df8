//! Every model against the oracle, on seeded random cases.
//!
//! `RHOMON_MODEL_CASES=20000 cargo test --release -p rhomon-model` runs more of them.

use std::collections::HashSet;
use std::mem::discriminant;

use rhomon_compiler::Mode;
use rhomon_compiler::spec::{Formula, Monitor, Operator};
use rhomon_trace::Block;

use super::Case;
use crate::random::{Forms, Generator, Numbers, Shape};
use crate::{
    Arithmetic, Conditions, Forecast, Model, PaperModel, Predictor, Results, Witness, oracle,
};

pub(super) struct Random {
    pub(super) case: Case,
    pub(super) steps: Vec<Forecast>,
    /// What to show on a failure.
    pub(super) label: String,
}

/// So many cases in the basic language, and a third as many with every form. The on-line oracle is slow,
/// so its tests ask for few cases and short windows.
pub(super) fn cases(count: u64, shape: Shape) -> impl Iterator<Item = Random> {
    cases_with(Forms::Basic, count, shape.clone()).chain(cases_with(Forms::All, count / 3, shape))
}

fn cases_with(forms: Forms, count: u64, shape: Shape) -> impl Iterator<Item = Random> {
    cases_of(forms, count, shape, Generator::spec_text)
}

pub(super) fn cases_of(
    forms: Forms,
    count: u64,
    shape: Shape,
    spec_text: fn(&mut Generator) -> String,
) -> impl Iterator<Item = Random> {
    let count = std::env::var("RHOMON_MODEL_CASES").map_or(count, |text| text.parse().unwrap());
    (0..count).map(move |seed| {
        let out_of_range = shape.out_of_range && seed % 2 == 0;
        let mut generator =
            Generator::new(seed, Shape { out_of_range, ..shape.clone() }).forms(forms);
        let text = spec_text(&mut generator);
        let bits = [None, None, None, Some(1), Some(2), Some(6), Some(64)][seed as usize % 7];
        let mut case = Case::with_bits(&text, bits.filter(|_| shape.out_of_range), &[]);
        let (length, formats) = (generator.trace_length(&case.spec), Some(&*case.plan.inputs));
        case.trace = generator.trace(&case.spec, formats, length);
        let steps = generator.forecasts(&case.spec, formats, &case.trace);
        Random { case, steps, label: format!("seed {seed}\n{text}") }
    })
}

/// With clipping, and with values out of range.
pub(super) fn harsh(windows: &[u64]) -> Shape {
    Shape { windows: windows.to_vec(), out_of_range: true, ..Shape::default() }
}

pub(super) fn in_blocks(
    mut model: Model,
    trace: &Block,
    mut size: impl FnMut() -> usize,
) -> Results {
    let (mut found, mut start) = (Results::default(), 0);
    while start < trace.len() {
        let end = trace.len().min(start + size());
        found.append(model.push(&trace.slice(start..end)));
        start = end;
    }
    found.append(&model.finish());
    found
}

#[test]
fn exact_mode_follows_the_definition_in_blocks_of_any_size() {
    let mut rng = fastrand::Rng::with_seed(0);
    for Random { case, label, .. } in cases(300, harsh(&[1, 2, 3, 5, 8, 17, 40])) {
        for arithmetic in case.arithmetics() {
            let model = Model::new(&case.spec, arithmetic, Mode::Exact);
            let found = in_blocks(model, &case.trace, || rng.usize(0..30));
            assert_eq!(found, oracle::exact(&case.spec, arithmetic, &case.trace), "{label}");
        }
    }
}

#[test]
fn both_on_line_models_follow_the_definition() {
    for Random { case, steps, label } in cases(75, harsh(&[2, 3, 6])) {
        let modes = [(Mode::Predict, steps), (Mode::Now, case.steps(Predictor::Hold))];
        for (arithmetic, (mode, steps)) in
            modes.iter().flat_map(|m| case.arithmetics().map(|a| (a, m)))
        {
            let expected = oracle::online(&case.spec, arithmetic, steps);
            let model = || Model::new(&case.spec, arithmetic, *mode);
            assert_eq!(model().run_steps(&modes[0].1), expected, "{mode:?}, {label}");
            if *mode == Mode::Now {
                assert_eq!(model().run(&case.trace), expected, "{label}");
            }
            let mut paper = match PaperModel::new(&case.spec, arithmetic) {
                Err(_) if case.spec.exprs.iter().any(|term| term.operator().is_some()) => continue,
                paper => paper.unwrap(),
            };
            let mut found = Results::default();
            steps.iter().for_each(|step| found.append(paper.step(step)));
            assert_eq!(found, expected, "Algorithm 1, {mode:?}, {label}");
        }
    }
}

/// Long traces make the model discard what it has settled.
#[test]
fn the_on_line_models_agree_on_long_traces() {
    for Random { mut case, label, .. } in cases_with(Forms::Basic, 40, harsh(&[2, 5, 9])) {
        let mut generator = Generator::new(0, Shape::default());
        case.trace = generator.trace(&case.spec, None, 300);
        let steps = generator.forecasts(&case.spec, None, &case.trace);
        let [mut paper, mut skipping] =
            [(); 2].map(|()| PaperModel::new(&case.spec, Arithmetic::Real).unwrap());
        let mut model = Model::new(&case.spec, Arithmetic::Real, Mode::Predict);
        for step in &steps[..299] {
            assert_eq!(model.step(step), paper.step(step), "{label}");
            skipping.skip(step);
        }
        assert_eq!(skipping.step(&steps[299]), paper.step(&steps[299]), "{label}");
    }
}

/// The same for what the paper's algorithm lacks: a late step is the exact result on its view.
#[test]
fn a_late_step_follows_the_definition() {
    for Random { case, label, .. } in cases_with(Forms::All, 20, harsh(&[2, 5, 9])) {
        let mut generator = Generator::new(0, Shape::default());
        let mut trace = generator.trace(&case.spec, Some(&case.plan.inputs), 200);
        let now = case.arithmetics().map(|it| Model::new(&case.spec, it, Mode::Now).run(&trace));
        let last = trace.slice(199..200);
        (0..case.spec.horizon()).for_each(|_| trace.append(&last));
        for (arithmetic, now) in case.arithmetics().into_iter().zip(now) {
            let expected = oracle::exact(&case.spec, arithmetic, &trace);
            assert_eq!(now.slice(199..200), expected.slice(199..200), "{label}");
            let exact = Model::new(&case.spec, arithmetic, Mode::Exact);
            assert_eq!(in_blocks(exact, &trace, || 9), expected, "{label}");
        }
    }
}

#[test]
fn perfect_predictions_give_the_exact_results_that_are_not_partial() {
    for Random { mut case, label, .. } in cases(100, Shape::default()) {
        // A step cannot know its parameters' later values.
        for (input, column) in case.spec.inputs.iter().zip(&mut case.trace.values) {
            if let (true, first) = (input.is_param(), column[0]) {
                column.fill(first);
            }
        }
        let model = |mode| Model::new(&case.spec, Arithmetic::Real, mode);
        let exact = model(Mode::Exact).run(&case.trace);
        let predicted = model(Mode::Predict).run_steps(&case.steps(Predictor::Perfect));
        for (exact, predicted) in exact.monitors.iter().zip(&predicted.monitors) {
            let whole = exact.partial.iter().filter(|&&partial| !partial).count();
            assert_eq!(exact.robustness[..whole], predicted.robustness[..whole], "{label}");
            assert_eq!(exact.ok[..whole], predicted.ok[..whole], "{label}");
        }
    }
}

#[test]
fn fixed_point_stays_within_its_error_bound() {
    let shape = Shape { numbers: vec![Numbers::Whole, Numbers::Fractional], ..Shape::default() };
    for Random { case, steps, label } in cases(100, shape) {
        // The tests of `compare` check the results around a condition that differs.
        let mut differs = false;
        if let Some(mut conditions) = Conditions::new(&case.spec, &case.plan, Mode::Predict) {
            steps.iter().for_each(|step| conditions.step(step, |_| differs = true));
        }
        if differs {
            continue;
        }
        let [real, fixed] =
            case.arithmetics().map(|a| Model::new(&case.spec, a, Mode::Predict).run_steps(&steps));
        for (index, format) in case.plan.monitors.iter().enumerate() {
            let pairs =
                real.monitors[index].robustness.iter().zip(&fixed.monitors[index].robustness);
            for (real, fixed) in pairs.filter(|(real, fixed)| real != fixed) {
                let allowed =
                    format.error_bound + format.reference_slack + 1e-12 * real.abs().max(1e3);
                assert!((real - fixed).abs() <= allowed, "{real} against {fixed}, {label}");
            }
        }
    }
}

#[test]
fn explanations_give_every_subformula_and_a_true_witness() {
    for Random { case, steps, label } in cases(50, harsh(&[2, 3, 6])) {
        let mut all = case.spec.clone();
        let formulas = (0..all.formulas.len()).map(rhomon_compiler::spec::FormulaId);
        all.monitors =
            formulas.map(|formula| Monitor { formula, ..all.monitors[0].clone() }).collect();
        for mode in [Mode::Exact, Mode::Predict] {
            let is_predicted = |w: Witness, step: usize| {
                mode == Mode::Predict
                    && (w.sample > step as u64 || case.spec[w.predicate].horizon > 0)
            };
            let found = Model::explaining(&case.spec, mode).run_steps(&steps);
            let expected = Model::new(&all, Arithmetic::Real, mode).run_steps(&steps);
            for (found, expected) in found.subformulas.iter().zip(&expected.monitors) {
                assert_eq!(found.robustness, expected.robustness, "{label}");
                assert_eq!(
                    (&found.ok, &found.partial),
                    (&expected.ok, &expected.partial),
                    "{label}"
                );
            }
            for column in &found.monitors {
                for (i, (robustness, witness)) in
                    column.robustness.iter().zip(&column.witnesses).enumerate()
                {
                    let cause = match *witness {
                        None => f64::INFINITY,
                        Some(w) if is_predicted(w, i) => continue,
                        Some(w) => found.subformulas[w.predicate.0].robustness[w.sample as usize],
                    };
                    assert_eq!(robustness.abs(), cause.abs(), "{label}");
                }
            }
        }
    }
}

/// The other properties are only as good as the cases.
#[test]
fn the_generator_covers_the_language_and_keeps_results_changing() {
    let (mut operators, mut predicates, mut exprs) =
        (HashSet::new(), HashSet::new(), HashSet::new());
    let (mut widest, mut monitors, mut varied, mut tied) = (0, 0, 0, 0);
    for Random { case, .. } in cases_with(Forms::Basic, 200, Shape::default()) {
        exprs.extend(case.spec.exprs.iter().map(|term| discriminant(&term.expr)));
        for subformula in &case.spec.formulas {
            match &subformula.formula {
                Formula::Predicate(predicate) => predicates.insert(discriminant(predicate)),
                Formula::Const(_) | Formula::Not(_) => continue,
                Formula::Connective(operator, ..) => operators.insert(format!("{operator:?}")),
                Formula::Step(operator, _) => operators.insert(format!("{operator:?}")),
                Formula::Temporal(operator, ..) => operators.insert(format!("{operator:?}")),
                Formula::TemporalPair(operator, ..) => operators.insert(format!("{operator:?}")),
            };
        }
        widest = case.plan.monitors.iter().map(|monitor| monitor.width).fold(widest, u32::max);
        for column in
            Model::new(&case.spec, Arithmetic::Real, Mode::Exact).run(&case.trace).monitors
        {
            monitors += 1;
            varied +=
                usize::from(column.robustness.windows(2).filter(|w| w[0] != w[1]).count() > 2);
            tied += usize::from(column.robustness.contains(&0.0));
        }
    }
    assert_eq!((operators.len(), predicates.len(), exprs.len()), (20, 4, 14));
    assert!(widest > 128, "{widest}");
    assert!(varied > monitors / 2 && tied > monitors / 8, "{varied} and {tied} of {monitors}");
}

#[test]
fn each_set_of_forms_has_its_own_and_no_others() {
    let memoryless = "% / ExactDistance If Verdict atan atan2 bits cos exp ln sin";
    let all = format!("{memoryless} Max Mean Min Sum next prev");
    for (forms, expected) in [
        (Forms::Memoryless, memoryless),
        (Forms::Engine, "If Verdict bits next prev"),
        (Forms::Windows, &all),
        (Forms::All, &all),
    ] {
        let mut found = HashSet::new();
        for seed in 0..150 {
            let text = Generator::new(seed, Shape::default()).forms(forms).spec_text();
            let parsed = rhomon_compiler::spec::ParseConfig::new().parse(&text);
            let (spec, _) = parsed.unwrap_or_else(|error| panic!("{text}\n{error:?}"));
            found.extend(spec.formulas.iter().map(|it| format!("{:?}", it.reading())));
            found.extend(spec.exprs.iter().filter_map(|it| it.operator()).map(|it| match it {
                Operator::Function(function) => function.name().to_owned(),
                Operator::Window(aggregate, _) => format!("{aggregate:?}"),
                Operator::Offset(by) => if *by < 0 { "prev" } else { "next" }.to_owned(),
                _ => "If".to_owned(),
            }));
        }
        let expected = expected.split(' ').chain(["Plain", "Judged"]);
        assert_eq!(found, expected.map(str::to_owned).collect(), "{forms:?}");
    }
}
