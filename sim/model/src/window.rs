//! Sliding folds, in constant time a sample whatever their width.

use std::ops::Range;

use crate::graph::Tense;
use crate::value::Value;

/// An associative operation with a neutral element.
pub(crate) trait Fold: Copy {
    const EMPTY: Self;

    /// Joins a stretch of samples with the stretch after it.
    fn then(self, later: Self) -> Self;
}

#[derive(Clone, Copy)]
pub(crate) struct Maximum<V>(pub(super) V);

impl<V: Value> Fold for Maximum<V> {
    const EMPTY: Self = Self(V::BOTTOM);

    #[inline]
    fn then(self, later: Self) -> Self {
        Self(self.0.or(later.0))
    }
}

/// What a stretch of samples gives `a until b`, or if not `FUTURE`, `a since b`.
#[derive(Clone, Copy)]
pub(crate) struct Chain<V, const FUTURE: bool> {
    /// The operator's value if the window were this stretch.
    pub(crate) reached: V,
    /// The minimum of `a`, which bounds whatever lies beyond the stretch.
    pub(crate) held: V,
}

impl<V: Value, const FUTURE: bool> Fold for Chain<V, FUTURE> {
    const EMPTY: Self = Self { reached: V::BOTTOM, held: V::TOP };

    #[inline]
    fn then(self, later: Self) -> Self {
        let (near, far) = if FUTURE { (self, later) } else { (later, self) };
        Self { reached: near.reached.or(near.held.and(far.reached)), held: near.held.and(far.held) }
    }
}

/// A queue of two stacks. Each element is folded once on arrival and once when it changes
/// stack, and no branch depends on the data. It grows only as elements arrive.
pub(crate) struct Window<F> {
    /// For each older element, its fold with the older elements after it. The oldest is on top.
    older: Vec<F>,
    newer: Vec<F>,
    newer_fold: F,
    /// The samples in the queue.
    held: Range<u64>,
}

impl<F: Fold> Window<F> {
    pub(crate) fn new() -> Self {
        Self { older: Vec::new(), newer: Vec::new(), newer_fold: F::EMPTY, held: 0..0 }
    }

    /// Empties the window, which will next take the given sample.
    pub(crate) fn restart(&mut self, sample: u64) {
        self.older.clear();
        self.newer.clear();
        self.newer_fold = F::EMPTY;
        self.held = sample..sample;
    }

    /// For each sample, the fold from it to `width` samples away, stopping at 0 and before `end`.
    #[inline]
    pub(crate) fn slide(
        &mut self,
        (tense, width): (Tense, u64),
        samples: Range<u64>,
        end: u64,
        element: impl Fn(u64) -> F,
    ) -> impl Iterator<Item = F> {
        samples.map(move |sample| {
            let wanted = match tense {
                Tense::Past => sample.saturating_sub(width)..sample + 1,
                Tense::Future => sample..end.min(sample + width + 1),
            };
            self.cover(wanted, &element)
        })
    }

    /// The fold of these elements. They start where the last ones did, or one later.
    #[inline]
    pub(crate) fn cover(&mut self, wanted: Range<u64>, element: impl Fn(u64) -> F) -> F {
        if self.held.start < wanted.start {
            self.pop();
        }
        while self.held.end < wanted.end {
            self.push(element(self.held.end));
        }
        self.older.last().unwrap_or(&F::EMPTY).then(self.newer_fold)
    }

    /// An element for each sample held. From any of them to the newest, they fold as the real ones do.
    pub(crate) fn contents(&self) -> impl Iterator<Item = (u64, F)> {
        self.held.clone().zip(self.older.iter().rev().chain(&self.newer).copied())
    }

    #[inline]
    fn push(&mut self, element: F) {
        self.newer.push(element);
        self.newer_fold = self.newer_fold.then(element);
        self.held.end += 1;
    }

    #[inline]
    fn pop(&mut self) {
        if self.older.is_empty() {
            self.turn_over();
        }
        self.older.pop();
        self.held.start += 1;
    }

    #[inline(never)]
    fn turn_over(&mut self) {
        let mut fold = F::EMPTY;
        self.older.extend(self.newer.iter().rev().map(|element| {
            fold = element.then(fold);
            fold
        }));
        self.newer.clear();
        self.newer_fold = F::EMPTY;
    }
}
