//! Intervals of time and ranges of values.

use super::lexer::{Token, TokenKind};
use super::operators::{self, Level};
use super::parser::Parser;
use super::tree::{Bound, Brackets, Name, NodeKind};
use crate::{Diagnostic, Span};

/// Intervals and ranges that are open at one place, as in `x in [0, max[0,9](y)]`.
const DEEPEST: usize = 4;
const HELP: &str = "write it like `[0, 5]`";

impl<'a> Parser<'a> {
    /// Reads a part of the interval or range at `open`. This is the parser's only recursion.
    pub(super) fn nested<T>(
        &mut self,
        open: Span,
        read: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        if self.bracket_depth == if self.reads_all_forms { DEEPEST } else { 1 } {
            let message = "a bound is a number, and cannot hold intervals this deep";
            return Err(Diagnostic::error("syntax", message, HELP).at(open));
        }
        self.bracket_depth += 1;
        let part = read(self)?;
        self.bracket_depth -= 1;
        Ok(part)
    }

    /// A range of values, which has both ends.
    pub(super) fn range(&mut self) -> Result<Brackets<'a>, Diagnostic> {
        if self.peek(1).text == ":" {
            self.advance();
            return Err(self.expected("the lower end of the range", HELP));
        }
        self.brackets()
    }

    /// `[a,b]` or `[a:b]`, where a round bracket leaves its end out and `b` may be `inf`. Reelay's
    /// `[:b]` starts at 0, and its `[a:]` has no end.
    pub(super) fn brackets(&mut self) -> Result<Brackets<'a>, Diagnostic> {
        let open = self.peek(0);
        if !matches!(open.text, "[" | "(") {
            return Err(self.expected("`[`", HELP));
        }
        self.advance();
        let low = if self.reads_all_forms && self.peek(0).text == ":" {
            Bound { value: self.tree.add(NodeKind::Number("0"), self.peek(0).span)?, unit: None }
        } else {
            self.nested(open.span, Self::bound)?
        };
        if !self.eat(",") && !self.eat(":") {
            return Err(self.expected("`,` and the upper bound", HELP));
        }
        let sign = usize::from(self.peek(0).text == "+");
        let word = self.peek(sign).text;
        let high = if word.eq_ignore_ascii_case("inf") && !self.names.contains(word) {
            self.skip(sign + 1);
            None
        } else if self.reads_all_forms && [self.behind(1).text, self.peek(0).text] == [":", "]"] {
            None
        } else {
            Some(self.nested(open.span, Self::bound)?)
        };
        let high_is_open = self.eat(")");
        if !high_is_open {
            self.expect("]", "write it like `[0, 5]`, with a point in decimals: `[0, 2.5]`")?;
        }
        let span = self.span_from(open.span);
        Ok(Brackets { low, high, low_is_open: open.text == "(", high_is_open, span })
    }

    /// A number, with its unit if it has one.
    pub(super) fn bound(&mut self) -> Result<Bound<'a>, Diagnostic> {
        let value = self.expression(Level::Sum)?;
        let Token { kind, text, span, starts_line } = self.peek(0);
        let is_unit = operators::is_unit(text);
        let must_be_unit = self.bracket_depth > 0 || span.start == self.behind(1).span.end;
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
