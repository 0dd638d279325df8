//! Messages about a trace. Code that finds a cause leaves the place to its caller.

use std::borrow::Cow;
use std::fmt::Display;

use rhomon_compiler::{Diagnostic, Severity};

/// The most characters of a file's text that a message repeats.
const QUOTED_CHARACTERS: usize = 60;

/// Warnings and notices that nobody has taken yet.
#[derive(Debug, Default)]
pub(crate) struct Notes {
    all: Vec<Diagnostic>,
    /// How many of them name their place already.
    placed: usize,
    /// The codes of the notes that come only once, and have come.
    spent: Vec<&'static str>,
}

impl Notes {
    pub(crate) fn notice(
        &mut self,
        code: &'static str,
        cause: impl Into<String>,
        help: impl Into<String>,
    ) {
        self.all.push(Diagnostic::new(Severity::Notice, code, cause, help));
    }

    pub(crate) fn warn(
        &mut self,
        code: &'static str,
        cause: impl Into<String>,
        help: impl Into<String>,
    ) {
        self.all.push(Diagnostic::new(Severity::Warning, code, cause, help));
    }

    /// Whether this is the first time that anyone asks about this code.
    pub(crate) fn is_first(&mut self, code: &'static str) -> bool {
        let is_first = !self.spent.contains(&code);
        self.spent.extend(is_first.then_some(code));
        is_first
    }

    pub(crate) fn notice_once(&mut self, code: &'static str, cause: &str) {
        if self.is_first(code) {
            self.notice(code, cause, "");
        }
    }

    /// Names the place in each new note.
    #[inline]
    pub(crate) fn place<P: Display>(&mut self, place: impl FnOnce() -> P) {
        if self.placed < self.all.len() {
            self.place_new(&place());
        }
    }

    #[cold]
    fn place_new(&mut self, place: &dyn Display) {
        for note in &mut self.all[self.placed..] {
            note.message = format!("{place}: {}", note.message);
        }
        self.placed = self.all.len();
    }

    pub(crate) fn take(&mut self) -> Vec<Diagnostic> {
        self.placed = 0;
        std::mem::take(&mut self.all)
    }
}

/// Names the place in an error.
#[cold]
pub(crate) fn placed(mut error: Diagnostic, place: impl Display) -> Diagnostic {
    error.message = format!("{place}: {}", error.message);
    error
}

/// Text as UTF-8 if it is that, and else as Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// A file's text in backquotes: short, and safe to print on a terminal.
pub(crate) fn quote(text: impl AsRef<[u8]>) -> String {
    let text = decode(text.as_ref());
    let mut quoted = String::from("`");
    for (count, character) in text.chars().enumerate() {
        if count == QUOTED_CHARACTERS {
            quoted.push('…');
            break;
        } else if character.is_control() {
            quoted.extend(character.escape_default());
        } else {
            quoted.push(character);
        }
    }
    quoted + "`"
}

/// The error for input past one of [`limits`](super::limits).
pub(crate) fn past_limit(what: &str, limit: impl Display, unit: &str) -> Diagnostic {
    let cause = format!("{what} is longer than the limit of {limit} {unit}");
    Diagnostic::error(
        "trace-limit",
        cause,
        "check that this is a trace, and that it is not damaged",
    )
}
