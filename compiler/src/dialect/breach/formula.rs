//! Breach's formulas. They group as in Breach, with a message where STLRom would differ.

use num_traits::{Signed, Zero};

use super::Reader;
use crate::dialect::cursor::{Cursor, is_one_of, name_of};
use crate::dialect::grammar::Fixity::{self, Left, Right};
use crate::dialect::grammar::{Grammar, Operator, expected_operand};
use crate::dialect::terms::{Form, Id, Interval, Sort, Terms};
use crate::dialect::value::{
    Operand, Value, unknown, unknown_function, unsupported, wrong_arguments,
};
use crate::dialect::{Result, spelled};
use crate::spec::{Connective, Temporal, TemporalPair};
use crate::syntax::lexer::{Token, TokenKind};
use crate::syntax::operators::{Arithmetic, Prefix};
use crate::syntax::tree::Name;
use crate::{Diagnostic, Rational, Span};

const UNTIL: &str = "until until_ U U_";
const TEMPORAL: &str = "alw alw_ always always_ G G_ [] ev ev_ eventually eventually_ F F_ <> \
                        once once_ hist hist_";
const FUNCTIONS: &str = "abs min max sqrt exp log sin cos atan atan2 mod power";

impl<'a> Grammar<'a> for Reader<'a, '_, '_> {
    const LEVELS: &'static [(Fixity, &'static str)] = &[
        (Left, "or |"),
        (Right, "=> ->"),
        (Left, "and &"),
        (Right, UNTIL),
        (Fixity::Prefix, "not !"),
        (Fixity::Prefix, TEMPORAL),
        (Left, "< <= > >= == = ~= !="),
        (Left, "+ -"),
        (Left, "* / .* ./"),
        (Fixity::Prefix, "+ -"),
        (Left, "^ .^"),
    ];

    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }

    fn terms(&mut self) -> &mut Terms<'a> {
        &mut self.terms
    }

    /// Breach does not reserve STLRom's letters, so `F[t]` is a signal.
    fn is_at_name(&self) -> bool {
        let [word, second, third] = [0, 1, 2].map(|ahead| self.cursor.peek(ahead).text);
        is_one_of(word, "F G")
            && (second == "[" && third == "t"
                || self.parameters.contains_key(word)
                || self.formulas.contains_key(word))
    }

    fn atom(&mut self) -> Result<Value<'a>> {
        let token = self.cursor.peek(0);
        if token.kind == TokenKind::Number {
            return self.terms.literal(self.cursor.advance()).map(Value::Term);
        }
        if token.kind != TokenKind::Word || self.cursor.is_at("and or until until_") {
            return Err(expected_operand(&self.cursor));
        }
        let name = name_of(self.cursor.advance());
        if name.text.starts_with("av_ev") && self.cursor.is_at("[") {
            return Err(unsupported("the averaged `av_ev`", "use `ev`", name.span));
        } else if self.cursor.is_at("{") {
            let help = "write a difference, such as `(x[t] - x[t-dt]) / dt`";
            return Err(unsupported("a derivative", help, name.span));
        } else if self.cursor.eat("[") {
            return self.sample(name).map(Value::Term);
        } else if self.cursor.eat("(") {
            return self.call(name).map(Value::Term);
        }
        if let Some(value) =
            self.formulas.get(name.text).cloned().or_else(|| self.parameter(name.text))
        {
            return value;
        }
        Ok(Value::Term(match name.text {
            "true" | "false" => self.terms.truth(name.text == "true"),
            "pi" => {
                let pi = Rational::from_float(std::f64::consts::PI).expect("it is finite");
                self.terms.constant(pi, Sort::Real)
            }
            "t" => {
                let help = "put the time in an interval, as in `alw_[5, inf]`";
                return Err(unsupported("the time `t` as a number", help, name.span));
            }
            text => {
                let help = format!(
                    "write a signal as `{text}[t]`, define a formula above its use, and give a \
                     parameter a `param` line or `--set {text}=VALUE`"
                );
                let known = self.formulas.keys().chain(self.parameters.keys()).copied();
                return Err(unknown(name, known, &help));
            }
        }))
    }

    fn operator(&mut self, token: Token<'a>) -> Result<Operator<'a>> {
        let is_temporal = is_one_of(token.text, TEMPORAL) || is_one_of(token.text, UNTIL);
        let has_interval = is_temporal
            && (self.cursor.eat("_") || token.text.ends_with('_') || self.cursor.is_at("["));
        let interval = has_interval.then(|| self.interval()).transpose()?;
        Ok(Operator { token, interval, middle: None })
    }

    fn prefix(&mut self, operator: Operator<'a>, operand: &Operand<'a>) -> Result<Id> {
        let temporal = match operator.token.text.trim_end_matches('_') {
            "+" => return self.terms.number(operand),
            "-" => return self.terms.number(operand).map(|id| self.terms.negative(id)),
            "not" | "!" => {
                let p = self.terms.formula(operand)?;
                return Ok(self.in_both_forms([p], |terms, [p]| terms.not(p)));
            }
            "alw" | "always" | "G" | "[]" => Temporal::Always,
            "once" => Temporal::Once,
            "hist" => Temporal::Historically,
            _ => Temporal::Eventually,
        };
        let p = self.terms.formula(operand)?;
        let build = |terms: &mut Terms, interval, p| terms.temporal(temporal, interval, p);
        Ok(match temporal {
            Temporal::Once | Temporal::Historically => build(&mut self.terms, operator.interval, p),
            _ => self.held(temporal == Temporal::Always, operator.interval, p, build),
        })
    }

    fn infix(&mut self, operator: Operator<'a>, a: &Operand<'a>, b: &Operand<'a>) -> Result<Id> {
        let text = operator.token.text;
        self.compare_grouping(operator.token, a, b)?;
        if let Some(connective) = spelled::connective(text) {
            let (p, q) = self.terms.formulas(a, b)?;
            return Ok(self.in_both_forms([p, q], |terms, [p, q]| terms.connect(connective, p, q)));
        }
        if is_one_of(text, UNTIL) {
            // The left side must still hold at the sample where the right side does.
            let (p, q) = self.terms.formulas(a, b)?;
            let both = self.terms.connect(Connective::And, p, q);
            return Ok(self.held(false, operator.interval, both, |terms, interval, both| {
                terms.pair(TemporalPair::Until, interval, p, both)
            }));
        }
        let (a, b) = self.terms.numbers(a, b)?;
        Ok(match (spelled::comparison(text), spelled::arithmetic(text)) {
            (Some(comparison), _) => self.terms.compare(comparison, a, b),
            (_, Some(arithmetic)) => self.terms.arithmetic(arithmetic, a, b),
            _ => self.terms.power(a, b),
        })
    }
}

