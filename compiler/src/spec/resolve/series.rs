//! Numbers at other samples: `prev`, `next[t]`, and the windows such as `sum`.

use num_traits::{One, Zero};

use super::graph::Reads;
use super::{Resolver, Result, Value};
use crate::spec::{Aggregate, Expr, Formula, Operator, Step};
use crate::syntax::operators::Rolling;
use crate::syntax::tree::{Bound, NodeId, Window, shortened};
use crate::{Diagnostic, Rational, Span};

impl Resolver<'_, '_> {
    /// `prev`, which is arithmetic on a number.
    pub(super) fn previous(&mut self, operand: NodeId, span: Span) -> Result<Value> {
        match *self.value(operand) {
            Value::Constant(_) | Value::Label(_) => Ok(self.value(operand).clone()),
            Value::Number(number) => self.add_expr(Expr::Prev(number), span),
            Value::Enum(code, index) => {
                Ok(Value::Enum(self.graph.expr(Expr::Prev(code), span, None)?, index))
            }
            Value::Flag(number, formula) => Ok(Value::Flag(
                self.graph.expr(Expr::Prev(number), span, None)?,
                self.graph.formula(Formula::Step(Step::Prev, formula), span, None)?,
            )),
            _ => self.step(Step::Prev, operand, span),
        }
    }

    /// `prev(init, e)`, which is `if s_prev true then prev e else init`.
    pub(super) fn previous_or(
        &mut self,
        init: NodeId,
        operand: NodeId,
        span: Span,
    ) -> Result<Value> {
        let (exprs, formulas) = (self.graph.exprs.len(), self.graph.formulas.len());
        let earlier = self.previous(operand, span)?;
        let text = format!("prev({})", self.text(operand));
        let terms = self.graph.exprs[exprs..].iter_mut().map(|it| &mut it.text);
        let formulas = self.graph.formulas[formulas..].iter_mut().map(|it| &mut it.text);
        terms.chain(formulas).for_each(|it| *it = shortened(text.clone()));

        let truth = self.graph.formula(Formula::Const(true), span, Some("true".into()))?;
        let has_earlier = Formula::Step(Step::StrongPrev, truth);
        let has_earlier = self.graph.formula(has_earlier, span, Some("s_prev true".into()))?;
        let branches = [(earlier, self.span(operand)), (self.value(init).clone(), self.span(init))];
        self.choose(has_earlier.into(), span, branches, span)
    }

    /// `prev[t] e` or `next[t] e`.
    pub(super) fn offset(
        &mut self,
        ahead: bool,
        by: Bound,
        operand: NodeId,
        span: Span,
    ) -> Result<Value> {
        let samples = self.distance(by)?;
        let value = self.value(operand).clone();
        if matches!(value, Value::Formula(_) | Value::Whole(..)) {
            let (word, operator) = if ahead { ("next", "eventually") } else { ("prev", "once") };
            let message =
                format!("`{word}[…]` shifts a number, and `{}` is a formula", self.text(operand));
            let help = format!(
                "shift the numbers inside it, or write `{operator}[{samples},{samples} samples]`"
            );
            return Err(Diagnostic::error("type", message, help));
        }
        let number = self.number(operand)?;
        if samples == 0 || self.graph.reads(number) == Reads::Constants {
            return Ok(value);
        }
        let offset = Operator::Offset(samples.cast_signed() * if ahead { 1 } else { -1 });
        let shifted = self.graph.operation(offset, vec![number], span, None);
        match value {
            Value::Flag(..) => self.flag(shifted, span),
            Value::Enum(_, index) => Ok(Value::Enum(shifted, index)),
            _ => Ok(Value::Number(shifted)),
        }
    }

    pub(super) fn rolling(
        &mut self,
        rolling: Rolling,
        window: &Window,
        operand: NodeId,
        span: Span,
    ) -> Result<Value> {
        let interval = self.interval(window)?;
        if interval.high.is_none() {
            let message = "a window of numbers needs an upper bound";
            let help = "give it one, as in `sum[0,100](x)`; to compare with the greatest value so \
                        far, write `once x > 5`";
            return Err(Diagnostic::error("interval", message, help).at(window.span));
        }
        let (aggregate, number) = match rolling {
            Rolling::Of(aggregate) => (aggregate, self.number(operand)?),
            Rolling::Count => {
                let condition = self.operand(operand)?;
                let condition = self.condition(condition, self.span(operand), span)?;
                let values =
                    [Rational::one(), Rational::zero()].map(|it| self.graph.constant(it, span));
                let text = Some(format!("(if {} then 1 else 0)", self.text(operand)));
                (
                    Aggregate::Sum,
                    self.graph.operation(Operator::If(condition), values.into(), span, text),
                )
            }
        };
        let window = Operator::Window(aggregate, interval);
        Ok(Value::Number(self.graph.operation(window, vec![number], span, None)))
    }
}
