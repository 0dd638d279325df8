//! The elementary functions of exact numbers. They use big integers alone, so a table has the same
//! entries on every machine.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::number::{floor, log2, scaled, two_to};
use crate::Rational;

/// The fractional bits of the series.
const BITS: i64 = 104;
/// The bits that are right. A series has about 100 terms that each lose a unit or two, and a
/// reduction multiplies the error of ln 2 by up to 2^13.
const RIGHT_BITS: i64 = 80;
/// The greatest operand of [`exp`]. Its result is then near 2^1010.
pub(super) const EXP_LIMIT: i64 = 700;

static LN_2: LazyLock<BigInt> = LazyLock::new(|| ln_series(&(one() << 1)));
static PI: LazyLock<BigInt> = LazyLock::new(|| atan_series(&one()) << 2);

/// A number that is known to within an error.
#[derive(Clone, Debug)]
pub(super) struct Near {
    pub(super) value: Rational,
    pub(super) error: Rational,
}

impl Near {
    pub(super) fn below(&self) -> Rational {
        &self.value - &self.error
    }

    pub(super) fn above(&self) -> Rational {
        &self.value + &self.error
    }

    /// This number times `2^exponent`.
    pub(super) fn scaled(self, exponent: i64) -> Self {
        Self { value: scaled(&self.value, exponent), error: scaled(&self.error, exponent) }
    }

    fn of_code(code: BigInt) -> Self {
        Self { value: scaled(&code.into(), -BITS), error: two_to(-RIGHT_BITS) }
    }
}

pub(super) fn pi() -> Near {
    Near::of_code(PI.clone())
}

pub(super) fn ln_2() -> Near {
    Near::of_code(LN_2.clone())
}

/// For x up to [`EXP_LIMIT`].
pub(super) fn exp(x: &Rational) -> Near {
    let x = code(x);
    if x < -one() * EXP_LIMIT {
        return Near { value: Rational::zero(), error: two_to(-1000) };
    }
    let (twos, rest) = x.div_mod_floor(&LN_2);
    let sum = terms(one(), |term, n| times(term, &rest) / n).sum();
    Near::of_code(sum).scaled(twos.to_i64().expect("x is within the limit"))
}

/// For a positive x.
pub(super) fn ln(x: &Rational) -> Near {
    let twos = log2(x);
    Near::of_code(ln_series(&code(&scaled(x, -twos))) + &*LN_2 * twos)
}

pub(super) fn sin(x: &Rational) -> Near {
    wave(x, true)
}

pub(super) fn cos(x: &Rational) -> Near {
    wave(x, false)
}

pub(super) fn atan(x: &Rational) -> Near {
    atan2(x, &Rational::one())
}

/// Above −π and at most π, and 0 at the origin.
pub(super) fn atan2(y: &Rational, x: &Rational) -> Near {
    let (rise, run) = ((y.numer() * x.denom()).abs(), (x.numer() * y.denom()).abs());
    let mut angle = if rise > run {
        (&*PI >> 1) - atan_series(&((run << BITS) / rise))
    } else {
        atan_series(&((rise << BITS) / run.max(BigInt::one())))
    };
    if x.is_negative() {
        angle = &*PI - angle;
    }
    Near::of_code(if y.is_negative() { -angle } else { angle })
}

/// The series of the odd powers is the sine, and that of the even ones the cosine.
fn wave(x: &Rational, is_odd: bool) -> Near {
    let (turns, rest) = code(x).div_mod_floor(&(&*PI << 1));
    let (square, odd) = (times(&rest, &rest), u64::from(is_odd));
    let first = if is_odd { rest } else { one() };
    let next = |term: &BigInt, n| -times(term, &square) / ((2 * n + odd - 1) * (2 * n + odd));
    let near = Near::of_code(terms(first, next).sum());
    // Each turn that was taken off brings the error of π.
    Near { error: scaled(&near.error, turns.bits() as i64), ..near }
}

/// ln m = 2 atanh z with z = (m − 1) / (m + 1), for m from 1 to 2.
fn ln_series(m: &BigInt) -> BigInt {
    let z = ((m - one()) << BITS) / (m + one());
    let square = times(&z, &z);
    let powers = terms(z, |power, _| times(power, &square));
    powers.zip((1_u64..).step_by(2)).map(|(power, n)| power / n).sum::<BigInt>() << 1
}

/// Euler's series, whose terms at least halve for x from 0 to 1.
fn atan_series(x: &BigInt) -> BigInt {
    let first = (x << BITS) / (one() + times(x, x));
    let ratio = times(x, &first);
    terms(first, |term, n| times(term, &ratio) * (2 * n) / (2 * n + 1)).sum()
}

/// The terms until they vanish. `next` gets the term before, and the new one's number from 1.
fn terms(first: BigInt, next: impl Fn(&BigInt, u64) -> BigInt) -> impl Iterator<Item = BigInt> {
    std::iter::successors(Some((first, 1)), move |(term, n)| Some((next(term, *n), n + 1)))
        .map(|(term, _)| term)
        .take_while(|term| !term.is_zero())
}

fn one() -> BigInt {
    BigInt::one() << BITS
}

fn code(x: &Rational) -> BigInt {
    floor(&scaled(x, BITS))
}

fn times(a: &BigInt, b: &BigInt) -> BigInt {
    (a * b) >> BITS
}
