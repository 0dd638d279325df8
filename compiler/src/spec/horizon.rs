//! The paper's hrz and hst. A derived operator has those of its definition.

use super::{
    Expr, ExprId, Formula, Interval, Operator, Reading, Step, Subformula, Temporal, TemporalPair,
    Term,
};

/// The horizon and history of a term, from those of what it reads.
pub(super) fn of_term(term: &Term, terms: &[Term], formulas: &[Subformula]) -> (u64, u64) {
    let (horizon, history) = largest(&term.expr.operands(), terms);
    let (ahead, back) = match (term.operator, &term.expr) {
        (Some(Operator::If(p)), _) => {
            return (horizon.max(formulas[p.0].horizon), history.max(formulas[p.0].history));
        }
        (Some(Operator::Offset(samples)), _) if samples > 0 => (samples.unsigned_abs(), 0),
        (Some(Operator::Offset(samples)), _) => (0, samples.unsigned_abs()),
        (Some(Operator::Window(_, interval)), _) => (0, reach(interval)),
        (None, Expr::Prev(_)) => (0, 1),
        (Some(Operator::Function(_)) | None, _) => (0, 0),
    };
    (horizon + ahead, history + back)
}

fn largest(ids: &[ExprId], terms: &[Term]) -> (u64, u64) {
    let most = |of: fn(&Term) -> u64| ids.iter().map(|id| of(&terms[id.0])).max().unwrap_or(0);
    (most(Term::horizon), most(Term::history))
}

/// The horizon and history of a formula, from those of its operands.
pub(super) fn of_formula(
    formula: &Formula,
    reading: Reading,
    terms: &[Term],
    operands: &[Subformula],
) -> (u64, u64) {
    let horizon = formula.operands().map(|id| operands[id.0].horizon).max().unwrap_or(0);
    let history = formula.operands().map(|id| operands[id.0].history).max().unwrap_or(0);
    match *formula {
        // A judged operator keeps a running result, and no samples.
        _ if reading == Reading::Judged => (horizon, history),
        Formula::Predicate(ref predicate) => largest(&predicate.operands(), terms),
        Formula::Const(_) | Formula::Not(_) | Formula::Connective(..) => (horizon, history),
        Formula::Step(Step::Next | Step::StrongNext, _) => (horizon + 1, history),
        Formula::Step(Step::Prev | Step::StrongPrev | Step::Rise | Step::Fall, _) => {
            (horizon, history + 1)
        }
        // The `always` in the definition of `unless` reads its left operand as far as the right.
        Formula::Temporal(Temporal::Always | Temporal::Eventually, interval, _)
        | Formula::TemporalPair(TemporalPair::Unless, interval, ..) => {
            (horizon + reach(interval), history)
        }
        Formula::Temporal(Temporal::Historically | Temporal::Once, interval, _) => {
            (horizon, history + reach(interval))
        }
        Formula::TemporalPair(TemporalPair::Until | TemporalPair::Release, interval, p, q) => {
            (pair(operands[p.0].horizon, operands[q.0].horizon, interval), history)
        }
        // The paper's hst(p) - 1 is one too few here: the recurrence reads p at the same sample.
        Formula::TemporalPair(_, Interval { low: 0, high: None }, ..) => (horizon, history),
        Formula::TemporalPair(TemporalPair::Since | TemporalPair::Trigger, interval, p, q) => {
            (horizon, pair(operands[p.0].history, operands[q.0].history, interval))
        }
    }
}

/// Beyond its lower bound, an unbounded operator keeps a running result and no samples.
fn reach(interval: Interval) -> u64 {
    interval.high.unwrap_or(interval.low)
}

/// The left operand of `until` or `since` is needed for one sample fewer than the right.
fn pair(left: u64, right: u64, interval: Interval) -> u64 {
    (left + reach(interval)).saturating_sub(1).max(right + reach(interval))
}
