//! What an expression stands for, and how one kind of value serves as another.

use num_traits::Zero;

use super::whole::Whole;
use super::{Resolver, Result};
use crate::spec::{Comparison, Expr, ExprId, Formula, FormulaId, InputId, Predicate};
use crate::syntax::tree::{NodeId, NodeKind};
use crate::{Diagnostic, Rational, Span};

#[derive(Clone, Debug)]
pub(super) enum Value {
    Constant(Rational),
    Number(ExprId),
    /// A `bool` input, or `prev` of one: 0 or 1 in arithmetic, and ±∞ as a formula.
    Flag(ExprId, FormulaId),
    Formula(FormulaId),
    /// A formula that is judged at sample 0 of a whole trace.
    Whole(FormulaId, Whole),
    /// A code of the enum with this index.
    Enum(ExprId, usize),
    /// A name of an enum's code, as an index into the labels.
    Label(usize),
    Vector {
        first: InputId,
        length: usize,
    },
    /// A template's argument with a unit, in the unit of a bare bound.
    Time(Rational),
}

impl Resolver<'_, '_> {
    pub(super) fn value(&self, node: NodeId) -> &Value {
        &self.values[node.0]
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
        self.as_number(&self.value(node).clone(), self.span(node))
    }

    pub(super) fn as_number(&mut self, value: &Value, span: Span) -> Result<ExprId> {
        match *value {
            Value::Constant(ref constant) => Ok(self.graph.constant(constant.clone(), span)),
            Value::Number(id) | Value::Flag(id, _) | Value::Enum(id, _) => {
                self.read_as_numbers.insert(id);
                Ok(id)
            }
            Value::Label(label) => self.code_of(label, None, span),
            _ => Err(self.wrong_type(value, "a number", span)),
        }
    }

    /// The error that the value at `span` cannot serve as what is `needed`.
    fn wrong_type(&self, value: &Value, needed: &str, span: Span) -> Diagnostic {
        let text = self.written(span);
        let (what, help) = match value {
            Value::Vector { .. } => ("a vector", format!("name one element, such as `{text}[0]`")),
            Value::Time(_) => ("a time", "use it as a bound, or leave out its unit".into()),
            Value::Enum(..) => ("an enum", "compare it with one of its names, with `==`".into()),
            Value::Label(_) => ("a name of an enum", "compare the enum with it, with `==`".into()),
            _ => (
                "a formula",
                "combine formulas with `and`, `or`, `not` and `iff`; for a number, write \
                 `(if p then 1 else 0)`"
                    .into(),
            ),
        };
        let message = format!("`{text}` is {what}, where {needed} is needed");
        Diagnostic::error("type", message, help).at(span)
    }

    /// The node as a formula with a result at every sample, for the operator at `user`.
    pub(super) fn formula(&mut self, node: NodeId, user: Span) -> Result<FormulaId> {
        match *self.value(node) {
            Value::Whole(_, whole) => Err(self.cannot_nest(whole, user)),
            ref value => self.as_formula(&value.clone(), self.span(node)),
        }
    }

    /// A number is `number > 0` as a formula.
    pub(super) fn as_formula(&mut self, value: &Value, span: Span) -> Result<FormulaId> {
        let number = match *value {
            Value::Flag(_, id) | Value::Formula(id) | Value::Whole(id, _) => return Ok(id),
            Value::Constant(ref constant) => self.graph.constant(constant.clone(), span),
            Value::Number(id) => id,
            _ => return Err(self.wrong_type(value, "a formula", span)),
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

    pub(super) fn formula_text(&self, id: FormulaId) -> String {
        let formula = &self.graph.formulas[id.0];
        if formula.text.is_empty() { self.tree.text(formula.span) } else { formula.text.clone() }
    }
}
