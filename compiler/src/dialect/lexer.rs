//! From another tool's text to tokens.

use super::Result;
use crate::diagnostic::quoted;
use crate::syntax::lexer::{Token, TokenKind, typographic};
use crate::syntax::{is_line_end, number, source};
use crate::{Diagnostic, Span, limits};

/// What sets one language's tokens apart.
pub(super) struct Lexicon {
    pub(super) line_comment: &'static str,
    pub(super) block_comment: Option<[&'static str; 2]>,
    /// The symbols of several characters, longest first, with spaces between.
    pub(super) long_symbols: &'static str,
    /// What can stand inside a name, besides letters, digits and `_`.
    pub(super) name_marks: &'static str,
}

impl Lexicon {
    /// Any ASCII mark is a token, so that a part which is skipped can hold anything.
    pub(super) fn tokens<'a>(&self, text: &'a str) -> Result<Vec<Token<'a>>> {
        if text.len() > limits::SPECIFICATION_BYTES {
            return Err(source::too_long());
        }
        let (mut tokens, mut start, mut new_line) = (Vec::new(), 0, true);
        while let Some(first) = text[start..].chars().next() {
            let rest = &text[start..];
            let place = |length| Span { start, end: start + length };
            let at_first = |error: Diagnostic| error.at(place(first.len_utf8()));
            let blank = self.blank_length(rest, first).map_err(at_first)?;
            if blank > 0 {
                new_line |= rest[..blank].contains(is_line_end);
                start += blank;
                continue;
            }
            let (kind, text, length) = self.token(rest, first).map_err(at_first)?;
            let starts_line = std::mem::take(&mut new_line);
            tokens.push(Token { kind, text, span: place(length), starts_line });
            start += length;
        }
        Ok(tokens)
    }

    fn blank_length(&self, rest: &str, first: char) -> Result<usize> {
        if let Some([open, close]) = self.block_comment
            && let Some(inside) = rest.strip_prefix(open)
        {
            let length = inside.find(close).map(|length| open.len() + length + close.len());
            let help = format!("end it with `{close}`");
            return length
                .ok_or_else(|| Diagnostic::error("syntax", "this comment is never closed", help));
        }
        Ok(match first {
            _ if rest.starts_with(self.line_comment) => {
                rest.find(is_line_end).unwrap_or(rest.len())
            }
            '\u{feff}' | '\u{200b}' => first.len_utf8(),
            _ if first.is_whitespace() => first.len_utf8(),
            _ => 0,
        })
    }

    /// The kind, spelling and length of the token that `rest` starts with.
    fn token<'a>(&self, rest: &'a str, first: char) -> Result<(TokenKind, &'a str, usize)> {
        let (kind, length) = if first.is_ascii_alphabetic() || first == '_' {
            (TokenKind::Word, self.word_length(rest)?)
        } else if let length @ 1.. = number::literal_length(rest) {
            // In `0..7`, the point belongs to the range.
            let takes_dot = rest[length - 1..].starts_with("..");
            (TokenKind::Number, length - usize::from(takes_dot))
        } else if first.is_ascii_punctuation() {
            let long = self.long_symbols.split(' ').find(|symbol| rest.starts_with(symbol));
            (TokenKind::Symbol, long.map_or(1, str::len))
        } else if let Some(plain) = typographic(first) {
            return Ok((TokenKind::Symbol, plain, first.len_utf8()));
        } else {
            let shown = quoted(&first.to_string());
            let message = format!("unexpected character {shown} (U+{:04X})", u32::from(first));
            let help = format!("remove it, or start a comment with `{}`", self.line_comment);
            return Err(Diagnostic::error("syntax", message, help));
        };
        Ok((kind, &rest[..length], length))
    }

    fn word_length(&self, rest: &str) -> Result<usize> {
        let is_plain = |at: usize| {
            rest.as_bytes().get(at).is_some_and(|it| it.is_ascii_alphanumeric() || *it == b'_')
        };
        let is_mark = |at: usize| rest[at..].starts_with(|c| self.name_marks.contains(c));
        let is_part = |at: usize| is_plain(at) || is_mark(at) && is_plain(at + 1);
        let limit = limits::NAME_LENGTH;
        (1..=limit).find(|&at| !is_part(at)).ok_or_else(|| {
            let message = format!("this name is longer than the limit of {limit} characters");
            Diagnostic::error("limit", message, "shorten it")
        })
    }
}
