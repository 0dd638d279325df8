//! What an expression stands for, and how one kind of value serves as another.

use num_traits::Zero;

use super::{Resolver, Result};
use crate::spec::{Comparison, Expr, ExprId, Formula, FormulaId, Predicate};
use crate::syntax::tree::{NodeId, NodeKind};
use crate::{Diagnostic, Rational, Span};

#[derive(Clone, Debug)]
pub(super) enum Value {
    Constant(Rational),
    Number(ExprId),
    /// A `bool` input, or `prev` of one: 0 or 1 in arithmetic, and ±∞ as a formula.
    Flag(ExprId, FormulaId),
    Formula(FormulaId),
    /// A formula that only a monitor, or a Boolean operator on the way to one, can use.
    Invariant(Invariant),
}

/// An `always` or `eventually` with no interval, or a Boolean combination of such.
#[derive(Clone, Copy, Debug)]
pub(super) struct Invariant {
    /// The formula, with `historically` and `once` in their place.
    pub(super) formula: FormulaId,
    pub(super) is_conjunction_of_always: bool,
    /// The first such operator.
    pub(super) operator: Span,
}

impl Resolver<'_, '_> {
    pub(super) fn value(&self, node: NodeId) -> &Value {
        &self.values[node.0 - self.first_node]
    }

    pub(super) fn as_constant(&self, node: NodeId) -> Option<&Rational> {
        if let Value::Constant(constant) = self.value(node) { Some(constant) } else { None }
    }

    /// The value of `true` or `false`.
    pub(super) fn as_truth(&self, node: NodeId) -> Option<bool> {
        let &Value::Formula(id) = self.value(node) else { return None };
        if let Formula::Const(truth) = self.graph.formulas[id.0].formula {
            Some(truth)
        } else {
            None
        }
    }

    /// The node as a constant. `what` names its role, for the error.
    pub(super) fn constant(&self, node: NodeId, what: &str) -> Result<Rational> {
        self.as_constant(node).cloned().ok_or_else(|| {
            let suggestion = match self.tree.nodes[node.0].kind {
                NodeKind::Name(name) => self.suggest_constant(name),
                _ => None,
            };
            let help = suggestion.unwrap_or_else(|| {
                "it shapes the hardware, so write an exact number, or a name declared `const`"
                    .into()
            });
            let message = format!("{what} must be a constant, and `{}` is not", self.text(node));
            Diagnostic::error("not-constant", message, help).at(self.span(node))
        })
    }

    /// The node as an operand of arithmetic.
    pub(super) fn number(&mut self, node: NodeId) -> Result<ExprId> {
        match *self.value(node) {
            Value::Constant(ref constant) => {
                Ok(self.graph.constant(constant.clone(), self.span(node)))
            }
            Value::Number(id) | Value::Flag(id, _) => {
                self.read_as_numbers.insert(id);
                Ok(id)
            }
            Value::Formula(_) | Value::Invariant(_) => {
                let message =
                    format!("`{}` is a formula, where a number is needed", self.text(node));
                let help = "combine formulas with `and`, `or`, `not` and `iff`; of the temporal \
                            operators, only `prev` applies to numbers";
                Err(Diagnostic::error("type", message, help).at(self.span(node)))
            }
        }
    }

    /// The node as an operand of a temporal operator.
    pub(super) fn formula(&mut self, node: NodeId) -> Result<FormulaId> {
        match *self.value(node) {
            Value::Invariant(invariant) => Err(self.unbounded_future(invariant.operator)),
            ref value => self.as_formula(&value.clone(), self.span(node)),
        }
    }

    /// A number is `number > 0` as a formula.
    pub(super) fn as_formula(&mut self, value: &Value, span: Span) -> Result<FormulaId> {
        let number = match *value {
            Value::Flag(_, id) | Value::Formula(id) => return Ok(id),
            Value::Invariant(invariant) => return Ok(invariant.formula),
            Value::Constant(ref constant) => self.graph.constant(constant.clone(), span),
            Value::Number(id) => id,
        };
        let zero = self.graph.constant(Rational::zero(), span);
        self.implied_comparison(number, Comparison::Greater, zero, span)
    }

    /// A comparison that the text at `span` implies, but does not spell out.
    pub(super) fn implied_comparison(
        &mut self,
        left: ExprId,
        comparison: Comparison,
        right: ExprId,
        span: Span,
    ) -> Result<FormulaId> {
        let text =
            format!("{} {} {}", self.expr_text(left), comparison.symbol(), self.expr_text(right));
        let predicate = Formula::Predicate(Predicate::Compare(left, comparison, right));
        self.graph.formula(predicate, span, Some(text))
    }

    pub(super) fn expr_text(&self, id: ExprId) -> String {
        let term = &self.graph.exprs[id.0];
        if term.text.is_empty() { self.tree.text(term.span) } else { term.text.clone() }
    }

    pub(super) fn add_expr(&mut self, expr: Expr, span: Span) -> Result<Value> {
        self.graph.expr(expr, span, None).map(Value::Number)
    }

    pub(super) fn add_formula(&mut self, formula: Formula, span: Span) -> Result<Value> {
        self.graph.formula(formula, span, None).map(Value::Formula)
    }

    pub(super) fn unbounded_future(&self, operator: Span) -> Diagnostic {
        let message = format!(
            "`{}` looks ahead without a bound, and hardware cannot wait for an endless future or \
             store it",
            self.tree.text(operator)
        );
        let help = "give it an interval such as `[0,100]`; only a monitor's outermost `always` or \
                    `eventually`, or a Boolean combination of those alone, can go without";
        Diagnostic::error("unbounded-future", message, help).at(operator)
    }
}
