//! The forms past the basic language. Their words are not reserved: the parser looks for them only
//! in a statement that it cannot read without them.

use super::expression::Waiting;
use super::lexer::TokenKind;
use super::operators::{self, Infix, Level, Prefix, Quantifier, Rolling};
use super::parser::Parser;
use super::tree::{Bound, Name, NodeId, NodeKind, Window};
use crate::Diagnostic;
use crate::spec::Step;

/// How far the parser looks for the end of an index, to tell it from an interval.
const LONGEST_INDEX: usize = 256;

impl<'a> Parser<'a> {
    /// Takes the start of such a form, if one is here, up to its first operand.
    pub(super) fn open_form(&mut self) -> Result<Option<Waiting<'a>>, Diagnostic> {
        let (token, next) = (self.peek(0), self.peek(1));
        let index_end = self.index_end(1);
        Ok(Some(if let Some(Prefix::Step(step @ (Step::Prev | Step::Next))) = self.prefix_at(0) {
            if index_end.is_none() {
                return Ok(None);
            }
            self.skip(2);
            let by = self.nested(token.span, Self::bound)?;
            self.expect("]", "write it like `prev[2] x`")?;
            Waiting::Offset { ahead: step == Step::Next, by, first: token.span }
        } else if self.eat("{") {
            Waiting::Parenthesis(token)
        } else if let Some(rolling) = Rolling::spelled(token.text)
            && next.text == "["
            && index_end.is_none_or(|end| self.opens_arguments(end + 1))
        {
            self.advance();
            let brackets = Some(Box::new(self.brackets()?));
            let window = Window { span: self.span_from(token.span), brackets };
            self.expect("(", &format!("write it like `{}[0,9](x)`", token.text))?;
            Waiting::Rolling(rolling, window)
        } else if let Some(&template) =
            self.templates.get(token.text).filter(|_| self.opens_arguments(1))
        {
            self.skip(2);
            Waiting::Use { template, name: token, arguments: Vec::new() }
        } else if let Some(quantifier) = Quantifier::spelled(token.text)
            && next.kind == TokenKind::Word
            && !operators::is_reserved(next.text)
            && self.peek(2).text == "in"
        {
            self.quantifier(quantifier)?
        } else if matches!(token.text, "if" | "initially") && self.is_prefix_word() {
            self.advance();
            match token.text {
                "if" => Waiting::If { first: token.span, parts: Vec::new() },
                _ => {
                    Waiting::Prefix(Prefix::Initially, Window { span: token.span, brackets: None })
                }
            }
        } else {
            return Ok(None);
        }))
    }

    fn opens_arguments(&self, ahead: usize) -> bool {
        self.peek(ahead).text == "(" && !self.peek(ahead).starts_line
    }

    /// Whether an operand follows the word here. After a declared name, `-` is a subtraction.
    fn is_prefix_word(&self) -> bool {
        let next = self.peek(1);
        let is_infix = Infix::spelled(next.text).is_some() && !self.is_taken_as_name(1);
        let is_operator = is_infix && !operators::is_unreserved_infix(next.text);
        let ends_branch = matches!(next.text, "then" | "else") && !self.names.contains(next.text);
        let starts_operand = match next.kind {
            TokenKind::Word => !is_operator && !ends_branch,
            TokenKind::Symbol => matches!(next.text, "(" | "{") || self.prefix_at(1).is_some(),
            kind => kind == TokenKind::Number,
        };
        starts_operand
            && !(self.names.contains(self.peek(0).text) && (is_infix || next.starts_line))
    }

    /// If brackets with one value open `ahead`, how far ahead they close.
    pub(super) fn index_end(&self, ahead: usize) -> Option<usize> {
        if self.peek(ahead).text != "[" {
            return None;
        }
        let mut depth = 0;
        for at in ahead..ahead + LONGEST_INDEX {
            match self.peek(at).text {
                "[" | "(" => depth += 1,
                "]" | ")" if depth == 1 => return Some(at),
                "]" | ")" => depth -= 1,
                "," | ":" if depth == 1 => return None,
                _ => {}
            }
        }
        None
    }

    /// Takes `forall i in 0..7:`.
    fn quantifier(&mut self, quantifier: Quantifier) -> Result<Waiting<'a>, Diagnostic> {
        let first = self.advance();
        let help = format!("write it like `{} i in 0..7: cell[i] > 3`", first.text);
        let variable = self.local_name()?;
        self.advance();
        if self.peek(0).text == "[" {
            return Err(self.expected("a range with `..`", help));
        }
        let low = self.nested(first.span, |parser| parser.expression(Level::Sum))?;
        self.expect("..", &help)?;
        let high = self.nested(first.span, |parser| parser.expression(Level::Sum))?;
        self.expect(":", &help)?;
        // The end is filled in once the body has been read.
        let kind = NodeKind::Each { quantifier, variable, low, high, end: low };
        Ok(Waiting::Quantifier(self.tree.add(kind, self.span_from(first.span))?))
    }

    /// A template's argument may have a unit, so that it can serve as a bound.
    pub(super) fn with_unit(&mut self, value: NodeId) -> Result<NodeId, Diagnostic> {
        let token = self.peek(0);
        if !operators::is_unit(token.text) {
            return Ok(value);
        }
        self.advance();
        let unit = Some(Name { text: token.text, span: token.span });
        self.tree.add(NodeKind::Time(Bound { value, unit }), self.span_from(self.span_of(value)))
    }
}
