//! Enums. Several may share a name, with a code of its own in each.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Binding, Resolver, Result, Value};
use crate::diagnostic::{listed, nearest};
use crate::spec::{Comparison, Expr, ExprId, Formula, InputId, Predicate, Reading};
use crate::syntax::tree::{Name, NodeId};
use crate::{Diagnostic, Rational, Span};

#[derive(Default)]
pub(super) struct Enums<'a> {
    /// For each enum, the names of its codes.
    pub(super) names: Vec<Arc<[String]>>,
    pub(super) of_inputs: HashMap<InputId, usize>,
    /// Each name, with its code unless the enums that have it disagree.
    labels: Vec<(&'a str, Option<usize>)>,
}

impl Value {
    pub(super) fn enum_index(&self) -> Option<usize> {
        if let Self::Enum(_, index) = *self { Some(index) } else { None }
    }
}

impl<'a> Resolver<'a, '_> {
    /// Adds an enum, and returns its index.
    pub(super) fn declare_enum(&mut self, labels: &[Name<'a>]) -> Result<usize> {
        for (code, &Name { text, span }) in labels.iter().enumerate() {
            if let Some(&Binding::Constant(Value::Label(label))) = self.scope.get(text) {
                self.enums.labels[label].1.take_if(|earlier| *earlier != code);
            } else {
                let label = Binding::Constant(Value::Label(self.enums.labels.len()));
                self.bind_new(text.to_owned(), label, span)?;
                self.enums.labels.push((text, Some(code)));
            }
        }
        self.enums.names.push(labels.iter().map(|label| label.text.to_owned()).collect());
        Ok(self.enums.names.len() - 1)
    }

    /// The comparison, if a side is an enum. Codes have no distance, so it has only a verdict.
    pub(super) fn compare_enums(
        &mut self,
        left: NodeId,
        comparison: Comparison,
        right: NodeId,
        span: Span,
    ) -> Result<Option<Value>> {
        let [a, b] = [left, right].map(|node| self.value(node).clone());
        let Some(index) = a.enum_index().or(b.enum_index()) else { return Ok(None) };
        let a = self.as_code(&a, Some(index), self.span(left))?;
        let b = self.as_code(&b, Some(index), self.span(right))?;
        let predicate = Formula::Predicate(Predicate::Compare(a, comparison, b));
        Ok(Some(Value::Formula(self.graph.read_as(predicate, Reading::Verdict, span, None)?)))
    }

    /// `test`, with only its verdict if the node that it tests is an enum.
    pub(super) fn verdict_if_enum(&mut self, tested: NodeId, test: Value) -> Result<Value> {
        match (self.value(tested), &test) {
            (Value::Enum(..), &Value::Formula(id)) => self.verdict(id).map(Value::Formula),
            _ => Ok(test),
        }
    }

    /// The value at `span` as a number, which must suit the enum if there is one.
    pub(super) fn as_code(
        &mut self,
        value: &Value,
        of_enum: Option<usize>,
        span: Span,
    ) -> Result<ExprId> {
        let Some(index) = of_enum else { return self.as_number(value, span) };
        let names = &self.enums.names[index];
        let suits = match *value {
            Value::Label(label) => return self.code_of(label, of_enum, span),
            Value::Enum(_, other) => self.enums.names[other] == *names,
            // An undeclared signal here is a misspelt name.
            Value::Number(id) => !matches!(self.graph.exprs[id.0].expr,
                Expr::Input(input) if self.declared_inputs.is_some_and(|declared| input.0 >= declared)),
            _ => true,
        };
        if suits { self.as_number(value, span) } else { Err(self.not_of_enum(index, span)) }
    }

    /// The code of the name at `span`, in the given enum or else in all that have it.
    pub(super) fn code_of(
        &mut self,
        label: usize,
        of_enum: Option<usize>,
        span: Span,
    ) -> Result<ExprId> {
        let (name, shared) = self.enums.labels[label];
        let code = match of_enum {
            Some(index) => (self.enums.names[index].iter().position(|it| it == name))
                .ok_or_else(|| self.not_of_enum(index, span))?,
            None => shared.ok_or_else(|| {
                let message = format!("`{name}` has different codes in different enums");
                let help = "compare one of them with it, with `==`, or rename it";
                Diagnostic::error("type", message, help).at(span)
            })?,
        };
        Ok(self.graph.constant(Rational::from_integer(code.into()), span))
    }

    fn not_of_enum(&self, index: usize, span: Span) -> Diagnostic {
        let (text, names) =
            (self.written(span), || self.enums.names[index].iter().map(String::as_str));
        let guess = nearest(&text, names()).map(|near| format!("did you mean `{near}`? "));
        let help = match guess {
            Some(guess) => format!("{guess}The names are {}", listed(names())),
            None => format!("the names are {}", listed(names())),
        };
        Diagnostic::error("enum", format!("`{text}` is no value of this enum"), help).at(span)
    }
}
