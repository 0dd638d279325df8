//! The syntax tree, stored flat: every node comes after its operands.

use std::ops::Range;

use super::Language;
use super::lexer::Token;
use super::operators::{Arithmetic, Builtin, Prefix, Quantifier, Rolling};
use crate::spec::{Comparison, Connective, InputKind, TemporalPair};
use crate::{Diagnostic, Span, limits};

/// The most characters in the text of a subformula or a term.
const TEXT_LENGTH: usize = 120;
/// How many of them come from the end of a longer one.
const TAIL_LENGTH: usize = 40;
const CUT: &str = " ... ";

pub(crate) struct Tree<'a> {
    pub(crate) statements: Vec<Statement<'a>>,
    pub(crate) nodes: Vec<Node<'a>>,
    /// In ASCII and in the order of the text. They give each node its text.
    pub(crate) tokens: Vec<Token<'a>>,
    pub(crate) language: Language,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(language: Language) -> Self {
        Self { statements: Vec::new(), nodes: Vec::new(), tokens: Vec::new(), language }
    }

    pub(crate) fn add(&mut self, kind: NodeKind<'a>, span: Span) -> Result<NodeId, Diagnostic> {
        if self.nodes.len() == limits::TERMS {
            let limit = limits::TERMS;
            let message = format!("the specification has more than the limit of {limit} terms");
            return Err(Diagnostic::error("limit", message, "split it into several").at(span));
        }
        self.nodes.push(Node { kind, span });
        Ok(NodeId(self.nodes.len() - 1))
    }

    /// The text at `span` on one line, in ASCII, without comments, and [`shortened`].
    pub(crate) fn text(&self, span: Span) -> String {
        self.text_with(span, |_| None)
    }

    /// The same, with other text in place of some words.
    pub(crate) fn text_with<'t>(
        &self,
        span: Span,
        replacement: impl Fn(&str) -> Option<&'t str>,
    ) -> String {
        let first = self.tokens.partition_point(|token| token.span.start < span.start);
        let end = self.tokens.partition_point(|token| token.span.start < span.end);
        let tokens = &self.tokens[first..end];
        // No token is empty, so those past the first few and before the last few are never shown.
        let (head, rest) = tokens.split_at(tokens.len().min(TEXT_LENGTH));
        let tail = &rest[rest.len().saturating_sub(TAIL_LENGTH)..];
        let mut text = String::new();
        let mut previous_end = span.start;
        for token in head.iter().chain(tail) {
            if token.span.start > previous_end {
                text.push(' ');
            }
            text.push_str(replacement(token.text).unwrap_or(token.text));
            previous_end = token.span.end;
        }
        shortened(text)
    }
}

/// ASCII text, with its middle cut out if it is long.
pub(crate) fn shortened(text: String) -> String {
    if text.len() <= TEXT_LENGTH {
        return text;
    }
    let head = &text[..TEXT_LENGTH - TAIL_LENGTH - CUT.len()];
    let tail = &text[text.len() - TAIL_LENGTH..];
    let head = head.rsplit_once(' ').map_or(head, |(whole_words, _)| whole_words);
    let tail = tail.split_once(' ').map_or(tail, |(_, whole_words)| whole_words);
    [head, CUT, tail].concat()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'a> {
    pub(crate) text: &'a str,
    pub(crate) span: Span,
}

pub(crate) struct Statement<'a> {
    pub(crate) kind: StatementKind<'a>,
    /// The nodes of all its expressions.
    pub(crate) nodes: Range<usize>,
}

pub(crate) enum StatementKind<'a> {
    Specification(Name<'a>),
    Period(Bound<'a>),
    Declaration(Box<Declaration<'a>>),
    Assignment(Assignment<'a>),
    Template(Template<'a>),
}

pub(crate) struct Template<'a> {
    pub(crate) name: Name<'a>,
    pub(crate) parameters: Vec<Name<'a>>,
    pub(crate) body: NodeId,
}

pub(crate) struct Declaration<'a> {
    pub(crate) role: Role,
    /// A structured type has none: its fields are the signals.
    pub(crate) kind: Option<InputKind>,
    pub(crate) name: Name<'a>,
    pub(crate) range: Option<Brackets<'a>>,
    pub(crate) step: Option<NodeId>,
    pub(crate) shape: Shape<'a>,
}

/// A vector has a length, and an enum has the names of its codes.
pub(crate) enum Shape<'a> {
    Scalar,
    Vector(NodeId),
    Enum(Vec<Name<'a>>),
    EnumVector(NodeId, Vec<Name<'a>>),
}

#[derive(Clone, Copy)]
pub(crate) enum Role {
    Signal,
    Constant(NodeId),
    Parameter(NodeId),
}

pub(crate) struct Assignment<'a> {
    /// A bare formula has none.
    pub(crate) name: Option<Name<'a>>,
    pub(crate) is_monitor: bool,
    pub(crate) value: NodeId,
}

/// An index into [`Tree::nodes`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeId(pub(crate) usize);

pub(crate) struct Node<'a> {
    pub(crate) kind: NodeKind<'a>,
    pub(crate) span: Span,
}

pub(crate) enum NodeKind<'a> {
    Number(&'a str),
    Name(&'a str),
    Truth(bool),
    Parentheses(NodeId),
    Call(Builtin, Vec<NodeId>),
    Prefix(Prefix, Window<'a>, NodeId),
    Arithmetic(Arithmetic, NodeId, NodeId),
    Compare {
        left: NodeId,
        comparison: Comparison,
        right: NodeId,
        /// In `a < x < b`, the comparison `a < x`, whose right side is this one's left.
        chained_to: Option<NodeId>,
    },
    In(NodeId, Box<Brackets<'a>>),
    Temporal(TemporalPair, Window<'a>, NodeId, NodeId),
    Connective(Connective, NodeId, NodeId),
    /// An implication that the text does not spell out: a dialect made it for another operator.
    Case(NodeId, NodeId),
    /// `prev[t] e` or `next[t] e`.
    Offset {
        ahead: bool,
        by: Bound<'a>,
        operand: NodeId,
    },
    Rolling(Rolling, Window<'a>, NodeId),
    /// A vector and an index.
    Element(NodeId, NodeId),
    /// A use of the template that is this statement.
    Use(usize, Vec<NodeId>),
    /// A template's argument with a unit.
    Time(Bound<'a>),
    /// The head of a quantifier. The nodes between it and `end` are read once for each value.
    Each {
        quantifier: Quantifier,
        variable: Name<'a>,
        low: NodeId,
        high: NodeId,
        end: NodeId,
    },
    /// The end of a quantifier, with its body.
    Quantified(NodeId),
}

/// An operator's place, and its interval if it has one.
pub(crate) struct Window<'a> {
    pub(crate) span: Span,
    pub(crate) brackets: Option<Box<Brackets<'a>>>,
}

/// `[low, high]`, as an interval of time or a range of values.
pub(crate) struct Brackets<'a> {
    pub(crate) low: Bound<'a>,
    /// `inf` is none.
    pub(crate) high: Option<Bound<'a>>,
    pub(crate) low_is_open: bool,
    pub(crate) high_is_open: bool,
    pub(crate) span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Bound<'a> {
    pub(crate) value: NodeId,
    pub(crate) unit: Option<Name<'a>>,
}
