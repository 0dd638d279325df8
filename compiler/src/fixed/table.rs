//! The one way that a function is built: a polynomial for each short segment of its operand.
//!
//! The operand's high bits choose the segment's coefficients from tables, and its low bits are the
//! polynomial's variable t, from 0 to 1. With few codes, each is a segment and the degree is 0.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::curve::Curve;
use super::graph::{Built, Fixed, Graph};
use super::number::{floor, log2, scaled, two_to};
use super::refusal::Refusal;
use super::sum::truncate;
use crate::Rational;

/// The most entries of a table. That is the depth of the smallest RAM blocks.
const ENTRIES: u32 = 256;
/// The most fractional bits to which a reduced function is right, so that entries fit 64 bits.
pub(super) const MOST_BITS: i64 = 48;
/// The further bits with which coefficients are worked out.
const GUARD_BITS: i64 = 16;

/// Points are given in this many parts of a segment.
const PARTS: i64 = 32;
/// For each degree, the points where the polynomial meets the function, which are near Chebyshev's,
/// and a number that 1 / |Π (t − point)| is never below.
const POINTS: [(&[i64], u8); 4] =
    [(&[0], 1), (&[5, 27], 7), (&[2, 16, 30], 30), (&[1, 10, 22, 31], 117)];

/// A node, and the most between it and what it stands for.
pub(super) struct Approximation {
    pub(super) fixed: Fixed,
    pub(super) error: Rational,
}

/// The function x ↦ curve(stretch × x), over every code of the node x.
pub(super) struct Table<'a> {
    curve: &'a Curve,
    stretch: Rational,
    x: Fixed,
    /// The bits of t.
    shift: u32,
    /// The first segment, as the value of the bits above t.
    first: BigInt,
    segments: usize,
}

impl<'a> Table<'a> {
    /// As many segments as a table holds, since that makes the multipliers smallest.
    pub(super) fn new(graph: &Graph, curve: &'a Curve, x: Fixed) -> Self {
        let mut shift = 0_u32;
        loop {
            let first = &graph[x].low >> shift;
            let more = ((&graph[x].high >> shift) - &first).to_u32().filter(|&n| n < ENTRIES);
            if let Some(more) = more {
                let (stretch, segments) = (Rational::one(), more as usize + 1);
                return Self { curve, stretch, x, shift, first, segments };
            }
            shift += 1;
        }
    }

    pub(super) fn stretched(self, stretch: Rational) -> Self {
        Self { stretch, ..self }
    }

    /// Builds it right to about `bits` fractional bits, unless that needs a higher degree than the
    /// curve's reduction is worth.
    pub(super) fn direct(
        &self,
        graph: &mut Graph,
        bits: i64,
    ) -> Result<Option<Approximation>, Refusal> {
        self.build(graph, bits, self.curve.direct_degree)
    }

    /// Builds it right to about `bits` fractional bits, or to as many as the highest degree gives.
    pub(super) fn closest(&self, graph: &mut Graph, bits: i64) -> Result<Approximation, Refusal> {
        for bits in (1..=bits.clamp(1, MOST_BITS)).rev() {
            if let Some(built) = self.build(graph, bits, POINTS.len() - 1)? {
                return Ok(built);
            }
        }
        Err(Refusal::Exponent)
    }

    fn build(
        &self,
        graph: &mut Graph,
        bits: i64,
        most_degree: usize,
    ) -> Result<Option<Approximation>, Refusal> {
        let mut degrees = if self.shift == 0 { 0..=0 } else { 1..=most_degree };
        let fitting = degrees.find_map(|degree| {
            let error = self.interpolation_error(degree)?;
            (error <= two_to(-bits - 1)).then_some((degree, error))
        });
        let Some((degree, mut error)) = fitting else { return Ok(None) };
        let frac = bits + 2;
        let Some((columns, sampling_error)) = self.columns(degree, frac) else { return Ok(None) };
        // Half a unit for each coefficient, and for each product that is cut short.
        error += sampling_error + two_to(-frac - 1) * BigInt::from(2 * degree + 1);

        let code = Fixed { frac: self.shift.into(), ..self.x };
        let segment = graph.align(code, 0)?;
        let mut fixed = self.look_up(graph, segment, &columns[degree], frac)?;
        for column in columns[..degree].iter().rev() {
            let (t, reach) = (graph.low_bits(code, self.shift)?, graph.reach(fixed));
            let (t, dropped) = truncate(graph, t, (log2(&reach) + frac + 2).max(1))?;
            error += reach * dropped;
            let product = graph.mul(fixed, t)?;
            let product = truncate(graph, product, frac)?.0;
            let coefficient = self.look_up(graph, segment, column, frac)?;
            fixed = graph.add(coefficient, product)?;
        }
        Ok(Some(Approximation { fixed, error }))
    }

