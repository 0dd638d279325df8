//! The paper's hrz and hst. A derived operator has those of its definition.

use super::{Formula, Interval, Step, Subformula, Temporal, TemporalPair};

/// The horizon and history of a formula, from those of its operands.
pub(super) fn horizon_and_history(formula: &Formula, operands: &[Subformula]) -> (u64, u64) {
    let horizon = formula.operands().map(|id| operands[id.0].horizon).max().unwrap_or(0);
    let history = formula.operands().map(|id| operands[id.0].history).max().unwrap_or(0);
    match *formula {
        Formula::Const(_) | Formula::Predicate(_) | Formula::Not(_) | Formula::Connective(..) => {
            (horizon, history)
        }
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
