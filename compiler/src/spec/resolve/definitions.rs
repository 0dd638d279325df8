//! Assignments, and which of them are monitors.

use std::collections::HashSet;

use super::{Binding, Resolver, Result, Value};
use crate::diagnostic::{listed, nearest, quoted};
use crate::spec::Monitor;
use crate::syntax::tree::{Assignment, Name};
use crate::{Diagnostic, Span};

/// The name of a bare formula.
pub(super) const OUT: &str = "out";

pub(super) struct Definition<'a> {
    name: Name<'a>,
    value: Value,
    value_span: Span,
    is_monitor: bool,
    is_bare: bool,
    is_read: bool,
}

impl Definition<'_> {
    pub(super) fn read(&mut self) -> Value {
        self.is_read = true;
        self.value.clone()
    }
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn assign(&mut self, assignment: &Assignment<'a>) -> Result<()> {
        let value_span = self.span(assignment.value);
        let name = assignment.name.unwrap_or(Name { text: OUT, span: value_span });
        let is_bare = assignment.name.is_none();
        let binding = Binding::Definition(self.definitions.len());
        if let Some(Binding::Definition(earlier)) = self.scope.insert(name.text.to_owned(), binding)
        {
            let message = format!("`{}` is assigned twice", name.text);
            if self.definitions[earlier].is_monitor || assignment.is_monitor {
                let help = "give each monitor a name of its own";
                return Err(Diagnostic::error("duplicate", message, help).at(name.span));
            }
            if !is_bare {
                let help = "the new value holds from here on, as in RTAMT; a new name is clearer";
                self.warn("duplicate", message, help, name.span);
            }
        }
        let value = self.value(assignment.value).clone();
        if !is_bare && matches!(value, Value::Formula(_) | Value::Whole(..)) {
            let id = self.as_formula(&value, value_span)?;
            self.graph.formulas[id.0].name.get_or_insert_with(|| name.text.to_owned());
        }
        let is_monitor = assignment.is_monitor;
        self.definitions.push(Definition {
            name,
            value,
            value_span,
            is_monitor,
            is_bare,
            is_read: false,
        });
        Ok(())
    }

    pub(super) fn monitors(&mut self, chosen: &[String]) -> Result<Vec<Monitor>> {
        let mut definitions = std::mem::take(&mut self.definitions);
        let none_marked = !definitions.iter().any(|definition| definition.is_monitor);
        let Some(last) = definitions.last_mut() else {
            let message = "the specification has no formula to monitor";
            let help = "add one, such as `monitor safe = always[0,10] (x < 5)`";
            return Err(Diagnostic::error("no-monitor", message, help));
        };
        last.is_monitor |= none_marked;
        if !chosen.is_empty() {
            self.choose_monitors(&mut definitions, chosen)?;
        }

        let mut monitors = Vec::new();
        for definition in &definitions {
            let Name { text, span } = definition.name;
            if definition.is_monitor {
                let (formula, only_last_counts) = match definition.value {
                    Value::Whole(id, whole) => self.judge(id, whole, definition.value_span)?,
                    ref value => (self.as_formula(value, definition.value_span)?, false),
                };
                self.graph.formulas[formula.0].name.get_or_insert_with(|| text.to_owned());
                monitors.push(Monitor { name: text.to_owned(), formula, only_last_counts, span });
            } else if !definition.is_read && chosen.is_empty() {
                self.warn_unmonitored(definition);
            }
        }
        check_result_names(&monitors)?;
        Ok(monitors)
    }

    fn choose_monitors(&self, definitions: &mut [Definition], chosen: &[String]) -> Result<()> {
        definitions.iter_mut().for_each(|definition| definition.is_monitor = false);
        for name in chosen {
            let Some(&Binding::Definition(index)) = self.scope.get(name.as_str()) else {
                let names = || definitions.iter().map(|definition| definition.name.text);
                let help = match nearest(name, names()) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("the formulas are {}", listed(names())),
                };
                let message = format!("`--monitor`: there is no formula {}", quoted(name));
                return Err(Diagnostic::error("no-monitor", message, help));
            };
            definitions[index].is_monitor = true;
        }
        Ok(())
    }

    fn warn_unmonitored(&mut self, definition: &Definition) {
        let Name { text, span } = definition.name;
        let what = if definition.is_bare { "this formula".to_owned() } else { format!("`{text}`") };
        let help = match text {
            "period" => "to set the period, leave out the `=`: `period 10ms`",
            _ => {
                "write `monitor NAME = …` for each requirement; with no `monitor`, only the last \
                  assignment is one"
            }
        };
        self.warn("unmonitored", format!("{what} is neither monitored nor used"), help, span);
    }
}

/// A monitor's name starts the titles of its columns, which must be distinct.
fn check_result_names(monitors: &[Monitor]) -> Result<()> {
    let names: HashSet<_> = monitors.iter().map(|monitor| monitor.name.as_str()).collect();
    for Monitor { name, span, .. } in monitors {
        let stem = name.strip_suffix("_ok").or_else(|| name.strip_suffix("_partial"));
        let taken_by = match (name.as_str(), stem.filter(|stem| names.contains(stem))) {
            ("time", _) => "the column `time` of the results".to_owned(),
            (_, Some(stem)) => format!("a column of the monitor `{stem}`"),
            _ => continue,
        };
        let message = format!("a monitor named `{name}` would clash with {taken_by}");
        return Err(Diagnostic::error("duplicate", message, "give it another name").at(*span));
    }
    Ok(())
}
