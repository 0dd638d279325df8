//! From text to tokens.

use super::operators::Quantifier;
use super::{is_line_end, number, operators, source};
use crate::diagnostic::quoted;
use crate::{Diagnostic, Span, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// A name or a keyword: only the parser can tell which.
    Word,
    Number,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) kind: TokenKind,
    /// The spelling in ASCII.
    pub(crate) text: &'a str,
    pub(crate) span: Span,
    /// Whether it is the first on its line, outside any brackets.
    pub(crate) starts_line: bool,
}

/// Longest first, so that the first match is the right one.
const LONG_SYMBOLS: [&str; 17] = [
    "<->", "!==", "[.]", "<.>", "->", "<=", ">=", "==", "!=", "&&", "||", "/\\", "\\/", "[]", "<>",
    "=>", "**",
];
const SHORT_SYMBOLS: &str = "()[]{},;:+-*/%<>=!&|@^~";

/// Splits the text from `start` on into tokens, the last of which is [`TokenKind::End`].
pub(super) fn tokens(text: &str, mut start: usize) -> Result<Vec<Token<'_>>, Diagnostic> {
    if text.len() - start > limits::SPECIFICATION_BYTES {
        return Err(source::too_long());
    }
    let mut tokens: Vec<Token> = Vec::new();
    let (mut open_brackets, mut new_line) = (0_usize, true);
    let mut in_range = false;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let place = |length| Span { start, end: start + length };
        let blank = blank_length(rest, first).map_err(|error| error.at(place(2)))?;
        if blank > 0 {
            new_line |= rest[..blank].contains(is_line_end);
            start += blank;
            continue;
        }
        in_range |= first != '[' && starts_range(&tokens);
        let found = if in_range { token_in_range(rest, first) } else { token(rest, first) };
        let Some((kind, spelling, length)) = found else {
            return Err(stray(first).at(place(first.len_utf8())));
        };
        if kind == TokenKind::Word && length > limits::NAME_LENGTH {
            let limit = limits::NAME_LENGTH;
            let message = format!("this name is longer than the limit of {limit} characters");
            return Err(Diagnostic::error("limit", message, "shorten it").at(place(length)));
        }
        let starts_line = std::mem::take(&mut new_line) && open_brackets == 0;
        tokens.push(Token { kind, text: spelling, span: place(length), starts_line });
        match spelling {
            "(" | "[" | "{" => open_brackets += 1,
            ")" | "]" | "}" => open_brackets = open_brackets.saturating_sub(1),
            ".." | ":" | ";" => in_range = false,
            _ => {}
        }
        start += length;
    }
    let end = tokens.last().map_or(start, |last| last.span.end);
    let span = Span { start: end, end };
    tokens.push(Token { kind: TokenKind::End, text: "", span, starts_line: true });
    Ok(tokens)
}

/// The bytes of the space or comment that `rest` starts with, if it does.
fn blank_length(rest: &str, first: char) -> Result<usize, Diagnostic> {
    Ok(match (first, rest.as_bytes().get(1)) {
        ('#', _) | ('/', Some(b'/')) => rest.find(is_line_end).unwrap_or(rest.len()),
        ('/', Some(b'*')) => rest[2..].find("*/").map(|length| length + 4).ok_or_else(|| {
            Diagnostic::error("syntax", "this comment is never closed", "end it with `*/`")
        })?,
        ('\u{feff}' | '\u{200b}', _) => first.len_utf8(),
        _ if first.is_whitespace() => first.len_utf8(),
        _ => 0,
    })
}

/// The kind, spelling and length of the token that `rest` starts with.
fn token(rest: &str, first: char) -> Option<(TokenKind, &str, usize)> {
    let (kind, length) = if is_subscript(rest) {
        (TokenKind::Symbol, 1)
    } else if first.is_ascii_alphabetic() || matches!(first, '_' | '$') {
        (TokenKind::Word, word_length(rest))
    } else if first.is_ascii_digit() || first == '.' {
        (TokenKind::Number, Some(number::literal_length(rest)).filter(|&length| length > 0)?)
    } else if let Some(symbol) = long_symbol(rest) {
        (TokenKind::Symbol, symbol.len())
    } else if SHORT_SYMBOLS.contains(first) {
        (TokenKind::Symbol, 1)
    } else {
        return Some((TokenKind::Symbol, typographic(first)?, first.len_utf8()));
    };
    Some((kind, &rest[..length], length))
}

/// Whether the tokens end in `forall i in`.
fn starts_range(tokens: &[Token]) -> bool {
    matches!(tokens, [.., quantifier, variable, last] if last.text == "in"
        && Quantifier::spelled(quantifier.text).is_some()
        && variable.kind == TokenKind::Word
        && !variable.starts_line
        && !operators::is_reserved(variable.text))
}

/// In a quantifier's range `..` is a symbol. Elsewhere a dot is part of a word or a number.
fn token_in_range(rest: &str, first: char) -> Option<(TokenKind, &str, usize)> {
    if rest.starts_with("..") {
        return Some((TokenKind::Symbol, "..", 2));
    }
    let (_, _, length) = token(rest, first)?;
    let dots = rest.as_bytes().windows(2).take(length).position(|pair| pair == b"..");
    token(&rest[..dots.unwrap_or(rest.len())], first)
}

fn long_symbol(rest: &str) -> Option<&'static str> {
    rest.as_bytes().get(1).filter(|second| second.is_ascii_punctuation())?;
    LONG_SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol))
}

/// Whether `rest` starts with the `_` that S-TaLiRo writes before an interval.
fn is_subscript(rest: &str) -> bool {
    matches!(rest.as_bytes(), [b'_', b'[' | b'(', ..])
}

/// A dot inside a word is part of it, as in RTAMT's `request.value`.
fn word_length(rest: &str) -> usize {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'.');
    let word = rest[..rest.bytes().take_while(is_part).count()].trim_end_matches('.');
    let stem = &word[..word.len() - 1];
    let has_subscript = is_subscript(&rest[stem.len()..]) && operators::is_operator(stem);
    if has_subscript { stem.len() } else { word.len() }
}

/// The plain spelling of a symbol that was pasted from a paper or a word processor.
pub(crate) fn typographic(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        '−' | '–' | '‐' | '‑' => "-",
        '×' | '·' | '⋅' => "*",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '¬' => "!",
        '∧' => "&&",
        '∨' => "||",
        '→' | '⇒' => "->",
        '↔' | '⇔' => "<->",
        '□' => "[]",
        '◇' | '◊' => "<>",
        _ => return None,
    })
}

fn stray(character: char) -> Diagnostic {
    let help = match character {
        '"' | '\'' | '`' | '‘' | '’' | '“' | '”' => {
            "names and formulas take no quotes; `--map 'SIGNAL=Column name'` binds a column"
        }
        '∞' => "write `inf`",
        'µ' | 'μ' => "write microseconds as `us`, and names in ASCII",
        _ if character.is_alphanumeric() => {
            "names are ASCII letters, digits and `_`; `--map 'SIGNAL=Column name'` binds a column"
        }
        _ => "remove it, or start a comment with `//`",
    };
    let shown = quoted(&character.to_string());
    let message = format!("unexpected character {shown} (U+{:04X})", u32::from(character));
    Diagnostic::error("syntax", message, help)
}
