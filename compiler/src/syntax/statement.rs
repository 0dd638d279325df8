//! Declarations, assignments and the other statements.

use super::lexer::TokenKind;
use super::operators::{self, Infix, Level};
use super::parser::Parser;
use super::tree::{
    Assignment, Declaration, Name, NodeId, NodeKind, Role, Statement, StatementKind,
};
use crate::diagnostic::{nearest, quoted};
use crate::spec::InputKind;
use crate::{Diagnostic, Severity, Span};

/// The words that can start a declaration: four roles, then the types.
pub(super) const DECLARING_WORDS: [&str; 10] =
    ["input", "output", "const", "param", "float", "int", "bool", "real", "long", "complex"];
const TYPES: &[&str] = DECLARING_WORDS.split_at(4).1;
const END: &str = "the end of the statement";

impl<'a> Parser<'a> {
    pub(super) fn statement(&mut self) -> Result<(), Diagnostic> {
        if self.eat(";") {
            return Ok(());
        }
        let first_node = self.tree.nodes.len();
        let ends_in_formula = match self.keyword() {
            None | Some("monitor") => {
                let is_monitor = self.keyword().is_some() && self.eat("monitor");
                self.assignment(is_monitor)?;
                true
            }
            Some("def") => self.template().map(|()| true)?,
            Some("@") => self.topic().map(|()| false)?,
            Some("from" | "import") => self.import().map(|()| false)?,
            Some("specification") => {
                self.advance();
                let name = self.word("a name", "write it like `specification engine`")?;
                self.push(StatementKind::Specification(name), first_node);
                false
            }
            Some("period") => {
                self.advance();
                let period = self.bound()?;
                self.push(StatementKind::Period(period), first_node);
                false
            }
            Some(_) => self.declaration()?,
        };
        self.end_statement(ends_in_formula)
    }

