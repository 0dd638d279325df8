//! Arithmetic, folded wherever the operands are constants and the result is rational.

use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Resolver, Result, Value};
use crate::spec::{Expr, ExprId, Function};
use crate::syntax::number::{fits, too_large};
use crate::syntax::operators::{Arithmetic, Builtin};
use crate::syntax::tree::NodeId;
use crate::syntax::{Language, not_basic};
use crate::{Diagnostic, Rational, Span, limits};

impl Resolver<'_, '_> {
    pub(super) fn binary(
        &mut self,
        operator: Arithmetic,
        left: NodeId,
        right: NodeId,
        span: Span,
    ) -> Result<Value> {
        if operator == Arithmetic::Divide && self.as_constant(right).is_some_and(Zero::is_zero) {
            return Err(division_by_zero().at(self.span(right)));
        }
        let fold: fn(&Rational, &Rational) -> Rational = match operator {
            Arithmetic::Add => |a, b| a + b,
            Arithmetic::Subtract => |a, b| a - b,
            Arithmetic::Multiply => |a, b| a * b,
            Arithmetic::Divide => |a, b| a / b,
            Arithmetic::Remainder => return self.remainder(left, right, span),
        };
        let is_sum = matches!(operator, Arithmetic::Add | Arithmetic::Subtract);
        match (self.value(left), self.value(right)) {
            (Value::Constant(a), Value::Constant(b)) => {
                return checked(fold(a, b)).map(Value::Constant);
            }
            // Times add up and scale. A number that is added to one would have no clear unit.
            (Value::Time(a), Value::Time(b)) if is_sum => {
                return checked(fold(a, b)).map(Value::Time);
            }
            (Value::Time(a), Value::Constant(b)) if !is_sum => {
                return checked(fold(a, b)).map(Value::Time);
            }
            (Value::Constant(a), Value::Time(b)) if operator == Arithmetic::Multiply => {
                return checked(a * b).map(Value::Time);
            }
            _ => {}
        }
        let (a, b) = (self.number(left)?, self.number(right)?);
        let expr = match operator {
            Arithmetic::Add => Expr::Add(a, b),
            Arithmetic::Subtract => Expr::Sub(a, b),
            Arithmetic::Multiply => Expr::Mul(a, b),
            _ => return self.quotient(a, b, self.span(right), span),
        };
        self.add_expr(expr, span)
    }

    /// `a / b`, where b stands at `place`.
    fn quotient(&mut self, a: ExprId, b: ExprId, place: Span, span: Span) -> Result<Value> {
        let expr = |id: ExprId| &self.graph.exprs[id.0].expr;
        let expr = match *expr(b) {
            Expr::Const(ref divisor) if divisor.is_zero() => {
                return Err(division_by_zero().at(place));
            }
            Expr::Const(ref divisor) => Expr::Div(a, divisor.clone()),
            // a / √c is a × (√c / c).
            Expr::Sqrt(square) if let Expr::Const(square) = expr(square) => {
                let (reciprocal, text) = (Expr::Div(b, square.clone()), self.written(place));
                Expr::Mul(a, self.graph.expr(reciprocal, span, Some(format!("1 / {text}")))?)
            }
            _ if self.tree.language == Language::Basic => {
                return Err(not_basic("division by anything but an exact constant").at(place));
            }
            _ => return Ok(self.apply_function(Function::Divide, vec![a, b], span)),
        };
        self.add_expr(expr, span)
    }

    pub(super) fn negative(&mut self, operand: NodeId, span: Span) -> Result<Value> {
        if let Some(constant) = self.as_constant(operand) {
            return Ok(Value::Constant(-constant));
        }
        let operand = self.number(operand)?;
        self.add_expr(Expr::Neg(operand), span)
    }

    pub(super) fn absolute(&mut self, operand: NodeId, span: Span) -> Result<Value> {
        if let Some(constant) = self.as_constant(operand) {
            return Ok(Value::Constant(constant.abs()));
        }
        let operand = self.number(operand)?;
        self.add_expr(Expr::Abs(operand), span)
    }

