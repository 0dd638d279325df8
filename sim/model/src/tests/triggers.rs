//! The counts of left sides, against the oracle.

use std::collections::{BTreeMap, BTreeSet};

use rhomon_compiler::Mode;
use rhomon_compiler::spec::{
    Formula, FormulaId, Interval, Monitor, Reading, Spec, Spelling, Step, Temporal, TemporalPair,
};
use rhomon_trace::{Block, Runs};

use super::events::{findings, repeated};
use super::properties::{Random, cases, harsh};
use super::{Case, whole};
use crate::{Arithmetic, Findings, Model, Triggers, oracle};

/// The findings, after `feed` has given the samples of `trace` to the triggers.
fn counted(
    case: &Case,
    arithmetic: Arithmetic,
    trace: &Block,
    feed: impl FnOnce(&mut Triggers),
) -> Vec<Findings> {
    let mut found = findings(case, &Model::new(&case.spec, arithmetic, Mode::Exact).run(trace));
    let mut triggers = Triggers::new(&case.spec, arithmetic);
    feed(&mut triggers);
    triggers.finish(&mut found);
    found
}

fn in_blocks(case: &Case, arithmetic: Arithmetic, trace: &Block, size: usize) -> Vec<Findings> {
    counted(case, arithmetic, trace, |triggers| {
        for start in (0..trace.len()).step_by(size) {
            triggers.push(&trace.slice(start..trace.len().min(start + size)));
        }
    })
}

/// The samples at which a monitor reads each subformula, found one by one.
fn reads(spec: &Spec, root: FormulaId, length: i64) -> BTreeMap<FormulaId, BTreeSet<i64>> {
    let first = if spec[root].reading() == Reading::Judged { 0..1 } else { 0..length };
    let (mut pending, mut found) = (BTreeMap::from([(root, first.collect())]), BTreeMap::new());
    while let Some((id, samples)) = pending.pop_last() {
        let samples: &BTreeSet<i64> = found.entry(id).or_insert(samples);
        let ends = |it: Interval| (it.low as i64, it.high.map_or(length + 1, |high| high as i64));
        let mut read = |operand, direction: i64, (low, high): (i64, i64)| {
            let all = samples.iter().flat_map(|at| (low..=high).map(move |by| at + direction * by));
            let known: &mut BTreeSet<_> = pending.entry(operand).or_default();
            known.extend(all.filter(|at| (0..length).contains(at)));
        };
        match spec[id].formula {
            Formula::Const(_) => {}
            Formula::Predicate(_) => {
                pending.extend(spec.operands(id).into_iter().map(|it| (it, (0..length).collect())))
            }
            Formula::Connective(_, a, b) if *spec[id].spelling() == Spelling::Choice => {
                let parts = spec[a].formula.operands().chain(spec[b].formula.operands());
                parts.for_each(|p| read(p, 1, (0, 0)));
            }
            Formula::Not(_) | Formula::Connective(..) => {
                spec[id].formula.operands().for_each(|p| read(p, 1, (0, 0)));
            }
            Formula::Step(Step::Next | Step::StrongNext, p) => read(p, 1, (1, 1)),
            Formula::Step(Step::Prev | Step::StrongPrev, p) => read(p, -1, (1, 1)),
            Formula::Step(_, p) => read(p, -1, (0, 1)),
            Formula::Temporal(Temporal::Always | Temporal::Eventually, it, p) => {
                read(p, 1, ends(it));
            }
            Formula::Temporal(_, it, p) => read(p, -1, ends(it)),
            Formula::TemporalPair(pair, it, p, q) => {
                let is_past = matches!(pair, TemporalPair::Since | TemporalPair::Trigger);
                let direction = if is_past { -1 } else { 1 };
                read(p, direction, (0, ends(it).1 - i64::from(pair != TemporalPair::Unless)));
                read(q, direction, ends(it));
            }
        }
    }
    found
}

