//! NuSMV's LTL, with FRET's bounds and its marks for the ends of a trace.

use std::collections::HashSet;

use super::{Binding, Reader};
use crate::Diagnostic;
use crate::dialect::cursor::{Cursor, is_one_of, name_of};
use crate::dialect::grammar::Fixity::{self, Left, Right};
use crate::dialect::grammar::{Grammar, Operator, expected_operand};
use crate::dialect::terms::{Form, Id, Interval, Sort, Terms};
use crate::dialect::value::{Operand, Value, unknown};
use crate::dialect::{Result, spelled};
use crate::spec::{Comparison, Connective, Step, Temporal, TemporalPair};
use crate::syntax::lexer::{Token, TokenKind};
use crate::syntax::operators::{Arithmetic, Prefix};
use crate::syntax::tree::Name;

/// FRET's `SI` and `UI` also ask for the left side where the right side holds.
const PAIRS: &str = "U V S T SI UI";

impl<'a> Grammar<'a> for Reader<'a, '_, '_> {
    const LEVELS: &'static [(Fixity, &'static str)] = &[
        (Right, "-> =>"),
        (Left, "<->"),
        (Right, "?"),
        (Left, "| xor xnor"),
        (Left, "&"),
        (Left, PAIRS),
        (Fixity::Prefix, "X Y Z G F H O"),
        (Left, "= != < <= > >="),
        (Left, "in"),
        (Left, "+ -"),
        (Left, "* / mod"),
        (Fixity::Prefix, "! -"),
        (Right, "^"),
    ];

    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }

    fn terms(&mut self) -> &mut Terms<'a> {
        &mut self.terms
    }

    fn atom(&mut self) -> Result<Value<'a>> {
        let token = self.cursor.peek(0);
        if self.cursor.eat("{") {
            return self.set();
        }
        if self.cursor.eat("case") {
            return self.cases(token).map(Value::Term);
        }
        let name = match token.kind {
            TokenKind::Number => return self.terms.literal(self.cursor.advance()).map(Value::Term),
            TokenKind::Word if Self::level(token.text, false).is_none() => {
                name_of(self.cursor.advance())
            }
            _ => return Err(expected_operand(&self.cursor)),
        };
        if self.cursor.eat("(") { self.call(name).map(Value::Term) } else { self.look_up(name) }
    }

    fn postfix(&mut self, mut operand: Operand<'a>) -> Result<Operand<'a>> {
        while self.cursor.eat("[") {
            let index = self.number().and_then(|id| self.terms.index(id, "an index"))?;
            self.cursor.expect("]", "write an element like `a[2]`")?;
            let span = operand.span.to(self.cursor.last());
            let element = self.terms.at(span).used(operand.slice([index; 2], span)?[0]);
            operand = Operand::new(element, span);
        }
        Ok(operand)
    }

    fn operator(&mut self, token: Token<'a>) -> Result<Operator<'a>> {
        let mut operator = Operator { token, interval: None, middle: None };
        if token.text == "?" {
            operator.middle = Some(self.expression()?);
            self.cursor.expect(":", "write it like `p ? a : b`")?;
        } else if is_one_of(token.text, PAIRS) || spelled::temporal(token.text).is_some() {
            operator.interval = self.cursor.eat("[").then(|| self.interval()).transpose()?;
        }
        Ok(operator)
    }

    fn prefix(&mut self, operator: Operator<'a>, operand: &Operand<'a>) -> Result<Id> {
        let (text, terms) = (operator.token.text, &mut self.terms);
        if text == "-" {
            return terms.number(operand).map(|id| terms.negative(id));
        }
        let p = terms.formula(operand)?;
        Ok(match (text, spelled::temporal(text)) {
            (_, Some(temporal)) => terms.temporal(temporal, operator.interval, p),
            ("X", _) => terms.step(Step::Next, p),
            ("Y", _) => terms.step(Step::StrongPrev, p),
            ("Z", _) => terms.weak_previous(p),
            _ => terms.not(p),
        })
    }

    fn infix(&mut self, operator: Operator<'a>, a: &Operand<'a>, b: &Operand<'a>) -> Result<Id> {
        let (text, terms) = (operator.token.text, &mut self.terms);
        if let Some(middle) = &operator.middle {
            return choose(terms, a, middle, b);
        }
        if let Some(connective) = spelled::connective(text) {
            return terms.formulas(a, b).map(|(p, q)| terms.connect(connective, p, q));
        }
        if let Some(pair) = spelled::pair(text.trim_end_matches('I')) {
            let (p, q) = terms.formulas(a, b)?;
            let q = if text.ends_with('I') { terms.connect(Connective::And, p, q) } else { q };
            return Ok(until_the_end(terms, pair, operator.interval, p, q));
        }
        match (text, spelled::comparison(text), spelled::arithmetic(text)) {
            ("in", ..) => {
                let members = b.elements().unwrap_or_else(|_| vec![*b]);
                let tests =
                    members.iter().map(|it| equal(terms, true, a, it)).collect::<Result<_>>()?;
                Ok(terms.connect_all(Connective::Or, tests))
            }
            ("=" | "!=", ..) => equal(terms, text == "=", a, b),
            (_, Some(comparison), _) => {
                terms.numbers(a, b).map(|(a, b)| terms.compare(comparison, a, b))
            }
            (.., Some(arithmetic)) => {
                terms.numbers(a, b).and_then(|(a, b)| terms.truncating(arithmetic, a, b))
            }
            _ => terms.numbers(a, b).map(|(a, b)| terms.power(a, b)),
        }
    }
}

impl<'a> Reader<'a, '_, '_> {
    fn look_up(&mut self, name: Name<'a>) -> Result<Value<'a>> {
        let value = match self.scope.get(name.text).cloned() {
            Some(Binding::Known(value)) => value,
            Some(Binding::Unread(defined, tokens)) => {
                self.scope.insert(name.text, Binding::BeingRead);
                let value =
                    self.expression_of(tokens).map(|it| self.terms.define(defined, it.value));
                self.scope.insert(name.text, Binding::Known(value.clone()));
                value
            }
            Some(Binding::BeingRead) => {
                let message = format!("`{}` is defined in terms of itself", name.text);
                let help = "to remember the past, use `Y`, `O`, `H` or `S`";
                Err(Diagnostic::error("cycle", message, help).at(name.span))
            }
            Some(Binding::Instance) | None => return self.unbound(name),
        };
        value.map(|value| self.terms.at(name.span).used(value))
    }

    /// A name that the text does not declare.
    fn unbound(&mut self, name: Name<'a>) -> Result<Value<'a>> {
        let instance = name.text.split_once('.').and_then(|(first, _)| self.scope.get(first));
        let terms = &mut self.terms;
        Ok(Value::Term(match (name.text, self.context.declared.kind(name.text)) {
            (label, _) if self.labels.contains(label) => return Ok(Value::Label(label)),
            (text, Some(kind)) => terms.name(text, kind.into()),
            // The resolver knows the labels of the enums in the declarations.
            (text, _) if self.context.declared.has_label(text) => terms.name(text, Sort::Whole),
            ("TRUE" | "true", _) => terms.truth(true),
            ("FALSE" | "false", _) => terms.truth(false),
            ("FTP", _) => terms.first_sample(),
            ("LAST", _) => terms.last_sample(),
            _ if !self.has_variables || matches!(instance, Some(Binding::Instance)) => {
                terms.undeclared(name)?
            }
            (text, _) => {
                let known = self.scope.keys().chain(&self.labels);
                let help = match text.contains('-') {
                    true => "a name can have a `-` in it, so subtract with spaces: `a - b`",
                    false => "declare it under `VAR` or `DEFINE`, or in the file for `--declare`",
                };
                return Err(unknown(name, known.filter(|_| !text.contains('-')).copied(), help));
            }
        }))
    }

    /// The rest of `[low, high]`, or of FRET's `[<=n]`, `[<n]`, `[=n]`, `[>=n]` and `[>n]`.
    fn interval(&mut self) -> Result<Interval> {
        const HELP: &str = "write an interval like `[0,5]` or `[<=5]`";
        let first = self.cursor.last();
        let relation = self.cursor.is_at("< <= = >= >").then(|| self.cursor.advance().text);
        let bound = self.number()?;
        let (zero, one) = (self.terms.whole(0), self.terms.whole(1));
        let (low, high) = match relation {
            Some("<") => (zero, Some(self.terms.arithmetic(Arithmetic::Subtract, bound, one))),
            Some("<=") => (zero, Some(bound)),
            Some("=") => (bound, Some(bound)),
            Some(">=") => (bound, None),
            Some(_) => (self.terms.arithmetic(Arithmetic::Add, bound, one), None),
            None => (bound, Some(self.cursor.expect(",", HELP).and_then(|()| self.number())?)),
        };
        self.cursor.expect("]", HELP)?;
        Ok(Interval { low, high, span: first.to(self.cursor.last()) })
    }

    /// The rest of `case … esac`. NuSMV checks that some case applies, so the last needs no test.
    fn cases(&mut self, first: Token) -> Result<Id> {
        const HELP: &str = "write it like `case p : a; TRUE : b; esac`";
        let mut cases = Vec::new();
        let mut otherwise = loop {
            let condition = self.expression()?;
            self.cursor.expect(":", HELP)?;
            let value = self.expression()?;
            self.cursor.expect(";", HELP)?;
            if self.cursor.eat("esac") {
                break value;
            }
            cases.push((condition, value));
        };
        let terms = self.terms_from(first.span);
        for (condition, value) in cases.iter().rev() {
            otherwise.value = Value::Term(choose(terms, condition, value, &otherwise)?);
        }
        otherwise.term()
    }
}

fn choose(terms: &mut Terms, condition: &Operand, a: &Operand, b: &Operand) -> Result<Id> {
    let condition = terms.formula(condition)?;
    let of_formulas = terms.is_formula(a) || terms.is_formula(b);
    let (a, b) = if of_formulas { terms.formulas(a, b)? } else { terms.numbers(a, b)? };
    Ok(terms.choose(condition, a, b))
}

/// `a = b`, or else `a != b`.
fn equal<'a>(
    terms: &mut Terms<'a>,
    is_equal: bool,
    a: &Operand<'a>,
    b: &Operand<'a>,
) -> Result<Id> {
    let (comparison, connective) = match is_equal {
        true => (Comparison::Equal, Connective::Iff),
        false => (Comparison::NotEqual, Connective::Xor),
    };

    let is = |terms: &mut Terms<'a>, signal: Id, label: &'a str| {
        let label = terms.name(label, Sort::Whole);
        terms.compare(Comparison::Equal, signal, label)
    };
    let same = match (&a.value, &b.value) {
        (Value::Enum(signal, labels), Value::Label(label))
        | (Value::Label(label), Value::Enum(signal, labels)) => {
            match labels.iter().any(|it| it.text == *label) {
                true => is(terms, *signal, label),
                false => terms.truth(false),
            }
        }
        // One label can have another code in each enumeration.
        (Value::Enum(a, of_a), Value::Enum(b, of_b)) => {
            let of_b: HashSet<_> = of_b.iter().map(|label| label.text).collect();
            let shared = of_a.iter().filter(|label| of_b.contains(label.text)).map(|label| {
                let (p, q) = (is(terms, *a, label.text), is(terms, *b, label.text));
                terms.connect(Connective::And, p, q)
            });
            let shared = shared.collect();
            terms.connect_all(Connective::Or, shared)
        }
        // The variable of another module, whose type only the declarations can give.
        (Value::Term(id), Value::Label(label)) | (Value::Label(label), Value::Term(id))
            if terms[*id].sort == Sort::Whole =>
        {
            is(terms, *id, label)
        }
        _ if terms.is_formula(a) || terms.is_formula(b) => {
            return terms.formulas(a, b).map(|(p, q)| terms.connect(connective, p, q));
        }
        _ => return terms.numbers(a, b).map(|(a, b)| terms.compare(comparison, a, b)),
    };
    Ok(if is_equal { same } else { terms.not(same) })
}

/// FRET writes `G p` as `LAST V p`, and `F p` as `!LAST U p`. Those need not look ahead for the end.
fn until_the_end(
    terms: &mut Terms,
    pair: TemporalPair,
    interval: Option<Interval>,
    p: Id,
    q: Id,
) -> Id {
    let under = |id: Id, prefix: Prefix| {
        matches!(terms[id].form, Form::Prefix(it, _) if it == prefix).then(|| terms[id].operands[0])
    };
    let is_last = |id: Id| {
        under(id, Prefix::Step(Step::Next))
            .is_some_and(|id| matches!(terms[id].form, Form::Truth(false)))
    };
    let temporal = match pair {
        TemporalPair::Release if is_last(p) => Temporal::Always,
        TemporalPair::Until if under(p, Prefix::Not).is_some_and(is_last) => Temporal::Eventually,
        _ => return terms.pair(pair, interval, p, q),
    };
    terms.temporal(temporal, interval, q)
}
