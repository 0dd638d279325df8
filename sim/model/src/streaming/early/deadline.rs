//! The least best case of an [`Obligation`], in time that does not go with its interval.
//!
//! Each sample opens a window `low` samples later. Its value is a clamp of the next sample's, and
//! clamps compose. The operands are steady from some sample after the newest, which is mostly the
//! next one. Every window that reaches so far has the same end, so one sliding fold serves all of
//! those that are open. Only the few oldest windows, and the few samples ahead, are taken one by one.

use super::Sight;
use super::best_case::{Signed, Steady};
use super::parts::Obligation;
use crate::feed::Numbers;
use crate::graph::NodeId;
use crate::streaming::replay::Offsets;
use crate::value::{Bounds, Value};
use crate::window::{Fold, Maximum, Window};

/// What some samples make of the value after them. Each is clamped to its bounds.
#[derive(Clone, Copy)]
struct Stretch<V> {
    /// The value of a window that is open at their start.
    through: Bounds<V>,
    /// The least value of the windows that open within them, unless excused.
    opened: Bounds<V>,
}

impl<V: Value> Fold for Stretch<V> {
    const EMPTY: Self = Self { through: Bounds::UNKNOWN, opened: Bounds::TOP };

    #[inline]
    fn then(self, later: Self) -> Self {
        let Bounds { worst, best } = later.through;
        let before = |it: Bounds<V>| Bounds { worst: it.clamp(worst), best: it.clamp(best) };
        Self { through: before(self.through), opened: before(self.opened).and(later.opened) }
    }
}

/// An operand's node, and its value at all later samples if that is known.
type Operand = (NodeId, Option<bool>);

/// An [`Obligation`], in terms of nodes.
struct Terms {
    excuses: Vec<NodeId>,
    held: Option<Operand>,
    goal: Operand,
    is_until: bool,
    low: u64,
}

pub(super) struct Deadline<V> {
    terms: Terms,
    /// The value after a window's last sample.
    at_end: V,
    /// The samples in a window, less one.
    width: u64,
    /// How many samples after the newest the operands are steady.
    steady: u64,
    /// The newest samples, whose windows all reach the steady ones.
    recent: Window<Stretch<V>>,
    /// The negated excuses of the windows that open among the steady samples.
    unopened: Window<Maximum<V>>,
    /// Room for one step's stretches, and for the folds of them.
    stretches: Vec<Stretch<V>>,
    rest: Window<Stretch<V>>,
}

impl<V: Value> Deadline<V> {
    /// Adds what it needs computed each step to `replayed`.
    pub(super) fn new(
        obligation: &Obligation,
        node: impl Fn(Signed) -> NodeId,
        nodes: &[Steady],
        replayed: &mut Vec<(NodeId, Offsets)>,
    ) -> Self {
        let &Obligation { ref excuses, held, goal, is_until, is_weak, low, high } = obligation;
        let (held, goal) = (held.map(&node), node(goal));
        let from = held.map_or(1, |held| nodes[held].from).max(nodes[goal].from);
        let steady = from.min(high).max(1);
        let mut operand = |id: NodeId| match nodes[id] {
            Steady { from: 1, truth: Some(truth) } => (id, Some(truth)),
            // No window reads a later sample.
            _ if high == 0 => (id, Some(true)),
            _ => {
                replayed.push((id, (1, steady as i64)));
                (id, None)
            }
        };
        let (held, goal) = (held.map(&mut operand), operand(goal));
        let excuses = excuses.iter().copied().map(node).collect();
        Self {
            terms: Terms { excuses, held, goal, is_until, low },
            at_end: V::of(is_weak),
            width: high - low,
            steady,
            recent: Window::new(),
            unopened: Window::new(),
            stretches: Vec::new(),
            rest: Window::new(),
        }
    }

    /// The least best case from `high` samples ago to this step's.
    pub(super) fn step<N: Numbers<Value = V>>(&mut self, step: u64, sight: &Sight<N>) -> V {
        let Self { ref terms, at_end, width, steady, .. } = *self;
        let at = |sample: u64| {
            let opener = sample.checked_sub(terms.low).filter(|&opener| opener <= step);
            let excuse = opener.map_or(V::TOP, |opener| terms.excuse(opener, sight));
            terms.stretch(sample, step, excuse, sight)
        };
        let newest = |count: u64| (step + 1).saturating_sub(count)..step + 1;
        let recent = (width + 1).saturating_sub(steady);
        let stretches = &mut self.stretches;
        stretches.clear();
        let oldest = (recent..=width).rev().map(|ago| step.checked_sub(ago));
        stretches.extend(oldest.map(|sample| sample.map_or(Stretch::EMPTY, at)));
        if recent > 0 {
            stretches.push(self.recent.cover(newest(recent), at));
        }
        stretches.extend((step + 1..step + steady).map(at));
        let excuse = match (terms.low + 1).saturating_sub(steady) {
            0 => V::TOP,
            count => {
                let negated = |sample| Maximum(terms.excuse(sample, sight).not());
                self.unopened.cover(newest(count), negated).0.not()
            }
        };
        // A clamp of its own value changes nothing, so one steady sample stands for all.
        stretches.push(terms.stretch(step + steady, step, excuse, sight));

        let (reach, count) = (width.min(steady), stretches.len() as u64);
        self.rest.restart(1);
        let values = stretches.iter().zip(1..).map(|(stretch, next)| {
            let rest = match reach {
                0 => Stretch::EMPTY,
                _ => self.rest.cover(next..count.min(next + reach), |at| stretches[at as usize]),
            };
            stretch.opened.clamp(rest.through.clamp(at_end))
        });
        values.fold(V::TOP, V::and)
    }
}

impl Terms {
    #[inline]
    fn excuse<N: Numbers>(&self, sample: u64, sight: &Sight<N>) -> N::Value {
        let values = self.excuses.iter().map(|&node| sight.settled(node).at(sample));
        values.fold(Value::BOTTOM, Value::or)
    }

    /// One sample as a step sees it, given the excuse of the window that opens there.
    #[inline]
    fn stretch<N: Numbers>(
        &self,
        sample: u64,
        step: u64,
        excuse: N::Value,
        sight: &Sight<N>,
    ) -> Stretch<N::Value> {
        let value = |(node, later): Operand| {
            Bounds::exactly(match later {
                _ if sample <= step => sight.settled(node).at(sample),
                Some(truth) => Value::of(truth),
                None => sight.replayed(node).at(sample),
            })
        };
        let held = self.held.map_or(Value::of(self.is_until), value);
        let through = match self.is_until {
            true => value(self.goal).or(held.and(Bounds::UNKNOWN)),
            false => value(self.goal).and(held.or(Bounds::UNKNOWN)),
        };
        Stretch { through, opened: through.or(Bounds::exactly(excuse)) }
    }
}