/// Those of the samples at which the oracle finds a formula true, and whether each is partial.
fn truths(case: &Case, arithmetic: Arithmetic, id: FormulaId, at: &BTreeSet<i64>) -> Vec<bool> {
    let column = |mut spec: Spec, formula| {
        spec.monitors = vec![Monitor { formula, ..spec.monitors[0].clone() }];
        let mut plan = case.plan.clone();
        plan.predicates.resize(spec.formulas.len(), None);
        let is_real = matches!(arithmetic, Arithmetic::Real);
        let arithmetic = if is_real { arithmetic } else { Arithmetic::Fixed(&plan) };
        oracle::exact(&spec, arithmetic, &case.trace).monitors.remove(0)
    };
    if case.spec[id].reading() != Reading::Judged {
        let column = column(case.spec.clone(), id);
        let rows = at.iter().map(|&at| at as usize);
        return rows.filter(|&row| column.ok[row]).map(|row| column.partial[row]).collect();
    }
    let at_sample = |&at: &i64| {
        let (mut spec, low) = (case.spec.clone(), at as u64);
        let there = Formula::Temporal(Temporal::Eventually, Interval { low, high: Some(low) }, id);
        let there = spec.add_operator(there);
        let mut column = column(spec, there);
        column.partial.pop().filter(|_| column.ok.last() == Some(&true))
    };
    // Of such a formula, only whether it ever held is counted.
    at.iter().filter_map(at_sample).take(1).collect()
}

#[test]
fn counts_follow_the_definition_in_blocks_of_any_size() {
    let mut rng = fastrand::Rng::with_seed(0);
    let (mut checked, mut never, mut limited, mut judged, mut undecided) = (0, 0, 0, 0, 0);
    let shape = || harsh(&[1, 2, 3, 5, 8]);
    for Random { mut case, label, .. } in cases(140, shape()).chain(whole::cases(140, shape())) {
        case.trace = case.trace.slice(0..case.trace.len().min(rng.usize(1..=30)));
        let (spec, length) = (&case.spec, case.trace.len());
        let arithmetic = case.arithmetics()[rng.usize(..2)];
        let found = in_blocks(&case, arithmetic, &case.trace, [1, 4, 100][rng.usize(..3)]);
        for (monitor, found) in spec.monitors.iter().zip(found) {
            let mut found = found.implications;
            for (id, read) in reads(spec, monitor.formula, length as i64) {
                let Spelling::Implication(text) = spec[id].spelling() else { continue };
                let left = spec[id].formula.operands().next().unwrap();
                let partial = truths(&case, arithmetic, left, &read);
                let certain = partial.iter().filter(|&&partial| !partial).count() as u64;
                let place = found.iter().position(|it| {
                    (&it.text, it.samples) == (text, read.len() as u64)
                        && it.held + it.undecided == partial.len() as u64
                        && it.held >= certain
                });
                let Some(place) = place else {
                    panic!("{label}\n{text} is read at {read:?} and true {partial:?}: {found:?}")
                };
                let implication = found.remove(place);
                checked += 1;
                never += u32::from(implication.never_held());
                limited += u32::from(read.len() < length);
                judged += u32::from(spec[left].reading() == Reading::Judged);
                undecided += implication.undecided;
            }
            assert_eq!(found, [], "{label}");
        }
    }
    let seen = [checked, never, limited, judged, undecided as u32];
    assert!(seen.iter().all(|&count| count >= 10), "{seen:?}");
}

#[test]
fn runs_give_the_counts_of_their_samples() {
    let mut rng = fastrand::Rng::with_seed(0);
    let shape = || harsh(&[1, 2, 3, 5, 8, 17]);
    let mut held = 0;
    for Random { case, label, .. } in cases(50, shape()).chain(whole::cases(50, shape())) {
        let lengths: Vec<_> = (0..case.trace.len().min(15)).map(|_| rng.u64(1..=6)).collect();
        let (dense, arithmetic) =
            (repeated(&case.trace, &lengths), case.arithmetics()[rng.usize(..2)]);
        let found = counted(&case, arithmetic, &dense, |triggers| {
            let mut first = 0;
            for (batch, lengths) in lengths.chunks(4).enumerate() {
                let rows = case.trace.slice(4 * batch..4 * batch + lengths.len());
                let runs = Runs::new(Block { first, ..rows }, lengths.to_vec());
                triggers.push_runs(&runs);
                first = runs.end();
            }
        });
        assert_eq!(found, in_blocks(&case, arithmetic, &dense, 100), "{label}");
        held += found.iter().flat_map(|it| &it.implications).map(|it| it.held).sum::<u64>();
    }
    assert!(held > 500, "{held}");
}

