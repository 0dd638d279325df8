//! Comparisons.

use super::{Resolver, Result, Value};
use crate::spec::{Comparison, Connective, Formula, Predicate};
use crate::syntax::tree::{Brackets, NodeId};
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
                        self.operand(operand).map(Value::from)
                    } else {
                        self.not(operand, span)
                    };
                }
            }
        }
        if let Some(verdict) = self.compare_enums(left, comparison, right, span)? {
            return Ok(verdict);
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
        let earlier = self.formula(earlier, span)?;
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
}
