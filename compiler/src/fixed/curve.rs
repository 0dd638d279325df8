//! The functions of one number that a table can hold, and all that the plan knows of each.

use num_traits::{One, Signed, Zero};

use super::elementary::{self, EXP_LIMIT, Near};
use super::facts::Range;
use super::number::{ceil, floor, log2, scaled};
use super::reduction::{self, Reduction};
use crate::Rational;
use crate::spec::Function;

/// A smooth function f.
pub(super) struct Curve {
    pub(super) value: fn(&Rational) -> Near,
    /// A bound on |f⁽ᵏ⁾| / k! over a range, for k from 1. None if f is not finite there.
    pub(super) taylor: fn(i32, &Range) -> Option<Rational>,
    /// Bounds on f over a range where it is finite.
    pub(super) image: fn(&Self, &Range) -> Range,
    /// log₂ of the slope at which the result should show one step of the operand.
    pub(super) slope_bits: fn(&Range) -> i64,
    /// Whether f and its slope have one bound for all operands, which then need no limiting.
    pub(super) is_bounded: bool,
    /// The highest degree at which a table of the whole range is smaller than the reduction.
    pub(super) direct_degree: usize,
    /// How to build f where one table cannot hold the whole range.
    pub(super) reduction: Reduction,
}

impl Curve {
    /// The curve of a function, if it has one operand and is smooth.
    pub(super) fn of(function: Function) -> Option<&'static Self> {
        match function {
            Function::Exp => Some(&EXP),
            Function::Ln => Some(&LN),
            Function::Sin => Some(&SIN),
            Function::Cos => Some(&COS),
            Function::Atan => Some(&ATAN),
            Function::Divide | Function::Atan2 => None,
            Function::Remainder(_) | Function::Bits { .. } => None,
        }
    }
}

static EXP: Curve = Curve {
    value: elementary::exp,
    taylor: |k, (_, high)| {
        (*high <= whole(EXP_LIMIT)).then(|| elementary::exp(high).above() / factorial(k))
    },
    image: |curve, range| {
        let (low, high) = rising(curve, range);
        (low.max(Rational::zero()), high)
    },
    // Results near 1 matter however large others are, and so do those a little below.
    slope_bits: |(low, high)| {
        let top = high.clone().min(Rational::zero());
        let at = scaled(&(low + high), -1).clamp(&top - whole(4), top).max(low.clone());
        log2(&elementary::exp(&at).above())
    },
    is_bounded: false,
    direct_degree: 2,
    reduction: reduction::exp,
};

static LN: Curve = Curve {
    value: elementary::ln,
    taylor: |k, (low, _)| low.is_positive().then(|| low.pow(-k) / whole(k.into())),
    image: rising,
    slope_bits: |(_, high)| -log2(high),
    is_bounded: false,
    direct_degree: 2,
    reduction: reduction::ln,
};

static SIN: Curve = Curve {
    value: elementary::sin,
    taylor: |k, _| Some(factorial(k).recip()),
    image: |curve, range| waving(curve, range, 1),
    slope_bits: |_| 0,
    is_bounded: true,
    direct_degree: 2,
    reduction: reduction::periodic,
};

static COS: Curve =
    Curve { value: elementary::cos, image: |curve, range| waving(curve, range, 0), ..SIN };

pub(super) static ATAN: Curve = Curve {
    value: elementary::atan,
    taylor: |k, _| Some(whole(k.into()).recip()),
    image: rising,
    slope_bits: |_| 0,
    is_bounded: true,
    direct_degree: 3,
    reduction: reduction::atan,
};

/// Of a positive number.
pub(super) static RECIPROCAL: Curve = Curve {
    value: |x| Near { value: x.recip(), error: Rational::zero() },
    taylor: |k, (low, _)| low.is_positive().then(|| low.pow(-k - 1)),
    image: |_, (low, high)| (high.recip(), low.recip()),
    slope_bits: |(_, high)| -2 * log2(high),
    is_bounded: false,
    direct_degree: 1,
    reduction: reduction::reciprocal,
};

fn rising(curve: &Curve, (low, high): &Range) -> Range {
    ((curve.value)(low).below(), (curve.value)(high).above())
}

/// Of a wave from −1 to 1 that has a peak `peak` quarter turns after 0.
fn waving(curve: &Curve, (low, high): &Range, peak: u8) -> Range {
    let quarter = elementary::pi().scaled(-1);
    let quarters = |x: &Rational| [x / quarter.below(), x / quarter.above()];
    let ([a, b], [c, d]) = (quarters(low), quarters(high));
    let (first, last) = (a.min(b), c.max(d));
    let passes = |phase: u8| {
        let turns = |at: &Rational| scaled(&(at - whole(phase.into())), -2);
        ceil(&turns(&first)) <= floor(&turns(&last))
    };
    let (a, b, one) = ((curve.value)(low), (curve.value)(high), Rational::one());
    (
        if passes(peak + 2) { -&one } else { a.below().min(b.below()).max(-&one) },
        if passes(peak) { one } else { a.above().max(b.above()).min(one) },
    )
}

fn factorial(k: i32) -> Rational {
    whole((1..=i64::from(k)).product())
}

fn whole(number: i64) -> Rational {
    Rational::from_integer(number.into())
}
