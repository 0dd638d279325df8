//! Exact rationals and their relation to powers of two.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::Rational;

/// The significant bits kept of a number that is irrational, or too long to carry on with.
const PRECISION: i64 = 96;
/// A fraction is too long once its odd numerator or denominator has more bits than this.
const LONGEST: u64 = 300;

/// `value × 2^exponent`.
pub(super) fn scaled(value: &Rational, exponent: i64) -> Rational {
    let (numer, denom) = (value.numer(), value.denom());
    let Some(numer_twos) = numer.trailing_zeros() else { return value.clone() };
    // Cancelling the twos by hand spares a greatest common divisor.
    let shift = exponent.unsigned_abs();
    if exponent >= 0 {
        let cancelled = shift.min(twos(denom));
        Rational::new_raw(numer << (shift - cancelled), denom >> cancelled)
    } else {
        let cancelled = shift.min(numer_twos);
        Rational::new_raw(numer >> cancelled, denom << (shift - cancelled))
    }
}

/// `2^exponent`.
pub(super) fn two_to(exponent: i64) -> Rational {
    scaled(&Rational::one(), exponent)
}

/// ⌊log₂ |value|⌋, and 0 for 0.
pub(super) fn log2(value: &Rational) -> i64 {
    if value.is_zero() {
        return 0;
    }
    let estimate = value.numer().bits() as i64 - value.denom().bits() as i64;
    let mantissa = scaled(value, -estimate);
    estimate - i64::from(mantissa.numer().magnitude() < mantissa.denom().magnitude())
}

pub(super) fn floor(value: &Rational) -> BigInt {
    value.numer().div_floor(value.denom())
}

pub(super) fn ceil(value: &Rational) -> BigInt {
    value.numer().div_ceil(value.denom())
}

/// The nearest whole number, ties to even.
pub(super) fn nearest(value: &Rational) -> BigInt {
    let (floor, rest) = value.numer().div_mod_floor(value.denom());
    let twice = rest << 1;
    let up = &twice > value.denom() || (&twice == value.denom() && floor.is_odd());
    if up { floor + BigInt::one() } else { floor }
}

/// Rounds to `frac` fractional bits, with the last bit set if anything was lost. The result then
/// compares with every coarser number as `value` does.
pub(super) fn round_to_odd(value: &Rational, frac: i64) -> Rational {
    let exact = scaled(value, frac);
    let code = floor(&exact) | BigInt::from(u8::from(!exact.is_integer()));
    scaled(&code.into(), -frac)
}

/// The fewest fractional bits that hold `value` exactly, if any do. It is negative for an even
/// number, and `i64::MIN` for 0.
pub(super) fn exact_frac(value: &Rational) -> Option<i64> {
    if value.is_zero() {
        return Some(i64::MIN);
    }
    let frac = twos(value.denom()) as i64 - twos(value.numer()) as i64;
    (odd_bits(value.denom()) == 1).then_some(frac)
}

/// Whether `value` is a power of two times a whole number of at most `bits` bits.
pub(super) fn is_short_binary(value: &Rational, bits: u64) -> bool {
    exact_frac(value).is_some() && odd_bits(value.numer()) <= bits
}

/// The greatest number of which both are whole multiples.
pub(crate) fn common_divisor(a: &Rational, b: &Rational) -> Rational {
    Rational::new_raw(a.numer().gcd(b.numer()), a.denom().lcm(b.denom()))
}

/// A sum of few powers of two, added or subtracted, that is within `allowed` of `value`.
pub(super) fn few_digits(value: &Rational, allowed: &Rational) -> Rational {
    let mut rest = value.clone();
    while &rest.abs() > allowed {
        let below = log2(&rest);
        let nearer_above = scaled(&rest.abs(), 1 - below) > Rational::from(BigInt::from(3));
        rest -= scaled(&rest.signum(), below + i64::from(nearer_above));
    }
    value - rest
}

/// Whether `value` has so many digits that exact arithmetic on it should end.
pub(super) fn is_long(value: &Rational) -> bool {
    odd_bits(value.numer()).max(odd_bits(value.denom())) > LONGEST
}

/// `value` to [`PRECISION`] bits.
pub(super) fn shortened(value: &Rational) -> Rational {
    round_to_odd(value, PRECISION - log2(value))
}

/// `value`, or a short number just above it if it is long.
pub(super) fn at_least(value: Rational) -> Rational {
    if !is_long(&value) {
        return value;
    }
    let frac = PRECISION - log2(&value);
    scaled(&ceil(&scaled(&value, frac)).into(), -frac)
}

/// Close bounds on the square root, which are equal if it is rational. Below 0 the root is 0.
pub(super) fn root_bounds(value: &Rational) -> (Rational, Rational) {
    if !value.is_positive() {
        return (Rational::zero(), Rational::zero());
    }
    let (numer, denom) = (value.numer().sqrt(), value.denom().sqrt());
    if &(&numer * &numer) == value.numer() && &(&denom * &denom) == value.denom() {
        let root = Rational::new_raw(numer, denom);
        return (root.clone(), root);
    }
    let frac = PRECISION - log2(value) / 2;
    let below = floor(&scaled(value, 2 * frac)).sqrt();
    (scaled(&below.clone().into(), -frac), scaled(&(below + BigInt::one()).into(), -frac))
}

/// An upper bound on the Euclidean norm.
pub(super) fn norm_bound<'a>(parts: impl Iterator<Item = &'a Rational>) -> Rational {
    root_bounds(&parts.fold(Rational::zero(), |sum, part| at_least(sum + part * part))).1
}

/// The least `f64` that is not below `value`, which is not negative.
pub(super) fn to_f64_upward(value: &Rational) -> f64 {
    let near = value.to_f64().unwrap_or(f64::INFINITY);
    if Rational::from_float(near).is_some_and(|near| &near < value) { near.next_up() } else { near }
}

fn twos(value: &BigInt) -> u64 {
    value.trailing_zeros().unwrap_or(0)
}

fn odd_bits(value: &BigInt) -> u64 {
    value.bits() - twos(value)
}
