//! The values that each definition can take.
//!
//! The compiler drops the bits that a row cannot need, so the proof of its reader must know this.
//! A range is only a guess until it is proved with its row.

use num_bigint::BigInt;
use rhomon_compiler::fixed::Plan;

use super::meaning::{Definition, Meaning, Signed};
use super::term::Term;

#[derive(Clone, Debug)]
pub(super) struct Range {
    /// The least and the greatest value, which may be ±∞.
    low: BigInt,
    high: BigInt,
    /// The same among the finite values, if there are any.
    finite: Option<(BigInt, BigInt)>,
}

/// One for each definition.
pub(super) fn ranges(meaning: &Meaning, plan: &Plan) -> Vec<Range> {
    let infinity = meaning.scale.infinity();
    let never = Range { low: !&infinity, high: !&infinity, finite: None };
    let mut ranges: Vec<Range> = Vec::new();
    for definition in &meaning.definitions {
        let of = |operand: Signed| match operand.negated {
            true => ranges[operand.index].negated(),
            false => ranges[operand.index].clone(),
        };
        ranges.push(match *definition {
            Definition::False => never.clone(),
            Definition::Flag(_) => Range { high: infinity.clone(), ..never.clone() },
            Definition::Margin(node) => {
                let shift = meaning.scale.shift(plan[node].format.frac_bits);
                let [low, high] = [&plan[node].low, &plan[node].high].map(|code| {
                    if *code < BigInt::ZERO { !(!code << shift) } else { code << shift }
                });
                Range { finite: Some((low.clone(), high.clone())), low, high }
            }
            Definition::Max(a, b) => of(a).max(&of(b)),
            Definition::Reach { interval, hold, goal, .. } => {
                let (goal, hold) = (of(goal), hold.map_or(never.negated(), of));
                let from_now = goal.mixed(&hold, goal.low.clone(), goal.high.clone());
                match interval.low {
                    0 => from_now,
                    _ => {
                        let later = Range { low: never.low.clone(), ..from_now };
                        later.negated().max(&hold.negated()).negated()
                    }
                }
            }
        });
    }
    ranges
}

impl Range {
    pub(super) fn contains<'t>(&self, value: Term<'t>, infinity: Term<'t>) -> Term<'t> {
        let between = |low: &BigInt, high: &BigInt| {
            value.between(value.like(low.clone()), value.like(high.clone()))
        };
        let is_infinite = value.equals(infinity) | value.equals(!infinity);
        between(&self.low, &self.high)
            & self.finite.iter().fold(is_infinite, |other, (low, high)| other | between(low, high))
    }

    pub(super) fn only_value(&self) -> Option<&BigInt> {
        (self.low == self.high).then_some(&self.low)
    }

    fn negated(&self) -> Self {
        let finite = self.finite.as_ref().map(|(low, high)| (!high, !low));
        Self { low: !&self.high, high: !&self.low, finite }
    }

    fn max(&self, other: &Self) -> Self {
        self.mixed(
            other,
            (&self.low).max(&other.low).clone(),
            (&self.high).max(&other.high).clone(),
        )
    }

    /// The values of either range that lie between two ends.
    fn mixed(&self, other: &Self, low: BigInt, high: BigInt) -> Self {
        let both = [&self.finite, &other.finite].into_iter().flatten().cloned();
        let hull = both.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let finite = hull.map(|hull| (hull.0.max(low.clone()), hull.1.min(high.clone())));
        Self { low, high, finite: finite.filter(|(low, high)| low <= high) }
    }
}
