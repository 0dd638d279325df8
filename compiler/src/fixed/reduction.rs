//! Range reduction: each function over a wide range, from a table over a short one.
//!
//! An error here is from the exact function of the operand's node, at every code of that node.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::curve::{ATAN, Curve, RECIPROCAL};
use super::elementary::{self, Near};
use super::graph::{Built, Fixed, Graph};
use super::number::{floor, log2, nearest, scaled, two_to};
use super::refusal::Refusal;
use super::sum::{times_rounded, truncate};
use super::table::{Approximation, MOST_BITS, Table};
use crate::Rational;

pub(super) type Approximated = Result<Approximation, Refusal>;
pub(super) type Reduction = fn(&mut Graph, &Curve, Fixed, Precision) -> Approximated;

/// How close a result should be. No proof rests on it.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// The fractional bits to which it is right where it is small.
    pub(super) bits: i64,
    /// The significant bits to which it is right where it is large.
    pub(super) significant: i64,
}

/// eˣ = 2ᵏ × 2ᶠ, where k and f are the whole part and the fraction of x / ln 2.
pub(super) fn exp(graph: &mut Graph, curve: &Curve, x: Fixed, wanted: Precision) -> Approximated {
    let (ln_2, frac) = (elementary::ln_2(), wanted.bits + 1);
    let significant = wanted.significant.min(MOST_BITS);
    // Below this the result is less than its last bit.
    let cut = Rational::from(floor(&(&ln_2.value * BigInt::from(-frac - 1))));
    let cut_node = graph.number(&cut)?;
    let x = graph.max(x, cut_node)?;
    let (whole, fraction, shift) = periods(graph, x, &ln_2, significant + 1)?;
    let table = Table::new(graph, curve, fraction).stretched(ln_2.value);
    let mantissa = table.closest(graph, significant)?;

    let top = graph[whole].high.to_i64().ok_or(Refusal::Exponent)?;
    let top_node = graph.constant(top.into(), 0)?;
    let distance = graph.sub(top_node, whole)?;
    let mut stages = Vec::new();
    for bit in 0..graph[distance].high.bits() {
        let upper = graph.align(Fixed { frac: bit as i64, ..distance }, 0)?;
        let lowest = graph.low_bits(upper, 1)?;
        stages.push(Stage { sign: zero_sign(graph, lowest)?, step: 1 << bit });
    }
    let largest = Fixed { frac: mantissa.fixed.frac - top, ..mantissa.fixed };
    let greatest = elementary::exp(&graph.range(x).1).above();
    let error = greatest * (elementary::exp(&shift).above() - Rational::one())
        + scaled(&mantissa.error, top)
        + elementary::exp(&cut).above()
        + two_to(-frac);
    Ok(Approximation { fixed: shifted_right(graph, largest, &stages, frac)?, error })
}

/// ln (m × 2ᵏ) = ln m + k ln 2.
pub(super) fn ln(graph: &mut Graph, curve: &Curve, x: Fixed, wanted: Precision) -> Approximated {
    let Normalised { mantissa, stages, least_exponent, .. } = normalised(graph, x, None)?;
    let near_one = Table::new(graph, curve, mantissa).closest(graph, wanted.bits)?;
    let (mut steps, zero) = (Vec::new(), graph.constant(BigInt::zero(), 0)?);
    for Stage { sign, step } in stages {
        let step = graph.constant(step.into(), 0)?;
        steps.push(graph.select(sign, zero, step)?);
    }
    let above_least = graph.reduce(steps, Graph::add)?;
    let (ln_2, frac) = (elementary::ln_2(), wanted.bits.min(MOST_BITS) + 2);
    let entry = |index: usize| {
        let multiple = &ln_2.value * BigInt::from(least_exponent + index as i64);
        nearest(&scaled(&multiple, frac)).to_i64().expect("an exponent is below 2^11")
    };
    let multiple = graph.table(above_least, entry, frac)?;
    let error = near_one.error + two_to(-frac - 1) + scaled(&ln_2.error, 11);
    Ok(Approximation { fixed: graph.add(near_one.fixed, multiple)?, error })
}

