//! Comparisons, and the Boolean and temporal operators.

use super::value::Invariant;
use super::{Resolver, Result, Value};
use crate::spec::{
    Comparison, Connective, Expr, Formula, FormulaId, Interval, Predicate, Step, Temporal,
    TemporalPair,
};
use crate::syntax::tree::{Brackets, NodeId, Window};
use crate::{Diagnostic, Span};

impl Resolver<'_, '_> {
    pub(super) fn compare(
        &mut self,
        left: NodeId,
        comparison: Comparison,
        right: NodeId,
        span: Span,
    ) -> Result<Value> {
        // `brake == true` is `brake`.
        if comparison.is_less().is_none() {
            for (operand, other) in [(left, right), (right, left)] {
                if let Some(truth) = self.as_truth(other) {
                    return if truth == (comparison == Comparison::Equal) {
                        self.formula(operand).map(Value::Formula)
                    } else {
                        self.not(operand, span)
                    };
                }
            }
        }
        let predicate = Predicate::Compare(self.number(left)?, comparison, self.number(right)?);
        self.add_formula(Formula::Predicate(predicate), span)
    }

    /// `earlier` and `middle comparison right`, where `earlier` ends in `middle`.
    pub(super) fn chain(
        &mut self,
        earlier: NodeId,
        middle: NodeId,
        comparison: Comparison,
        right: NodeId,
        span: Span,
    ) -> Result<Value> {
        let earlier = self.formula(earlier)?;
        let (value, last) = (self.number(middle)?, self.number(right)?);
        if let Formula::Predicate(Predicate::Compare(first, same, _)) =
            self.graph.formulas[earlier.0].formula
            && same == comparison
            && !comparison.is_strict()
        {
            let rises = comparison == Comparison::LessOrEqual;
            let (low, high) = if rises { (first, last) } else { (last, first) };
            return self
                .add_formula(Formula::Predicate(Predicate::Within { value, low, high }), span);
        }
        let place = self.span(middle).to(self.span(right));
        let later = Formula::Predicate(Predicate::Compare(value, comparison, last));
        let later = self.graph.formula(later, place, None)?;
        self.add_formula(Formula::Connective(Connective::And, earlier, later), span)
    }

    pub(super) fn within(&mut self, value: NodeId, range: &Brackets, span: Span) -> Result<Value> {
        let [low, high] = self.range_ends(range)?;
        let (value, low, high) = (self.number(value)?, self.number(low)?, self.number(high)?);
        if !range.low_is_open && !range.high_is_open {
            return self
                .add_formula(Formula::Predicate(Predicate::Within { value, low, high }), span);
        }
        let less = |is_open| if is_open { Comparison::Less } else { Comparison::LessOrEqual };
        let above = self.implied_comparison(low, less(range.low_is_open), value, span)?;
        let below = self.implied_comparison(value, less(range.high_is_open), high, span)?;
        self.add_formula(Formula::Connective(Connective::And, above, below), span)
    }

    /// The ends of a range of values.
    pub(super) fn range_ends(&self, range: &Brackets) -> Result<[NodeId; 2]> {
        let error = |message: &str, help| Diagnostic::error("range", message, help).at(range.span);
        let Some(high) = range.high else {
            let help = "give the largest value, or compare with `>=`".to_owned();
            return Err(error("a range of values must be finite", help));
        };
        if let Some(unit) = range.low.unit.or(high.unit) {
            let help = format!("remove `{}`", unit.text);
            return Err(error("a range of values takes no unit", help).at(unit.span));
        }
        let (low, high) = (range.low.value, high.value);
        if self.as_constant(low).zip(self.as_constant(high)).is_some_and(|(low, high)| low > high) {
            let help = format!("write `[{}, {}]`", self.text(high), self.text(low));
            return Err(error("this range is empty: its lower end is above its upper end", help));
        }
        Ok([low, high])
    }

