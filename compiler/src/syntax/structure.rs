//! Templates, and the shapes of vectors and enums.

use super::operators::{Builtin, Level};
use super::parser::Parser;
use super::tree::{Name, Shape, StatementKind, Template};
use crate::diagnostic::{listed, quoted};
use crate::text::count;
use crate::{Diagnostic, Span, limits};

impl<'a> Parser<'a> {
    /// `def name(a, b) = …`
    pub(super) fn template(&mut self) -> Result<(), Diagnostic> {
        const HELP: &str = "write it like `def lately(e, t) = once[0,t] e > 0`; with no \
                            parameters, leave out `def`";
        self.advance();
        let name = self.new_name()?;
        if Builtin::spelled(name.text).is_some() || self.templates.contains_key(name.text) {
            let message = format!("there is already a function or a template `{}`", name.text);
            let help = "give this one another name";
            return Err(Diagnostic::error("duplicate", message, help).at(name.span));
        }
        self.expect("(", HELP)?;
        if self.peek(0).text == ")" {
            return Err(self.expected("a parameter", HELP));
        }
        let parameters = self.distinct_names(Self::local_name)?;
        self.expect(")", HELP)?;
        self.expect("=", HELP)?;
        let first_node = self.tree.nodes.len();
        let body = self.expression(Level::Loosest)?;
        // It is known only from here on, so no template can lead back to itself.
        self.templates.insert(name.text, self.tree.statements.len());
        self.push(StatementKind::Template(Template { name, parameters, body }), first_node);
        Ok(())
    }

    /// Checks how many arguments the use at `span` gives to the template that is this statement.
    pub(super) fn check_use(
        &self,
        index: usize,
        given: usize,
        span: Span,
    ) -> Result<(), Diagnostic> {
        match &self.tree.statements[index].kind {
            StatementKind::Template(Template { name, parameters, .. })
                if parameters.len() != given =>
            {
                let wanted = count(parameters.len() as u64, "argument");
                let message = format!("`{}` takes {wanted}, and here has {given}", name.text);
                let help = format!("give {}", listed(parameters.iter().map(|it| it.text)));
                let error = Diagnostic::error("arguments", message, help).at(span);
                Err(error.with_note(name.span, "the definition"))
            }
            _ => Ok(()),
        }
    }

    /// What follows a declared name: `[8]` for a vector, and then `{a, b}` for an enum.
    pub(super) fn shape(&mut self, is_enum: bool) -> Result<Shape<'a>, Diagnostic> {
        let mut length = None;
        if self.reads_all_forms && self.index_end(0).is_some() {
            self.advance();
            length = Some(self.expression(Level::Sum)?);
            self.expect("]", "write it like `input float cell[8] in [0, 5]`")?;
        }
        if !is_enum {
            return Ok(length.map_or(Shape::Scalar, Shape::Vector));
        }
        const HELP: &str = "write it like `input enum gear {park, reverse, drive}`";
        self.expect("{", HELP)?;
        let labels = self.distinct_names(Self::new_name)?;
        self.expect("}", HELP)?;
        Ok(match length {
            Some(length) => Shape::EnumVector(length, labels),
            None => Shape::Enum(labels),
        })
    }

    /// One or more names, with commas between.
    fn distinct_names(
        &mut self,
        read: fn(&mut Self) -> Result<Name<'a>, Diagnostic>,
    ) -> Result<Vec<Name<'a>>, Diagnostic> {
        let mut names = vec![read(self)?];
        while self.eat(",") && self.peek(0).text != "}" {
            let name = read(self)?;
            if names.iter().any(|earlier| earlier.text == name.text) {
                let message = format!("{} is in this list twice", quoted(name.text));
                return Err(Diagnostic::error("duplicate", message, "rename one").at(name.span));
            }
            if names.len() == limits::LISTED_NAMES {
                let message = format!("this list is past the limit of {} names", names.len());
                return Err(Diagnostic::error("limit", message, "shorten it").at(name.span));
            }
            names.push(name);
        }
        Ok(names)
    }

    /// A parameter or a quantifier's variable, which is a name up to the end of the statement.
    pub(super) fn local_name(&mut self) -> Result<Name<'a>, Diagnostic> {
        let known = self.names.len();
        let name = self.new_name()?;
        if self.names.len() > known {
            self.local_names.push(name.text);
        }
        Ok(name)
    }
}
