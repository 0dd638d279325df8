//! What an expression of another tool stands for, and the checks of its type.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Result;
use super::terms::{Id, Sort, Terms};
use crate::diagnostic::{nearest, quoted};
use crate::syntax::tree::Name;
use crate::{Diagnostic, Span};

/// Its parts are in the arena, so that no depth of them costs stack when it is dropped.
#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Term(Id),
    /// An array or a set, with the index of its first element.
    List(i64, &'a [Value<'a>]),
    Struct(&'a [(&'a str, Value<'a>)]),
    /// A signal of one of NuSMV's enumerations, with its labels.
    Enum(Id, &'a [Name<'a>]),
    /// A member of an enumeration, whose code depends on the signal that it is compared with.
    Label(&'a str),
}

/// A value, and how it was written.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    pub(super) value: Value<'a>,
    pub(super) span: Span,
    /// A bit for the level of each operator that reaches its end with no parentheses around it.
    pub(super) open_levels: u32,
}

impl<'a> Operand<'a> {
    pub(super) fn new(value: Value<'a>, span: Span) -> Self {
        Self { value, span, open_levels: 0 }
    }

    pub(super) fn term(&self) -> Result<Id> {
        match self.value {
            Value::Term(id) => Ok(id),
            Value::List(..) => Err(self.mistyped("an array", "one value", "choose an element")),
            Value::Struct(_) => Err(self.mistyped("a struct", "one value", "choose a member")),
            Value::Enum(..) | Value::Label(_) => {
                let help = "compare a signal with one of its own enumeration's members";
                Err(self.mistyped("of an enumeration", "a number or a formula", help))
            }
        }
    }

    /// The elements of an array or a set, each at the place of the whole.
    pub(super) fn elements(&self) -> Result<Vec<Self>> {
        Ok(self.array()?.1.iter().map(|&value| Self::new(value, self.span)).collect())
    }

    /// The elements from one index to another, both included. An error points at `span`.
    pub(super) fn slice(&self, [low, high]: [i64; 2], span: Span) -> Result<&'a [Value<'a>]> {
        let (first, elements) = self.array()?;
        let place = |index: i64| usize::try_from(index.checked_sub(first)?).ok();
        let range = place(low).zip(place(high)).filter(|(low, high)| low <= high);
        range.and_then(|(low, high)| elements.get(low..=high)).ok_or_else(|| {
            let help = format!("it has {} elements, from index {first}", elements.len());
            Diagnostic::error("index", "this is outside the array", help).at(span)
        })
    }

    fn array(&self) -> Result<(i64, &'a [Value<'a>])> {
        match self.value {
            Value::List(first, elements) => Ok((first, elements)),
            _ => Err(self.mistyped("one value", "an array", "write a set like `{a, b}`")),
        }
    }

    pub(super) fn mistyped(&self, found: &str, needed: &str, help: &str) -> Diagnostic {
        let message = format!("this is {found}, where {needed} is needed");
        Diagnostic::error("type", message, help).at(self.span)
    }
}

impl<'a> Terms<'a> {
    /// An array or a set.
    pub(super) fn list(&self, first: i64, elements: &[Value<'a>]) -> Value<'a> {
        Value::List(first, self.arena.alloc_slice_copy(elements))
    }

    pub(super) fn structure(&self, members: &[(&'a str, Value<'a>)]) -> Value<'a> {
        Value::Struct(self.arena.alloc_slice_copy(members))
    }

    pub(super) fn formula(&mut self, operand: &Operand) -> Result<Id> {
        let id = operand.term()?;
        match self[id].sort {
            Sort::Formula => {}
            Sort::Unknown => self.take_as_flag(id),
            Sort::Whole | Sort::Real => {
                return Err(operand.mistyped("a number", "a formula", "compare it, as in `> 0`"));
            }
        }
        Ok(id)
    }

    pub(super) fn formulas(&mut self, a: &Operand, b: &Operand) -> Result<(Id, Id)> {
        Ok((self.formula(a)?, self.formula(b)?))
    }

    pub(super) fn number(&self, operand: &Operand) -> Result<Id> {
        Some(operand.term()?).filter(|&id| self[id].sort != Sort::Formula).ok_or_else(|| {
            operand.mistyped("a formula", "a number", "check how the operators around it group")
        })
    }

    pub(super) fn numbers(&self, a: &Operand, b: &Operand) -> Result<(Id, Id)> {
        Ok((self.number(a)?, self.number(b)?))
    }

    pub(super) fn is_formula(&self, operand: &Operand) -> bool {
        matches!(operand.value, Value::Term(id) if self[id].sort == Sort::Formula)
    }

    /// The value of a term that must be a whole constant. `what` names its role.
    pub(super) fn whole_constant(&self, id: Id, what: &str) -> Result<BigInt> {
        let whole = self.value(id).filter(|value| value.is_integer());
        whole.map(|value| value.to_integer()).ok_or_else(|| {
            let message = format!("{what} must be a whole constant");
            Diagnostic::error("not-constant", message, "write a number here").at(self[id].span)
        })
    }

    /// The same, for an index or a size.
    pub(super) fn index(&self, id: Id, what: &str) -> Result<i64> {
        self.whole_constant(id, what)?.to_i64().ok_or_else(|| {
            let message = format!("{what} must fit in 64 bits");
            Diagnostic::error("limit", message, "write a smaller number").at(self[id].span)
        })
    }
}

/// The error for a name that stands for nothing. `help` applies if no `known` name is near it.
pub(super) fn unknown<'a>(
    name: Name,
    known: impl IntoIterator<Item = &'a str>,
    help: &str,
) -> Diagnostic {
    let near = nearest(name.text, known).filter(|&near| near != name.text);
    let help = near.map_or(help.to_owned(), |near| format!("did you mean `{near}`?"));
    Diagnostic::error("unknown-name", format!("unknown name {}", quoted(name.text)), help)
        .at(name.span)
}

pub(super) fn unknown_function(name: Name, functions: &str) -> Diagnostic {
    let help = format!("the functions are `{}`", functions.replace(' ', "`, `"));
    Diagnostic::error("unknown-function", format!("unknown function `{}`", name.text), help)
        .at(name.span)
}

pub(super) fn wrong_arguments(name: Name, count: usize) -> Diagnostic {
    let given = crate::text::count(count as u64, "argument");
    let message = format!("`{}` cannot take {given}", name.text);
    Diagnostic::error("arguments", message, "check the commas and the parentheses").at(name.span)
}

/// The error for what the other tool has, and rhomon does not.
pub(super) fn unsupported(what: &str, help: &str, span: Span) -> Diagnostic {
    Diagnostic::error("unsupported", format!("{what} is not supported"), help).at(span)
}

pub(super) fn repeated(name: Name) -> Diagnostic {
    let message = format!("`{}` is defined twice", name.text);
    Diagnostic::error("duplicate", message, "rename one of them").at(name.span)
}
