//! `--` starts a comment in VHDL, NuSMV and R2U2's language. Here it is two minus signs.

use super::is_line_end;
use super::lexer::{Token, TokenKind};
use crate::diagnostic::{Remarks, quoted};
use crate::{Diagnostic, Severity};

const FIX: &str = "start a comment with `//` or `#`";

/// Warns of each `--` before a word or a space, as such a comment can happen to be a valid formula.
pub(super) fn warn(tokens: &[Token], remarks: &mut Remarks) {
    for [first, second, word] in tokens.array_windows() {
        let is_double =
            [first.text, second.text] == ["-"; 2] && first.span.end == second.span.start;
        if is_double && (word.kind == TokenKind::Word || second.span.end < word.span.start) {
            let message =
                format!("`--` starts no comment, so {} is negated twice", quoted(word.text));
            let help = format!(
                "{FIX}, or pass `--dialect c2po` or `--dialect smv` for a text of theirs; for two \
                 minus signs, put a space between them"
            );
            let warning = Diagnostic::new(Severity::Warning, "dashes", message, help);
            remarks.add(warning.at(first.span.to(word.span)));
        }
    }
}

/// Adds the likely cause to an error whose line has `--` before the place's end.
pub(crate) fn explain(mut error: Diagnostic, text: &str) -> Diagnostic {
    let before = error.span.and_then(|span| text.get(..span.end)).unwrap_or_default();
    let line = before.rsplit(is_line_end).next().unwrap_or_default();
    if line.replace("->", " ").contains("--") {
        error.help = format!(
            "`--` is two minus signs here: {FIX}, or see `--dialect`. Otherwise, {}",
            error.help
        );
    }
    error
}