/// A function with the period 2π and a slope of at most 1, from the fraction of a turn.
pub(super) fn periodic(
    graph: &mut Graph,
    curve: &Curve,
    x: Fixed,
    wanted: Precision,
) -> Approximated {
    let turn = elementary::pi().scaled(1);
    let (_, fraction, shift) = periods(graph, x, &turn, wanted.bits.min(MOST_BITS) + 4)?;
    let table = Table::new(graph, curve, fraction).stretched(turn.value);
    let Approximation { fixed, error } = table.closest(graph, wanted.bits)?;
    Ok(Approximation { fixed, error: error + shift })
}

pub(super) fn atan(graph: &mut Graph, _: &Curve, x: Fixed, wanted: Precision) -> Approximated {
    let one = graph.constant(BigInt::one(), 0)?;
    angle(graph, x, one, wanted.bits)
}

pub(super) fn reciprocal(
    graph: &mut Graph,
    _: &Curve,
    x: Fixed,
    wanted: Precision,
) -> Approximated {
    let one = graph.constant(BigInt::one(), 0)?;
    quotient(graph, (one, &Rational::one()), x, wanted)
}

/// a / b for a positive b. The error holds while |a| is at most `reach`.
pub(super) fn quotient(
    graph: &mut Graph,
    (a, reach): (Fixed, &Rational),
    b: Fixed,
    wanted: Precision,
) -> Approximated {
    let (frac, bits) = (wanted.bits + 1, wanted.significant + log2(&graph.range(b).1));
    if let Some(inverse) = Table::new(graph, &RECIPROCAL, b).direct(graph, bits)? {
        let product = graph.mul(a, inverse.fixed)?;
        let (fixed, dropped) = truncate(graph, product, frac)?;
        return Ok(Approximation { fixed, error: reach * inverse.error + dropped });
    }
    // Shifting after the multiplier keeps that narrow.
    let Normalised { mantissa, stages, least_exponent, .. } = normalised(graph, b, None)?;
    let inverse = Table::new(graph, &RECIPROCAL, mantissa).closest(graph, wanted.significant)?;
    let product = graph.mul(a, inverse.fixed)?;
    let largest = Fixed { frac: product.frac + least_exponent, ..product };
    let error = scaled(&(reach * inverse.error), -least_exponent) + two_to(-frac);
    Ok(Approximation { fixed: shifted_right(graph, largest, &stages, frac)?, error })
}

/// atan2(y, x): the angle in the first eighth of a turn, mirrored into its own.
pub(super) fn angle(graph: &mut Graph, y: Fixed, x: Fixed, bits: i64) -> Approximated {
    let bits = bits.min(MOST_BITS);
    let (run, rise) = (graph.abs(x)?, graph.abs(y)?);
    let (lesser, greater) = (graph.min(run, rise)?, graph.max(run, rise)?);
    // At the origin this gives the ratio 0.
    let least = graph.constant(BigInt::one(), greater.frac)?;
    let greater = graph.max(greater, least)?;
    let lesser = graph.align(lesser, greater.frac)?;
    let Normalised { mantissa, passenger, .. } = normalised(graph, greater, Some(lesser))?;
    let inverse = Table::new(graph, &RECIPROCAL, mantissa).closest(graph, bits + 1)?;
    let (lesser, cut_before) = truncate(graph, passenger.unwrap_or(lesser), bits + 2)?;
    let ratio = graph.mul(lesser, inverse.fixed)?;
    let (ratio, cut_after) = truncate(graph, ratio, bits + 2)?;
    let Approximation { mut fixed, mut error } =
        Table::new(graph, &ATAN, ratio).closest(graph, bits)?;
    error += scaled(&inverse.error, 1) + cut_before + cut_after;

    let (pi, frac) = (elementary::pi(), bits + 2);
    let steepness = graph.sub(run, rise)?;
    let zero = Near { value: Rational::zero(), error: Rational::zero() };
    for (side, total) in [(steepness, pi.clone().scaled(-1)), (x, pi), (y, zero)] {
        let code = nearest(&scaled(&total.value, frac));
        error += (scaled(&code.clone().into(), -frac) - total.value).abs() + total.error;
        let (sign, total) = (graph.sign(side)?, graph.constant(code, frac)?);
        let mirrored = graph.sub(total, fixed)?;
        fixed = graph.select(sign, mirrored, fixed)?;
    }
    Ok(Approximation { fixed, error })
}

