//! Declarations in a text of their own, so that another tool's file can stay as it is.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::{Request, Result};
use crate::diagnostic::Remarks;
use crate::spec::InputKind;
use crate::syntax::tree::{Role, Shape, StatementKind, Tree};
use crate::syntax::{self, source};
use crate::{Diagnostic, Span};

/// Declarations and a period in rhomon's own syntax, for a specification in any dialect.
///
/// A [`Span`] counts them as if they followed the specification, after one more byte.
#[derive(Clone, Debug)]
pub struct Declarations {
    name: String,
    text: String,
}

impl Declarations {
    /// This text, under the name that messages give it.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// Reads a file.
    pub fn read(path: &Path) -> Result<Self> {
        let text = source::read(path).map_err(|error| Diagnostic {
            message: format!("`--declare`: {}", error.message),
            help: "name a text file with lines such as `input float x in [0, 5]`".into(),
            ..error
        })?;
        Ok(Self::new(path.display().to_string(), text))
    }

    /// As [`Diagnostic::render`], for a message about the specification `text` or about these.
    pub fn render(
        &self,
        message: &Diagnostic,
        file_name: &str,
        text: &str,
        colour: bool,
    ) -> String {
        let offset = Self::start_after(text);
        let Some(span) = message.span.filter(|span| span.start >= offset) else {
            return message.render(file_name, text, colour);
        };
        let span = Span { start: span.start - offset, end: span.end.saturating_sub(offset) };
        message.clone().at(span).render(&self.name, &self.text, colour)
    }

    /// The one text that spans point into.
    pub(crate) fn after(&self, specification: &str) -> String {
        format!("{specification}\n{}", self.text)
    }

    pub(super) fn start_after(specification: &str) -> usize {
        specification.len() + 1
    }
}

/// What the declarations declare.
#[derive(Default)]
pub(super) struct Declared<'a> {
    kinds: HashMap<&'a str, Option<InputKind>>,
    labels: HashSet<&'a str>,
    pub(super) has_period: bool,
}

impl<'a> Declared<'a> {
    pub(super) fn read(request: &Request<'a>) -> Result<Self> {
        let mut declared = Self::default();
        let Some(joined) = request.joined else { return Ok(declared) };
        let start = Declarations::start_after(request.text);
        // The remarks come when they are parsed again, after the specification.
        let tree =
            syntax::parse(Tree::new(request.language), joined, start, &mut Remarks::default())?;
        for statement in &tree.statements {
            match &statement.kind {
                StatementKind::Declaration(it) => {
                    declared.kinds.insert(it.name.text, it.kind);
                    if let Shape::Enum(labels) | Shape::EnumVector(_, labels) = &it.shape {
                        declared.labels.extend(labels.iter().map(|label| label.text));
                    }
                }
                StatementKind::Period(_) => declared.has_period = true,
                StatementKind::Specification(_) => {}
                _ => {
                    let message = "the file for `--declare` can have no formula";
                    let help = "keep `input`, `const`, `param`, `period` and `specification` lines \
                                here, and move formulas to the specification";
                    let span = tree.nodes[statement.nodes.clone()].last().map(|node| node.span);
                    return Err(Diagnostic { span, ..Diagnostic::error("declare", message, help) });
                }
            }
        }
        Ok(declared)
    }

    /// The type of a name, or of the vector that it is an element of.
    pub(super) fn kind(&self, name: &str) -> Option<InputKind> {
        self.kinds.get(name.split('[').next()?).copied().flatten()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.kind(name).is_some()
    }

    pub(super) fn has_label(&self, name: &str) -> bool {
        self.labels.contains(name)
    }

    /// Removes from a specification the declarations of the signals that these describe.
    pub(super) fn replace_in(&self, tree: &mut Tree) {
        tree.statements.retain(|statement| {
            !matches!(&statement.kind, StatementKind::Declaration(it)
                if matches!(it.role, Role::Signal) && self.has(it.name.text))
        });
    }
}
