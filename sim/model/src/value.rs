//! The values that temporal operators work on.

use ethnum::I256;

/// A totally ordered set with both ends and a negation that reverses the order: all that
/// Definition 3 asks of robustness.
pub(crate) trait Value: Copy + 'static {
    /// +∞
    const TOP: Self;
    /// −∞
    const BOTTOM: Self;

    /// +∞ or −∞, by a verdict.
    #[inline]
    fn of(truth: bool) -> Self {
        if truth { Self::TOP } else { Self::BOTTOM }
    }

    fn not(self) -> Self;
    /// The maximum, ⊔.
    fn or(self, other: Self) -> Self;
    /// The minimum, ⊓.
    fn and(self, other: Self) -> Self;
}

/// Integers hold a robustness and its verdict in ones' complement: the magnitude where the
/// formula holds, and its bitwise NOT where it does not. Booleans hold the verdict alone.
macro_rules! negated_by_not {
    ($($type:ty: $bottom:expr, $top:expr;)*) => {$(
        impl Value for $type {
            const TOP: Self = $top;
            const BOTTOM: Self = $bottom;

            #[inline]
            fn not(self) -> Self {
                !self
            }

            #[inline]
            fn or(self, other: Self) -> Self {
                self.max(other)
            }

            #[inline]
            fn and(self, other: Self) -> Self {
                self.min(other)
            }
        }
    )*};
}

negated_by_not! {
    bool: false, true;
    i64: i64::MIN, i64::MAX;
    I256: I256::MIN, I256::MAX;
}

/// The ends between which a value lies, whatever the later samples are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Bounds<V> {
    pub(crate) worst: V,
    pub(crate) best: V,
}

impl<V: Value> Bounds<V> {
    /// A predicate at a sample that has not come yet.
    pub(crate) const UNKNOWN: Self = Self { worst: V::BOTTOM, best: V::TOP };

    pub(crate) const fn exactly(value: V) -> Self {
        Self { worst: value, best: value }
    }

    /// The nearest value between the ends.
    #[inline]
    pub(crate) fn clamp(self, value: V) -> V {
        self.worst.or(self.best.and(value))
    }
}

/// Each end is ordered on its own, which is enough for every operator and window.
impl<V: Value> Value for Bounds<V> {
    const TOP: Self = Self::exactly(V::TOP);
    const BOTTOM: Self = Self::exactly(V::BOTTOM);

    fn not(self) -> Self {
        Self { worst: self.best.not(), best: self.worst.not() }
    }

    fn or(self, other: Self) -> Self {
        Self { worst: self.worst.or(other.worst), best: self.best.or(other.best) }
    }

    fn and(self, other: Self) -> Self {
        Self { worst: self.worst.and(other.worst), best: self.best.and(other.best) }
    }
}
