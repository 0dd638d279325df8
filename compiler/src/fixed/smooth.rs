//! Division and the elementary functions: their ranges, their precision and their errors.

use num_traits::{One, Signed, Zero};

use super::curve::{Curve, RECIPROCAL};
use super::elementary;
use super::facts::{Facts, Range, Scale};
use super::functions::{Arithmetic, Lowered};
use super::graph::{Fixed, Graph};
use super::linear::{Linear, Value, common_factor, joint_scale};
use super::number::{ceil, floor, log2, norm_bound, root_bounds, scaled};
use super::operand::Operand;
use super::range::{magnitudes, products};
use super::reduction::{self, Precision};
use super::refusal::Refusal;
use super::table::{Approximation, MOST_BITS, Table};
use crate::Rational;
use crate::spec::Function;

/// How many bits below its least value a number is right, if a function is infinite at 0.
const POLE_BITS: i64 = 6;
/// The fewest significant bits of a result.
const LEAST_BITS: i64 = 8;

impl Arithmetic {
    pub(super) fn curve(&mut self, curve: &Curve, a: &Linear) -> Lowered {
        let facts = a.facts();
        let has_pole = (curve.taylor)(1, &Range::default()).is_none();
        let Some(slope) = (curve.taylor)(1, &facts.range()) else {
            return Err(if has_pole {
                Refusal::Pole(facts.low)
            } else {
                Refusal::Huge(facts.high)
            });
        };
        if a.is_constant() {
            let near = (curve.value)(&a.constant);
            return Ok(Linear {
                slack: near.error + slope * &a.slack,
                ..Linear::constant(near.value)
            });
        }
        let image = (curve.image)(curve, &facts.range());
        let grain = facts.scale.grain + (curve.slope_bits)(&facts.range());
        let scale = Scale::of_function(grain, &image, facts.scale.exact_inputs);
        let relative_noise = &facts.noise / facts.magnitude().max(Rational::one());
        let wanted = precision(scale, &image, &relative_noise);

        let mut operand = Operand::new(a, &Rational::one(), facts.scale).magnified(scale, &slope);
        if has_pole {
            operand = operand.clear_of_zero();
        }
        let mut a = operand.build_narrow(&mut self.graph)?;
        if !curve.is_bounded {
            a = limited(&mut self.graph, a)?;
        }
        let slope = (curve.taylor)(1, &a.facts.range()).ok_or(Refusal::Exponent)?;
        let table = Table::new(&self.graph, curve, a.fixed);
        let built = match table.direct(&mut self.graph, wanted.bits)? {
            Some(built) => built,
            None => (curve.reduction)(&mut self.graph, curve, a.fixed, wanted)?,
        };
        let value = result(built, image, scale, |error| &slope * error(&a.facts));
        Ok(self.term(value, Rational::one()))
    }

    pub(super) fn quotient(&mut self, a: &Linear, b: &Linear) -> Lowered {
        let (low, high) = b.facts().range();
        if !low.is_positive() && !high.is_negative() {
            return Err(Refusal::ZeroDivisor(Box::new((low, high))));
        }
        let below = common_factor(&[b]) * low.signum();
        if a.is_constant() || b.is_constant() {
            let inverse = self.curve(&RECIPROCAL, &b.clone().times(&below.recip()))?;
            return self.product(a, &inverse.times(&below.recip()));
        }
        let above = a.signed_factor();
        let a = Operand::new(a, &above, joint_scale(&[a]));
        let b = Operand::new(b, &below, joint_scale(&[b]));
        let (over, under) = (&a.facts, &b.facts);
        let image = products((&over.low, &over.high), (&under.high.recip(), &under.low.recip()));
        let exact_inputs = over.scale.exact_inputs && under.scale.exact_inputs;
        let grain = match over.scale.exact_inputs && !exact_inputs {
            true => over.scale.typical + under.scale.grain - 2 * log2(&under.high),
            false => over.scale.grain - log2(&under.high),
        };
        let scale = Scale::of_function(grain, &image, exact_inputs);
        // Where an operand is large its noise counts least, and the table should be that good.
        let relative = |facts: &Facts| match facts.magnitude() {
            magnitude if magnitude.is_zero() => magnitude,
            magnitude => &facts.noise / magnitude,
        };
        let wanted = precision(scale, &image, &(relative(over) + relative(under)));

        let slopes = quotient_slopes(&over.range(), &under.low);
        let a = a.magnified(scale, &slopes[0]).build_narrow(&mut self.graph)?;
        let b = b.magnified(scale, &slopes[1]).clear_of_zero().build_narrow(&mut self.graph)?;
        let b = limited(&mut self.graph, b)?;
        let reach = a.facts.magnitude() + &a.facts.drift;
        let built = reduction::quotient(&mut self.graph, (a.fixed, &reach), b.fixed, wanted)?;
        let spread = |error: Error| &slopes[0] * error(&a.facts) + &slopes[1] * error(&b.facts);
        Ok(self.term(result(built, image, scale, spread), above / below))
    }

