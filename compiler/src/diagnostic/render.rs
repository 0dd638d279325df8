//! A diagnostic as a terminal shows it.

use std::fmt::Display;

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents,
    SourceCode, SourceSpan, SpanContents,
};

use super::{Diagnostic, Severity, Span};
use crate::syntax::is_line_end;
use crate::text::harmless;

/// Characters shown on each side of the place, and of the place itself.
const CONTEXT: usize = 60;

impl Diagnostic {
    /// The message, the line of `text` that it points at, and the fix, ending in a newline.
    ///
    /// A long line is cut around the place, and control characters are made visible.
    pub fn render(&self, file_name: &str, text: &str, colour: bool) -> String {
        let shown = Shown {
            diagnostic: self,
            message: printable(&self.message),
            excerpt: self.span.map(|span| Excerpt::new(file_name, text, span)),
        };
        let theme =
            if colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler = GraphicalReportHandler::new_themed(theme).with_links(false);
        let mut rendered = String::new();
        match handler.with_wrap_lines(false).render_report(&mut rendered, &shown) {
            // The heading needs no empty line under it.
            Ok(()) => rendered.replacen("\n\n", "\n", 1),
            Err(_) => format!("{shown}\n"),
        }
    }
}

fn printable(text: &str) -> String {
    text.chars().map(harmless).collect()
}

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
struct Shown<'a> {
    diagnostic: &'a Diagnostic,
    message: String,
    excerpt: Option<Excerpt>,
}

impl miette::Diagnostic for Shown<'_> {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        let severity = self.diagnostic.severity.name();
        Some(Box::new(format!("{severity}: {}", self.diagnostic.code)))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.diagnostic.severity {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
            Severity::Notice => miette::Severity::Advice,
        })
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        let help = &self.diagnostic.help;
        if help.is_empty() { None } else { Some(Box::new(printable(help))) }
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let place = LabeledSpan::underline(self.excerpt.as_ref()?.place);
        Some(Box::new(std::iter::once(place)))
    }
}

/// The part of one line around a place, which knows where in the file it came from.
#[derive(Debug)]
struct Excerpt {
    file_name: String,
    text: String,
    place: SourceSpan,
    line: usize,
    column: usize,
}

impl Excerpt {
    fn new(file_name: &str, text: &str, span: Span) -> Self {
        let (earlier, later) = text.split_at(text.floor_char_boundary(span.start));
        let before = earlier.rsplit(is_line_end).next().unwrap_or_default();
        let rest = later.split(is_line_end).next().unwrap_or_default();
        let (place, after) =
            rest.split_at(rest.floor_char_boundary(span.end.saturating_sub(span.start)));

        let column = before.chars().count();
        let hidden = column.saturating_sub(CONTEXT);
        let mut shown = String::from(if hidden > 0 { "…" } else { "" });
        shown.extend(before.chars().skip(hidden).map(harmless));
        let start = shown.len();
        push_cut(&mut shown, place, 2 * CONTEXT);
        let place = (start..shown.len()).into();
        push_cut(&mut shown, after, CONTEXT);
        shown.push('\n');

        let line = earlier.matches(is_line_end).count() - earlier.matches("\r\n").count();
        Self { file_name: printable(file_name), text: shown, place, line, column }
    }
}

fn push_cut(shown: &mut String, text: &str, most: usize) {
    shown.extend(text.chars().take(most).map(harmless));
    if text.chars().nth(most).is_some() {
        shown.push('…');
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        Ok(Box::new(MietteSpanContents::new_named(
            self.file_name.clone(),
            self.text.as_bytes(),
            (0..self.text.len()).into(),
            self.line,
            self.column,
            1,
        )))
    }
}
