//! Errors, warnings and notices about a specification.

mod remarks;
mod render;
mod suggest;

pub(crate) use remarks::Remarks;
pub(crate) use suggest::nearest;

use crate::text::harmless;

/// A range of bytes in the specification's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }
}

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The input cannot be used.
    Error,
    /// The input is probably not what was meant.
    Warning,
    /// The input was read in a way that the user should know of.
    Notice,
}

impl Severity {
    /// The word that heads a message.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Notice => "notice",
        }
    }
}

/// A message that names a place, a cause and a fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// A stable name for this kind of message, such as `unbounded-future`.
    pub code: &'static str,
    /// The cause.
    pub message: String,
    /// The fix.
    pub help: String,
    /// The place, unless the cause is an option.
    pub span: Option<Span>,
    /// Further places, each with a few words on what it is.
    pub(crate) notes: Box<[(Span, String)]>,
}

impl Diagnostic {
    /// A message of the given severity, with no place yet.
    pub fn new(
        severity: Severity,
        code: &'static str,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Self {
        Self {
            severity,
            code,
            message: message.into(),
            help: help.into(),
            span: None,
            notes: Box::default(),
        }
    }

    /// An error, with no place yet.
    pub fn error(code: &'static str, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message, help)
    }

    /// Points the message at a place in the text.
    #[must_use]
    pub fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    /// Further places that bear on it, such as the use of a template, each with a few words.
    pub fn notes(&self) -> impl Iterator<Item = (Span, &str)> {
        self.notes.iter().map(|(span, words)| (*span, words.as_str()))
    }

    pub(crate) fn with_note(self, span: Span, words: impl Into<String>) -> Self {
        Self { notes: self.notes.into_iter().chain([(span, words.into())]).collect(), ..self }
    }
}

/// A user's text for a message: in backticks, short, and safe for a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 100;
    let shown: String = text.chars().take(LONGEST).map(harmless).collect();
    let cut = if text.chars().nth(LONGEST).is_some() { "..." } else { "" };
    format!("`{shown}{cut}`")
}

/// The first few names, each [`quoted`], and how many more there are.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 12;
    let mut names = names.into_iter();
    let shown = names.by_ref().take(MOST).map(quoted).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
