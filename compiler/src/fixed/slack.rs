//! How far evaluating a predicate as written in `f64` can stray from exact arithmetic.

use num_traits::{One, Signed};

use super::facts::Range;
use super::number::{exact_frac, is_short_binary, to_f64_upward};
use super::{Format, ports, smooth};
use crate::Rational;
use crate::spec::{
    Aggregate, Expr, ExprId, Function, HalfSpace, InputKind, Operator, Predicate, Spec,
};

/// Twice the most by which one operation rounds. That covers this analysis's own roundings, and
/// the order in which an evaluator takes its steps.
const ROUNDING: f64 = f64::EPSILON;
/// The roundings that a platform's elementary functions are allowed.
const LIBRARY_ROUNDINGS: f64 = 4.0;
/// What the steps of an exact distance make of an error in a face's, at a right angle.
const CORNER_GAIN: f64 = 16.0;

/// The size and error of every expression in `f64`.
pub(super) struct Slack(Vec<Estimate>);

#[derive(Clone, Copy)]
struct Estimate {
    magnitude: f64,
    error: f64,
    /// While nothing has been rounded: the fractional bits that hold every value.
    frac: Option<i64>,
}

impl Slack {
    /// `range` bounds each operator that is needed, and its operands.
    pub(super) fn new(
        spec: &Spec,
        ports: &[Format],
        range: impl Fn(ExprId) -> Option<Range>,
    ) -> Self {
        let mut estimates: Vec<Estimate> = Vec::with_capacity(spec.exprs.len());
        for (index, term) in spec.exprs.iter().enumerate() {
            if let Some(&operator) = term.operator() {
                let operand = |id: ExprId| {
                    let is_input = matches!(spec[id].expr, Expr::Input(_));
                    Some((estimates[id.0], estimates[id.0].widened(range(id)?, is_input)))
                };
                let operands: Option<Vec<_>> =
                    term.expr.operands().into_iter().map(operand).collect();
                let needed = range(ExprId(index)).zip(operands);
                let of = |(image, all): (_, Vec<_>)| Estimate::operator(operator, &all, &image);
                estimates.push(needed.map_or(Estimate::ZERO, of));
                continue;
            }
            let of = |id: &ExprId| estimates[id.0];
            let estimate = match &term.expr {
                Expr::Const(value) => Estimate::constant(value),
                Expr::Input(id) => {
                    let (low, high) = ports::extent(&spec[*id], ports[id.0]);
                    let frac = (spec[*id].kind != InputKind::Float).then_some(0);
                    Estimate::rounded(to_f64_upward(&low.abs().max(high.abs())), 0.0, frac)
                }
                Expr::Neg(a) | Expr::Abs(a) | Expr::Prev(a) => of(a),
                Expr::Add(a, b) | Expr::Sub(a, b) => of(a).plus(of(b)),
                Expr::Mul(a, b) => of(a).times(of(b)),
                Expr::Div(a, divisor) => of(a).over(divisor),
                Expr::Min(a, b) | Expr::Max(a, b) => of(a).or(of(b)),
                Expr::Sqrt(a) => {
                    Estimate::rounded(of(a).magnitude.sqrt(), of(a).error.sqrt(), None)
                }
                Expr::Pow(a, exponent) => of(a).power(*exponent),
                Expr::Norm(parts) => Estimate::norm(parts.iter().map(of)),
            };
            estimates.push(estimate);
        }
        Self(estimates)
    }

    /// The `sensitivity` is above 1 only for an exact distance to a set with corners.
    pub(super) fn of(&self, predicate: &Predicate, sensitivity: &Rational) -> f64 {
        let of = |id: &ExprId| self.0[id.0];
        let estimate = match predicate {
            Predicate::Flag(_) => return 0.0,
            Predicate::Compare(a, _, b) => of(a).plus(of(b)),
            Predicate::Within { value, low, high } => of(value).plus(of(low).or(of(high))),
            Predicate::Inside(faces) => {
                let distances = faces.iter().map(|face| self.face(face));
                let first = faces.first().map(|face| face.normal[0].0);
                let on_one_axis = faces.iter().flat_map(|f| &f.normal).all(|n| Some(n.0) == first);
                match on_one_axis {
                    true => distances.fold(Estimate::ZERO, Estimate::or),
                    false => Estimate::norm(distances),
                }
            }
        };
        // An overflow on the way leaves nothing to promise.
        if estimate.error.is_nan() {
            f64::INFINITY
        } else if sensitivity.is_one() {
            estimate.error
        } else {
            estimate.error * CORNER_GAIN * to_f64_upward(&sensitivity.pow(2))
        }
    }

    fn face(&self, face: &HalfSpace) -> Estimate {
        let term = |(id, c): &(ExprId, Rational)| self.0[id.0].times(Estimate::constant(c));
        let room = face.normal.iter().map(term).fold(self.0[face.bound.0], Estimate::plus);
        // The normal is no shorter than its largest coefficient.
        let largest = face.normal.iter().map(|(_, c)| c.abs()).max().unwrap_or_default();
        let distance = room.over(&largest);
        face.normal[1..].iter().fold(distance, |d, _| Estimate::rounded(d.magnitude, d.error, None))
    }
}

impl Estimate {
    const ZERO: Self = Self { magnitude: 0.0, error: 0.0, frac: Some(0) };

    /// The result of one operation, whose operands' errors make up `error`.
    fn rounded(magnitude: f64, error: f64, frac: Option<i64>) -> Self {
        let fits = |&frac: &i64| {
            frac.abs() < 900 && magnitude < 2_f64.powi(f64::MANTISSA_DIGITS as i32 - frac as i32)
        };
        match frac.filter(fits) {
            Some(frac) => Self { magnitude, error, frac: Some(frac) },
            None => {
                let error = error + ROUNDING * (magnitude + error) + f64::MIN_POSITIVE;
                Self { magnitude: magnitude.next_up(), error: error.next_up(), frac: None }
            }
        }
    }

