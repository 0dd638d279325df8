//! Arithmetic, folded wherever the operands are constants and the result is rational.

use num_traits::{One, Signed, ToPrimitive, Zero};

use super::graph::Reads;
use super::{Resolver, Result, Value};
use crate::spec::Expr;
use crate::syntax::number::{fits, too_large};
use crate::syntax::operators::{Arithmetic, Function};
use crate::syntax::tree::NodeId;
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
        if let (Some(a), Some(b)) = (self.as_constant(left), self.as_constant(right)) {
            return checked(match operator {
                Arithmetic::Add => a + b,
                Arithmetic::Subtract => a - b,
                Arithmetic::Multiply => a * b,
                Arithmetic::Divide => a / b,
            })
            .map(Value::Constant);
        }
        let (a, b) = (self.number(left)?, self.number(right)?);
        let expr = match (operator, &self.graph.exprs[b.0].expr) {
            (Arithmetic::Add, _) => Expr::Add(a, b),
            (Arithmetic::Subtract, _) => Expr::Sub(a, b),
            (Arithmetic::Multiply, _) => Expr::Mul(a, b),
            (Arithmetic::Divide, Expr::Const(divisor)) => Expr::Div(a, divisor.clone()),
            (Arithmetic::Divide, divisor) => {
                // a / √c is a × (√c / c).
                let Expr::Sqrt(square) = divisor else { return Err(self.bad_divisor(right)) };
                let Expr::Const(square) = self.graph.exprs[square.0].expr.clone() else {
                    return Err(self.bad_divisor(right));
                };
                let text = format!("1 / {}", self.text(right));
                Expr::Mul(a, self.graph.expr(Expr::Div(b, square), span, Some(text))?)
            }
        };
        self.add_expr(expr, span)
    }

    fn bad_divisor(&self, divisor: NodeId) -> Diagnostic {
        const MULTIPLY: &str =
            "multiply both sides by it instead: where `y` is positive, `x / y < 2` is `x < 2 * y`";
        let reads = match *self.value(divisor) {
            Value::Number(id) => self.graph.reads(id),
            _ => Reads::Signals,
        };
        let (what, help) = match reads {
            Reads::Signals => ("a signal", MULTIPLY),
            Reads::Parameters => ("a parameter", MULTIPLY),
            Reads::Constants => ("this irrational constant", "write it as a decimal"),
        };
        let message = format!("division by {what} is not supported in hardware");
        Diagnostic::error("unsupported", message, help).at(self.span(divisor))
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
        match u32::try_from(exponent) {
            Ok(0) => Ok(Value::Constant(Rational::one())),
            Ok(1) => Ok(Value::Number(operand)),
            Ok(exponent) => self.add_expr(Expr::Pow(operand, exponent), span),
            Err(_) => Err(self.bad_divisor(base).at(span)),
        }
    }

    /// `min` or `max`, two at a time from the left.
    pub(super) fn extreme(&mut self, which: Function, all: &[NodeId], span: Span) -> Result<Value> {
        let is_min = which == Function::Min;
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
            let text = is_partial.then(|| self.tree.text(span.to(self.span(argument))) + ")");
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