    pub(super) fn square_root(&mut self, operand: NodeId, span: Span) -> Result<Value> {
        if self.as_constant(operand).is_some_and(Signed::is_negative) {
            let message = format!("`{}` is negative, and has no square root", self.text(operand));
            return Err(Diagnostic::error("arithmetic", message, "check its sign"));
        }
        if let Some(root) = self.as_constant(operand).and_then(exact_root) {
            return Ok(Value::Constant(root));
        }
        let operand = self.number(operand)?;
        self.add_expr(Expr::Sqrt(operand), span)
    }

    pub(super) fn power(&mut self, base: NodeId, exponent: NodeId, span: Span) -> Result<Value> {
        let place = self.span(exponent);
        let exponent = self.constant(exponent, "an exponent")?;
        if !exponent.is_integer() {
            let message = "an exponent must be a whole number";
            return Err(
                Diagnostic::error("unsupported", message, "use `sqrt` for a root").at(place)
            );
        }
        let limit = limits::POW_EXPONENT;
        let exponent =
            exponent.to_i32().filter(|n| n.unsigned_abs() <= limit).ok_or_else(|| {
                let message = format!("this exponent is beyond the limit of {limit}");
                Diagnostic::error("limit", message, "take a root of both sides instead").at(place)
            })?;
        if let Some(base) = self.as_constant(base) {
            if base.is_zero() && exponent < 0 {
                return Err(division_by_zero());
            }
            return checked(base.pow(exponent)).map(Value::Constant);
        }
        let operand = self.number(base)?;
        let text = (exponent < 0).then(|| format!("pow({}, {})", self.text(base), -exponent));
        let power = match exponent.unsigned_abs() {
            0 => return Ok(Value::Constant(Rational::one())),
            1 => operand,
            exponent => self.graph.expr(Expr::Pow(operand, exponent), span, text)?,
        };
        if exponent > 0 {
            return Ok(Value::Number(power));
        }
        let one = self.graph.constant(Rational::one(), span);
        self.quotient(one, power, span, span)
    }

    /// `min` or `max`, two at a time from the left.
    pub(super) fn extreme(&mut self, which: Builtin, all: &[NodeId], span: Span) -> Result<Value> {
        let is_min = which == Builtin::Min;
        if let Some(constants) = self.all_constant(all) {
            let constants = constants.into_iter();
            let extreme = if is_min { constants.min() } else { constants.max() };
            return Ok(Value::Constant(extreme.cloned().unwrap_or_default()));
        }
        let mut result = self.number(all[0])?;
        for (index, &argument) in all.iter().enumerate().skip(1) {
            let next = self.number(argument)?;
            let expr = if is_min { Expr::Min(result, next) } else { Expr::Max(result, next) };
            let is_partial = index + 1 < all.len();
            let text = is_partial.then(|| self.written(span.to(self.span(argument))) + ")");
            result = self.graph.expr(expr, span, text)?;
        }
        Ok(Value::Number(result))
    }

    pub(super) fn norm(&mut self, arguments: &[NodeId], span: Span) -> Result<Value> {
        if let Some(constants) = self.all_constant(arguments) {
            let square =
                constants.into_iter().try_fold(Rational::zero(), |sum, c| checked(sum + c * c))?;
            if let Some(root) = exact_root(&square) {
                return Ok(Value::Constant(root));
            }
        }
        let operands = arguments.iter().map(|&node| self.number(node)).collect::<Result<_>>()?;
        self.add_expr(Expr::Norm(operands), span)
    }

    fn all_constant(&self, nodes: &[NodeId]) -> Option<Vec<&Rational>> {
        nodes.iter().map(|&node| self.as_constant(node)).collect()
    }
}

pub(super) fn checked(constant: Rational) -> Result<Rational> {
    if fits(&constant) { Ok(constant) } else { Err(too_large()) }
}

fn exact_root(square: &Rational) -> Option<Rational> {
    let root = Rational::new(square.numer().sqrt(), square.denom().sqrt());
    (&root * &root == *square).then_some(root)
}

fn division_by_zero() -> Diagnostic {
    Diagnostic::error("arithmetic", "division by zero", "check the constants in the divisor")
}
