//! What is known of an expression's values, for inputs within their declared ranges.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::Rational;
use crate::fixed::{Plan, common_divisor, magnitudes, products};
use crate::spec::{Aggregate, Expr, ExprId, Function, InputKind, Interval, Operator, Spec};
use crate::syntax::number::fits;

/// Bits after the point in the bounds of a square root.
const ROOT_BITS: usize = 16;

/// A fact that grows too large to be worth keeping becomes unknown.
#[derive(Clone, Debug)]
pub(super) struct Values {
    /// No value lies outside it.
    pub(super) range: Option<(Rational, Rational)>,
    /// Every value, from the codes on the ports, is a whole multiple of it.
    pub(super) step: Option<Rational>,
}

/// The values of each of [`Spec::exprs`].
pub(super) fn of_exprs(spec: &Spec, plan: &Plan) -> Vec<Values> {
    let mut all: Vec<Values> = Vec::with_capacity(spec.exprs.len());
    for term in &spec.exprs {
        let of = |id: &ExprId| &all[id.0];
        all.push(match &term.expr {
            expr if let Some(&operator) = term.operator() => {
                of_operation(operator, &expr.operands().iter().map(of).collect::<Vec<_>>())
            }
            Expr::Const(constant) => Values::exactly(constant),
            Expr::Input(id) => Values {
                range: match spec[*id].kind {
                    InputKind::Bool => Some((Rational::zero(), Rational::one())),
                    InputKind::Int | InputKind::Float => spec[*id].range.clone(),
                },
                step: Some(Rational::from_integer(2.into()).pow(-plan.inputs[id.0].frac_bits)),
            },
            Expr::Prev(a) => of(a).clone(),
            Expr::Neg(a) => of(a).negated(),
            Expr::Abs(a) => of(a).magnitude(),
            Expr::Add(a, b) => of(a).plus(of(b)),
            Expr::Sub(a, b) => of(a).plus(&of(b).negated()),
            Expr::Mul(a, b) if a == b => of(a).power(2),
            Expr::Mul(a, b) => of(a).times(of(b)),
            Expr::Div(a, divisor) => of(a).times(&Values::exactly(&divisor.recip())),
            Expr::Min(a, b) => of(a).combine(of(b), |a, b| a.min(b).clone()),
            Expr::Max(a, b) => of(a).combine(of(b), |a, b| a.max(b).clone()),
            Expr::Pow(a, exponent) => of(a).power(*exponent),
            Expr::Sqrt(a) => of(a).root(),
            Expr::Norm(operands) => (operands.iter())
                .fold(Values::exactly(&Rational::zero()), |sum, a| sum.plus(&of(a).power(2)))
                .root(),
        });
    }
    all
}

/// Of a function with no rule here, nothing is known.
fn of_operation(operator: Operator, operands: &[&Values]) -> Values {
    let whole = |number: BigInt| Rational::from_integer(number);
    let below =
        |end: BigInt| Values::new(Some((Rational::zero(), whole(end - 1))), Some(Rational::one()));
    let a = operands[0];
    match operator {
        Operator::Function(Function::Remainder(divisor)) => below(divisor.into()),
        Operator::Function(Function::Bits { high, low }) => {
            below(BigInt::one() << (high - low + 1))
        }
        Operator::Function(_) => Values::new(None, None),
        Operator::If(_) => a.either(operands[1]),
        Operator::Window(Aggregate::Sum, Interval { low, high }) => {
            let length = whole((high.unwrap_or(low) - low + 1).into());
            // Near the start of a trace, the sum has fewer terms.
            let full =
                a.either(&Values::exactly(&Rational::zero())).times(&Values::exactly(&length));
            Values::new(full.range, a.step.clone())
        }
        Operator::Window(Aggregate::Mean, _) => Values::new(a.range.clone(), None),
        Operator::Window(Aggregate::Min | Aggregate::Max, _) | Operator::Offset(_) => a.clone(),
    }
}

impl Values {
    fn new(range: Option<(Rational, Rational)>, step: Option<Rational>) -> Self {
        Self { range: range.filter(|(low, high)| fits(low) && fits(high)), step: step.filter(fits) }
    }

    pub(super) fn exactly(constant: &Rational) -> Self {
        Self::new(Some((constant.clone(), constant.clone())), Some(constant.abs()))
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b)
    }

    /// For an operation that rises with both operands, and stays on their common step.
    fn combine(&self, other: &Self, operation: fn(&Rational, &Rational) -> Rational) -> Self {
        let ranges = self.range.as_ref().zip(other.range.as_ref());
        let steps = self.step.as_ref().zip(other.step.as_ref());
        Self::new(
            ranges.map(|(a, b)| (operation(&a.0, &b.0), operation(&a.1, &b.1))),
            steps.map(|(a, b)| common_divisor(a, b)),
        )
    }

    fn either(&self, other: &Self) -> Self {
        let least = self.combine(other, |a, b| a.min(b).clone());
        let greatest = self.combine(other, |a, b| a.max(b).clone());
        Self::new(least.range.zip(greatest.range).map(|(a, b)| (a.0, b.1)), least.step)
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let ranges = self.range.as_ref().zip(other.range.as_ref());
        let range = ranges.map(|(a, b)| products((&a.0, &a.1), (&b.0, &b.1)));
        Self::new(range, self.step.as_ref().zip(other.step.as_ref()).map(|(a, b)| a * b))
    }

    fn negated(&self) -> Self {
        Self::new(self.range.as_ref().map(|(low, high)| (-high, -low)), self.step.clone())
    }

    fn magnitude(&self) -> Self {
        let range = self.range.as_ref().map(|(low, high)| magnitudes((low, high)));
        Self::new(range, self.step.clone())
    }

    fn power(&self, exponent: u32) -> Self {
        let base = if exponent.is_even() { self.magnitude() } else { self.clone() };
        let raise = |value: Rational| num_traits::Pow::pow(value, exponent);
        Self::new(base.range.map(|(low, high)| (raise(low), raise(high))), base.step.map(raise))
    }

    fn root(&self) -> Self {
        // The root of n/d is √(n·d)/d, which is exact wherever it is rational.
        let root = |square: &Rational, rounds_up: bool| {
            let scaled = (square.numer() * square.denom()).max(Zero::zero()) << (2 * ROOT_BITS);
            let floor = scaled.sqrt();
            let excess = u8::from(rounds_up && &floor * &floor != scaled);
            Rational::new(floor + excess, square.denom() << ROOT_BITS)
        };
        Self::new(self.range.as_ref().map(|(low, high)| (root(low, false), root(high, true))), None)
    }
}
