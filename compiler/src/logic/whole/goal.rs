//! The judged operators in negation normal form, over the core logic's streams.

use std::collections::{BTreeMap, BTreeSet};

use super::Builder;
use crate::logic::Edge;
use crate::spec::{
    Connective, Formula, FormulaId, Interval, Reading, Spec, Step, Temporal, TemporalPair,
};

/// An index into [`Goals`]. An even one and the next are each other's negation.
pub(super) type GoalId = usize;

/// What must hold from some sample on. A *strong* goal fails if the trace ends first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Goal {
    Stream(Edge),
    /// The greater of two goals, or else the lesser.
    Join {
        is_or: bool,
        a: GoalId,
        b: GoalId,
    },
    Next {
        is_strong: bool,
        a: GoalId,
    },
    /// `a until[low,inf) b` if it is strong, and otherwise `a release[low,inf) b`.
    Until {
        is_strong: bool,
        low: u64,
        a: GoalId,
        b: GoalId,
    },
}

/// Each distinct goal once, operands first.
#[derive(Default)]
pub(super) struct Goals {
    pub(super) goals: Vec<Goal>,
    index: BTreeMap<Goal, GoalId>,
}

impl Goals {
    /// The goals of a judged operator, and those that are its value and its negation at sample 0.
    pub(super) fn new(
        spec: &Spec,
        builder: &mut Builder,
        root: FormulaId,
        edges: &BTreeMap<FormulaId, Edge>,
    ) -> (Self, [GoalId; 2]) {
        let (mut inner, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(id) = pending.pop() {
            if inner.insert(id) && spec[id].reading() == Reading::Judged {
                pending.extend(spec[id].formula.operands());
            }
        }
        let mut this = Self::default();
        let mut of = BTreeMap::new();
        for id in inner {
            let goal = match spec[id].reading() {
                Reading::Judged => this.operator(builder, &spec[id].formula, id == root, &of),
                _ => this.add(Goal::Stream(edges[&id])),
            };
            of.insert(id, goal);
        }
        (this, [of[&root], not(of[&root])])
    }

    fn operator(
        &mut self,
        builder: &mut Builder,
        formula: &Formula,
        is_outermost: bool,
        of: &BTreeMap<FormulaId, GoalId>,
    ) -> GoalId {
        let always = self.add(Goal::Stream(!builder.never));
        // The outermost operator is judged at sample 0, so a counter can tell its interval.
        let mut until = |this: &mut Self, Interval { low, high }, a, b| {
            if !is_outermost {
                assert!(high.is_none(), "only the outermost judged operator is bounded");
                return this.add(Goal::Until { is_strong: true, low, a, b });
            }
            let is_late = high.map_or(builder.never, |high| builder.is_at_least(high + 1));
            let has_begun = builder.is_at_least(low);
            let within = this.add(Goal::Stream(builder.and(has_begun, !is_late)));
            let b = this.and(within, b);
            this.add(Goal::Until { is_strong: true, low: 0, a, b })
        };
        match *formula {
            Formula::Not(p) => not(of[&p]),
            Formula::Connective(connective, p, q) => self.connective(connective, of[&p], of[&q]),
            Formula::Step(step @ (Step::Next | Step::StrongNext), p) => {
                self.add(Goal::Next { is_strong: step == Step::StrongNext, a: of[&p] })
            }
            Formula::Temporal(Temporal::Eventually, interval, p) => {
                until(self, interval, always, of[&p])
            }
            Formula::Temporal(Temporal::Always, interval, p) => {
                not(until(self, interval, always, not(of[&p])))
            }
            Formula::TemporalPair(TemporalPair::Until, interval, p, q) => {
                until(self, interval, of[&p], of[&q])
            }
            Formula::TemporalPair(TemporalPair::Release, interval, p, q) => {
                not(until(self, interval, not(of[&p]), not(of[&q])))
            }
            // As one operator, it leaves one set pending and not two.
            Formula::TemporalPair(TemporalPair::Unless, Interval { low: 0, high: None }, p, q) => {
                let neither = self.and(not(of[&p]), not(of[&q]));
                not(until(self, Interval { low: 0, high: None }, not(of[&q]), neither))
            }
            Formula::TemporalPair(TemporalPair::Unless, interval, p, q) => {
                let broken = until(self, Interval { low: 0, ..interval }, always, not(of[&p]));
                let reached = until(self, interval, of[&p], of[&q]);
                self.or(not(broken), reached)
            }
            _ => unreachable!("only Boolean and future operators are judged"),
        }
    }

    fn connective(&mut self, connective: Connective, a: GoalId, b: GoalId) -> GoalId {
        match connective {
            Connective::And => self.and(a, b),
            Connective::Or => self.or(a, b),
            Connective::Implies => self.or(not(a), b),
            Connective::Iff | Connective::Xor => {
                let (forward, backward) = (self.or(not(a), b), self.or(not(b), a));
                self.and(forward, backward) ^ usize::from(connective == Connective::Xor)
            }
        }
    }

    fn or(&mut self, a: GoalId, b: GoalId) -> GoalId {
        self.add(Goal::Join { is_or: true, a, b })
    }

    fn and(&mut self, a: GoalId, b: GoalId) -> GoalId {
        not(self.or(not(a), not(b)))
    }

    fn add(&mut self, goal: Goal) -> GoalId {
        if let Some(&id) = self.index.get(&goal) {
            return id;
        }
        let negation = match goal {
            Goal::Stream(edge) => Goal::Stream(!edge),
            Goal::Join { is_or, a, b } => Goal::Join { is_or: !is_or, a: not(a), b: not(b) },
            Goal::Next { is_strong, a } => Goal::Next { is_strong: !is_strong, a: not(a) },
            Goal::Until { is_strong, low, a, b } => {
                Goal::Until { is_strong: !is_strong, low, a: not(a), b: not(b) }
            }
        };
        let id = self.goals.len();
        self.goals.extend([goal, negation]);
        self.index.extend([(goal, id), (negation, not(id))]);
        id
    }
}

fn not(goal: GoalId) -> GoalId {
    goal ^ 1
}
