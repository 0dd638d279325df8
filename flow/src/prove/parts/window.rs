//! A maximum over a stretch of samples, in terms that do not grow with the stretch.
//!
//! Two things define it. Some sample, its *witness*, reaches it. And no sample goes beyond it.
//! The second is said only of the samples that matter, which are those where the question reads
//! the same unknown streams. Any choice of samples is sound, and too few only lose the proof.

use std::collections::HashSet;

use num_bigint::BigInt;

use super::meaning::Direction;
use super::query::{Query, Stream};
use super::term::{INDEX, Term, greatest};

/// No question gets more facts than about this.
const MOST_FACTS: usize = 1500;

/// Which bounds on a value a question can use. A window within another needs only half of its facts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Bound {
    Upper,
    Lower,
    Both,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub(super) stream: Stream,
    pub(super) negated: bool,
}

/// The samples from `first` to `last`, of which there may be none.
#[derive(Clone, Copy)]
pub(super) struct Span<'t> {
    pub(super) first: Term<'t>,
    pub(super) last: Term<'t>,
    /// The first sample where the other operand must hold, and the way on from there.
    pub(super) origin: Term<'t>,
    pub(super) direction: Direction,
    /// One of its ends, as it is away from the ends of the trace.
    pub(super) near: Term<'t>,
}

impl<'t> Span<'t> {
    /// Whether the other operand must hold at a sample, for the goal at `goal` to count.
    fn is_on_the_way(self, sample: Term<'t>, goal: Term<'t>) -> Term<'t> {
        match self.direction {
            Direction::Future => self.origin.at_most(sample) & sample.below(goal),
            Direction::Past => goal.below(sample) & sample.at_most(self.origin),
        }
    }
}

/// The maximum, over the samples j of a span, of the minimum of `goal` at j and of `hold` on the way.
pub(super) struct Window<'t> {
    value: Term<'t>,
    bound: Bound,
    witness: Term<'t>,
    span: Span<'t>,
    hold: Option<Operand>,
    goal: Operand,
    /// The samples that have their facts, each with whether that is of the goal.
    covered: HashSet<(bool, Term<'t>)>,
}

impl<'t> Query<'t> {
    pub(super) fn window(
        &mut self,
        span: Span<'t>,
        hold: Option<Operand>,
        goal: Operand,
    ) -> Term<'t> {
        let witness = if self.is_probe { span.near } else { self.terms.fresh(INDEX) };
        let has_samples = self.compared(span.first.at_most(span.last));
        let value = if self.bound == Bound::Lower && !self.is_probe {
            // Only the definition's windows are needed in part.
            self.terms.fresh(self.circuit.meaning.scale.width)
        } else {
            let reached = self.operand(goal, witness, Bound::Upper);
            if let Some(hold) = hold {
                self.operand(
                    hold,
                    if self.is_probe { span.near } else { span.origin },
                    Bound::Upper,
                );
            }
            let value = self.terms.fresh(reached.width());
            let is_reached = witness.between(span.first, span.last) & value.at_most(reached);
            let is_least = value.equals(!value.like(greatest(value.width())));
            self.facts.push(has_samples.select(is_reached, is_least));
            value
        };
        let (bound, covered) = (self.bound, HashSet::new());
        self.windows.push(Window { value, bound, witness, span, hold, goal, covered });
        value
    }

    /// Gives each window its facts for the samples that have come up. Says whether any were new.
    pub(super) fn add_window_facts(&mut self) -> bool {
        let facts = self.facts.len();
        // A goal that does not count names a sample where the other operand fails.
        for is_goal in [true, false] {
            let reads = self.reads.clone();
            // A fact may add a window within this one, which is then given its own.
            for index in 0.. {
                let Some(&Window { bound, span, hold, goal, .. }) = self.windows.get(index) else {
                    break;
                };
                let operand = match is_goal {
                    true => Some(goal).filter(|_| bound != Bound::Upper),
                    false => hold.filter(|_| bound != Bound::Lower),
                };
                let Some(operand) = operand else { continue };
                let end = if is_goal { span.near } else { span.origin };
                for sample in [end].into_iter().chain(self.samples_reading(operand, span, &reads)) {
                    if self.facts.len() < MOST_FACTS
                        && self.windows[index].covered.insert((is_goal, sample))
                    {
                        self.add_fact(index, is_goal, operand, sample);
                    }
                }
            }
        }
        self.facts.len() > facts
    }

    fn add_fact(&mut self, index: usize, is_goal: bool, operand: Operand, sample: Term<'t>) {
        let Window { value, witness, span, hold, .. } = self.windows[index];
        let there =
            self.operand(operand, sample, if is_goal { Bound::Lower } else { Bound::Upper });
        let fact = if is_goal {
            let is_held_down = hold.map_or(self.terms.truth(false), |hold| {
                let low = self.terms.fresh(INDEX);
                span.is_on_the_way(low, sample)
                    & self.operand(hold, low, Bound::Lower).at_most(value)
            });
            sample.between(span.first, span.last).implies(there.at_most(value) | is_held_down)
        } else {
            let has_witness = span.first.at_most(span.last);
            (has_witness & span.is_on_the_way(sample, witness)).implies(value.at_most(there))
        };
        self.facts.push(fact);
    }

    /// The samples at which an operand would make one of these reads.
    fn samples_reading(
        &self,
        operand: Operand,
        span: Span<'t>,
        reads: &[(Stream, Term<'t>)],
    ) -> Vec<Term<'t>> {
        let mut probe = Query::new(self.circuit, self.terms, self.cuts, self.opened);
        (probe.is_probe, probe.leaves) = (true, self.leaves.clone());
        probe.operand(operand, probe.sample, Bound::Both);
        let offsets: Vec<(Stream, BigInt)> =
            probe.reads.iter().map(|(stream, at)| (*stream, at.split().1)).collect();
        // A constant changes only at the end of the trace.
        let mut samples = if offsets.is_empty() { vec![span.first] } else { Vec::new() };
        for (stream, at) in reads {
            for (_, offset) in offsets.iter().filter(|(own, _)| own == stream) {
                let sample = at.minus(offset.clone());
                // A window within this one may still reach there from the end of the span.
                samples.push(match probe.windows.is_empty() {
                    true => sample,
                    false => sample.larger(span.first).smaller(span.last),
                });
            }
        }
        samples
    }

    pub(super) fn operand(&mut self, operand: Operand, at: Term<'t>, bound: Bound) -> Term<'t> {
        let bound = match (bound, operand.negated) {
            (Bound::Upper, true) => Bound::Lower,
            (Bound::Lower, true) => Bound::Upper,
            _ => bound,
        };
        self.with_bound(bound, |query| query.value(operand.stream, at)).inverted_if(operand.negated)
    }
}
