//! Numbers and formulas with rhomon's meaning, as the front ends build them.
//!
//! Every term comes after its operands. Unlike a node of the tree, it may serve several statements.

use std::collections::HashMap;
use std::ops::Index;

use bumpalo::Bump;

use super::Result;
use super::value::Value;
use crate::spec::{Comparison, Connective, InputKind, Step, Temporal, TemporalPair};
use crate::syntax::lexer::Token;
use crate::syntax::number::literal_value;
use crate::syntax::operators::{Arithmetic, Builtin, Prefix};
use crate::syntax::tree::Name;
use crate::{Diagnostic, Rational, Span, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Id(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Formula,
    Whole,
    Real,
    /// A signal that nothing declares, as in FRET's formulas.
    Unknown,
}

impl From<InputKind> for Sort {
    fn from(kind: InputKind) -> Self {
        match kind {
            InputKind::Bool => Self::Formula,
            InputKind::Int => Self::Whole,
            InputKind::Float => Self::Real,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub(super) low: Id,
    pub(super) high: Option<Id>,
    pub(super) span: Span,
}

pub(super) enum Form<'a> {
    Constant(Rational),
    Truth(bool),
    /// A signal, a label, or a name from the declarations.
    Name(&'a str),
    /// The operand, under the name that the text gives it.
    Defined(&'a str),
    Prefix(Prefix, Option<Interval>),
    Call(Builtin),
    Arithmetic(Arithmetic),
    Compare(Comparison),
    Connective(Connective),
    /// An implication that the text does not spell out.
    Case,
    Pair(TemporalPair, Option<Interval>),
    /// The first operand, as it is after or before the time in the second.
    Offset {
        ahead: bool,
    },
}

pub(super) struct Term<'a> {
    pub(super) form: Form<'a>,
    pub(super) operands: Vec<Id>,
    pub(super) sort: Sort,
    pub(super) has_future: bool,
    pub(super) span: Span,
}

pub(super) struct Signal<'a> {
    pub(super) name: Name<'a>,
    pub(super) kind: InputKind,
    pub(super) domain: Domain<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Domain<'a> {
    Any,
    Range(Id, Id),
    Labels(&'a [Name<'a>]),
}

pub(super) struct Terms<'a> {
    pub(super) arena: &'a Bump,
    terms: Vec<Term<'a>>,
    pub(super) signals: Vec<Signal<'a>>,
    /// The place in `signals` of each that nothing declares.
    undeclared: HashMap<&'a str, usize>,
    /// The text that new terms stand for.
    pub(super) span: Span,
}

impl<'a> Index<Id> for Terms<'a> {
    type Output = Term<'a>;
    fn index(&self, id: Id) -> &Term<'a> {
        &self.terms[id.0]
    }
}

/// # Leaves
impl<'a> Terms<'a> {
    pub(super) fn new(arena: &'a Bump) -> Self {
        let (undeclared, span) = Default::default();
        Self { arena, terms: Vec::new(), signals: Vec::new(), undeclared, span }
    }

    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(super) fn at(&mut self, span: Span) -> &mut Self {
        self.span = span;
        self
    }

    pub(super) fn add(&mut self, form: Form<'a>, operands: &[Id], sort: Sort) -> Id {
        let looks_ahead = matches!(
            form,
            Form::Offset { ahead: true }
                | Form::Pair(TemporalPair::Until | TemporalPair::Release, _)
                | Form::Prefix(Prefix::Step(Step::Next), _)
                | Form::Prefix(Prefix::Temporal(Temporal::Always | Temporal::Eventually), _)
        );
        let has_future = looks_ahead || operands.iter().any(|&id| self[id].has_future);
        let (operands, span) = (operands.to_vec(), self.span);
        self.terms.push(Term { form, operands, sort, has_future, span });
        Id(self.terms.len() - 1)
    }

    pub(super) fn value(&self, id: Id) -> Option<&Rational> {
        if let Form::Constant(value) = &self[id].form { Some(value) } else { None }
    }

    pub(super) fn constant(&mut self, value: Rational, sort: Sort) -> Id {
        self.add(Form::Constant(value), &[], sort)
    }

    pub(super) fn whole(&mut self, value: impl Into<num_bigint::BigInt>) -> Id {
        self.constant(Rational::from_integer(value.into()), Sort::Whole)
    }

    pub(super) fn literal(&mut self, token: Token) -> Result<Id> {
        let value = literal_value(token.text).map_err(|error| error.at(token.span))?;
        let is_whole = value.is_integer() && !token.text.contains('.');
        Ok(self.constant(value, if is_whole { Sort::Whole } else { Sort::Real }))
    }

    pub(super) fn truth(&mut self, truth: bool) -> Id {
        self.add(Form::Truth(truth), &[], Sort::Formula)
    }

    pub(super) fn name(&mut self, name: &'a str, sort: Sort) -> Id {
        self.add(Form::Name(name), &[], sort)
    }

    pub(super) fn declare(
        &mut self,
        name: Name<'a>,
        kind: InputKind,
        domain: Domain<'a>,
    ) -> Result<Id> {
        if self.signals.len() == limits::INPUTS {
            let message = format!("there are more than the limit of {} signals", limits::INPUTS);
            let error = Diagnostic::error("limit", message, "split the specification");
            return Err(error.at(name.span));
        }
        self.signals.push(Signal { name, kind, domain });
        Ok(self.at(name.span).name(name.text, kind.into()))
    }

    /// A signal that is a `float`, unless it is used as a formula.
    pub(super) fn undeclared(&mut self, name: Name<'a>) -> Result<Id> {
        if !self.undeclared.contains_key(name.text) {
            self.declare(name, InputKind::Float, Domain::Any)?;
            self.undeclared.insert(name.text, self.signals.len() - 1);
        }
        Ok(self.name(name.text, Sort::Unknown))
    }

    pub(super) fn take_as_flag(&mut self, id: Id) {
        if let Form::Name(name) = self[id].form
            && let Some(&index) = self.undeclared.get(name)
        {
            self.signals[index].kind = InputKind::Bool;
        }
    }

    /// The name of a part of a signal, such as `cell[3]`.
    pub(super) fn part(&self, whole: Name<'a>, suffix: impl std::fmt::Display) -> Result<Name<'a>> {
        let (text, limit) = (format!("{}{suffix}", whole.text), limits::NAME_LENGTH);
        if text.len() > limit {
            let message = format!("a part's name is longer than the limit of {limit} characters");
            return Err(Diagnostic::error("limit", message, "shorten it").at(whole.span));
        }
        Ok(Name { text: self.arena.alloc_str(&text), span: whole.span })
    }

    /// Keeps a definition's name for the reports, unless it only names a signal or a constant.
    pub(super) fn define(&mut self, name: Name<'a>, value: Value<'a>) -> Value<'a> {
        match value {
            Value::Term(id) if !self[id].operands.is_empty() => {
                let sort = self[id].sort;
                Value::Term(self.at(name.span).add(Form::Defined(name.text), &[id], sort))
            }
            value => value,
        }
    }

    /// A name's value where it is used, so that a message about a constant or a signal points there.
    pub(super) fn used(&mut self, value: Value<'a>) -> Value<'a> {
        let Value::Term(id) = value else { return value };
        Value::Term(match self[id].form {
            Form::Constant(ref constant) => self.constant(constant.clone(), self[id].sort),
            Form::Name(name) => self.name(name, self[id].sort),
            _ => id,
        })
    }
}