    fn constant(value: &Rational) -> Self {
        let frac = exact_frac(value).map(|frac| if frac == i64::MIN { 0 } else { frac });
        Self::rounded(to_f64_upward(&value.abs()), 0.0, frac)
    }

    /// Each operand comes with bounds on its doubles, if it has any, and `image` bounds the result.
    fn operator(operator: Operator, operands: &[(Self, Option<Range>)], image: &Range) -> Self {
        let a = operands[0].0;
        let magnitude = to_f64_upward(&image.0.abs().max(image.1.abs()));
        match operator {
            Operator::If(_) => a.or(operands[1].0),
            Operator::Offset(_) | Operator::Window(Aggregate::Min | Aggregate::Max, _) => a,
            Operator::Window(aggregate, interval) => {
                let length = interval.high.map_or(1, |high| high - interval.low + 1);
                let sum = a.summed(length as f64);
                let is_mean = aggregate == Aggregate::Mean;
                if is_mean { sum.over(&Rational::from_integer(length.into())) } else { sum }
            }
            Operator::Function(Function::Remainder(divisor)) => a.part(magnitude, divisor as f64),
            Operator::Function(Function::Bits { high, low }) => {
                a.part(magnitude, 2_f64.powi((high - low).min(1023) as i32 + 1))
            }
            Operator::Function(function) => {
                let known = operands
                    .iter()
                    .map(|(operand, range)| range.clone().zip(Rational::from_float(operand.error)));
                let known: Option<(Vec<_>, Vec<_>)> = known.collect();
                let spread =
                    known.and_then(|(all, errors)| smooth::spread(function, &all, &errors));
                let error = spread.map_or(f64::INFINITY, |spread| to_f64_upward(&spread));
                Self::rounded(magnitude, error + LIBRARY_ROUNDINGS * ROUNDING * magnitude, None)
            }
        }
    }

    /// A remainder of a whole number. If that is rounded, any result below `period` can come.
    fn part(self, magnitude: f64, period: f64) -> Self {
        let error = if self.error == 0.0 { 0.0 } else { period };
        Self::rounded(magnitude, error, self.frac.map(|_| 0))
    }

    /// Bounds on the doubles for a value in this range. An input is rounded once, by a part of
    /// itself, and so keeps its sign.
    fn widened(self, (low, high): Range, is_input: bool) -> Option<Range> {
        let (error, part) = (Rational::from_float(self.error)?, Rational::from_float(ROUNDING)?);
        let room = |end: &Rational| if is_input { end.abs() * &part } else { error.clone() };
        Some((&low - room(&low), &high + room(&high)))
    }

    /// The sum of `count` such values, each addition of which may round.
    fn summed(self, count: f64) -> Self {
        let sum = Self::rounded(self.magnitude * count, self.error * count, self.frac);
        let additions = if sum.frac.is_some() { 0.0 } else { count };
        Self { error: sum.error + additions * ROUNDING * (sum.magnitude + sum.error), ..sum }
    }

    /// Either of the two.
    fn or(self, other: Self) -> Self {
        let frac = self.frac.zip(other.frac).map(|(a, b)| a.max(b));
        let error =
            if self.error.is_nan() || self.error > other.error { self } else { other }.error;
        Self { magnitude: self.magnitude.max(other.magnitude), error, frac }
    }

    fn plus(self, other: Self) -> Self {
        let frac = self.or(other).frac;
        Self::rounded(self.magnitude + other.magnitude, self.error + other.error, frac)
    }

    fn times(self, other: Self) -> Self {
        let error = self.error * (other.magnitude + other.error) + other.error * self.magnitude;
        let frac = self.frac.zip(other.frac).map(|(a, b)| a + b);
        Self::rounded(self.magnitude * other.magnitude, error, frac)
    }

    /// Only a power of two divides exactly: 0.2 is rounded before it divides.
    fn over(self, divisor: &Rational) -> Self {
        let factor = Self::constant(&divisor.recip());
        let frac = factor.frac.filter(|_| is_short_binary(divisor, 1));
        self.times(Self::rounded(factor.magnitude, 0.0, frac))
    }

    fn power(self, exponent: u32) -> Self {
        (0..exponent.max(1).ilog2()).rev().fold(self, |result, bit| {
            let square = result.times(result);
            if exponent >> bit & 1 == 1 { square.times(self) } else { square }
        })
    }

    /// The sum of the parts bounds both the norm and its error.
    fn norm(parts: impl Iterator<Item = Self>) -> Self {
        let sum = parts.fold(Self { frac: None, ..Self::ZERO }, Self::plus);
        Self::rounded(sum.magnitude, sum.error, None)
    }
}

#[cfg(test)]
mod tests {
    use super::Estimate;

    const ROUGH: Estimate = Estimate { magnitude: 3.0, error: 0.5, frac: None };
    const FINE: Estimate = Estimate { magnitude: 5.0, error: 0.25, frac: None };

    #[test]
    fn a_choice_has_the_larger_error() {
        assert_eq!([ROUGH.or(FINE).error, FINE.or(ROUGH).error], [0.5, 0.5]);
    }

    #[test]
    fn a_product_errs_by_what_its_worst_factors_give() {
        let worst = 3.5 * 5.25 - 3.0 * 5.0;
        for error in [ROUGH.times(FINE).error, FINE.times(ROUGH).error] {
            assert!((worst..worst + 1e-12).contains(&error), "{error}");
        }
    }
}