/// k, f and the most between x and k × period + f × `period.value`, with k whole and f below 1.
fn periods(
    graph: &mut Graph,
    x: Fixed,
    period: &Near,
    bits: i64,
) -> Result<(Fixed, Fixed, Rational), Refusal> {
    let reach = graph.reach(x);
    let (count, error) = times_rounded(graph, (x, &reach), &period.value.recip(), bits)?;
    let count = graph.align(count, count.frac.max(1))?;
    let (whole, fraction) = (graph.align(count, 0)?, graph.low_bits(count, count.frac as u32)?);
    Ok((whole, fraction, error * &period.value + graph.reach(whole) * &period.error))
}

/// One stage of a shifter.
struct Stage {
    /// Negative where the stage leaves the larger of its two results.
    sign: Fixed,
    step: u32,
}

/// A positive number as mantissa × 2^exponent.
struct Normalised {
    /// At least 1 and below 2.
    mantissa: Fixed,
    /// Each adds its step to the exponent, unless its sign is negative.
    stages: Vec<Stage>,
    least_exponent: i64,
    /// The other number, divided by 2^exponent too.
    passenger: Option<Fixed>,
}

/// Shifts x left until its top bit is set. A `passenger` has its binary point, and lies from 0 to x.
fn normalised(
    graph: &mut Graph,
    x: Fixed,
    passenger: Option<Fixed>,
) -> Result<Normalised, Refusal> {
    let width = graph[x].high.bits() as u32;
    let mut zeros = width - graph[x].low.bits() as u32;
    let point = i64::from(width) - 1;
    let least_exponent = point - x.frac - i64::from(zeros);
    let mut mantissa = Fixed { frac: point, ..x };
    let mut passenger = passenger.map(|passenger| Fixed { frac: point, ..passenger });
    let mut stages = Vec::new();
    while zeros > 0 {
        let step = zeros.div_ceil(2);
        zeros -= step;
        let top = graph.align(Fixed { frac: (width - step).into(), ..mantissa }, 0)?;
        let sign = zero_sign(graph, top)?;
        for value in passenger.iter_mut().chain([&mut mantissa]) {
            let rest = graph.low_bits(*value, width - step)?;
            let shifted = graph.align(Fixed { frac: point - i64::from(step), ..rest }, point)?;
            let chosen = graph.select(sign, shifted, *value)?;
            *value = graph.align(chosen, point)?;
        }
        stages.push(Stage { sign, step });
    }
    let mantissa = graph.within(mantissa, BigInt::one() << point..BigInt::one() << width)?;
    Ok(Normalised { mantissa, stages, least_exponent, passenger })
}

/// The value after the stages, rounded down to `frac` fractional bits.
fn shifted_right(graph: &mut Graph, value: Fixed, stages: &[Stage], frac: i64) -> Built {
    let mut value = graph.align(value, frac)?;
    for &Stage { sign, step } in stages {
        let shifted = graph.align(Fixed { frac: value.frac + i64::from(step), ..value }, frac)?;
        value = graph.select(sign, value, shifted)?;
    }
    Ok(value)
}

/// −1 where a whole number that is never negative is 0, and 0 elsewhere.
fn zero_sign(graph: &mut Graph, whole: Fixed) -> Built {
    let one = graph.constant(BigInt::one(), 0)?;
    let less = graph.sub(whole, one)?;
    graph.sign(less)
}