    /// The word here, if it starts a statement and cannot be a name in a formula.
    pub(super) fn keyword(&self) -> Option<&'a str> {
        let (word, next) = (self.peek(0).text, self.peek(1));
        let name_follows = next.kind == TokenKind::Word && !self.is_left_operand();
        let is_keyword = match word {
            "@" => true,
            "monitor" | "period" => {
                let value_follows = next.kind == TokenKind::Number
                    || matches!(next.text, "(" | "!" | "[]" | "<>" | "[.]" | "<.>");
                !next.starts_line && (name_follows || value_follows)
            }
            "def" | "enum" if !self.imported.contains(word) => {
                self.reads_all_forms && name_follows && !next.starts_line
            }
            "param" => name_follows && !next.starts_line,
            "specification" | "from" | "import" => name_follows,
            _ => name_follows && (DECLARING_WORDS.contains(&word) || self.imported.contains(word)),
        };
        is_keyword.then_some(word)
    }

    /// Whether the word here is the left operand of an operator, as in `output and x > 1`, and
    /// not the start of a declaration, as in `int trigger in [0, 1]`.
    fn is_left_operand(&self) -> bool {
        let (operator, next) = (self.peek(1).text, self.peek(2).text);
        let is_type = TYPES.contains(&self.peek(0).text);
        let declaration_goes_on = self.ends_at(2)
            || matches!(next, "=" | "in" | "step")
            || is_type && DECLARING_WORDS.contains(&next);
        Infix::spelled(operator).is_some() && !declaration_goes_on
    }

    /// RTAMT needs nothing between statements. That is accepted wherever it cannot hide a slip,
    /// as it would in `x > 1 y > 2` or in `const float delay = 5 ms`.
    fn end_statement(&self, ends_in_formula: bool) -> Result<(), Diagnostic> {
        let next = self.peek(0);
        let is_word = next.kind == TokenKind::Word && self.infix_at(0).is_none();
        let ends = self.ends_at(0) && !self.continues_later_form()
            || self.keyword().is_some()
            || is_word && self.peek(1).text == "="
            || !ends_in_formula
                && !self.ends_in_unknown_name()
                && !self.ends_at(1)
                && !matches!(self.peek(1).kind, TokenKind::Number if self.prefix_at(0).is_none())
                && (is_word || matches!(next.text, "(" | "!"));
        match (ends, ends_in_formula) {
            (true, _) => Ok(()),
            (false, true) => Err(self.expected_operator(END)),
            (false, false) => Err(self.out_of_place(
                END,
                "a name is one word of letters, digits and `_`; start a comment with `//`",
            )),
        }
    }

    /// Whether the line starts with `%` or with `then a`, as no statement does.
    fn continues_later_form(&self) -> bool {
        let starts_statement =
            self.ends_at(1) || self.infix_at(1).is_some() || self.peek(1).text == "=";
        self.peek(0).text == "%" || self.peek(0).text == "then" && !starts_statement
    }

    /// In `const c = exp(a)`, `exp` is no constant that a formula `(a)` follows.
    fn ends_in_unknown_name(&self) -> bool {
        self.tree.nodes.last().is_some_and(|node| {
            node.span.end == self.behind(1).span.end
                && matches!(node.kind, NodeKind::Name(name) if !self.names.contains(name))
        })
    }

    fn ends_at(&self, ahead: usize) -> bool {
        self.peek(ahead).starts_line || self.peek(ahead).text == ";"
    }

    pub(super) fn push(&mut self, kind: StatementKind<'a>, first_node: usize) {
        self.tree.statements.push(Statement { kind, nodes: first_node..self.tree.nodes.len() });
    }

    fn assignment(&mut self, is_monitor: bool) -> Result<(), Diagnostic> {
        let is_named = self.peek(0).kind == TokenKind::Word && self.peek(1).text == "=";
        if is_monitor && !is_named {
            return Err(self.expected("a name and `=`", "write it like `monitor safe = x < 5`"));
        }
        let name = is_named.then(|| self.new_name()).transpose()?;
        self.skip(is_named.into());
        let first = self.peek(0).span;
        self.assigned_value(name, is_monitor)?;
        // One word and then more, as in `monitr m = x`, is a slip and not two statements.
        if !is_named && self.behind(1).span == first && !self.ends_at(0) {
            return Err(self.expected_operator(END));
        }
        Ok(())
    }

    fn assigned_value(
        &mut self,
        name: Option<Name<'a>>,
        is_monitor: bool,
    ) -> Result<(), Diagnostic> {
        let first_node = self.tree.nodes.len();
        let value = self.expression(Level::Loosest)?;
        self.push(StatementKind::Assignment(Assignment { name, is_monitor, value }), first_node);
        Ok(())
    }

    /// Returns whether it ends in a formula, as `output float out = x > 1` does.
    fn declaration(&mut self) -> Result<bool, Diagnostic> {
        let first_node = self.tree.nodes.len();
        let role = self.peek(0).text;
        let has_role = DECLARING_WORDS.contains(&role) && !TYPES.contains(&role);
        self.skip(has_role.into());
        let is_enum = self.keyword() == Some("enum") && !self.imported.contains("enum");
        self.skip(is_enum.into());
        let kind = if is_enum { Some(InputKind::Int) } else { self.declared_type()? };
        let name = self.new_name()?;
        let shape = self.shape(is_enum)?;
        let takes_value = matches!(role, "const" | "param");
        if is_enum && takes_value {
            let message = format!("`{}` is an enum, which only a signal can be", name.text);
            let help = "declare it `input enum`, or make it an `int`";
            return Err(Diagnostic::error("declaration", message, help).at(name.span));
        }
        let (mut value, mut range, mut step) = (None, None, None);
        loop {
            let on_line = !self.peek(0).starts_line;
            match self.peek(0).text {
                "=" if takes_value && value.is_none() => value = Some(self.after_keyword()?),
                "in" if range.is_none() && self.infix_at(0).is_some() => {
                    self.advance();
                    range = Some(self.range()?);
                }
                "step" if step.is_none() && (on_line || self.peek(1).kind == TokenKind::Number) => {
                    step = Some(self.after_keyword()?);
                }
                _ => break,
            }
        }
        let role = match value {
            Some(value) if role == "const" => Role::Constant(value),
            Some(value) => Role::Parameter(value),
            None if takes_value => {
                let help = format!("write it like `{role} float {} = 1.5`", name.text);
                let message = format!("`{}` needs a value", name.text);
                return Err(Diagnostic::error("syntax", message, help).at(name.span));
            }
            None => Role::Signal,
        };
        let declaration = Declaration { role, kind, name, range, step, shape };
        self.push(StatementKind::Declaration(Box::new(declaration)), first_node);
        if takes_value || !self.eat("=") { Ok(false) } else { self.initial_value(name) }
    }

    fn after_keyword(&mut self) -> Result<NodeId, Diagnostic> {
        self.advance();
        self.expression(Level::Sum)
    }

    /// The type, which is `float` where the name comes at once.
    fn declared_type(&mut self) -> Result<Option<InputKind>, Diagnostic> {
        let (word, next) = (self.peek(0), self.peek(1));
        let is_known = TYPES.contains(&word.text) || self.imported.contains(word.text);
        let name_follows = next.kind == TokenKind::Word
            && !next.starts_line
            && !matches!((next.text, self.peek(2).text), ("in", "["))
            && (next.text != "step" || self.peek(2).starts_line);
        if !is_known && !name_follows {
            return Ok(Some(InputKind::Float));
        }
        self.advance();
        match word.text {
            "float" | "real" => Ok(Some(InputKind::Float)),
            "int" | "long" => Ok(Some(InputKind::Int)),
            "bool" => Ok(Some(InputKind::Bool)),
            _ if is_known => Ok(None),
            unknown => {
                let help = match nearest(unknown, TYPES.iter().copied()) {
                    Some(known) => format!("did you mean `{known}`?"),
                    None => "the types are `float`, `int`, `bool` and `enum`".to_owned(),
                };
                let message = format!("unknown type {}", quoted(unknown));
                Err(Diagnostic::error("unknown-type", message, help).at(word.span))
            }
        }
    }

    /// After `float x =`. RTAMT ignores a number there. Anything else is an assignment.
    fn initial_value(&mut self, name: Name<'a>) -> Result<bool, Diagnostic> {
        let sign = usize::from(self.peek(0).text == "-");
        if self.peek(sign).kind != TokenKind::Number || self.infix_at(sign + 1).is_some() {
            return self.assigned_value(Some(name), false).map(|()| true);
        }
        self.skip(sign + 1);
        let message = format!("the initial value of `{}` is ignored, as in RTAMT", name.text);
        let help = "for a fixed value, declare it with `const` or `param`";
        let warning = Diagnostic::new(Severity::Warning, "ignored", message, help);
        self.remarks.push(warning.at(self.span_from(name.span)));
        Ok(false)
    }

    fn import(&mut self) -> Result<(), Diagnostic> {
        const HELP: &str = "write it like `from messages import Speed`";
        let first = self.advance();
        self.word("a module", HELP)?;
        if first.text == "from" {
            self.expect("import", HELP)?;
            let imported = self.word("a type", HELP)?;
            self.imported.insert(imported.text);
        }
        self.ignore(
            first.span,
            "import",
            "a field such as `request.value` is a signal of that name",
        );
        Ok(())
    }

    fn topic(&mut self) -> Result<(), Diagnostic> {
        const HELP: &str = "write it like `@topic(speed, car/speed)`";
        let first = self.advance();
        self.expect("topic", HELP)?;
        self.expect("(", HELP)?;
        while self.peek(0).kind == TokenKind::Word || matches!(self.peek(0).text, "," | "/") {
            self.advance();
        }
        self.expect(")", HELP)?;
        self.ignore(first.span, "@topic", "a signal comes from its port, or its column of a trace");
        Ok(())
    }

    fn ignore(&mut self, first: Span, what: &str, help: &str) {
        let message = format!("this `{what}` line is ignored");
        let notice = Diagnostic::new(Severity::Notice, "ignored", message, help);
        self.remarks.push(notice.at(self.span_from(first)));
    }

    fn word(&mut self, what: &str, help: &str) -> Result<Name<'a>, Diagnostic> {
        let first = self.peek(0);
        if first.kind != TokenKind::Word {
            return Err(self.expected(what, help));
        }
        let (text, count) = self.path();
        self.skip(count);
        Ok(Name { text, span: self.span_from(first.span) })
    }

    /// The name that a statement declares or assigns.
    pub(super) fn new_name(&mut self) -> Result<Name<'a>, Diagnostic> {
        let name = self.word("a name", "write it like `input float speed in [0, 200]`")?;
        if operators::is_reserved(name.text) {
            let message = format!("`{}` is a keyword, and cannot be a name", name.text);
            let help = format!("choose another name, such as `{}_1`", name.text);
            return Err(Diagnostic::error("syntax", message, help).at(name.span));
        }
        self.names.insert(name.text);
        Ok(name)
    }
}
