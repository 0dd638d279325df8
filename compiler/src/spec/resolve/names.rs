//! What each name stands for.

use std::collections::{HashMap, HashSet};

use super::{Resolver, Result, Value};
use crate::diagnostic::nearest;
use crate::spec::{Formula, Input, InputId, InputKind, Predicate};
use crate::syntax::tree::{Assignment, NodeKind, Statement, StatementKind, Tree};
use crate::{Diagnostic, Span, limits};

#[derive(Clone)]
pub(super) enum Binding {
    Input(InputId),
    Constant(Value),
    /// An index into the definitions.
    Definition(usize),
    /// A variable of an imported or `complex` type, whose fields are signals.
    Record,
}

pub(super) fn first_assignments<'a>(tree: &'a Tree) -> HashMap<&'a str, &'a Statement<'a>> {
    // Of equal keys the last is kept.
    tree.statements.iter().rev().filter_map(|it| Some((assigned_name(it)?, it))).collect()
}

fn assigned_name<'a>(statement: &Statement<'a>) -> Option<&'a str> {
    match statement.kind {
        StatementKind::Assignment(Assignment { name, .. }) => name.map(|name| name.text),
        _ => None,
    }
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn look_up(
        &mut self,
        name: &'a str,
        span: Span,
        within: &Statement,
    ) -> Result<Value> {
        if let Some(value) = self.expansion.local(name) {
            return Ok(value.clone());
        }
        let id = match self.scope.get(name) {
            Some(Binding::Constant(value)) => return Ok(value.clone()),
            Some(&Binding::Definition(index)) => return Ok(self.definitions[index].read()),
            Some(&Binding::Input(id)) => id,
            Some(Binding::Record) => {
                let message = format!("`{name}` has a structured type, and is no number");
                let help =
                    format!("name one of its fields, such as `{name}.value` or `{name}.real`");
                return Err(Diagnostic::error("type", message, help));
            }
            None if let Some(&definition) = self.templates.get(name)
                && !self.assigned.contains_key(name) =>
            {
                let message = format!("`{name}` is a template, and needs its arguments");
                let error = Diagnostic::error("arguments", message, format!("write `{name}(…)`"));
                return Err(error.with_note(definition, "the definition"));
            }
            None if self.declared_inputs.is_none() => {
                let help = (self.suggest_constant(name)).unwrap_or_else(|| {
                    format!("declare it above this line: `const float {name} = 1`")
                });
                return Err(Diagnostic::error(
                    "unknown-name",
                    format!("unknown constant `{name}`"),
                    help,
                ));
            }
            None if self.assigned.contains_key(name) => return Err(self.used_early(name, within)),
            None => self.add_input(undeclared(name, span))?,
        };
        self.input_value(id, span)
    }

    pub(super) fn input_value(&mut self, id: InputId, span: Span) -> Result<Value> {
        let input = &self.inputs[id.0];
        let number = self.graph.input(id, input, span);
        if let Some(&index) = self.enums.of_inputs.get(&id) {
            self.graph.exprs[number.0].labels = Some(self.enums.names[index].clone());
            return Ok(Value::Enum(number, index));
        }
        if input.kind != InputKind::Bool {
            return Ok(Value::Number(number));
        }
        let flag = Formula::Predicate(Predicate::Flag(id));
        Ok(Value::Flag(number, self.graph.formula(flag, span, Some(input.name.clone()))?))
    }

    pub(super) fn add_input(&mut self, input: Input) -> Result<InputId> {
        if self.inputs.len() == limits::INPUTS {
            let message = format!(
                "there are more than the limit of {} signals and parameters",
                limits::INPUTS
            );
            return Err(
                Diagnostic::error("limit", message, "split the specification").at(input.span)
            );
        }
        let id = InputId(self.inputs.len());
        self.bind_new(input.name.clone(), Binding::Input(id), input.span)?;
        self.inputs.push(input);
        Ok(id)
    }

    /// Adds a name that must be new.
    pub(super) fn bind_new(&mut self, name: String, binding: Binding, span: Span) -> Result<()> {
        if self.scope.contains_key(&name) || self.assigned.contains_key(name.as_str()) {
            let message = format!("the name `{name}` has two meanings");
            return Err(Diagnostic::error("duplicate", message, "rename one of them").at(span));
        }
        self.scope.insert(name, binding);
        Ok(())
    }

    pub(super) fn suggest_constant(&self, name: &str) -> Option<String> {
        let constants = (self.scope.iter()).filter(|&(other, binding)| {
            other != name
                && matches!(
                    binding,
                    Binding::Constant(Value::Constant(_) | Value::Number(_) | Value::Formula(_))
                )
        });
        nearest(name, constants.map(|(name, _)| name.as_str()))
            .map(|near| format!("did you mean `{near}`?"))
    }

    /// The error for a name that is read in `within`, before its first assignment is complete.
    fn used_early(&self, name: &str, within: &Statement) -> Diagnostic {
        let Some(user) = assigned_name(within).filter(|user| self.depends_on(name, user)) else {
            let message = format!("`{name}` is used before it is assigned");
            return Diagnostic::error(
                "order",
                message,
                format!("move `{name} = …` above this line"),
            );
        };
        let through = if user == name { String::new() } else { format!(", through `{name}`") };
        let message = format!("`{user}` is defined in terms of itself{through}");
        let help = "give a signal and a formula different names; to remember the past, use `once`, \
                    `historically` or `since`";
        Diagnostic::error("cycle", message, help)
    }

    fn depends_on(&self, start: &str, target: &str) -> bool {
        let (mut seen, mut pending) = (HashSet::from([start]), vec![start]);
        while let Some(name) = pending.pop() {
            let Some(statement) = self.assigned.get(name) else { continue };
            for node in &self.tree.nodes[statement.nodes.clone()] {
                if let NodeKind::Name(used) = node.kind
                    && seen.insert(used)
                {
                    pending.push(used);
                }
            }
        }
        seen.contains(target)
    }
}

fn undeclared(name: &str, span: Span) -> Input {
    let (name, kind) = (name.to_owned(), InputKind::Float);
    Input { name, kind, range: None, step: None, default: None, used: false, span }
}
