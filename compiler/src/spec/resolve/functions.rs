//! The elementary functions, remainders and bit fields.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Resolver, Result, Value};
use crate::spec::{
    Comparison, ExprId, Formula, Function, Operator, Predicate, Reading, format_number,
};
use crate::syntax::tree::NodeId;
use crate::{Diagnostic, Rational, Span, limits};

impl Resolver<'_, '_> {
    pub(super) fn function(
        &mut self,
        function: Function,
        all: &[NodeId],
        span: Span,
    ) -> Result<Value> {
        if function == Function::Ln && self.as_constant(all[0]).is_some_and(|it| !it.is_positive())
        {
            let message = format!("`{}` is not positive, and has no logarithm", self.text(all[0]));
            return Err(Diagnostic::error("arithmetic", message, "check its sign"));
        }
        let operands = all.iter().map(|&node| self.number(node)).collect::<Result<_>>()?;
        Ok(self.apply_function(function, operands, span))
    }

    pub(super) fn apply_function(
        &mut self,
        function: Function,
        operands: Vec<ExprId>,
        span: Span,
    ) -> Value {
        Value::Number(self.graph.operation(Operator::Function(function), operands, span, None))
    }

    pub(super) fn remainder(
        &mut self,
        operand: NodeId,
        divisor: NodeId,
        span: Span,
    ) -> Result<Value> {
        let divisor =
            self.whole_constant(divisor, "the divisor of `%`", 1, limits::REMAINDER_DIVISOR)?;
        let fold = |number: BigInt| number.mod_floor(&divisor.into());
        self.of_whole_number(Function::Remainder(divisor), operand, fold, span)
    }

    pub(super) fn bits(&mut self, operand: NodeId, ends: [NodeId; 2], span: Span) -> Result<Value> {
        let most = u64::from(limits::PORT_BITS - 1);
        let place =
            |node| self.whole_constant(node, "the number of a bit", 0, most).map(|it| it as u32);
        let (high, low) = (place(ends[0])?, place(ends[1])?);
        if high < low {
            let help = format!("write `bits({}, {low}, {high})`", self.text(operand));
            return Err(Diagnostic::error("arguments", "the highest bit comes first", help));
        }
        let fold = |number: BigInt| (number >> low).mod_floor(&(BigInt::one() << (high - low + 1)));
        self.of_whole_number(Function::Bits { high, low }, operand, fold, span)
    }

    pub(super) fn bit(&mut self, operand: NodeId, place: NodeId, span: Span) -> Result<Value> {
        let bit = self.bits(operand, [place, place], span)?;
        let number = self.as_number(&bit, span)?;
        self.flag(number, span)
    }

    /// A number that is 0 or 1, as a `bool`.
    pub(super) fn flag(&mut self, number: ExprId, span: Span) -> Result<Value> {
        let zero = self.graph.constant(Rational::zero(), span);
        let is_set = Formula::Predicate(Predicate::Compare(number, Comparison::Greater, zero));
        Ok(Value::Flag(number, self.graph.read_as(is_set, Reading::Verdict, span, None)?))
    }

    fn of_whole_number(
        &mut self,
        function: Function,
        operand: NodeId,
        fold: impl FnOnce(BigInt) -> BigInt,
        span: Span,
    ) -> Result<Value> {
        if let Some(constant) = self.as_constant(operand).filter(|it| it.is_integer()) {
            return Ok(Value::Constant(fold(constant.to_integer()).into()));
        }
        let number = self.number(operand)?;
        if !self.graph.is_whole(number) {
            let message = format!(
                "`{}` may have a fraction, where a whole number is needed",
                self.text(operand)
            );
            let help = "declare its signals `int`, and leave out division and fractions";
            return Err(Diagnostic::error("type", message, help).at(self.span(operand)));
        }
        Ok(self.apply_function(function, vec![number], span))
    }

    /// The node as a whole constant from `least` to `most`. `what` names its role, for the error.
    pub(super) fn whole_constant(
        &self,
        node: NodeId,
        what: &str,
        least: u64,
        most: u64,
    ) -> Result<u64> {
        let constant = self.constant(node, what)?;
        let whole = constant.to_u64().filter(|_| constant.is_integer());
        whole.filter(|whole| (least..=most).contains(whole)).ok_or_else(|| {
            let message = format!("{what} cannot be {}", format_number(&constant));
            let help = format!("write a whole number from {least} to {most}");
            Diagnostic::error("range", message, help).at(self.span(node))
        })
    }
}
