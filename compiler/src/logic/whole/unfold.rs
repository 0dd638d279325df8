//! The sets of goals that can be pending, and how one sample leads from each to the others.

use std::collections::BTreeMap;

use super::Builder;
use super::goal::{Goal, GoalId, Goals};
use crate::limits;
use crate::logic::Edge;

/// A goal for the next sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Pending {
    goal: GoalId,
    is_strong: bool,
    /// What is left of an until's lower bound.
    low: u64,
}

/// The ways to meet something at this sample: what each leaves pending, in order, and what it asks now.
type Ways = BTreeMap<Vec<Pending>, Edge>;

/// The first set is the one that is pending before the trace.
pub(super) struct Automaton {
    /// For each set, whether the trace may end with it.
    pub(super) accepts: Vec<bool>,
    /// What a sample must give to lead from one set to another.
    pub(super) moves: BTreeMap<(usize, usize), Edge>,
}

impl Automaton {
    /// None if there are too many sets.
    pub(super) fn new(goals: &Goals, builder: &mut Builder, root: GoalId) -> Option<Self> {
        let mut unfolder = Unfolder { goals: &goals.goals, builder, ways: Vec::new(), work: 0 };
        for goal in 0..goals.goals.len() {
            // A goal that the root does not reach may have too many ways, and does no harm.
            let ways = unfolder.unfold(unfolder.pending(goal, true));
            unfolder.ways.push(ways);
        }
        let mut sets = vec![vec![unfolder.pending(root, unfolder.is_strong(root))]];
        let mut index = BTreeMap::from([(sets[0].clone(), 0)]);
        let mut moves = BTreeMap::new();
        for from in 0..=limits::PENDING_SETS {
            let Some(set) = sets.get(from).cloned() else {
                let accepts = sets.iter().map(|set| set.iter().all(|it| !it.is_strong)).collect();
                return Some(Self { accepts, moves });
            };
            let mut ways = unfolder.only(None);
            for pending in set {
                let of_member = unfolder.unfold(pending)?;
                ways = unfolder.join(false, &ways, &of_member)?;
            }
            for (set, limit) in ways {
                let to = *index.entry(set).or_insert_with_key(|set| {
                    sets.push(set.clone());
                    sets.len() - 1
                });
                moves.insert((from, to), limit);
            }
        }
        None
    }

    /// The sets, each after all others that lead to it, unless some lead to each other.
    pub(super) fn order(&self) -> Option<Vec<usize>> {
        let mut waits_for = vec![0; self.accepts.len()];
        let onward = || self.moves.keys().filter(|(from, to)| from != to);
        onward().for_each(|&(_, to)| waits_for[to] += 1);
        let (mut order, mut ready) = (Vec::new(), Vec::from_iter((waits_for[0] == 0).then_some(0)));
        while let Some(from) = ready.pop() {
            order.push(from);
            for (&(_, to), _) in self.moves.range((from, 0)..(from + 1, 0)) {
                if to != from {
                    waits_for[to] -= 1;
                    ready.extend((waits_for[to] == 0).then_some(to));
                }
            }
        }
        (order.len() == self.accepts.len()).then_some(order)
    }
}

struct Unfolder<'a, 'b> {
    goals: &'a [Goal],
    builder: &'a mut Builder<'b>,
    /// Those of each goal so far, unless they are too many.
    ways: Vec<Option<Ways>>,
    work: usize,
}

impl Unfolder<'_, '_> {
    fn is_strong(&self, goal: GoalId) -> bool {
        !matches!(self.goals[goal], Goal::Until { is_strong: false, .. })
    }

    fn pending(&self, goal: GoalId, is_strong: bool) -> Pending {
        let low = if let Goal::Until { low, .. } = self.goals[goal] { low } else { 0 };
        Pending { goal, is_strong, low }
    }

    fn unfold(&mut self, Pending { goal, low, .. }: Pending) -> Option<Ways> {
        let of = |this: &Self, goal: GoalId| this.ways[goal].clone();
        match self.goals[goal] {
            Goal::Stream(edge) if edge == self.builder.never => Some(Ways::new()),
            Goal::Stream(edge) => Some(Ways::from([(Vec::new(), edge)])),
            Goal::Join { is_or, a, b } => self.join(is_or, &of(self, a)?, &of(self, b)?),
            Goal::Next { is_strong, a } => Some(self.only(Some(self.pending(a, is_strong)))),
            // A release is the same with `and` and `or` exchanged.
            Goal::Until { is_strong, a, b, .. } => {
                let again = Pending { goal, is_strong, low: low.saturating_sub(1) };
                let later = self.join(!is_strong, &of(self, a)?, &self.only(Some(again)))?;
                if low > 0 { Some(later) } else { self.join(is_strong, &of(self, b)?, &later) }
            }
        }
    }

    /// The way that asks nothing now.
    fn only(&self, pending: Option<Pending>) -> Ways {
        Ways::from([(Vec::from_iter(pending), !self.builder.never)])
    }

    fn join(&mut self, is_or: bool, a: &Ways, b: &Ways) -> Option<Ways> {
        let work = if is_or { a.len() + b.len() } else { a.len() * b.len() };
        if work > limits::PENDING_SETS || self.work > limits::UNFOLDING_STEPS {
            return None;
        }
        self.work += work;
        let mut ways = Ways::new();
        let mut add = |builder: &mut Builder, set: Vec<Pending>, limit: Edge| {
            let known = ways.entry(set).or_insert(builder.never);
            *known = builder.or(*known, limit);
        };
        if is_or {
            a.iter().chain(b).for_each(|(set, &limit)| add(self.builder, set.clone(), limit));
        } else {
            for (a, b) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
                let (set, limit) = (self.union(a.0, b.0), self.builder.and(*a.1, *b.1));
                add(self.builder, set, limit);
            }
        }
        Some(ways)
    }

    /// Of one goal that is pending twice, only the harder stays.
    fn union(&self, a: &[Pending], b: &[Pending]) -> Vec<Pending> {
        let mut set = [a, b].concat();
        set.sort();
        set.dedup();
        let all = set.clone();
        set.retain(|weaker| !all.iter().any(|it| it != weaker && self.implies(*it, *weaker)));
        set
    }

    fn implies(&self, a: Pending, b: Pending) -> bool {
        let is_harder = match self.goals[a.goal] {
            Goal::Until { is_strong: true, .. } => a.low >= b.low,
            _ => a.low <= b.low,
        };
        a.goal == b.goal && is_harder && a.is_strong >= b.is_strong
    }
}
