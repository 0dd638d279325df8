//! A diagnostic as a terminal shows it.

use unicode_width::UnicodeWidthStr;

use super::{Diagnostic, Severity, Span};
use crate::syntax::is_line_end;
use crate::text::harmless;

/// Characters shown on each side of the place, and of the place itself.
const CONTEXT: usize = 60;

// A terminal's codes for the styles.
const RED: &str = "31";
const YELLOW: &str = "33";
const CYAN: &str = "36";
const DIM: &str = "2";
const LINK: &str = "36;1;4";
const HIGHLIGHT: &str = "35;1";

impl Diagnostic {
    /// The message, the line of `text` that it points at, and the fix, ending in a newline.
    ///
    /// A long line is cut around the place, and control characters are made visible.
    pub fn render(&self, file_name: &str, text: &str, colour: bool) -> String {
        let paint = |style: &str, text: &str| {
            if colour { format!("\x1b[{style}m{text}\x1b[0m") } else { text.to_owned() }
        };
        let (style, mark) = match self.severity {
            Severity::Error => (RED, "×"),
            Severity::Warning => (YELLOW, "⚠"),
            Severity::Notice => (CYAN, "☞"),
        };
        let mut lines = vec![
            paint(style, &format!("{}: {}", self.severity.name(), self.code)),
            format!("  {} {}", paint(style, mark), printable(&self.message)),
        ];
        for (span, words) in self.span.map(|span| (span, "")).into_iter().chain(self.notes()) {
            let Excerpt { line, column, text, underline } = Excerpt::new(text, span);
            let underline = format!("{underline} {}", printable(words));
            let place = format!("{}:{line}:{column}", printable(file_name));
            let number = line.to_string();
            let margin = " ".repeat(number.len());
            lines.extend([
                format!(" {margin} ╭─[{}]", paint(LINK, &place)),
                format!(" {} │ {text}", paint(DIM, &number)),
                format!(" {margin} · {}", paint(HIGHLIGHT, underline.trim_end())),
                format!(" {margin} ╰────"),
            ]);
        }
        if !self.help.is_empty() {
            lines.push(paint(CYAN, "  help: ") + &printable(&self.help));
        }
        lines.join("\n") + "\n"
    }
}

fn printable(text: &str) -> String {
    text.chars().map(harmless).collect()
}

/// The part of one line around a place. Lines and columns count from 1.
struct Excerpt {
    line: usize,
    column: usize,
    text: String,
    underline: String,
}

impl Excerpt {
    fn new(text: &str, span: Span) -> Self {
        let (earlier, later) = text.split_at(text.floor_char_boundary(span.start));
        let before = earlier.rsplit(is_line_end).next().unwrap_or_default();
        let rest = later.split(is_line_end).next().unwrap_or_default();
        let (place, after) =
            rest.split_at(rest.floor_char_boundary(span.end.saturating_sub(span.start)));

        let column = before.chars().count();
        let hidden = column.saturating_sub(CONTEXT);
        let mut shown = String::from(if hidden > 0 { "…" } else { "" });
        shown.extend(before.chars().skip(hidden).map(harmless));
        let start = shown.width();
        push_cut(&mut shown, place, 2 * CONTEXT);
        let underline = " ".repeat(start) + &"─".repeat(shown.width().saturating_sub(start).max(1));
        push_cut(&mut shown, after, CONTEXT);

        let line = earlier.matches(is_line_end).count() - earlier.matches("\r\n").count();
        Self { line: line + 1, column: column + 1, text: shown, underline }
    }
}

fn push_cut(shown: &mut String, text: &str, most: usize) {
    shown.extend(text.chars().take(most).map(harmless));
    if text.chars().nth(most).is_some() {
        shown.push('…');
    }
}