impl<'a> Reader<'a, '_, '_> {
    /// `[low, high]`, where the comma may be left out.
    fn interval(&mut self) -> Result<Interval> {
        const HELP: &str = "write an interval like `alw_[0, 2.5]`";
        let first = self.cursor.peek(0).span;
        self.cursor.expect("[", HELP)?;
        let low = self.number()?;
        self.cursor.eat(",");
        let high = if self.cursor.eat("inf Inf") { None } else { Some(self.number()?) };
        self.cursor.expect("]", HELP)?;
        let span = first.to(self.cursor.last());
        self.first_time.get_or_insert(span);
        Ok(Interval { low, high, span })
    }

    /// The rest of `x[t]`, `x[t + dt]` or `x[t - dt]`.
    fn sample(&mut self, name: Name<'a>) -> Result<Id> {
        const HELP: &str = "read a signal as `x[t]`, `x[t + dt]` or `x[t - dt]`";
        self.cursor.expect("t", HELP)?;
        let offset = self.cursor.is_at("+ -").then(|| self.number()).transpose()?;
        self.cursor.expect("]", HELP)?;
        self.signal(name)?;
        let signal = self.terms_from(name.span).name(name.text, Sort::Real);
        let Some(offset) = offset.filter(|&id| !self.terms.value(id).is_some_and(Zero::is_zero))
        else {
            return Ok(signal);
        };
        self.first_time.get_or_insert(self.terms[offset].span);
        let is_past = self.terms.value(offset).is_some_and(Signed::is_negative)
            || matches!(self.terms[offset].form, Form::Prefix(Prefix::Minus, _));
        let by = if is_past { self.terms.negative(offset) } else { offset };
        Ok(self.terms.add(Form::Offset { ahead: !is_past }, &[signal, by], Sort::Real))
    }

