//! Definition 3, and the operators derived from it.

use std::collections::BTreeMap;
use std::ops::Range;

use rhomon_compiler::spec::{
    Connective, Formula, FormulaId, Interval, Reading, Spec, Step, Temporal, TemporalPair,
};

use crate::subformulas;
use crate::value::{Bounds, Value};

/// A formula's result at each of `length` samples, given each predicate's.
///
/// That of a judged formula at sample i is its value at sample 0, with the judged operators on a
/// trace that ends at i.
pub(super) fn evaluate<V: Value>(
    spec: &Spec,
    root: FormulaId,
    length: usize,
    predicate: impl Fn(FormulaId) -> Vec<V>,
) -> Vec<V> {
    evaluate_at(spec, root, 0..length, length, predicate)
}

/// `early` mode: in step i, the least best case at the samples from i − horizon to i.
pub(super) fn early<V: Value>(
    spec: &Spec,
    root: FormulaId,
    length: usize,
    predicate: impl Fn(FormulaId) -> Vec<V>,
) -> Vec<V> {
    let is_predicate = |&id: &FormulaId| matches!(spec[id].formula, Formula::Predicate(_));
    let predicates = subformulas(spec, &[root]).into_iter().filter(is_predicate);
    let real: BTreeMap<_, _> = predicates.map(|id| (id, predicate(id))).collect();
    let horizon = spec[root].horizon as usize;
    let step = |i: usize| {
        // No result up to sample i can tell this trace from one that goes on for ever.
        let endless = i + 1 + horizon;
        let so_far = |id: FormulaId| {
            let is_in = |sample: usize| sample + spec[id].horizon as usize <= i;
            let value = |k| if is_in(k) { Bounds::exactly(real[&id][k]) } else { Bounds::UNKNOWN };
            (0..endless).map(value).collect()
        };
        let open = evaluate_at(spec, root, i.saturating_sub(horizon)..i + 1, endless, so_far);
        open.iter().fold(V::TOP, |least, value| least.and(value.best))
    };
    (0..length).map(step).collect()
}

/// Some of the results of [`evaluate`].
fn evaluate_at<V: Value>(
    spec: &Spec,
    root: FormulaId,
    samples: Range<usize>,
    length: usize,
    predicate: impl Fn(FormulaId) -> Vec<V>,
) -> Vec<V> {
    let (judged, ordinary): (Vec<_>, Vec<_>) = subformulas(spec, &[root])
        .into_iter()
        .partition(|&id| spec[id].reading() == Reading::Judged);
    let mut values: Vec<Vec<V>> = vec![Vec::new(); spec.formulas.len()];
    for id in ordinary {
        values[id.0] = match &spec[id].formula {
            Formula::Predicate(_) => predicate(id),
            formula => apply(formula, length, &values),
        };
    }
    if judged.is_empty() {
        return values[root.0][samples].to_vec();
    }
    let cut_off = |length| {
        judged.iter().for_each(|&id| values[id.0] = apply(&spec[id].formula, length, &values));
        values[root.0][0]
    };
    (samples.start + 1..=samples.end).map(cut_off).collect()
}

/// One operator on the first `length` of its operands' values.
fn apply<V: Value>(formula: &Formula, length: usize, values: &[Vec<V>]) -> Vec<V> {
    let of = |operand: FormulaId| &values[operand.0][..length];
    let top = &vec![V::TOP; length];
    let one = Interval { low: 1, high: Some(1) };
    let eventually = |interval, p: &[V]| until(top, interval, p);
    let once = |interval, p: &[V]| since(top, interval, p);
    let always = |interval, p: &[V]| not(&eventually(interval, &not(p)));
    let historically = |interval, p: &[V]| not(&once(interval, &not(p)));
    match *formula {
        Formula::Const(true) => top.clone(),
        Formula::Const(false) => not(top),
        Formula::Predicate(_) => unreachable!("a predicate has no operator"),
        Formula::Not(p) => not(of(p)),
        Formula::Connective(connective, p, q) => match connective {
            Connective::Or => or(of(p), of(q)),
            Connective::And => and(of(p), of(q)),
            Connective::Implies => implies(of(p), of(q)),
            Connective::Iff => iff(of(p), of(q)),
            Connective::Xor => not(&iff(of(p), of(q))),
        },
        Formula::Step(step, p) => match step {
            Step::StrongNext => eventually(one, of(p)),
            Step::StrongPrev => once(one, of(p)),
            Step::Next => always(one, of(p)),
            Step::Prev => historically(one, of(p)),
            Step::Rise => and(of(p), &historically(one, &not(of(p)))),
            Step::Fall => and(&not(of(p)), &historically(one, of(p))),
        },
        Formula::Temporal(temporal, interval, p) => match temporal {
            Temporal::Eventually => eventually(interval, of(p)),
            Temporal::Once => once(interval, of(p)),
            Temporal::Always => always(interval, of(p)),
            Temporal::Historically => historically(interval, of(p)),
        },
        Formula::TemporalPair(pair, interval, p, q) => match pair {
            TemporalPair::Until => until(of(p), interval, of(q)),
            TemporalPair::Since => since(of(p), interval, of(q)),
            TemporalPair::Release => not(&until(&not(of(p)), interval, &not(of(q)))),
            TemporalPair::Trigger => not(&since(&not(of(p)), interval, &not(of(q)))),
            TemporalPair::Unless => {
                let throughout = always(Interval { low: 0, ..interval }, of(p));
                or(&throughout, &until(of(p), interval, of(q)))
            }
        },
    }
}

/// At i, the maximum over j in [i + l, i + u] of q(j) ⊓ the minimum of p over [i, j).
fn until<V: Value>(p: &[V], interval: Interval, q: &[V]) -> Vec<V> {
    (0..q.len()).map(|i| search(p, interval, q, i..q.len())).collect()
}

/// At i, the maximum over j in [i − u, i − l] of q(j) ⊓ the minimum of p over (j, i].
fn since<V: Value>(p: &[V], interval: Interval, q: &[V]) -> Vec<V> {
    (0..q.len()).map(|i| search(p, interval, q, (0..=i).rev())).collect()
}

/// Walks away from a sample, to the end of the interval or of the trace.
fn search<V: Value>(p: &[V], interval: Interval, q: &[V], walk: impl Iterator<Item = usize>) -> V {
    let (mut best, mut p_on_the_way) = (V::BOTTOM, V::TOP);
    for (distance, j) in (0..=interval.high.unwrap_or(u64::MAX)).zip(walk) {
        if distance >= interval.low {
            best = best.or(q[j].and(p_on_the_way));
        }
        p_on_the_way = p_on_the_way.and(p[j]);
    }
    best
}

fn not<V: Value>(p: &[V]) -> Vec<V> {
    p.iter().map(|p| p.not()).collect()
}

fn or<V: Value>(p: &[V], q: &[V]) -> Vec<V> {
    p.iter().zip(q).map(|(p, &q)| p.or(q)).collect()
}

fn and<V: Value>(p: &[V], q: &[V]) -> Vec<V> {
    not(&or(&not(p), &not(q)))
}

fn implies<V: Value>(p: &[V], q: &[V]) -> Vec<V> {
    or(&not(p), q)
}

fn iff<V: Value>(p: &[V], q: &[V]) -> Vec<V> {
    and(&implies(p, q), &implies(q, p))
}
