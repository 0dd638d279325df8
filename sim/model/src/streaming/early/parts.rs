//! Splits a monitor into the parts whose minimum it is.

use std::collections::BTreeSet;

use rhomon_compiler::spec::{
    Connective, Formula, FormulaId, Interval, Reading, Spec, Step, Temporal, TemporalPair,
};

use super::best_case::Signed;
use crate::whole::{Reader, needs_circuit};

/// Formulas to visit under one implication. Shared subformulas can make their number exponential.
const MOST_VISITS: usize = 1024;

pub(super) struct Part {
    pub(super) shape: Shape,
    /// Whether it stands under an `always` or `historically` with no bound.
    pub(super) is_forever: bool,
}

pub(super) enum Shape {
    Obligation(Obligation),
    /// Any other formula that the graph can compute.
    Other(Signed),
    /// A requirement on the whole trace that is more than an invariant.
    Judged(FormulaId),
}

/// `excuse or …`, then one operator from `low` to `high` samples ahead. No operand looks ahead.
pub(super) struct Obligation {
    pub(super) excuses: Vec<Signed>,
    /// The left operand, which counts only from `low` on. `always` and `eventually` have none.
    pub(super) held: Option<Signed>,
    pub(super) goal: Signed,
    /// Whether one sample of the goal is enough, as for `until`. Otherwise it is as for `release`.
    pub(super) is_until: bool,
    /// Whether it holds if it is still open after its last sample.
    pub(super) is_weak: bool,
    pub(super) low: u64,
    pub(super) high: u64,
}

impl Part {
    pub(super) fn horizon(&self, spec: &Spec) -> u64 {
        match self.shape {
            Shape::Obligation(ref obligation) => obligation.high,
            Shape::Other((formula, _)) | Shape::Judged(formula) => spec[formula].horizon,
        }
    }

    /// The best cases that it needs. A judged formula needs each operand's, and then its negation's.
    pub(super) fn reads(&self, spec: &Spec) -> Vec<Signed> {
        match self.shape {
            Shape::Obligation(Obligation { ref excuses, held, goal, .. }) => {
                excuses.iter().copied().chain(held).chain([goal]).collect()
            }
            Shape::Other(signed) => vec![signed],
            Shape::Judged(formula) => {
                let mut operands = Vec::new();
                Reader::<bool>::new(spec, formula, &mut operands);
                operands.iter().flat_map(|&id| [(id, true), (id, false)]).collect()
            }
        }
    }
}

pub(super) fn split(spec: &Spec, root: FormulaId) -> Vec<Part> {
    if needs_circuit(spec, root) {
        return vec![Part { shape: Shape::Judged(root), is_forever: false }];
    }
    let (mut parts, mut waiting) = (Vec::new(), BTreeSet::from([((root, true), false)]));
    // Operands have lower indices, so each is taken once.
    while let Some((signed, is_forever)) = waiting.pop_last() {
        let part = |shape| Part { shape, is_forever };
        match outermost(spec, signed) {
            Outermost::Present => parts.push(part(Shape::Other(signed))),
            Outermost::All(all) => waiting.extend(all.into_iter().map(|it| (it, is_forever))),
            Outermost::Forever(operand) => waiting.extend([(operand, true)]),
            _ => match obligations(spec, signed) {
                Some(all) => parts.extend(all.into_iter().map(Shape::Obligation).map(part)),
                None => parts.push(part(Shape::Other(signed))),
            },
        }
    }
    parts
}

