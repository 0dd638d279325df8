//! Range analysis of robustness.
//!
//! Robustness travels in ones' complement: ρ where the formula holds and ρ − 1 where it does not.
//! Negation is then a bitwise NOT, the sign bit is the verdict even at 0, and the two extreme codes
//! of any width are ±∞.

use num_bigint::BigInt;
use num_traits::Signed;

/// The codes that a stream can carry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Codes {
    pub(super) frac_bits: i32,
    /// The least and greatest finite code, if there is any.
    finite: Option<(BigInt, BigInt)>,
    minus_infinity: bool,
    plus_infinity: bool,
}

impl Codes {
    /// ±∞ and nothing else.
    pub(super) const BOOLEAN: Self =
        Self { frac_bits: 0, finite: None, minus_infinity: true, plus_infinity: true };

    pub(super) fn finite(low: BigInt, high: BigInt, frac_bits: i32) -> Self {
        Self { frac_bits, finite: Some((low, high)), minus_infinity: false, plus_infinity: false }
    }

    /// Every code of a width.
    pub(super) fn any(width: u32, frac_bits: i32) -> Self {
        let high: BigInt = (BigInt::from(1) << (width - 1)) - 2;
        Self { frac_bits, finite: (width > 1).then(|| (!&high, high)), ..Self::BOOLEAN }
    }

    pub(super) fn is_boolean(&self) -> bool {
        self.finite.is_none()
    }

    pub(super) fn may_be_infinite(&self) -> bool {
        self.minus_infinity || self.plus_infinity
    }

    /// The fewest bits that hold the finite codes apart from ±∞.
    pub(super) fn width(&self) -> u32 {
        let bits =
            |code: &BigInt| (if code.is_negative() { !code } else { code.clone() } + 1u8).bits();
        self.finite.as_ref().map_or(1, |(low, high)| bits(low).max(bits(high)) as u32 + 1)
    }

    /// The same robustness with at least as many fractional bits.
    pub(super) fn at(&self, frac_bits: i32) -> Self {
        let scale = |code: &BigInt| {
            let shift = frac_bits - self.frac_bits;
            if code.is_negative() { !(!code << shift) } else { code << shift }
        };
        let finite = self.finite.as_ref().map(|(low, high)| (scale(low), scale(high)));
        Self { frac_bits, finite, ..*self }
    }

    pub(super) fn negated(&self) -> Self {
        Self {
            frac_bits: self.frac_bits,
            finite: self.finite.as_ref().map(|(low, high)| (!high, !low)),
            minus_infinity: self.plus_infinity,
            plus_infinity: self.minus_infinity,
        }
    }

    pub(super) fn or_minus_infinity(&self) -> Self {
        Self { minus_infinity: true, ..self.clone() }
    }

    /// The codes of either stream.
    pub(super) fn union(&self, other: &Self) -> Self {
        let finite = [self, other].into_iter().filter(|codes| !codes.is_boolean());
        let frac_bits = finite.map(|codes| codes.frac_bits).max().unwrap_or(0);
        let ranges = [self.at(frac_bits).finite, other.at(frac_bits).finite].into_iter().flatten();
        Self {
            frac_bits,
            finite: ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))),
            minus_infinity: self.minus_infinity || other.minus_infinity,
            plus_infinity: self.plus_infinity || other.plus_infinity,
        }
    }

    /// The codes of the larger of two streams.
    pub(super) fn max(&self, other: &Self) -> Self {
        self.union(other).no_less_than(self).no_less_than(other)
    }

    pub(super) fn min(&self, other: &Self) -> Self {
        self.negated().max(&other.negated()).negated()
    }

    /// The codes of `a until b` or `a since b` for this b: some a or b, and between two b's.
    pub(super) fn guarded_by(&self, a: &Self) -> Self {
        self.union(a).no_less_than(self).negated().no_less_than(&self.negated()).negated()
    }

    fn no_less_than(mut self, floor: &Self) -> Self {
        if !floor.minus_infinity {
            self.minus_infinity = false;
            if let (Some((low, _)), Some((least, _))) =
                (&mut self.finite, floor.at(self.frac_bits).finite)
            {
                *low = least.max(low.clone());
            }
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finite(low: i32, high: i32, frac_bits: i32) -> Codes {
        Codes::finite(low.into(), high.into(), frac_bits)
    }

    #[test]
    fn widths_keep_the_extreme_codes_for_infinity() {
        let widths =
            [(-1, 0), (-7, 6), (-7, 7), (-8, 6)].map(|(low, high)| finite(low, high, 0).width());
        assert_eq!(widths, [2, 4, 5, 5]);
        assert_eq!(Codes::any(4, 0).finite, finite(-7, 6, 0).finite);
        for width in 1..9 {
            assert_eq!(Codes::any(width, 0).width(), width);
        }
    }

    #[test]
    fn rescaling_keeps_minus_zero() {
        assert_eq!(finite(-1, 3, 0).at(2), finite(-1, 12, 2));
        assert_eq!(finite(-4, -2, 1).at(2), finite(-7, -3, 2));
    }

    #[test]
    fn a_union_has_the_infinities_of_either_side() {
        let plain = finite(-4, 3, 0);
        for infinite in [plain.or_minus_infinity(), plain.or_minus_infinity().negated()] {
            assert_eq!(plain.union(&infinite), infinite);
            assert_eq!(infinite.union(&plain), infinite);
        }
    }

    #[test]
    fn a_maximum_is_no_less_than_either_side() {
        let (wide, narrow) = (finite(-1000, 5, 0), finite(-4, 20, 1));
        assert_eq!(wide.max(&narrow), narrow);
        assert_eq!(narrow.max(&wide), narrow);
        let masked = wide.max(&narrow.or_minus_infinity());
        assert_eq!(masked, finite(-1999, 20, 1));
        assert_eq!(wide.max(&Codes::BOOLEAN), wide.negated().or_minus_infinity().negated());
    }

    #[test]
    fn an_until_stays_within_its_right_side() {
        let b = finite(-4, 20, 0);
        assert_eq!(b.guarded_by(&finite(-1000, 1000, 0)), b);
        assert_eq!(b.guarded_by(&Codes::BOOLEAN), b);
        assert_eq!(Codes::BOOLEAN.guarded_by(&b).width(), b.width());
    }
}
