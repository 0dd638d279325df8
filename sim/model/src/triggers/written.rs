//! Finds the implications that the user wrote in a monitor, and where its results read them.

use std::collections::BTreeMap;

use rhomon_compiler::spec::{
    Formula, FormulaId, Interval, Monitor, Reading, Spec, Spelling, Step, Temporal, TemporalPair,
};

use super::reach::Reach;

/// An implication in one monitor.
pub(super) struct Written<'a> {
    pub(super) text: &'a str,
    pub(super) left: FormulaId,
    pub(super) place: Place,
}

/// How a monitor uses a subformula, by all the paths that lead to it.
#[derive(Clone, Default)]
pub(super) struct Place {
    pub(super) reach: Reach,
    /// Whether a path has no implication and no arithmetic on it.
    pub(super) is_outermost: bool,
    /// Whether only its last result is read. The basic language writes a formula on the whole
    /// trace as its past mirror, which has its answer there.
    pub(super) is_read_last: bool,
}

/// The outermost ones, and then the others, each in the order of the text.
pub(super) fn implications<'a>(spec: &'a Spec, monitor: &Monitor) -> Vec<Written<'a>> {
    let is_judged = spec[monitor.formula].reading() == Reading::Judged;
    let root = Place {
        reach: if is_judged { Reach::at_start() } else { Reach::everywhere() },
        is_outermost: true,
        is_read_last: monitor.only_last_counts && !is_judged,
    };
    let (mut pending, mut found) = (BTreeMap::from([(monitor.formula, root)]), BTreeMap::new());
    // Operands have lower indices, so the last one has been reached by all its paths.
    while let Some((id, place)) = pending.pop_last() {
        let formula = &spec[id].formula;
        let mut passes_outermost = !matches!(formula, Formula::Predicate(_));
        if let (Spelling::Implication(text), &Formula::Connective(_, left, _)) =
            (spec[id].spelling(), formula)
        {
            let order = (!place.is_outermost, spec[id].span.start, id);
            found.insert(order, Written { text, left, place: place.clone() });
            passes_outermost = false;
        }
        let is_boolean = matches!(formula, Formula::Not(_) | Formula::Connective(..));
        for (operand, reach) in operands(spec, id, &place.reach) {
            let known = pending.entry(operand).or_default();
            known.reach.add(&reach);
            known.is_outermost |= place.is_outermost && passes_outermost;
            known.is_read_last |= place.is_read_last && is_boolean;
        }
    }
    found.into_values().collect()
}

/// Each operand, and where it is read if the formula is read at `reach`.
fn operands(spec: &Spec, id: FormulaId, reach: &Reach) -> Vec<(FormulaId, Reach)> {
    let here = |operand| (operand, reach.clone());
    let one = Interval { low: 1, high: Some(1) };
    match spec[id].formula {
        Formula::Const(_) => Vec::new(),
        Formula::Predicate(_) => {
            spec.operands(id).into_iter().map(|it| (it, Reach::everywhere())).collect()
        }
        // The user may have written one of its cases elsewhere, but not here.
        Formula::Connective(_, a, b) if *spec[id].spelling() == Spelling::Choice => {
            [a, b].iter().flat_map(|&case| spec[case].formula.operands()).map(here).collect()
        }
        Formula::Not(p) => vec![here(p)],
        Formula::Connective(_, p, q) => vec![here(p), here(q)],
        Formula::Step(Step::Next | Step::StrongNext, p) => vec![(p, reach.ahead(one))],
        Formula::Step(Step::Prev | Step::StrongPrev, p) => vec![(p, reach.back(one))],
        Formula::Step(Step::Rise | Step::Fall, p) => vec![here(p), (p, reach.back(one))],
        Formula::Temporal(Temporal::Always | Temporal::Eventually, interval, p) => {
            vec![(p, reach.ahead(interval))]
        }
        Formula::Temporal(Temporal::Historically | Temporal::Once, interval, p) => {
            vec![(p, reach.back(interval))]
        }
        Formula::TemporalPair(pair, interval, p, q) => {
            let is_past = matches!(pair, TemporalPair::Since | TemporalPair::Trigger);
            let over =
                |interval| if is_past { reach.back(interval) } else { reach.ahead(interval) };
            let on_the_way = match interval.high {
                high if pair == TemporalPair::Unless => over(Interval { low: 0, high }),
                Some(0) => Reach::default(),
                high => over(Interval { low: 0, high: high.map(|high| high - 1) }),
            };
            vec![(p, on_the_way), (q, over(interval))]
        }
    }
}