/// The obligations whose minimum a formula is, if there are such.
fn obligations(spec: &Spec, root: Signed) -> Option<Vec<Obligation>> {
    let (mut found, mut waiting) = (Vec::new(), vec![(root, Vec::new())]);
    for _ in 0..MOST_VISITS {
        let Some((signed, excuses)) = waiting.pop() else { return Some(found) };
        match outermost(spec, signed) {
            Outermost::Present => found.push(always(excuses, signed, 0)),
            Outermost::All(all) => waiting.extend(all.into_iter().map(|it| (it, excuses.clone()))),
            Outermost::Excused(excuse, rest) => {
                waiting.push((rest, [excuses, vec![excuse]].concat()));
            }
            Outermost::Bounded(obligation) => {
                if let (Some(held), 1..) = (obligation.held, obligation.low) {
                    // Only `until` asks for its left operand before `low`, whatever comes later.
                    if !obligation.is_until || obligation.is_weak {
                        return None;
                    }
                    found.push(always(excuses.clone(), held, obligation.low - 1));
                }
                found.push(Obligation { excuses, ..obligation });
            }
            Outermost::Forever(_) | Outermost::Other => return None,
        }
    }
    None
}

fn always(excuses: Vec<Signed>, goal: Signed, high: u64) -> Obligation {
    Obligation { excuses, held: None, goal, is_until: false, is_weak: true, low: 0, high }
}

/// A formula's outermost operator, with its sign moved inside.
enum Outermost {
    /// The formula does not look ahead.
    Present,
    /// A minimum.
    All(Vec<Signed>),
    /// A maximum of two, of which the first does not look ahead.
    Excused(Signed, Signed),
    /// A minimum over the trace so far.
    Forever(Signed),
    Bounded(Obligation),
    Other,
}

fn outermost(spec: &Spec, (id, sign): Signed) -> Outermost {
    let is_present = |id: FormulaId| spec[id].horizon == 0;
    let pair = |is_and: bool, p: Signed, q: Signed| match is_and == sign {
        true => Outermost::All(vec![p, q]),
        false if is_present(p.0) => Outermost::Excused(p, q),
        false if is_present(q.0) => Outermost::Excused(q, p),
        false => Outermost::Other,
    };
    let bounded =
        |held: Option<FormulaId>, Interval { low, high }, goal, [is_until, is_weak]: [bool; 2]| {
            match high {
                Some(high) if held.is_none_or(is_present) && is_present(goal) => {
                    Outermost::Bounded(Obligation {
                        excuses: Vec::new(),
                        held: held.map(|held| (held, sign)),
                        goal: (goal, sign),
                        is_until: is_until == sign,
                        is_weak: is_weak == sign,
                        low,
                        high,
                    })
                }
                _ => Outermost::Other,
            }
        };
    let (until, release, unless) = ([true, false], [false, true], [true, true]);
    match spec[id].formula {
        _ if is_present(id) => Outermost::Present,
        Formula::Not(p) => Outermost::All(vec![(p, !sign)]),
        Formula::Connective(Connective::And, p, q) => pair(true, (p, sign), (q, sign)),
        Formula::Connective(Connective::Or, p, q) => pair(false, (p, sign), (q, sign)),
        Formula::Connective(Connective::Implies, p, q) => pair(false, (p, !sign), (q, sign)),
        Formula::Temporal(operator, Interval { low: 0, high: None }, p)
            if matches!(operator, Temporal::Always | Temporal::Historically) == sign =>
        {
            Outermost::Forever((p, sign))
        }
        _ if spec[id].reading() == Reading::Judged => Outermost::Other,
        Formula::Step(Step::Next | Step::StrongNext, p) => {
            bounded(None, Interval { low: 1, high: Some(1) }, p, until)
        }
        Formula::Temporal(Temporal::Eventually, at, p) => bounded(None, at, p, until),
        Formula::Temporal(Temporal::Always, at, p) => bounded(None, at, p, release),
        Formula::TemporalPair(TemporalPair::Until, at, p, q) => bounded(Some(p), at, q, until),
        Formula::TemporalPair(TemporalPair::Release, at, p, q) => bounded(Some(p), at, q, release),
        Formula::TemporalPair(TemporalPair::Unless, at, p, q) => bounded(Some(p), at, q, unless),
        _ => Outermost::Other,
    }
}
