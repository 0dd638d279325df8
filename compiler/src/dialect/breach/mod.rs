//! The files of Breach and STLRom: `signal` and `param` lines, and formulas named with `:=`.

mod formula;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::cursor::{Cursor, name_of};
use super::emit::{self, Unit};
use super::grammar::Grammar;
use super::lexer::Lexicon;
use super::terms::{Domain, Id, Sort, Terms};
use super::value::{Operand, Value};
use super::{Context, Result};
use crate::diagnostic::{listed, quoted};
use crate::spec::InputKind;
use crate::syntax::lexer::TokenKind;
use crate::syntax::tree::{Name, Tree};
use crate::{Diagnostic, Severity, Span};

const LEXICON: Lexicon = Lexicon {
    line_comment: "#",
    block_comment: None,
    long_symbols: ":= => -> <= >= == ~= != [] <> .* ./ .^",
    name_marks: "",
};

/// Spellings that only STLRom has.
const STLROM_ONLY: &str = "& | ! -> [] <> G G_ F F_ U U_";

struct Reader<'a, 'c, 'r> {
    context: &'c mut Context<'a, 'r>,
    cursor: Cursor<'a>,
    terms: Terms<'a>,
    signals: HashMap<&'a str, Id>,
    /// A mistake in a parameter or a formula is an error only where that is used.
    parameters: BTreeMap<&'a str, Result<Value<'a>>>,
    formulas: BTreeMap<&'a str, Result<Value<'a>>>,
    /// A formula's simpler form for sample 0, where it has one.
    at_start: HashMap<Id, Id>,
    /// STLRom needs a `signal` line, and Breach does not.
    may_be_stlrom: bool,
    is_stlrom: bool,
    /// The first bound or offset.
    first_time: Option<Span>,
}

/// A name, and the tokens of its value.
type Definition<'a> = (Name<'a>, Range<usize>);

pub(super) fn read<'a>(context: &mut Context<'a, '_>) -> Result<Tree<'a>> {
    let mut reader = Reader {
        cursor: Cursor::new(LEXICON.tokens(context.request.text)?),
        terms: Terms::new(context.request.arena),
        context,
        signals: HashMap::new(),
        parameters: BTreeMap::new(),
        formulas: BTreeMap::new(),
        at_start: HashMap::new(),
        may_be_stlrom: false,
        is_stlrom: false,
        first_time: None,
    };
    let (parameters, formulas) = reader.statements()?;
    let names: Vec<_> = formulas.iter().map(|&(name, _)| name).collect();
    let chosen = reader.context.choose(&names, names.len().checked_sub(1))?;
    let (Some(&first), Some(&last)) = (chosen.first(), chosen.last()) else {
        return Err(emit::no_monitor("add one, such as `safe := alw_[0, 10] (x[t] < 5)`"));
    };
    // Breach gives a formula the values that hold where the next one starts.
    let end_of = |index: usize| names.get(index + 1).map_or(usize::MAX, |next| next.span.start);
    reader.set_parameters(parameters, end_of(first)..end_of(last));

    let mut monitors = Vec::new();
    for (index, (name, tokens)) in formulas.into_iter().enumerate().take(last + 1) {
        let formula = reader.expression_of(tokens).and_then(|it| reader.terms.formula(&it));
        if chosen.contains(&index) {
            let judged = reader.judged(formula.clone()?);
            monitors.push((name, reader.terms.initially(judged)));
        }
        let value = formula.map(|id| reader.define(name, id));
        reader.formulas.insert(name.text, value);
    }
    reader.check_settings()?;
    reader.warn_of_period();
    emit::tree(reader.context, reader.cursor.tokens, &reader.terms, &monitors, Unit::Bare)
}

impl<'a> Reader<'a, '_, '_> {
    /// Declares the signals, and finds the parameters and the formulas.
    fn statements(&mut self) -> Result<(Vec<Definition<'a>>, Vec<Definition<'a>>)> {
        let (mut parameters, mut formulas) = (Vec::new(), Vec::new());
        // The rest of a file from a `test` line on is for another program.
        while !self.cursor.is_at_end() && keyword(&self.cursor) != Some("test") {
            match keyword(&self.cursor) {
                Some(":=") => {
                    let name = name_of(self.cursor.advance());
                    self.cursor.advance();
                    let tokens = self.cursor.skip_to(|cursor| {
                        self.is_stlrom |= cursor.is_at(STLROM_ONLY);
                        keyword(cursor).is_some()
                    });
                    formulas.push((name, tokens));
                }
                Some("param") => self.parameter_line(&mut parameters)?,
                Some(_) => self.signal_line()?,
                None => {
                    let help = "start a line with `signal`, `param` or `NAME :=`, and a comment \
                                with `#`";
                    return Err(self.cursor.expected("a declaration or a named formula", help));
                }
            }
        }
        Ok((parameters, formulas))
    }

    fn signal_line(&mut self) -> Result<()> {
        self.may_be_stlrom = true;
        self.cursor.eat("input output");
        while self.cursor.eat("signal ,") {
            let name = self.cursor.name("write it like `signal speed, rpm`")?;
            self.signal(name)?;
        }
        Ok(())
    }

