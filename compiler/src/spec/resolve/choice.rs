//! `if`, of numbers and of formulas.

use super::logic::Operand;
use super::{Resolver, Result, Value};
use crate::spec::{Connective, Expr, ExprId, Formula, FormulaId, Operator, Predicate, Spelling};
use crate::syntax::tree::{NodeId, NodeKind};
use crate::{Diagnostic, Span};

impl Resolver<'_, '_> {
    pub(super) fn conditional(
        &mut self,
        condition: NodeId,
        branches: [NodeId; 2],
        span: Span,
    ) -> Result<Value> {
        if matches!(self.value(branches[0]), Value::Constant(_) | Value::Number(_))
            && matches!(
                self.tree.nodes[branches[1].0].kind,
                NodeKind::Compare { .. } | NodeKind::In(..)
            )
        {
            let number = self.text(branches[0]);
            let message = format!(
                "the comparison is part of the `else`, so `{number}` is read as `{number} > 0`"
            );
            let help = "to compare the chosen number, write `(if p then a else b) > c`";
            self.warn("if-scope", message, help, span);
        }
        let p = self.operand(condition)?;
        let branches = branches.map(|node| (self.value(node).clone(), self.span(node)));
        self.choose(p, self.span(condition), branches, span)
    }

    /// The first branch where `p`, which stands at `place`, holds, and else the second.
    pub(super) fn choose(
        &mut self,
        p: Operand,
        place: Span,
        branches: [(Value, Span); 2],
        span: Span,
    ) -> Result<Value> {
        let [(a, a_span), (b, b_span)] = &branches;
        let is_formula = |value: &Value| matches!(value, Value::Formula(_) | Value::Whole(..));
        let are_flags = matches!((a, b), (Value::Flag(..), Value::Flag(..)));
        let can_choose_numbers = p.whole.is_none() && !self.graph.looks_ahead(p.formula);
        if is_formula(a) || is_formula(b) || are_flags && !can_choose_numbers {
            return self.choose_formula(p, &branches, span).map(Value::from);
        }
        // A choice between constants stays one, so that it can be an index or a bound.
        if let Some(truth) = self.constant_truth(p).filter(|_| !are_flags) {
            let (chosen, place) = if truth { (a, a_span) } else { (b, b_span) };
            return match chosen {
                Value::Flag(..) => self.as_number(chosen, *place).map(Value::Number),
                _ => Ok(chosen.clone()),
            };
        }
        let condition = self.condition(p, place, span)?;
        let of_enum = [a, b].into_iter().find_map(Value::enum_index);
        let operands = vec![self.as_code(a, of_enum, *a_span)?, self.as_code(b, of_enum, *b_span)?];
        let number = self.graph.operation(Operator::If(condition), operands, span, None);
        Ok(match of_enum {
            Some(index) => Value::Enum(number, index),
            None if are_flags => {
                Value::Flag(number, self.choose_formula(p, &branches, span)?.formula)
            }
            None => Value::Number(number),
        })
    }

    /// `(p -> a) and (not p -> b)`
    fn choose_formula(
        &mut self,
        p: Operand,
        branches: &[(Value, Span); 2],
        span: Span,
    ) -> Result<Operand> {
        let text = format!("not ({})", self.formula_text(p.formula));
        let otherwise = self.negate(p, span, Some(text))?;
        let mut case = |premise: Operand, (value, place): &(Value, Span)| {
            let branch = self.as_operand(value, *place)?;
            let [p, q] = [premise, branch].map(|it| self.formula_text(it.formula));
            self.connect(
                Connective::Implies,
                premise,
                branch,
                span,
                Some(format!("({p}) -> ({q})")),
            )
        };
        let (first, second) = (case(p, &branches[0])?, case(otherwise, &branches[1])?);
        let both = self.connect(Connective::And, first, second, span, None)?;
        self.graph.formulas[both.formula.0].spelling.add(Spelling::Choice);
        Ok(both)
    }

    /// A formula at `place`, whose verdict chooses a number for the operator at `user`.
    pub(super) fn condition(&self, p: Operand, place: Span, user: Span) -> Result<FormulaId> {
        if let Some(whole) = p.whole {
            return Err(self.cannot_nest(whole, user));
        }
        if self.graph.looks_ahead(p.formula) {
            let message =
                format!("`{}` looks ahead, so it cannot choose a number", self.written(place));
            let help = "compare inside each branch, as in `if p then a > 0 else b > 0`, or look \
                        back with `once` or `historically`";
            return Err(Diagnostic::error("future-condition", message, help).at(place));
        }
        Ok(p.formula)
    }

    /// The verdict of `true`, `false`, or a comparison of two constants.
    fn constant_truth(&self, p: Operand) -> Option<bool> {
        let constant = |id: ExprId| match &self.graph.exprs[id.0].expr {
            Expr::Const(constant) => Some(constant),
            _ => None,
        };
        match self.graph.formulas[p.formula.0].formula {
            _ if p.whole.is_some() => None,
            Formula::Const(truth) => Some(truth),
            Formula::Predicate(Predicate::Compare(a, comparison, b)) => {
                Some(comparison.holds(constant(a)?.cmp(constant(b)?)))
            }
            _ => None,
        }
    }
}
