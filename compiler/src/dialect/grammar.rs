//! Expressions, by a table of operators for each dialect.
//!
//! Operators and parentheses wait on an explicit stack. Only calls, brackets and definitions recurse.

use std::ops::Range;

use super::Result;
use super::cursor::{Cursor, is_one_of};
use super::terms::{Id, Interval, Terms};
use super::value::{Operand, Value};
use crate::syntax::lexer::Token;
use crate::{Diagnostic, Span, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fixity {
    Prefix,
    /// Infix, grouping to the left.
    Left,
    Right,
}

/// An operator as written.
pub(super) struct Operator<'a> {
    pub(super) token: Token<'a>,
    pub(super) interval: Option<Interval>,
    /// The `b` of `a ? b : c`.
    pub(super) middle: Option<Operand<'a>>,
}

enum Waiting<'a> {
    Parenthesis(Span),
    Operator { level: usize, left: Option<Operand<'a>>, operator: Box<Operator<'a>> },
}

pub(super) trait Grammar<'a>: Sized {
    /// The operators, loosest first, with spaces between those of one level.
    const LEVELS: &'static [(Fixity, &'static str)];

    fn cursor(&mut self) -> &mut Cursor<'a>;

    fn terms(&mut self) -> &mut Terms<'a>;

    /// Reads a name, a literal or a call.
    fn atom(&mut self) -> Result<Value<'a>>;

    /// Reads what follows an operator's own token, such as its interval.
    fn operator(&mut self, token: Token<'a>) -> Result<Operator<'a>>;

    fn prefix(&mut self, operator: Operator<'a>, operand: &Operand<'a>) -> Result<Id>;

    fn infix(&mut self, operator: Operator<'a>, a: &Operand<'a>, b: &Operand<'a>) -> Result<Id>;

    /// Reads the indices and members after an operand.
    fn postfix(&mut self, operand: Operand<'a>) -> Result<Operand<'a>> {
        Ok(operand)
    }

    /// Whether the next token is a name, although an operator is spelled so.
    fn is_at_name(&self) -> bool {
        false
    }

    fn expression(&mut self) -> Result<Operand<'a>> {
        if self.cursor().depth == limits::DIALECT_DEPTH {
            return Err(too_deep(limits::DIALECT_DEPTH).at(self.cursor().peek(0).span));
        }
        self.cursor().depth += 1;
        let operand = operations(self);
        self.cursor().depth -= 1;
        operand
    }

    /// Reads some other tokens as one expression, and comes back.
    fn expression_of(&mut self, tokens: Range<usize>) -> Result<Operand<'a>> {
        let here = std::mem::replace(&mut self.cursor().left, tokens);
        let operand = self.expression().and_then(|operand| match self.cursor() {
            cursor if cursor.is_at_end() => Ok(operand),
            cursor => Err(expected_operator(cursor, "the end of the formula")),
        });
        self.cursor().left = here;
        operand
    }

    /// Reads expressions with commas between them, and the bracket that closes them.
    fn list(&mut self, close: &str) -> Result<Vec<Operand<'a>>> {
        let mut items = Vec::new();
        while !self.cursor().eat(close) {
            if !items.is_empty() && !self.cursor().eat(",") {
                return Err(expected_operator(self.cursor(), &format!("`,` or `{close}`")));
            }
            items.push(self.expression()?);
        }
        Ok(items)
    }

    /// Reads the rest of `{a, b}`.
    fn set(&mut self) -> Result<Value<'a>> {
        let elements: Vec<_> = self.list("}")?.iter().map(|it| it.value).collect();
        Ok(self.terms().list(0, &elements))
    }

    /// Reads an expression that must be a number.
    fn number(&mut self) -> Result<Id> {
        let operand = self.expression()?;
        self.terms().number(&operand)
    }

    /// The terms, for adding what the text from `first` to here stands for.
    fn terms_from(&mut self, first: Span) -> &mut Terms<'a> {
        let span = first.to(self.cursor().last());
        self.terms().at(span)
    }

    /// The level of an operator.
    fn level(text: &str, is_prefix: bool) -> Option<usize> {
        Self::LEVELS.iter().position(|&(fixity, spellings)| {
            (fixity == Fixity::Prefix) == is_prefix && is_one_of(text, spellings)
        })
    }
}

