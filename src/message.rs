//! An error, a warning or a notice, with the text that it points at.

use std::fmt;
use std::sync::Arc;

use rhomon_compiler::spec::Declarations;
use rhomon_compiler::text::harmless;
use rhomon_compiler::{Diagnostic, Severity};

/// A specification's text, and what messages call it.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    pub(crate) declarations: Option<Declarations>,
}

impl Source {
    fn render(&self, diagnostic: &Diagnostic, colour: bool) -> String {
        match &self.declarations {
            Some(declarations) => declarations.render(diagnostic, &self.name, &self.text, colour),
            None => diagnostic.render(&self.name, &self.text, colour),
        }
    }
}

/// An error, a warning or a notice. It displays as the command shows it, with the line of the
/// specification that it is about.
#[derive(Clone)]
pub struct Message {
    diagnostic: Diagnostic,
    source: Option<Arc<Source>>,
}

impl Message {
    pub(crate) fn within(self, source: &Arc<Source>) -> Self {
        Self { source: Some(source.clone()), ..self }
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.diagnostic.severity
    }

    /// A stable name for this kind of message, such as `unbounded-future`.
    pub fn code(&self) -> &'static str {
        self.diagnostic.code
    }

    /// The cause.
    pub fn text(&self) -> &str {
        &self.diagnostic.message
    }

    /// The fix. It may be empty.
    pub fn help(&self) -> &str {
        &self.diagnostic.help
    }

    /// All of it for a terminal, with or without colour.
    pub fn render(&self, colour: bool) -> String {
        let text = match self.source.as_ref().filter(|_| self.diagnostic.span.is_some()) {
            Some(source) => source.render(&self.diagnostic, colour),
            None => self.render_without_place(colour),
        };
        text.trim_end().to_owned()
    }

    fn render_without_place(&self, colour: bool) -> String {
        let mut heading = self.severity().name().to_owned();
        if colour {
            let colour = match self.severity() {
                Severity::Error => 31,
                Severity::Warning => 33,
                Severity::Notice => 36,
            };
            heading = format!("\x1b[1;{colour}m{heading}\x1b[0m");
        }
        let mut text = format!("{heading}: {}", printable(self.text()));
        if !self.help().is_empty() {
            text += &format!("\n  help: {}", printable(self.help()).replace('\n', "\n    "));
        }
        text
    }
}

/// Users' text, without what a terminal would obey.
fn printable(text: &str) -> String {
    text.chars().map(|c| if "\n\t".contains(c) { c } else { harmless(c) }).collect()
}

#[doc(hidden)]
impl From<Diagnostic> for Message {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, source: None }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}

/// As `Display`, since `unwrap` and a failing `main` print this.
impl fmt::Debug for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
