//! Random formulas, with every operator and every operand in parentheses.

use std::fmt::Write;

use fastrand::Rng;

use super::predicates::Predicates;
use super::signals::Signals;
use super::{Forms, Numbers, Shape, one_in, pick};

pub(super) const CONNECTIVES: &[&str] = &["and", "or", "->", "and", "or", "->", "iff", "xor"];

/// The spellings of the operators that look one way.
pub(super) struct Operators {
    pub(super) steps: &'static [&'static str],
    pub(super) unary: &'static [&'static str],
    pub(super) binary: &'static [&'static str],
}

const PAST: Operators = Operators {
    steps: &["prev", "s_prev", "rise", "fall"],
    unary: &["once", "historically"],
    binary: &["since", "since", "trigger"],
};

pub(super) const FUTURE: Operators = Operators {
    steps: &["next", "s_next"],
    unary: &["eventually", "always"],
    binary: &["until", "until", "release", "unless"],
};

pub(super) fn specification(rng: &mut Rng, shape: &Shape, forms: Forms, is_whole: bool) -> String {
    let kind = *pick(rng, &shape.numbers);
    let signals = Signals::new(rng, kind, forms);
    let mut text = signals.text.clone();
    let (definitions, monitors) = (rng.u32(0..=2), rng.u32(1..=shape.monitors.max(1) as u32));
    let mut formulas = Formulas { rng, shape, forms, signals: &signals, kind, shared: Vec::new() };
    for index in 0..definitions {
        let _ = writeln!(text, "part{index} = {};", formulas.formula(shape.depth / 2));
        formulas.shared.push(format!("part{index}"));
    }
    for index in 0..monitors {
        let depth = formulas.rng.u32(shape.depth.div_ceil(2)..=shape.depth);
        let formula = match is_whole && (index == 0 || !one_in(formulas.rng, 3)) {
            true => formulas.whole(depth),
            false => formulas.monitor(depth),
        };
        let _ = writeln!(text, "monitor check{index} = {formula};");
    }
    text
}

pub(super) struct Formulas<'a> {
    pub(super) rng: &'a mut Rng,
    pub(super) shape: &'a Shape,
    forms: Forms,
    signals: &'a Signals,
    kind: Numbers,
    /// Names and predicates to use again.
    shared: Vec<String>,
}

impl Formulas<'_> {
    /// A formula, or seldom an invariant.
    fn monitor(&mut self, depth: u32) -> String {
        let formula = self.formula(depth);
        if self.shape.future && one_in(self.rng, 20) {
            return format!("{} ({formula})", pick(self.rng, FUTURE.unary));
        }
        formula
    }

    pub(super) fn formula(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.leaf();
        }
        let is_future = self.shape.future && self.rng.bool();
        let operators = if is_future { FUTURE } else { PAST };
        let deep = self.formula(depth - 1);
        match self.rng.u32(0..12) {
            0 if self.forms != Forms::Basic && one_in(self.rng, 3) => format!("holds({deep})"),
            0 => format!("(not {deep})"),
            1 | 2 => format!("({}({deep}))", pick(self.rng, operators.steps)),
            3..=6 => {
                let operator = *pick(self.rng, operators.unary);
                format!("({operator}{} {deep})", self.interval(is_future))
            }
            7..=9 => {
                let operator = *pick(self.rng, operators.binary);
                let operator = format!("{operator}{}", self.interval(is_future));
                self.infix(&operator, &deep, depth)
            }
            _ => {
                let operator = *pick(self.rng, CONNECTIVES);
                self.infix(operator, &deep, depth)
            }
        }
    }

    fn infix(&mut self, operator: &str, deep: &str, depth: u32) -> String {
        let other_depth = self.rng.u32(0..depth);
        let other = self.formula(other_depth);
        match self.rng.bool() {
            true => format!("({deep} {operator} {other})"),
            false => format!("({other} {operator} {deep})"),
        }
    }

    fn leaf(&mut self) -> String {
        if one_in(self.rng, 30) {
            return self.rng.bool().to_string();
        }
        if !self.shared.is_empty() && one_in(self.rng, 3) {
            return pick(self.rng, &self.shared).clone();
        }
        let Self { shape, forms, signals, kind, .. } = *self;
        let predicate = Predicates {
            rng: self.rng,
            shape,
            forms,
            signals,
            kind,
            future: shape.future,
            nesting: 2,
        }
        .predicate();
        if one_in(self.rng, 3) {
            self.shared.push(predicate.clone());
        }
        predicate
    }

    pub(super) fn interval(&mut self, is_future: bool) -> String {
        let low = match self.rng.u32(0..8) {
            0..4 => 0,
            4..7 => self.rng.u64(1..=3),
            _ => self.length(),
        };
        match (!is_future && one_in(self.rng, 4), low) {
            (true, 0) => String::new(),
            (true, _) => format!("[{low},inf)"),
            (false, _) => format!("[{low},{}]", low + self.length() - 1),
        }
    }

    fn length(&mut self) -> u64 {
        self.shape.length(self.rng)
    }
}
