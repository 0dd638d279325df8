//! Intervals of time and ranges of values.

use super::lexer::{Token, TokenKind};
use super::number;
use super::operators::Level;
use super::parser::Parser;
use super::tree::{Bound, Brackets, Name};
use crate::Diagnostic;

impl<'a> Parser<'a, '_> {
    /// `[a,b]` or `[a:b]`, where a round bracket leaves its end out and `b` may be `inf`.
    pub(super) fn brackets(&mut self) -> Result<Brackets<'a>, Diagnostic> {
        const HELP: &str = "write it like `[0, 5]`";
        let open = self.peek(0);
        if !matches!(open.text, "[" | "(") {
            return Err(self.expected("`[`", HELP));
        }
        // This is the parser's only recursion, and it ends here.
        if std::mem::replace(&mut self.in_brackets, true) {
            let message = "a bound is a number, and cannot hold an interval";
            return Err(Diagnostic::error("syntax", message, HELP).at(open.span));
        }
        self.advance();
        let low = self.bound()?;
        if !self.eat(",") && !self.eat(":") {
            return Err(self.expected("`,` and the upper bound", HELP));
        }
        let sign = usize::from(self.peek(0).text == "+");
        let word = self.peek(sign).text;
        let high = if word.eq_ignore_ascii_case("inf") && !self.names.contains(word) {
            self.skip(sign + 1);
            None
        } else {
            Some(self.bound()?)
        };
        let high_is_open = self.eat(")");
        if !high_is_open {
            self.expect("]", "write it like `[0, 5]`, with a point in decimals: `[0, 2.5]`")?;
        }
        self.in_brackets = false;
        let span = self.span_from(open.span);
        Ok(Brackets { low, high, low_is_open: open.text == "(", high_is_open, span })
    }

    /// A number, with its unit if it has one.
    pub(super) fn bound(&mut self) -> Result<Bound<'a>, Diagnostic> {
        let value = self.expression(Level::Sum)?;
        let Token { kind, text, span, starts_line } = self.peek(0);
        let is_unit = number::seconds_in(text).is_some() || matches!(text, "sample" | "samples");
        let must_be_unit = self.in_brackets || span.start == self.behind(1).span.end;
        if kind != TokenKind::Word || starts_line || !(is_unit || must_be_unit) {
            return Ok(Bound { value, unit: None });
        }
        if !is_unit {
            let help = "the units are `s`, `ms`, `us`, `ns` and `samples`";
            return Err(Diagnostic::error("unit", format!("unknown unit `{text}`"), help).at(span));
        }
        self.advance();
        Ok(Bound { value, unit: Some(Name { text, span }) })
    }
}