    /// `atan2(y, x)`
    pub(super) fn angle(&mut self, y: &Linear, x: &Linear) -> Lowered {
        if y.is_constant() && x.is_constant() {
            let near = elementary::atan2(&y.constant, &x.constant);
            let carried =
                angle_spread(&y.facts().range(), &x.facts().range(), [&y.slack, &x.slack]);
            return Ok(Linear { slack: near.error + carried, ..Linear::constant(near.value) });
        }
        let (factor, joint) = (common_factor(&[y, x]), joint_scale(&[y, x]));
        let [y, x] = [y, x].map(|sum| Operand::new(sum, &factor, joint));
        let image = angle_image(&y.facts.range(), &x.facts.range());
        let grain = joint.grain - log2(&y.facts.magnitude().max(x.facts.magnitude()));
        let scale = Scale::of_function(grain, &image, joint.exact_inputs);
        let mut build = |operand: Operand| {
            let value = operand.build_narrow(&mut self.graph)?;
            // Rounding must not carry a point across the negative x axis if its range stays clear.
            if value.facts.drift.is_zero() { Ok(value) } else { limited(&mut self.graph, value) }
        };
        let (y, x) = (build(y)?, build(x)?);
        let built = reduction::angle(&mut self.graph, y.fixed, x.fixed, scale.resolution() + 1)?;
        let (y, x) = (y.facts, x.facts);
        let spread = |error: Error| angle_spread(&y.range(), &x.range(), [error(&y), error(&x)]);
        Ok(self.term(result(built, image, scale, spread), Rational::one()))
    }
}

/// The most that a function changes when its operands move by `errors` within `ranges`. None if
/// nothing limits that.
pub(super) fn spread(
    function: Function,
    ranges: &[Range],
    errors: &[Rational],
) -> Option<Rational> {
    match function {
        Function::Divide => {
            let least = magnitudes((&ranges[1].0, &ranges[1].1)).0;
            let [a, b] = least.is_positive().then(|| quotient_slopes(&ranges[0], &least))?;
            Some(a * &errors[0] + b * &errors[1])
        }
        Function::Atan2 => Some(angle_spread(&ranges[0], &ranges[1], [&errors[0], &errors[1]])),
        _ => Some((Curve::of(function)?.taylor)(1, &ranges[0])? * &errors[0]),
    }
}

impl Operand {
    /// Exact inputs have no noise to hide a rounding that the function's slope then magnifies.
    fn magnified(self, result: Scale, slope: &Rational) -> Self {
        if !self.facts.scale.exact_inputs {
            return self;
        }
        let needed = result.working_bits(None) + log2(slope) + 1;
        Self { bits: needed.clamp(self.bits, self.bits + MOST_BITS), ..self }
    }

    fn clear_of_zero(self) -> Self {
        Self { bits: self.bits.max(POLE_BITS - log2(&self.facts.low)), ..self }
    }
}

/// Picks one of a value's errors.
type Error = fn(&Facts) -> &Rational;

/// A function's value, where `spread` says what one kind of its operands' errors becomes.
fn result(
    built: Approximation,
    (low, high): Range,
    scale: Scale,
    spread: impl Fn(Error) -> Rational,
) -> Value {
    let facts = Facts {
        staleness: spread(|facts| &facts.staleness).min(&high - &low),
        noise: spread(|facts| &facts.noise).min(&high - &low),
        drift: spread(|facts| &facts.drift) + built.error,
        low,
        high,
        lattice: None,
        scale,
    };
    Value { fixed: built.fixed, facts }
}

/// A result needs no more significant bits than its operands' relative `noise` leaves it.
fn precision(scale: Scale, (low, high): &Range, noise: &Rational) -> Precision {
    let bits = scale.resolution() + 1;
    let all = bits + log2(&low.abs().max(high.abs()));
    let meaningful = if scale.exact_inputs || noise.is_zero() { all } else { -log2(noise) - 1 };
    Precision { bits, significant: all.min(meaningful).max(LEAST_BITS) }
}

/// Holds a value within its range for every code on the ports, so that no table needs more.
fn limited(graph: &mut Graph, Value { fixed, mut facts }: Value) -> Result<Value, Refusal> {
    let Fixed { frac, .. } = fixed;
    let least = ceil(&scaled(&facts.low, frac));
    let greatest = floor(&scaled(&facts.high, frac)).max(least.clone());
    let (least, greatest) = (graph.constant(least, frac)?, graph.constant(greatest, frac)?);
    let raised = graph.max(fixed, least)?;
    let fixed = graph.min(raised, greatest)?;
    let (low, high) = (graph.range(least).0, graph.range(greatest).0);
    // With no drift, every grid value is a code between the two.
    if !facts.drift.is_zero() {
        facts.drift = facts.drift.max(low - &facts.low).max(&facts.high - &high);
    }
    facts.high = facts.high.max(high);
    Ok(Value { fixed, facts })
}

/// The steepest that a / b is in a and in b, where |b| is at least `least`.
fn quotient_slopes((low, high): &Range, least: &Rational) -> [Rational; 2] {
    [least.recip(), low.abs().max(high.abs()) / least.pow(2)]
}

fn angle_image(y: &Range, x: &Range) -> Range {
    let end = elementary::pi().scaled(-i64::from(!x.0.is_negative())).above();
    let low = if y.0.is_negative() { -&end } else { Rational::zero() };
    (low, if y.1.is_negative() { Rational::zero() } else { end })
}

/// The angle jumps at the origin, and between −π and π across the negative x axis.
fn angle_spread(y: &Range, x: &Range, errors: [&Rational; 2]) -> Rational {
    let (low, high) = angle_image(y, x);
    let nearest = [y, x].map(|(low, high)| magnitudes((low, high)).0.pow(2));
    let radius = root_bounds(&nearest.iter().sum()).0;
    let crosses = x.0.is_negative() && y.0.is_negative() && !y.1.is_negative();
    if errors.iter().all(|error| error.is_zero()) {
        Rational::zero()
    } else if radius.is_zero() || crosses && !errors[0].is_zero() {
        high - low
    } else {
        (norm_bound(errors.into_iter()) / radius).min(high - low)
    }
}
