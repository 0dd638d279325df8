//! C2PO's expressions.

use super::Reader;
use crate::dialect::cursor::{Cursor, is_one_of, name_of};
use crate::dialect::grammar::Fixity::{self, Left, Prefix};
use crate::dialect::grammar::{Grammar, Operator, expected_operand};
use crate::dialect::terms::{Form, Id, Interval, Sort, Terms};
use crate::dialect::value::{
    Operand, Value, unknown, unknown_function, unsupported, wrong_arguments,
};
use crate::dialect::{Result, spelled};
use crate::spec::{Comparison, Connective, Temporal, TemporalPair};
use crate::syntax::lexer::{Token, TokenKind};
use crate::syntax::operators::{Arithmetic, Builtin};
use crate::syntax::tree::Name;
use crate::{Diagnostic, Rational};

const AGGREGATIONS: &str = "foreach forsome forexactly foratleast foratmost";
const FUNCTIONS: &str = "abs sqrt prev rate";

/// R2U2 takes two `float` values for equal if they are at most one over this apart.
const EQUAL_WITHIN: i32 = 100_000;

impl<'a> Grammar<'a> for Reader<'a, '_, '_> {
    const LEVELS: &'static [(Fixity, &'static str)] = &[
        (Left, "-> <-> xor"),
        (Left, "||"),
        (Left, "&&"),
        (Left, "U R S T"),
        (Prefix, "G F H O"),
        (Left, "|"),
        (Left, "^"),
        (Left, "&"),
        (Left, "== !="),
        (Left, "< <= > >="),
        (Left, "<< >>"),
        (Left, "+ -"),
        (Left, "* / % pow"),
        (Prefix, "! ~ -"),
    ];

    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }

    fn terms(&mut self) -> &mut Terms<'a> {
        &mut self.terms
    }

    fn atom(&mut self) -> Result<Value<'a>> {
        if self.cursor.eat("{") {
            return self.set();
        }
        let name = match self.cursor.peek(0).kind {
            TokenKind::Number => return self.terms.literal(self.cursor.advance()).map(Value::Term),
            TokenKind::Word => name_of(self.cursor.advance()),
            _ => return Err(expected_operand(&self.cursor)),
        };
        if !self.cursor.eat("(") {
            self.look_up(name)
        } else if is_one_of(name.text, AGGREGATIONS) {
            self.aggregation(name).map(Value::Term)
        } else {
            self.call(name)
        }
    }

    fn postfix(&mut self, mut operand: Operand<'a>) -> Result<Operand<'a>> {
        while self.cursor.is_at(". [") {
            let value = match self.cursor.advance().text {
                "." => self.member(&operand)?,
                _ => self.element(&operand)?,
            };
            let span = operand.span.to(self.cursor.last());
            operand = Operand::new(self.terms.at(span).used(value), span);
        }
        Ok(operand)
    }

    fn operator(&mut self, token: Token<'a>) -> Result<Operator<'a>> {
        let is_temporal = is_one_of(token.text, "G F H O U R S T");
        let interval = is_temporal.then(|| self.interval()).transpose()?;
        Ok(Operator { token, interval, middle: None })
    }

    fn prefix(&mut self, operator: Operator<'a>, operand: &Operand<'a>) -> Result<Id> {
        let terms = &mut self.terms;
        match operator.token.text {
            "-" => terms.number(operand).map(|id| terms.negative(id)),
            "~" if !terms.is_formula(operand) => {
                terms.number(operand).map(|id| terms.complement(id))
            }
            text => terms.formula(operand).map(|p| match spelled::temporal(text) {
                Some(temporal) => terms.temporal(temporal, operator.interval, p),
                None => terms.not(p),
            }),
        }
    }

    fn infix(&mut self, operator: Operator<'a>, a: &Operand<'a>, b: &Operand<'a>) -> Result<Id> {
        let (a, b) = (&self.beside(a, b), &self.beside(b, a));
        let (text, terms) = (operator.token.text, &mut self.terms);
        if let Some(comparison) = spelled::comparison(text) {
            return compare_all(terms, comparison, a, b);
        }
        if let Some((pair, interval)) = spelled::pair(text).zip(operator.interval) {
            let (p, q) = terms.formulas(a, b)?;
            return Ok(from_lower_bound(terms, pair, interval, p, q));
        }
        let is_bitwise = is_one_of(text, "& | ^");
        let connective = spelled::connective(if text == "^" { "xor" } else { text });
        if let Some(connective) = connective.filter(|_| !is_bitwise || terms.is_formula(a)) {
            let (p, q) = terms.formulas(a, b)?;
            return Ok(terms.connect(connective, p, q));
        }
        let (a, b) = terms.numbers(a, b)?;
        match spelled::arithmetic(text) {
            Some(arithmetic) => terms.truncating(arithmetic, a, b),
            None if is_bitwise => terms.bitwise(text, a, b),
            None if text == "pow" => Ok(terms.power(a, b)),
            None => terms.shift(text == "<<", a, b),
        }
    }
}

impl<'a> Reader<'a, '_, '_> {
    fn look_up(&mut self, name: Name<'a>) -> Result<Value<'a>> {
        if let Some((_, value)) = self.bound.iter().rfind(|(bound, _)| *bound == name.text) {
            return Ok(*value);
        }
        if name.text == "M"
            && let Some(samples) = self.context.take_setting("M")
        {
            self.scope.insert("M", Ok(Value::Term(self.terms.constant(samples, Sort::Whole))));
        }
        if let Some(value) = self.scope.get(name.text) {
            return value.clone().map(|value| self.terms.used(value));
        }
        match (name.text, self.context.declared.kind(name.text)) {
            ("true" | "false", _) => Ok(Value::Term(self.terms.truth(name.text == "true"))),
            (text, Some(kind)) => Ok(Value::Term(self.terms.name(text, kind.into()))),
            ("M", _) => {
                let (message, help) = ("the mission time is not set", "pass `--set M=SAMPLES`");
                Err(Diagnostic::error("unknown-name", message, help).at(name.span))
            }
            ("TAU", _) => {
                let help = "count the samples in a signal, and declare it for `--declare` as \
                            `input int TAU`";
                Err(unsupported("the time stamp `TAU`", help, name.span))
            }
            _ => {
                let help = "declare it above its use, under `INPUT` or `DEFINE`";
                Err(unknown(name, self.scope.keys().copied(), help))
            }
        }
    }

    /// A member of several enums takes its value from the enum of the `other` operand.
    fn beside(&self, operand: &Operand<'a>, other: &Operand<'a>) -> Operand<'a> {
        let (Value::Label(member), Value::Term(mut id)) = (operand.value, other.value) else {
            return *operand;
        };
        while let Form::Defined(_) | Form::Call(Builtin::PrevOr) = self.terms[id].form {
            id = self.terms[id].operands.last().copied().expect("it has an operand");
        }
        let Form::Name(signal) = self.terms[id].form else { return *operand };
        let code = self.enums.get(signal).and_then(|of| self.codes[member].get(of));
        code.map_or(*operand, |&code| Operand::new(Value::Term(code), operand.span))
    }

    /// `[low, high]`, or `[high]` from 0.
    fn interval(&mut self) -> Result<Interval> {
        const HELP: &str = "each temporal operator needs an interval, such as `[0,5]`";
        let first = self.cursor.peek(0).span;
        self.cursor.expect("[", HELP)?;
        let bound = self.number()?;
        let (low, high) = match self.cursor.eat(",") {
            true => (bound, self.number()?),
            false => (self.terms.whole(0), bound),
        };
        self.cursor.expect("]", HELP)?;
        Ok(Interval { low, high: Some(high), span: first.to(self.cursor.last()) })
    }

    fn member(&mut self, operand: &Operand<'a>) -> Result<Value<'a>> {
        let name = self.cursor.name("write a member like `task.id`")?;
        let Value::Struct(members) = &operand.value else {
            return Err(operand.mistyped("another value", "a struct", "remove the member"));
        };
        let found = members.iter().find(|(member, _)| *member == name.text);
        found.map(|&(_, value)| value).ok_or_else(|| {
            unknown(name, members.iter().map(|it| it.0), "name a member of this struct")
        })
    }

    /// The rest of `a[2]` or `a[2..5]`.
    fn element(&mut self, array: &Operand<'a>) -> Result<Value<'a>> {
        let low = self.whole("an index")?;
        let high = self.cursor.eat("..").then(|| self.whole("an index")).transpose()?;
        self.cursor.expect("]", "write an element like `a[2]`, and a slice like `a[2..5]`")?;
        let slice = array.slice([low, high.unwrap_or(low)], array.span.to(self.cursor.last()))?;
        Ok(if high.is_some() { Value::List(0, slice) } else { slice[0] })
    }

    fn call(&mut self, name: Name<'a>) -> Result<Value<'a>> {
        let members = self.types.get(name.text).cloned().flatten();
        if members.is_none() && !is_one_of(name.text, FUNCTIONS) {
            return Err(unknown_function(name, FUNCTIONS));
        }
        let mut arguments = self.list(")")?;
        if let ("prev", [initial, operand]) = (name.text, &mut arguments[..]) {
            *initial = self.beside(initial, operand);
        }
        let terms = self.terms_from(name.span);
        let id = match (members, name.text, &arguments[..]) {
            (Some(members), ..) if members.len() == arguments.len() => {
                let names = members.iter().map(|(member, _)| member.text);
                let members: Vec<_> = names.zip(arguments.iter().map(|it| it.value)).collect();
                return Ok(terms.structure(&members));
            }
            (None, "prev", [initial, operand]) => {
                let is_formula = terms.is_formula(operand);
                let (initial, operand) = match is_formula {
                    true => terms.formulas(initial, operand)?,
                    false => terms.numbers(initial, operand)?,
                };
                Some(terms.previous(initial, operand, is_formula))
            }
            (None, "rate", [operand]) => {
                let (now, zero) = (terms.number(operand)?, terms.whole(0));
                let before = terms.previous(zero, now, false);
                Some(terms.arithmetic(Arithmetic::Subtract, now, before))
            }
            (None, _, [operand]) => {
                let operand = terms.number(operand)?;
                terms.call(name.text, &[operand])
            }
            _ => None,
        };
        id.map(Value::Term).ok_or_else(|| wrong_arguments(name, arguments.len()))
    }

    /// The rest of `foreach(x: set)(p)` or `foratleast(x: set, n)(p)`. It reads p for each element.
    fn aggregation(&mut self, name: Name<'a>) -> Result<Id> {
        const HELP: &str =
            "write it like `foreach(x: set)(x > 0)` or `foratleast(x: set, 2)(x > 0)`";
        let variable = self.cursor.name(HELP)?;
        self.cursor.expect(":", HELP)?;
        let elements = self.expression()?.elements()?;
        let comparison = match name.text {
            "forexactly" => Some(Comparison::Equal),
            "foratleast" => Some(Comparison::GreaterOrEqual),
            "foratmost" => Some(Comparison::LessOrEqual),
            _ => None,
        };
        let count = comparison.map(|_| self.cursor.expect(",", HELP).and_then(|()| self.number()));
        let count = count.transpose()?;
        self.cursor.expect(")", HELP)?;
        self.cursor.expect("(", HELP)?;
        let mut depth = 1;
        let body = self.cursor.skip_to(|cursor| {
            depth += i32::from(cursor.is_at("(")) - i32::from(cursor.is_at(")"));
            depth == 0
        });
        self.cursor.expect(")", HELP)?;

        let mut formulas = Vec::new();
        for element in elements {
            self.bound.push((variable.text, element.value));
            let operand = self.expression_of(body.clone());
            self.bound.pop();
            formulas.push(self.terms.formula(&operand?)?);
        }
        let terms = self.terms_from(name.span);
        Ok(match comparison.zip(count) {
            Some((comparison, count)) => {
                let holding = terms.count(&formulas);
                terms.compare(comparison, holding, count)
            }
            None if name.text == "foreach" => terms.connect_all(Connective::And, formulas),
            None => terms.connect_all(Connective::Or, formulas),
        })
    }
}

/// R2U2's until and its relatives ask nothing of the samples before the lower bound.
fn from_lower_bound(terms: &mut Terms, pair: TemporalPair, interval: Interval, p: Id, q: Id) -> Id {
    let Some(high) = interval.high.filter(|_| !terms.starts_at_zero(interval)) else {
        return terms.pair(pair, Some(interval), p, q);
    };
    let length = terms.arithmetic(Arithmetic::Subtract, high, interval.low);
    if terms.value(length).is_some_and(num_traits::Signed::is_negative) {
        // The interval as written gets the clearer error.
        return terms.pair(pair, Some(interval), p, q);
    }
    let from_there = Interval { low: terms.whole(0), high: Some(length), ..interval };
    let inner = terms.pair(pair, Some(from_there), p, q);
    let shift = match pair {
        TemporalPair::Until => Temporal::Eventually,
        TemporalPair::Since => Temporal::Once,
        TemporalPair::Trigger => Temporal::Historically,
        _ => Temporal::Always,
    };
    terms.temporal(shift, Some(Interval { high: Some(interval.low), ..interval }), inner)
}

/// A comparison of two arrays holds if it does for each pair of elements.
fn compare_all(terms: &mut Terms, comparison: Comparison, a: &Operand, b: &Operand) -> Result<Id> {
    if !matches!((&a.value, &b.value), (Value::List(..), Value::List(..))) {
        return compare(terms, comparison, a, b);
    }
    let (left, right) = (a.elements()?, b.elements()?);
    if left.len() != right.len() {
        let [found, needed] = [&right, &left].map(|it| format!("an array of {}", it.len()));
        return Err(b.mistyped(&found, &needed, "compare a slice, such as `a[0..2]`"));
    }
    let pairs = left.iter().zip(&right).map(|(a, b)| compare(terms, comparison, a, b));
    let pairs = pairs.collect::<Result<_>>()?;
    Ok(terms.connect_all(Connective::And, pairs))
}

fn compare(terms: &mut Terms, comparison: Comparison, a: &Operand, b: &Operand) -> Result<Id> {
    let (of_formulas, of_floats) = match comparison {
        Comparison::Equal => (Connective::Iff, Comparison::LessOrEqual),
        Comparison::NotEqual => (Connective::Xor, Comparison::Greater),
        _ => return terms.numbers(a, b).map(|(a, b)| terms.compare(comparison, a, b)),
    };
    if terms.is_formula(a) {
        return terms.formulas(a, b).map(|(p, q)| terms.connect(of_formulas, p, q));
    }
    let (a, b) = terms.numbers(a, b)?;
    let difference = terms.arithmetic(Arithmetic::Subtract, a, b);
    if terms[difference].sort == Sort::Whole {
        return Ok(terms.compare(comparison, a, b));
    }
    let distance = terms.call("abs", &[difference]).expect("it takes one argument");
    let margin = terms.constant(Rational::new(1.into(), EQUAL_WITHIN.into()), Sort::Real);
    Ok(terms.compare(of_floats, distance, margin))
}