/// Whether the last monitor is vacuous, and then a line for each of its implications.
fn told(text: &str) -> Vec<String> {
    let (never, twice, last) = ([0.0; 5], [0.0, 1.0, 1.0, 0.0, 0.0], [0.0, 0.0, 0.0, 0.0, 1.0]);
    let inputs = "input bool never\ninput bool twice\ninput bool last\ninput bool yes";
    let case = Case::new(&format!("{inputs}\n{text}"), &[&never, &twice, &last, &[1.0; 5]]);
    let found = in_blocks(&case, Arithmetic::Real, &case.trace, 2).pop().unwrap();
    let lines = found.implications.iter().map(|it| it.to_string().replace("the left side of ", ""));
    found.vacuous.then(|| "vacuous".to_owned()).into_iter().chain(lines).collect()
}

#[test]
fn a_monitor_is_vacuous_if_no_outermost_implication_fired() {
    let (never, twice) =
        ("`never -> yes` never held in 5 samples", "`twice -> yes` held at 2 of 5 samples");
    for around in ["", "always", "historically", "always[0,2]", "holds", "yes and"] {
        assert_eq!(told(&format!("{around} (never -> yes)")), ["vacuous", never], "{around}");
        assert_eq!(told(&format!("{around} (twice -> yes)")), [twice], "{around}");
    }
    assert_eq!(told("(never -> yes) and (twice -> yes)"), [never, twice]);
    assert_eq!(told("(never -> yes) and twice"), [never], "it is violated");
    assert_eq!(told("count[0,1](never -> yes) > 0"), [never]);
    let outer = "`twice -> (never -> yes)` held at 2 of 5 samples";
    assert_eq!(told("twice -> (never -> yes)"), [outer, never]);
    let outer = "`never -> inner` never held in 5 samples";
    assert_eq!(told("inner = twice -> yes\nnever -> inner"), ["vacuous", outer, twice]);
}

#[test]
fn only_the_users_implications_are_told_and_as_written() {
    for text in [
        "never iff never",
        "if never then not yes else yes",
        "monitor a = never -> not yes\nmonitor b = if never then not yes else yes",
        "initially (if never then always[0,1] last else yes)",
    ] {
        assert_eq!(told(text), [""; 0], "{text}");
    }
    let template = "def then_soon(p, t) = p implies eventually[0,t] yes\nthen_soon(twice, 2)";
    assert_eq!(told(template), ["`twice implies eventually[0,2] yes` held at 2 of 5 samples"]);
    assert_eq!(
        told("forall i in 0..1: twice > i -> yes"),
        ["`twice > 0 -> yes` held at 2 of 5 samples", "`twice > 1 -> yes` never held in 5 samples"]
    );
}

#[test]
fn a_left_side_counts_only_where_it_is_read_and_certain() {
    for (text, is_vacuous, ending) in [
        ("initially (twice -> yes)", true, "never held in 1 sample"),
        ("initially (twice -> always[0,2] yes)", true, "never held in 1 sample"),
        ("initially always[2,9] (twice -> yes)", false, "held at 1 of 3 samples"),
        ("initially always[7,9] (twice -> yes)", true, "is read at no sample"),
        ("prev (last -> yes)", true, "never held in 4 samples"),
        ("(next never) -> yes", true, "never held in 5 samples, and is undecided at 1"),
        ("(eventually[0,2] last) -> yes", false, "held at 3 of 5 samples"),
        ("(always twice) -> always yes", true, "never held in 1 sample"),
        ("(eventually twice) -> always yes", false, "held at 1 of 1 sample"),
        ("always ((eventually twice) -> yes)", false, "held at least once in 5 samples"),
        ("always ((eventually never) -> yes)", true, "never held in 5 samples"),
        // With such twins, the basic language reads the text.
        ("a = historically yes\n(always not last) -> always yes", true, "never held in 1 sample"),
    ] {
        let lines = told(text);
        assert_eq!(lines.len() == 2, is_vacuous, "{text}: {lines:?}");
        assert!(lines.last().unwrap().ends_with(ending), "{text}: {lines:?}");
    }
}
