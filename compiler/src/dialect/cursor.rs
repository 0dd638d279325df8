//! A front end's place in its tokens.

use std::ops::Range;

use super::Result;
use crate::diagnostic::quoted;
use crate::syntax::lexer::{Token, TokenKind};
use crate::syntax::tree::Name;
use crate::{Diagnostic, Span, limits};

/// More than a text needs for each term, with its brackets.
const TOKENS_A_TERM: usize = 5;

pub(super) struct Cursor<'a> {
    pub(super) tokens: Vec<Token<'a>>,
    /// The tokens that are left of the part being read.
    pub(super) left: Range<usize>,
    /// How many expressions are open inside each other, each with a frame on the stack.
    pub(super) depth: usize,
    /// The tokens taken so far, some of them once for each element of a set.
    taken: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(tokens: Vec<Token<'a>>) -> Self {
        Self { left: 0..tokens.len(), tokens, depth: 0, taken: 0 }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.left.is_empty()
    }

    pub(super) fn peek(&self, ahead: usize) -> Token<'a> {
        let end = || Token { kind: TokenKind::End, text: "", span: self.last(), starts_line: true };
        self.tokens[self.left.clone()].get(ahead).copied().unwrap_or_else(end)
    }

    /// The place of the token that was taken last.
    pub(super) fn last(&self) -> Span {
        self.tokens[..self.left.start].last().map(|token| token.span).unwrap_or_default()
    }

    pub(super) fn advance(&mut self) -> Token<'a> {
        let token = self.peek(0);
        self.left.next();
        self.taken += 1;
        token
    }

    /// Whether the next token is one of `spellings`, which have spaces between them.
    pub(super) fn is_at(&self, spellings: &str) -> bool {
        is_one_of(self.peek(0).text, spellings)
    }

    /// Takes the next token if it is one of `spellings`.
    pub(super) fn eat(&mut self, spellings: &str) -> bool {
        self.is_at(spellings).then(|| self.advance()).is_some()
    }

    pub(super) fn expect(&mut self, text: &str, help: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"), help)) }
    }

    pub(super) fn name(&mut self, help: &str) -> Result<Name<'a>> {
        match self.peek(0).kind {
            TokenKind::Word => Ok(name_of(self.advance())),
            _ => Err(self.expected("a name", help)),
        }
    }

    /// Passes the tokens before the first where `stops` holds, and gives them.
    pub(super) fn skip_to(&mut self, mut stops: impl FnMut(&Self) -> bool) -> Range<usize> {
        let first = self.left.start;
        while !self.is_at_end() && !stops(self) {
            self.advance();
        }
        first..self.left.start
    }

    /// The error that `what` is missing here.
    pub(super) fn expected(&self, what: &str, help: &str) -> Diagnostic {
        let token = self.peek(0);
        let found = if self.is_at_end() { "nothing more".to_owned() } else { quoted(token.text) };
        Diagnostic::error("syntax", format!("expected {what}, but found {found}"), help)
            .at(token.span)
    }

    /// Refuses a text that has expanded to too many terms, or to too much reading.
    pub(super) fn check_size(&self, terms: usize) -> Result<()> {
        let limit = limits::TERMS;
        if terms <= limit && self.taken <= 2 * self.tokens.len() + TOKENS_A_TERM * limit {
            return Ok(());
        }
        let message = format!("the specification expands to more than the limit of {limit} terms");
        Err(Diagnostic::error("limit", message, "split it into several").at(self.peek(0).span))
    }
}

pub(super) fn is_one_of(text: &str, spellings: &str) -> bool {
    !text.is_empty() && spellings.split(' ').any(|spelling| spelling == text)
}

pub(super) fn name_of(token: Token) -> Name {
    Name { text: token.text, span: token.span }
}