    fn call(&mut self, name: Name<'a>) -> Result<Id> {
        if !is_one_of(name.text, FUNCTIONS) {
            return Err(unknown_function(name, FUNCTIONS));
        }
        let arguments = self.list(")")?;
        let terms = self.terms_from(name.span);
        let arguments = arguments.iter().map(|it| terms.number(it)).collect::<Result<Vec<_>>>()?;
        let id = match (name.text, &arguments[..]) {
            ("mod", &[a, b]) => Some(terms.arithmetic(Arithmetic::Remainder, a, b)),
            ("power", _) => terms.call("pow", &arguments),
            ("log", _) => terms.call("ln", &arguments),
            (_, [] | [_] | [_, _]) => terms.call(name.text, &arguments),
            _ => None,
        };
        id.ok_or_else(|| wrong_arguments(name, arguments.len()))
    }

    /// A Boolean operator, which passes on its operands' forms for sample 0.
    fn in_both_forms<const N: usize>(
        &mut self,
        operands: [Id; N],
        build: impl Fn(&mut Terms, [Id; N]) -> Id,
    ) -> Id {
        let (id, judged) = (build(&mut self.terms, operands), operands.map(|id| self.judged(id)));
        if judged != operands {
            self.at_start.insert(id, build(&mut self.terms, judged));
        }
        id
    }

    /// A future operator on a trace that keeps its last values for ever, as Breach's does.
    ///
    /// That matters only where the window starts after the end, and then it sees the last sample.
    /// At sample 0 it would need a trace that is shorter than the lower bound, so it is left out.
    fn held(
        &mut self,
        is_always: bool,
        interval: Option<Interval>,
        goal: Id,
        build: impl Fn(&mut Terms, Option<Interval>, Id) -> Id,
    ) -> Id {
        let terms = &mut self.terms;
        let plain = build(terms, interval, goal);
        let Some(interval) = interval.filter(|&it| !terms.starts_at_zero(it)) else { return plain };
        let (last, zero) = (terms.last_sample(), terms.whole(0));
        let (at_end, outer) = match is_always {
            true => (terms.case(last, goal), Connective::And),
            false => (terms.connect(Connective::And, last, goal), Connective::Or),
        };
        let before =
            Interval { low: zero, high: interval.high.and(Some(interval.low)), ..interval };
        let early_end = build(terms, Some(before), at_end);
        let id = terms.connect(outer, plain, early_end);
        self.at_start.insert(id, plain);
        id
    }

    /// Tells of operators with no parentheses that Breach and STLRom group differently.
    fn compare_grouping(&mut self, operator: Token, a: &Operand, b: &Operand) -> Result<()> {
        let has_and = Self::is_open(a, "and") || Self::is_open(b, "and");
        let (form, in_breach) = match operator.text.trim_end_matches('_') {
            "or" | "|" if has_and => ("a and b or c", "(a and b) or c"),
            "=>" | "->" if has_and => ("a and b => c", "(a and b) => c"),
            "=>" | "->" if Self::is_open(a, "not") => ("not a => b", "(not a) => b"),
            "until" | "U" if Self::is_open(a, "not") => ("not a until b", "(not a) until b"),
            "until" | "U" if Self::is_open(b, "until") => {
                ("a until b until c", "a until (b until c)")
            }
            _ => return Ok(()),
        };
        self.disagree(
            format!("Breach and STLRom disagree on how `{form}` groups"),
            in_breach,
            operator.span,
        )
    }

    fn disagree(&mut self, message: String, in_breach: &str, span: Span) -> Result<()> {
        if self.is_stlrom && self.may_be_stlrom {
            return Err(Diagnostic::error("ambiguous", message, "add parentheses").at(span));
        }
        if self.may_be_stlrom {
            let help = format!("it is read as Breach's `{in_breach}`; parentheses make that clear");
            self.warn("ambiguous", message, &help, span);
        }
        Ok(())
    }
}