    /// The curve's operand at a number of segments from 0.
    fn operand(&self, segments: BigInt, parts: i64) -> Rational {
        // Not reduced, since that would take most of the time.
        let numer = (segments * PARTS + parts) * self.stretch.numer();
        let unscaled = Rational::new_raw(numer, self.stretch.denom() * PARTS);
        scaled(&unscaled, i64::from(self.shift) - self.x.frac)
    }

    /// Lagrange's bound. None if the curve is not finite on every segment.
    fn interpolation_error(&self, degree: usize) -> Option<Rational> {
        let end = &self.first + self.segments - u8::from(degree == 0);
        let range = (self.operand(self.first.clone(), 0).reduced(), self.operand(end, 0).reduced());
        let order = degree as i32 + 1;
        let bound = (self.curve.taylor)(order, &range)?;
        let length = if degree == 0 { Rational::zero() } else { self.operand(1.into(), 0) };
        Some(bound * length.reduced().pow(order) / BigInt::from(POINTS[degree].1))
    }

    /// For each power of t its coefficient in each segment, and the error from inexact samples of
    /// the curve. None if an entry is too large.
    fn columns(&self, degree: usize, frac: i64) -> Option<(Vec<Vec<i64>>, Rational)> {
        let points = POINTS[degree].0;
        let bases: Vec<_> = points.iter().map(|&point| lagrange_basis(points, point)).collect();
        let mut columns = vec![Vec::new(); degree + 1];
        let mut worst = Rational::zero();
        for segment in 0..self.segments {
            let mut sums = vec![BigInt::zero(); degree + 1];
            for (&point, (numerators, denominator)) in points.iter().zip(&bases) {
                let near = (self.curve.value)(&self.operand(&self.first + segment, point));
                let sample = floor(&scaled(&near.value, frac + GUARD_BITS));
                for (sum, numerator) in sums.iter_mut().zip(numerators) {
                    *sum += (&sample * numerator).div_floor(&(*denominator).into());
                }
                worst = worst.max(near.error);
            }
            for (power, sum) in sums.into_iter().enumerate() {
                // A half rounds to nearest. Another makes up for a product that is rounded down.
                let halves = if power == degree { 1 } else { 2 };
                let entry = (sum + (halves << (GUARD_BITS - 1))) >> GUARD_BITS;
                columns[power].push(BigInt::to_i64(&entry)?);
            }
        }
        // Interpolation magnifies an error in its samples less than 4 times.
        Some((columns, scaled(&worst, 2) + two_to(5 - frac - GUARD_BITS)))
    }

    /// The low bits of `segment` tell the segments apart, so the column is turned to suit them.
    fn look_up(&self, graph: &mut Graph, segment: Fixed, column: &[i64], frac: i64) -> Built {
        let size = column.len().next_power_of_two().max(2);
        let index = graph.low_bits(segment, size.ilog2())?;
        let start = self.first.mod_floor(&size.into()).to_usize().unwrap_or(0);
        let entry = |index: usize| column[((index + size - start) % size).min(column.len() - 1)];
        graph.table(index, entry, frac)
    }
}

/// The polynomial in t that is 1 at `one_at` and 0 at the other points, as the numerators of its
/// coefficients and their denominator.
fn lagrange_basis(points: &[i64], one_at: i64) -> (Vec<i64>, i64) {
    let (mut numerators, mut denominator) = (vec![1], 1);
    for &point in points.iter().filter(|&&point| point != one_at) {
        numerators.push(0);
        for power in (0..numerators.len()).rev() {
            let lower = power.checked_sub(1).map_or(0, |lower| numerators[lower]);
            numerators[power] = lower * PARTS - numerators[power] * point;
        }
        denominator *= one_at - point;
    }
    (numerators, denominator)
}

#[cfg(test)]
mod tests {
    use super::{PARTS, POINTS};

    #[test]
    fn the_points_are_as_good_as_the_bound_takes_them_to_be() {
        for (points, gain) in &POINTS[1..] {
            for step in 0..=10_000 {
                let gap = |&point: &i64| f64::from(step) / 1e4 - point as f64 / PARTS as f64;
                assert!(points.iter().map(gap).product::<f64>().abs() * f64::from(*gain) < 0.999);
            }
        }
    }
}