fn operations<'a, G: Grammar<'a>>(grammar: &mut G) -> Result<Operand<'a>> {
    let mut stack = Vec::new();
    let mut last = operand(grammar, &mut stack)?;
    loop {
        let next = G::level(grammar.cursor().peek(0).text, false);
        let is_complete = |waiting: &mut Waiting| match (waiting, next) {
            (Waiting::Parenthesis(_), _) => false,
            (Waiting::Operator { level, .. }, Some(next)) => {
                *level > next || *level == next && G::LEVELS[next].0 == Fixity::Left
            }
            (_, None) => true,
        };
        while let Some(Waiting::Operator { level, left, operator }) = stack.pop_if(is_complete) {
            last = complete(grammar, level, left, *operator, &last)?;
        }
        if let Some(level) = next {
            let token = grammar.cursor().advance();
            let operator = Box::new(grammar.operator(token)?);
            stack.push(Waiting::Operator { level, left: Some(last), operator });
            last = operand(grammar, &mut stack)?;
        } else if let Some(Waiting::Parenthesis(open)) = stack.pop() {
            let span = close(grammar.cursor(), open)?;
            last = grammar.postfix(Operand::new(last.value, span))?;
        } else {
            return Ok(last);
        }
    }
}

/// Stacks prefix operators and open parentheses up to the next atom.
fn operand<'a, G: Grammar<'a>>(
    grammar: &mut G,
    stack: &mut Vec<Waiting<'a>>,
) -> Result<Operand<'a>> {
    let terms = grammar.terms().len();
    grammar.cursor().check_size(terms)?;
    loop {
        let token = grammar.cursor().peek(0);
        if stack.len() > limits::NESTING {
            return Err(too_deep(limits::NESTING).at(token.span));
        }
        if let Some(level) = G::level(token.text, true).filter(|_| !grammar.is_at_name()) {
            grammar.cursor().advance();
            let operator = Box::new(grammar.operator(token)?);
            stack.push(Waiting::Operator { level, left: None, operator });
        } else if grammar.cursor().eat("(") {
            stack.push(Waiting::Parenthesis(token.span));
        } else {
            grammar.terms().at(token.span);
            let value = grammar.atom()?;
            let span = token.span.to(grammar.cursor().last());
            return grammar.postfix(Operand::new(value, span));
        }
    }
}

fn complete<'a>(
    grammar: &mut impl Grammar<'a>,
    level: usize,
    left: Option<Operand<'a>>,
    operator: Operator<'a>,
    right: &Operand<'a>,
) -> Result<Operand<'a>> {
    let span = left.as_ref().map_or(operator.token.span, |left| left.span).to(right.span);
    grammar.terms().at(span);
    let id = match &left {
        Some(left) => grammar.infix(operator, left, right)?,
        None => grammar.prefix(operator, right)?,
    };
    Ok(Operand { value: Value::Term(id), span, open_levels: right.open_levels | 1 << level })
}

/// Takes the `)` of the parenthesis at `open`, and gives the span of both.
fn close(cursor: &mut Cursor, open: Span) -> Result<Span> {
    if cursor.eat(")") {
        Ok(open.to(cursor.last()))
    } else if cursor.is_at_end() || cursor.is_at(";") {
        Err(Diagnostic::error("syntax", "this parenthesis is never closed", "add a `)`").at(open))
    } else {
        Err(expected_operator(cursor, "`)`"))
    }
}

fn expected_operator(cursor: &Cursor, ending: &str) -> Diagnostic {
    let help = "check the operator's spelling, and the brackets before it";
    cursor.expected(&format!("an operator or {ending}"), help)
}

pub(super) fn expected_operand(cursor: &Cursor) -> Diagnostic {
    cursor.expected("a formula or a number", "write a signal, a number or a formula here")
}

fn too_deep(limit: usize) -> Diagnostic {
    let message = format!("the nesting here is deeper than the limit of {limit}");
    Diagnostic::error("limit", message, "write it with fewer levels")
}
