//! The samples at which a monitor's results read a subformula, on a trace of any length.

use std::ops::Range;

use rhomon_compiler::spec::Interval;

/// Windows in one reach. More than these become one, which covers the gaps between them too.
const MOST_WINDOWS: usize = 64;

/// A union of windows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Reach(Vec<Window>);

/// The samples from `first` to `last`, but for the last `margin` samples of the trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Window {
    first: u64,
    /// [`u64::MAX`] if there is none.
    last: u64,
    margin: u64,
    /// On a shorter trace it is empty, as it or a window of an operator above lies past the end.
    needs: u64,
}

impl Window {
    fn new(first: u64, last: u64, margin: u64, needs: u64) -> Self {
        Self { first, last, margin, needs: needs.max(first + margin + 1) }
    }

    /// The least window that covers both.
    fn hull(self, other: Self) -> Self {
        Self {
            first: self.first.min(other.first),
            last: self.last.max(other.last),
            margin: self.margin.min(other.margin),
            needs: self.needs.min(other.needs),
        }
    }
}

impl Reach {
    pub(super) fn everywhere() -> Self {
        Self(vec![Window::new(0, u64::MAX, 0, 0)])
    }

    pub(super) fn at_start() -> Self {
        Self(vec![Window::new(0, 0, 0, 0)])
    }

    /// What a future operator reads from these samples.
    pub(super) fn ahead(&self, Interval { low, high }: Interval) -> Self {
        let high = high.unwrap_or(u64::MAX);
        let moved = |&Window { first, last, margin, needs }: &Window| {
            Window::new(first + low, last.saturating_add(high), margin.saturating_sub(high), needs)
        };
        Self(self.0.iter().map(moved).collect())
    }

    /// What a past operator reads from these samples.
    pub(super) fn back(&self, Interval { low, high }: Interval) -> Self {
        let high = high.unwrap_or(u64::MAX);
        let moved = |&Window { first, last, margin, needs }: &Window| {
            let last = if last == u64::MAX { last } else { last.checked_sub(low)? };
            Some(Window::new(first.saturating_sub(high), last, margin + low, needs))
        };
        Self(self.0.iter().filter_map(moved).collect())
    }

    pub(super) fn add(&mut self, other: &Self) {
        for &window in &other.0 {
            if self.0.iter().all(|&known| known.hull(window) != known) {
                self.0.retain(|&known| known.hull(window) != window);
                self.0.push(window);
            }
        }
        if self.0.len() > MOST_WINDOWS {
            self.0 = Vec::from_iter(self.0.iter().copied().reduce(Window::hull));
        }
    }

    /// Its windows as seen from sample 0, where no past operator has left a margin.
    pub(super) fn intervals(&self) -> impl Iterator<Item = Interval> {
        let high = |last| (last != u64::MAX).then_some(last);
        self.0.iter().map(move |window| Interval { low: window.first, high: high(window.last) })
    }

    /// No sample outside this range is ever in it.
    pub(super) fn bounds(&self) -> Range<u64> {
        let hull = self.0.iter().copied().reduce(Window::hull);
        hull.map_or(0..0, |hull| hull.first..hull.last.saturating_add(1))
    }

    /// Of a trace this long, the first samples that stay in it, or out of it, if the trace goes on.
    pub(super) fn settled(&self, length: u64) -> u64 {
        let settled = |it: &Window| if length < it.needs { it.first } else { length - it.margin };
        self.0.iter().map(settled).fold(length, u64::min)
    }

    /// Its samples on a trace this long, in order and each once.
    pub(super) fn ranges(&self, length: u64) -> Vec<Range<u64>> {
        let windows = self.0.iter().filter(|window| window.needs <= length);
        let mut ranges: Vec<_> =
            windows.map(|it| it.first..it.last.saturating_add(1).min(length - it.margin)).collect();
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|later, earlier| {
            let overlaps = later.start <= earlier.end;
            if overlaps {
                earlier.end = earlier.end.max(later.end);
            }
            overlaps
        });
        ranges
    }
}
