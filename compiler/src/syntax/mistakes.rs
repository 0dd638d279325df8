//! Syntax errors, each with the likeliest fix.

use super::lexer::{Token, TokenKind};
use super::operators::{self, Builtin, Rolling};
use super::parser::Parser;
use super::statement::DECLARING_WORDS;
use super::{is_line_end, number};
use crate::diagnostic::{nearest, quoted};
use crate::{Diagnostic, Span};

const INFIX_WORDS: &str =
    "and or xor implies iff until unless release since trigger in step then else";
const LEADING_WORDS: &str = "always eventually historically once not prev next s_prev s_next monitor \
                             period specification initially forall exists mean count";
const PERCENT: &str = "`%` is a remainder: write a percentage as a plain number, and start a comment \
                       with `//` or `#`";

impl Parser<'_> {
    pub(super) fn expect(&mut self, text: &str, help: &str) -> Result<(), Diagnostic> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"), help)) }
    }

    /// The error that `what` is missing here.
    pub(super) fn expected(&self, what: &str, help: impl Into<String>) -> Diagnostic {
        let (found, span) = match self.peek(0) {
            Token { kind: TokenKind::End, .. } => {
                ("the end of the text".into(), self.behind(1).span)
            }
            token => (quoted(token.text), token.span),
        };
        Diagnostic::error("syntax", format!("expected {what}, but found {found}"), help).at(span)
    }

    pub(super) fn expected_operand(&self) -> Diagnostic {
        let (before, token) = (self.behind(1), self.peek(0));
        let letter = [token, before].into_iter().find_map(|letter| {
            let word = operators::in_full(letter.text)?;
            (!self.names.contains(letter.text)).then_some((letter, word))
        });
        let help = match (letter, token.text) {
            (_, "[" | "_") => {
                "only `always`, `eventually`, `historically`, `once`, the infix temporal operators \
                 and the windows such as `sum` take an interval"
                    .into()
            }
            (Some((Token { text, .. }, word)), _) => {
                format!(
                    "`{text}` is short for `{word}`; for a signal, declare it: `input float {text}`"
                )
            }
            _ if before.text == "%" || token.text == "%" => PERCENT.into(),
            (_, "~") => "write `not` or `!`".into(),
            (_, "<" | ">") if before.text == "=" => "write `<=` or `>=`".into(),
            _ if operators::is_reserved(before.text) && before.kind == TokenKind::Word => {
                format!("`{}` is an operator, and needs a formula after it", before.text)
            }
            _ => "write a signal, a number or a formula here, such as `x > 3`".into(),
        };
        self.expected("a formula or a number", help)
    }

    /// The error after a complete operand, where an operator or else `ending` must come.
    pub(super) fn expected_operator(&self, ending: &str) -> Diagnostic {
        let help = "join the two with an operator such as `and`, or put `;` between";
        self.out_of_place(&format!("an operator or {ending}"), help)
    }

    /// The error that `what` is missing here, with the fix for a common slip or else `fallback`.
    pub(super) fn out_of_place(&self, what: &str, fallback: &str) -> Diagnostic {
        if let Some(error) = self.wrong_word_before() {
            return error;
        }
        let (before, token) = (self.behind(1), self.peek(0));
        let after_number = before.kind == TokenKind::Number;
        let help = match (token.text, operators::in_full(token.text)) {
            (letter, Some(word)) if self.names.contains(letter) => is_a_name(letter, word),
            _ if self.behind(2).text == "%" && before.kind == TokenKind::Word => PERCENT.into(),
            ("=", _) => "compare with `==`".into(),
            ("=>", _) => "write `->` for implication, or `>=` to compare".into(),
            ("<>" | "~", _) => "write `!=`".into(),
            ("^" | "**", _) => "write a power as `pow(x, 2)`, and exclusive or as `xor`".into(),
            ("{", _) => "write an interval as `[0,5]`".into(),
            (")" | "]" | "}", _) => "remove it, or add the bracket that opens it".into(),
            (",", _) if after_number => {
                "write decimals with a point, and intervals in `[ ]`".into()
            }
            (",", _) => "declare one name a statement, and join formulas with `and`".into(),
            (":", _) => "name a formula with `=`, as in `safe = x < 5`".into(),
            ("[", _) if self.index_end(0).is_some() => {
                "only a vector has an index, and only one".into()
            }
            ("[", _) => "write a range as `x in [0, 5]`".into(),
            (unit, _) if after_number && number::seconds_in(unit).is_some() => {
                "units go only in intervals, as in `always[0,5ms]`, and in `period 10ms`".into()
            }
            (word, _) => match nearest(word, INFIX_WORDS.split(' ')).filter(|&near| near != word) {
                Some(near) => format!("did you mean `{near}`?"),
                None if after_number && before.span.end == token.span.start => {
                    "write a product with `*`, as in `2 * x`".into()
                }
                None => fallback.into(),
            },
        };
        self.expected(what, help)
    }

    /// The word before was read as a name, but what follows suggests that it is meant as more.
    fn wrong_word_before(&self) -> Option<Diagnostic> {
        let (word, token) = (self.behind(1), self.peek(0));
        let starts_operand =
            token.kind != TokenKind::Symbol || matches!(token.text, "(" | "[" | "!");
        if word.kind != TokenKind::Word || !starts_operand {
            return None;
        }
        let name = word.text;
        let functions = || Builtin::named().map(|(_, name)| name);
        let keywords = LEADING_WORDS
            .split(' ')
            .chain(DECLARING_WORDS)
            .chain(functions())
            .chain(self.templates.keys().copied());
        let near =
            nearest(name, keywords).filter(|&near| near != name && !self.names.contains(name));
        let (code, message, help) = if let Some(full) = operators::in_full(name) {
            ("syntax", format!("`{name}` is used as an operator"), is_a_name(name, full))
        } else if name == "log" && token.text == "(" {
            let help = "write `ln(x)` for the natural logarithm, or `ln(x) / ln(10)` for base 10";
            ("unknown-function", "unknown function `log`".into(), help.into())
        } else if let Some(function) = Builtin::spelled(name) {
            let help = format!("write it like `{}`", function.usage().1);
            ("syntax", format!("`{name}` needs parentheses"), help)
        } else if Rolling::spelled(name).is_some() && token.text == "(" {
            let help = format!("write it like `{name}[0,9](x)`");
            ("syntax", format!("`{name}` needs an interval"), help)
        } else if let Some(near) = near.filter(|_| name.len() > 3 || token.text != "(") {
            ("syntax", format!("unknown keyword `{name}`"), format!("did you mean `{near}`?"))
        } else if token.text == "(" {
            let all = functions().collect::<Vec<_>>().join("`, `");
            let help =
                format!("the functions are `{all}`; a `def` must stand above each use of it");
            ("unknown-function", format!("unknown function `{name}`"), help)
        } else {
            return None;
        };
        Some(Diagnostic::error(code, message, help).at(word.span))
    }

    /// The error where the parenthesis at `open` should close.
    pub(super) fn unclosed(&self, open: Span, closer: &str) -> Diagnostic {
        let token = self.peek(0);
        let on_later_line =
            self.text[self.behind(1).span.end..token.span.start].contains(is_line_end);
        if token.kind == TokenKind::End || token.text == ";" || on_later_line {
            let what = if closer == ")" { "parenthesis" } else { "bracket" };
            let message = format!("this {what} is never closed");
            Diagnostic::error("syntax", message, format!("add a `{closer}`")).at(open)
        } else if closer == "}" && matches!(token.text, ":" | ",") {
            self.expected(
                "`}`",
                "write `{a: 1, b > 2}` as `{a == 1} and {b > 2}`, and an interval as `[0,5]`",
            )
        } else {
            self.expected_operator(&format!("`{closer}`"))
        }
    }

    pub(super) fn letter_before_minus(Token { text, span, .. }: Token) -> Diagnostic {
        let word = operators::in_full(text).unwrap_or(text);
        let message = format!("`{text}` before `-` could be a signal or the operator `{word}`");
        let help = format!("declare the signal with `input float {text}`, or write `{word}`");
        Diagnostic::error("ambiguous", message, help).at(span)
    }
}

fn is_a_name(letter: &str, word: &str) -> String {
    format!("`{letter}` is a name in this specification, so write the operator as `{word}`")
}
