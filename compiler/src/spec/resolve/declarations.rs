//! Signals, constants, parameters and the period, and the options that override them.

use num_traits::{One, Signed, Zero};

use super::graph::Reads;
use super::{Binding, Resolver, Result, Value};
use crate::diagnostic::{nearest, quoted};
use crate::spec::{Formula, Input, InputKind, ParseOptions, format_number};
use crate::syntax::number::seconds_in;
use crate::syntax::tree::{Bound, Brackets, Declaration, Name, NodeId, Role, Shape};
use crate::{Diagnostic, Rational, Severity, Span};

/// How many parameters an error lists.
const MOST_LISTED: usize = 8;

impl<'a> Resolver<'a, '_> {
    pub(super) fn name_specification(&mut self, name: Name<'a>) -> Result<()> {
        match self.name.replace(name.text) {
            Some(_) => Err(repeated("there are two `specification` lines".into(), name.span)),
            None => Ok(()),
        }
    }

    pub(super) fn declare_period(&mut self, period: Bound) -> Result<()> {
        let span = self.span(period.value);
        let value = self.constant(period.value, "the period")?;
        let unit = seconds_in(period.unit.map_or("s", |unit| unit.text));
        let Some(seconds) = unit.map(|unit| value * unit).filter(Signed::is_positive) else {
            let message = "the period must be a time above zero";
            return Err(
                Diagnostic::error("period", message, "write it like `period 10ms`").at(span)
            );
        };
        match self.period.replace(seconds) {
            Some(_) => Err(repeated("there are two `period` lines".into(), span)),
            None => Ok(()),
        }
    }

    pub(super) fn declare(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        let Declaration { role, kind, name, .. } = *declaration;
        let is_signal = matches!(role, Role::Signal);
        let has_format = declaration.range.is_some() || declaration.step.is_some();
        let is_assigned = self.assigned.contains_key(name.text);
        let error = |what: &str, help: &str| {
            let message = format!("`{}` {what}", name.text);
            Err(Diagnostic::error("declaration", message, help).at(name.span))
        };
        if !matches!(declaration.shape, Shape::Scalar) {
            return self.declare_shaped(declaration);
        }
        if self.scope.contains_key(name.text) {
            return self.declare_again(declaration, is_signal && !has_format);
        }
        match (role, kind) {
            _ if is_assigned && !is_signal => {
                error("has a value here, and is also assigned", "give one of them another name")
            }
            (Role::Signal, None) if !has_format => {
                self.scope.insert(name.text.to_owned(), Binding::Record);
                Ok(())
            }
            (_, None) => error("needs a simple type", "use `float`, `int` or `bool`"),
            (Role::Constant(_), _) | (_, Some(InputKind::Bool)) if has_format => error(
                "can have no range or step",
                "only a `float` or an `int` that is an `input` or a `param` has them",
            ),
            (Role::Constant(value), Some(kind)) => self.declare_constant(name, kind, value),
            (_, Some(kind)) => {
                let input = self.declared_input(declaration, kind)?;
                if is_assigned { Ok(()) } else { self.add_input(input).map(drop) }
            }
        }
    }

    /// RTAMT lets a signal be declared again. That is harmless where nothing changes.
    fn declare_again(&mut self, declaration: &Declaration, is_plain_signal: bool) -> Result<()> {
        let Name { text, span } = declaration.name;
        let is_same = match self.scope.get(text) {
            Some(Binding::Input(id)) => {
                let Input { kind, range, step, default, .. } = &self.inputs[id.0];
                Some(*kind) == declaration.kind
                    && matches!((range, step, default), (None, None, None))
            }
            binding => matches!((binding, declaration.kind), (Some(Binding::Record), None)),
        };
        let error = repeated(format!("`{text}` is declared twice"), span);
        if !(is_plain_signal && is_same) {
            return Err(error);
        }
        self.remarks.add(Diagnostic { severity: Severity::Warning, ..error });
        Ok(())
    }

    fn declare_constant(&mut self, name: Name<'a>, kind: InputKind, node: NodeId) -> Result<()> {
        let value = match *self.value(node) {
            Value::Number(id) if self.graph.reads(id) == Reads::Constants => Value::Number(id),
            _ if self.as_truth(node).is_some() => self.value(node).clone(),
            Value::Constant(ref number) if kind == InputKind::Bool => {
                self.add_formula(Formula::Const(number.is_positive()), self.span(node))?
            }
            _ => Value::Constant(self.constant(node, "the value of a `const`")?),
        };
        if kind == InputKind::Int && !matches!(&value, Value::Constant(it) if it.is_integer()) {
            let message = format!("`{}` is an `int`, but its value is not whole", name.text);
            self.warn("declaration", message, "it keeps the value; declare it `float`", name.span);
        }
        self.scope.insert(name.text.to_owned(), Binding::Constant(value));
        Ok(())
    }

    pub(super) fn declared_input(
        &self,
        declaration: &Declaration,
        kind: InputKind,
    ) -> Result<Input> {
        let Name { text, span } = declaration.name;
        let range = declaration.range.as_ref().map(|range| self.range(range, kind)).transpose()?;
        let step = declaration.step.map(|step| self.declared_step(step, kind)).transpose()?;
        let mut input =
            Input { name: text.to_owned(), kind, range, step, default: None, used: false, span };
        if let Role::Parameter(node) = declaration.role {
            let value = match self.as_truth(node) {
                Some(truth) => Rational::from_integer(u8::from(truth).into()),
                None => self.constant(node, "the default of a `param`")?,
            };
            set(&mut input, value).map_err(|error| error.at(self.span(node)))?;
        }
        Ok(input)
    }

    fn range(&self, range: &Brackets, kind: InputKind) -> Result<(Rational, Rational)> {
        let [low, high] = self.range_ends(range)?;
        if range.low_is_open || range.high_is_open {
            let message = "a declared range includes its ends";
            return Err(Diagnostic::error("range", message, "write `[low, high]`").at(range.span));
        }
        let end = |node| self.constant_of_kind(node, kind, "the end of a range");
        Ok((end(low)?, end(high)?))
    }

    fn declared_step(&self, node: NodeId, kind: InputKind) -> Result<Rational> {
        Some(self.constant_of_kind(node, kind, "a step")?).filter(Signed::is_positive).ok_or_else(
            || {
                let help = "give the finest difference that matters, as in `step 0.001`";
                Diagnostic::error("range", "a step must be above zero", help).at(self.span(node))
            },
        )
    }

    fn constant_of_kind(&self, node: NodeId, kind: InputKind, what: &str) -> Result<Rational> {
        let value = self.constant(node, what)?;
        if kind == InputKind::Int && !value.is_integer() {
            let message = format!("for an `int`, {what} must be a whole number");
            let help = "round it, or change `int` to `float`";
            return Err(Diagnostic::error("range", message, help).at(self.span(node)));
        }
        Ok(value)
    }

    pub(super) fn apply(&mut self, options: &ParseOptions) -> Result<()> {
        if let Some(period) = &options.period {
            if !period.is_positive() {
                let help = "write it like `--period 10ms`";
                return Err(Diagnostic::error("period", "the period must be above zero", help));
            }
            if let Some(written) = self.period.replace(period.clone()).filter(|it| it != period) {
                let (new, old) = (format_number(period), format_number(&written));
                let message = format!("`--period` sets the period to {new} s, in place of {old} s");
                let help =
                    "bounds in seconds keep their length, and bounds in `samples` their count";
                self.remarks.add(Diagnostic::new(Severity::Notice, "period", message, help));
            }
        }
        for (name, value) in &options.set {
            let is_target = |input: &Input| input.is_param() && input.name == *name;
            let Some(input) = self.inputs.iter_mut().find(|input| is_target(input)) else {
                return Err(self.unknown_parameter(name));
            };
            set(input, value.clone()).map_err(|error| {
                Diagnostic { message: format!("`--set`: {}", error.message), ..error }
                    .at(input.span)
            })?;
        }
        Ok(())
    }

    fn unknown_parameter(&self, name: &str) -> Diagnostic {
        let names = || self.inputs.iter().filter(|it| it.is_param()).map(|it| it.name.as_str());
        let listed: Vec<_> = names().take(MOST_LISTED).map(quoted).collect();
        let help = match nearest(name, names()) {
            _ if self.scope.contains_key(name) => {
                format!("declare `{name}` with `param` to set it")
            }
            Some(near) => format!("did you mean `{near}`?"),
            None if listed.is_empty() => {
                "declare one, as in `param int limit = 10 in [0, 100]`".into()
            }
            None => format!("the parameters include {}", listed.join(", ")),
        };
        Diagnostic::error(
            "setting",
            format!("`--set`: there is no parameter {}", quoted(name)),
            help,
        )
    }
}

/// Gives a parameter its value, if its type and range allow it.
fn set(input: &mut Input, value: Rational) -> Result<()> {
    let (problem, help) = match (input.kind, &input.range) {
        (InputKind::Bool, _) if !value.is_zero() && !value.is_one() => {
            ("is not a `bool`".to_owned(), "write `true` or `false`")
        }
        (InputKind::Int, _) if !value.is_integer() => {
            ("is not a whole number".to_owned(), "round it, or change `int` to `float`")
        }
        (_, Some((low, high))) if value < *low || value > *high => {
            let (low, high) = (format_number(low), format_number(high));
            (
                format!("is outside its range [{low}, {high}]"),
                "change the value, or widen the range",
            )
        }
        _ => {
            input.default = Some(value);
            return Ok(());
        }
    };
    let message = format!("the value {} of `{}` {problem}", format_number(&value), input.name);
    Err(Diagnostic::error("parameter", message, help))
}

fn repeated(message: String, span: Span) -> Diagnostic {
    Diagnostic::error("duplicate", message, "remove one of them").at(span)
}
