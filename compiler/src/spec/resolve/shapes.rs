//! The declarations of vectors and enums, and a vector's elements.

use num_traits::Zero;

use super::{Binding, Resolver, Result, Value};
use crate::spec::{Input, InputId, InputKind};
use crate::syntax::tree::{Declaration, Name, NodeId, Role, Shape};
use crate::{Diagnostic, Rational, Span, limits};

impl<'a> Resolver<'a, '_> {
    pub(super) fn declare_shaped(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        let Name { text, span } = declaration.name;
        let (length, labels) = match &declaration.shape {
            Shape::Scalar => (None, None),
            Shape::Vector(length) => (Some(*length), None),
            Shape::Enum(labels) => (None, Some(labels)),
            Shape::EnumVector(length, labels) => (Some(*length), Some(labels)),
        };
        let error = |what: &str, help| {
            Err(Diagnostic::error("declaration", format!("`{text}` {what}"), help).at(span))
        };
        let has_format = declaration.range.is_some() || declaration.step.is_some();
        let mut input = match (declaration.role, declaration.kind) {
            (Role::Constant(_), _) => {
                return error(
                    "is a `const`, which cannot be a vector",
                    "name each value, or declare it `param`",
                );
            }
            (_, None) => return error("needs a simple type", "use `float`, `int` or `bool`"),
            (_, Some(kind)) if has_format && (kind == InputKind::Bool || labels.is_some()) => {
                return error("can have no range or step", "only a `float` or an `int` has them");
            }
            (_, Some(kind)) => self.declared_input(declaration, kind)?,
        };
        if let Some(labels) = labels {
            input.range =
                Some((Rational::zero(), Rational::from_integer((labels.len() - 1).into())));
        }

        let first = self.inputs.len();
        if let Some(length) = length {
            let length =
                self.whole_constant(length, "the length of a vector", 1, limits::INPUTS as u64)?;
            let vector = Value::Vector { first: InputId(first), length: length as usize };
            self.bind_new(text.to_owned(), Binding::Constant(vector), span)?;
            for index in 0..length {
                self.add_input(Input { name: format!("{text}[{index}]"), ..input.clone() })?;
            }
        } else {
            self.add_input(input)?;
        }
        if let Some(labels) = labels {
            let index = self.declare_enum(labels)?;
            self.enums.of_inputs.extend((first..self.inputs.len()).map(|id| (InputId(id), index)));
        }
        Ok(())
    }

    pub(super) fn element(&mut self, vector: NodeId, index: NodeId, span: Span) -> Result<Value> {
        let name = self.text(vector);
        let &Value::Vector { first, length } = self.value(vector) else {
            let message = format!("`{name}` is not a vector, so it has no index");
            let help = format!("declare it with its length, as in `input float {name}[8]`");
            return Err(Diagnostic::error("type", message, help).at(self.span(vector)));
        };
        let index =
            self.whole_constant(index, &format!("an index of `{name}`"), 0, length as u64 - 1)?;
        self.input_value(InputId(first.0 + index as usize), span)
    }
}