    fn parameter_line(&mut self, parameters: &mut Vec<Definition<'a>>) -> Result<()> {
        const HELP: &str = "write it like `param limit = 120, wait = 2.5`";
        while self.cursor.eat("param ,") {
            let name = self.cursor.name(HELP)?;
            self.cursor.expect("=", HELP)?;
            let value = self.cursor.skip_to(|cursor| {
                let starts_another = cursor.is_at(",") && cursor.peek(2).text == "=";
                starts_another || cursor.peek(0).starts_line || keyword(cursor).is_some()
            });
            parameters.push((name, value));
        }
        Ok(())
    }

    fn signal(&mut self, name: Name<'a>) -> Result<Id> {
        if !self.signals.contains_key(name.text) {
            let id = self.terms.declare(name, InputKind::Float, Domain::Any)?;
            self.signals.insert(name.text, id);
        }
        Ok(self.signals[name.text])
    }

    /// Gives each parameter its last value before the end of `monitors`, which runs from the end of
    /// the first monitor's text to the end of the last one's.
    fn set_parameters(&mut self, parameters: Vec<Definition<'a>>, monitors: Range<usize>) {
        for (name, tokens) in parameters {
            let value = self.expression_of(tokens).and_then(|it| self.terms.number(&it));
            let constant = |id: Id| self.terms.value(id).cloned();
            if let Some(Ok(Value::Term(earlier))) = self.parameters.get(name.text)
                && name.span.start >= monitors.start
            {
                if value.as_ref().is_ok_and(|&id| constant(id) != constant(*earlier)) {
                    let message = format!("`{}` gets another value after a monitor", name.text);
                    let help = "all monitors use the value that holds at the last of them; choose \
                                one monitor at a time, or give the value with `--set`";
                    self.warn("duplicate", message, help, name.span);
                }
                if name.span.start >= monitors.end {
                    continue;
                }
            }
            self.parameters.insert(name.text, value.map(Value::Term));
        }
    }

    /// The value of a name with no `[t]`, if it is a parameter.
    fn parameter(&mut self, name: &'a str) -> Option<Result<Value<'a>>> {
        if self.context.declared.has(name) && !self.signals.contains_key(name) {
            return Some(Ok(Value::Term(self.terms.name(name, Sort::Real))));
        }
        if let Some(value) = self.context.take_setting(name) {
            self.parameters.insert(name, Ok(Value::Term(self.terms.constant(value, Sort::Real))));
        }
        Some(self.parameters.get(name)?.clone().map(|value| self.terms.used(value)))
    }

    /// Refuses a `--set` for a name that is neither used nor declared.
    fn check_settings(&mut self) -> Result<()> {
        let Context { settings, declared, .. } = &mut *self.context;
        settings.retain(|(name, _)| declared.has(name) || !self.parameters.contains_key(&**name));
        let Some((name, _)) = settings.iter().find(|(name, _)| !declared.has(name)) else {
            return Ok(());
        };
        let help = match listed(self.parameters.keys().copied()) {
            none if none.is_empty() => "the file has no `param` line".to_owned(),
            names => format!("the parameters are {names}"),
        };
        let message = format!("`--set`: there is no parameter {}", quoted(name));
        Err(Diagnostic::error("setting", message, help))
    }

    fn define(&mut self, name: Name<'a>, id: Id) -> Value<'a> {
        let value = self.terms.define(name, Value::Term(id));
        if let (&Value::Term(defined), Some(&simpler)) = (&value, self.at_start.get(&id)) {
            self.at_start.insert(defined, simpler);
        }
        value
    }

    /// The form of a formula for sample 0.
    fn judged(&self, id: Id) -> Id {
        self.at_start.get(&id).copied().unwrap_or(id)
    }

    fn warn_of_period(&mut self) {
        let has_period = self.context.request.has_period || self.context.declared.has_period;
        if let Some(span) = self.first_time.filter(|_| !has_period) {
            let message = "Breach's times are seconds, but with no period they count samples";
            let help = "pass `--period`, or put a `period` line in the file for `--declare`";
            self.warn("no-period", message.to_owned(), help, span);
        }
    }

    fn warn(&mut self, code: &'static str, message: String, help: &str, span: Span) {
        self.context.remarks.add(Diagnostic::new(Severity::Warning, code, message, help).at(span));
    }

    /// Whether an operand has this operator at its end, with no parentheses around it.
    fn is_open(operand: &Operand, spelling: &str) -> bool {
        let level = Self::level(spelling, false).or(Self::level(spelling, true));
        level.is_some_and(|level| operand.open_levels & 1 << level != 0)
    }
}

/// What kind of statement starts here, if one does.
fn keyword(cursor: &Cursor) -> Option<&'static str> {
    let (word, next) = (cursor.peek(0), cursor.peek(1));
    match (word.text, next.text) {
        (_, ":=") if word.kind == TokenKind::Word => Some(":="),
        _ if next.kind != TokenKind::Word || next.starts_line => None,
        ("signal", _) | ("input" | "output", "signal") => Some("signal"),
        ("param", _) => Some("param"),
        ("test", _) if word.starts_line && cursor.peek(2).text == ":" => Some("test"),
        _ => None,
    }
}