    pub(super) fn not(&mut self, operand: NodeId, span: Span) -> Result<Value> {
        let (id, invariant) = self.boolean_operand(operand)?;
        let formula = self.graph.formula(Formula::Not(id), span, None)?;
        Ok(invariant.map_or(Value::Formula(formula), |invariant| {
            Value::Invariant(Invariant { formula, is_conjunction_of_always: false, ..invariant })
        }))
    }

    pub(super) fn connect(
        &mut self,
        connective: Connective,
        left: NodeId,
        right: NodeId,
        span: Span,
    ) -> Result<Value> {
        let (p, first) = self.boolean_operand(left)?;
        let (q, second) = self.boolean_operand(right)?;
        let formula = self.graph.formula(Formula::Connective(connective, p, q), span, None)?;
        match (first, second) {
            (None, None) => Ok(Value::Formula(formula)),
            (Some(first), Some(second)) => {
                let is_conjunction_of_always = connective == Connective::And
                    && first.is_conjunction_of_always
                    && second.is_conjunction_of_always;
                Ok(Value::Invariant(Invariant { formula, is_conjunction_of_always, ..first }))
            }
            // The other operand is meant for sample 0, but would be read at the last sample.
            (Some(invariant), None) | (None, Some(invariant)) => {
                Err(self.unbounded_future(invariant.operator))
            }
        }
    }

    fn boolean_operand(&mut self, node: NodeId) -> Result<(FormulaId, Option<Invariant>)> {
        match *self.value(node) {
            Value::Invariant(invariant) => Ok((invariant.formula, Some(invariant))),
            _ => Ok((self.formula(node)?, None)),
        }
    }

    /// `prev`, which is arithmetic on a number.
    pub(super) fn previous(&mut self, operand: NodeId, span: Span) -> Result<Value> {
        match *self.value(operand) {
            Value::Constant(_) => Ok(self.value(operand).clone()),
            Value::Number(number) => self.add_expr(Expr::Prev(number), span),
            Value::Flag(number, formula) => Ok(Value::Flag(
                self.graph.expr(Expr::Prev(number), span, None)?,
                self.graph.formula(Formula::Step(Step::Prev, formula), span, None)?,
            )),
            Value::Formula(_) | Value::Invariant(_) => self.step(Step::Prev, operand, span),
        }
    }

    pub(super) fn step(&mut self, step: Step, operand: NodeId, span: Span) -> Result<Value> {
        let operand = self.formula(operand)?;
        self.add_formula(Formula::Step(step, operand), span)
    }

    pub(super) fn temporal(
        &mut self,
        operator: Temporal,
        window: &Window,
        operand: NodeId,
        span: Span,
    ) -> Result<Value> {
        let interval = self.interval(window)?;
        let operand = self.formula(operand)?;
        let past = match (operator, interval) {
            (Temporal::Historically | Temporal::Once, _) | (_, Interval { high: Some(_), .. }) => {
                return self.add_formula(Formula::Temporal(operator, interval, operand), span);
            }
            (Temporal::Always, Interval { low: 0, .. }) => Temporal::Historically,
            (Temporal::Eventually, Interval { low: 0, .. }) => Temporal::Once,
            _ => return Err(self.unbounded_future(window.span)),
        };
        Ok(Value::Invariant(Invariant {
            formula: self.graph.formula(Formula::Temporal(past, interval, operand), span, None)?,
            is_conjunction_of_always: operator == Temporal::Always,
            operator: window.span,
        }))
    }

    pub(super) fn temporal_pair(
        &mut self,
        operator: TemporalPair,
        window: &Window,
        [left, right]: [NodeId; 2],
        span: Span,
    ) -> Result<Value> {
        let interval = self.interval(window)?;
        if interval.high.is_none()
            && !matches!(operator, TemporalPair::Since | TemporalPair::Trigger)
        {
            return Err(self.unbounded_future(window.span));
        }
        let (p, q) = (self.formula(left)?, self.formula(right)?);
        self.add_formula(Formula::TemporalPair(operator, interval, p, q), span)
    }
}
