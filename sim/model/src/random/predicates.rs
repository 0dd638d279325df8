//! Random predicates, with thresholds that their signals can cross.

use fastrand::Rng;

use super::signals::{Number, Signals};
use super::{Forms, Numbers, Shape, one_in, pick};

/// An expression, and roughly where its values lie.
pub(super) struct Term {
    pub(super) text: String,
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Term {
    pub(super) fn new(text: String, a: f64, b: f64) -> Self {
        Self { text, low: a.min(b), high: a.max(b) }
    }

    fn of(number: &Number) -> Self {
        Self::new(number.name.to_owned(), number.range.0, number.range.1)
    }

    pub(super) fn size(&self) -> f64 {
        self.low.abs().max(self.high.abs())
    }
}

pub(super) struct Predicates<'a> {
    pub(super) rng: &'a mut Rng,
    pub(super) signals: &'a Signals,
    pub(super) kind: Numbers,
    pub(super) shape: &'a Shape,
    pub(super) forms: Forms,
    /// Whether a term may read later samples.
    pub(super) future: bool,
    /// How deeply further predicates may still nest in this one.
    pub(super) nesting: u32,
}

impl Predicates<'_> {
    pub(super) fn predicate(&mut self) -> String {
        if let Some(predicate) = self.further_predicate() {
            return predicate;
        }
        let Signals { flags, numbers, params, .. } = self.signals;
        if numbers.is_empty() || !flags.is_empty() && one_in(self.rng, 6) {
            return (*pick(self.rng, flags)).to_owned();
        }
        let is_deep = self.forms != Forms::Basic && self.nesting > 1;
        let depth = *pick(self.rng, if is_deep { &[0, 1, 1, 2, 3] } else { &[0, 0, 1, 1, 2] });
        let term = self.term(depth);
        let (text, comparison) = (&term.text, self.comparison());
        match self.rng.u32(0..12) {
            0 => {
                let (a, b) = (self.threshold(&term), self.threshold(&term));
                let (low, high) = (a.min(b), a.max(b));
                match self.rng.bool() {
                    true => format!("({text} in [{low}, {high}])"),
                    false => format!("({low} <= {text} < {high})"),
                }
            }
            1 => format!("({text} {comparison} {})", self.term(0).text),
            2 | 3 if !params.is_empty() => {
                format!("({text} {comparison} {})", pick(self.rng, params).name)
            }
            4 | 5 if self.kind == Numbers::Fractional => self.set(),
            6 if one_in(self.rng, 3) => format!("({text})"),
            _ => format!("({text} {comparison} {})", self.threshold(&term)),
        }
    }

    pub(super) fn comparison(&mut self) -> &'static str {
        pick::<&str>(self.rng, &["<", "<=", ">", ">=", "<", "<=", ">", ">=", "==", "!="])
    }

    /// A number in the middle half of a term's values.
    pub(super) fn threshold(&mut self, term: &Term) -> f64 {
        let place = f64::from(self.rng.u32(25..=75)) / 100.0;
        let scale = match self.kind {
            Numbers::Fractional => *pick(self.rng, &[1.0, 4.0, 10.0]),
            _ => 1.0,
        };
        // Adding 0 turns −0 into 0.
        ((term.low + (term.high - term.low) * place) * scale).round() / scale + 0.0
    }

    fn factor(&mut self) -> f64 {
        match self.kind {
            Numbers::Fractional => *pick(self.rng, &[2.0, -3.0, 0.5, -0.1, 1.75, 0.3]),
            _ => *pick(self.rng, &[2.0, 3.0, -1.0, -5.0, 8.0, 11.0]),
        }
    }

    pub(super) fn term(&mut self, depth: u32) -> Term {
        if depth == 0 {
            let Signals { numbers, params, .. } = self.signals;
            let is_param = !params.is_empty() && one_in(self.rng, 10);
            return Term::of(pick(self.rng, if is_param { params } else { numbers }));
        }
        let (a, b) = (self.term(depth - 1), self.term(0));
        if let Some(term) = self.further_term(&a, &b) {
            return term;
        }
        let (x, y) = (&a.text, &b.text);
        let operators = match self.kind {
            Numbers::Wide if depth > 2 => 9,
            Numbers::Flags | Numbers::Whole => 9,
            Numbers::Wide => 12,
            Numbers::Fractional => 15,
        };
        match self.rng.u32(0..operators) {
            0 => Term::new(format!("({x} + {y})"), a.low + b.low, a.high + b.high),
            1 => Term::new(format!("({x} - {y})"), a.low - b.high, a.high - b.low),
            2 => {
                let factor = self.factor();
                Term::new(format!("({factor} * {x})"), factor * a.low, factor * a.high)
            }
            3 => Term::new(format!("(-{x})"), -a.low, -a.high),
            4 => Term::new(format!("abs({x})"), a.low.max(0.0), a.size()),
            5 => Term::new(format!("min({x}, {y})"), a.low.min(b.low), a.high.min(b.high)),
            6 => Term::new(format!("max({x}, {y})"), a.low.max(b.low), a.high.max(b.high)),
            7 => Term::new(format!("prev({x})"), a.low, a.high),
            8 => Term::new(format!("({x} - prev({x}))"), -1.0, 1.0),
            // Only a signal is squared, so no term has more than three factors.
            9 => Term::new(format!("pow({y}, 2)"), 0.0, b.size() * b.size() / 2.0),
            10 | 11 => {
                let middle = (a.low + a.high) * (b.low + b.high) / 4.0;
                let spread = a.size() * b.size() / 4.0;
                Term::new(format!("({x} * {y})"), middle - spread, middle + spread)
            }
            12 => {
                let divisor = self.factor();
                Term::new(format!("({x} / ({divisor}))"), a.low / divisor, a.high / divisor)
            }
            13 => Term::new(format!("sqrt({x})"), a.low.max(0.0).sqrt(), a.size().sqrt()),
            _ => Term::new(format!("norm({x}, {y})"), 0.0, a.size() + b.size()),
        }
    }

    /// A box, or faces at any angle.
    fn set(&mut self) -> String {
        let (is_box, count) = (self.rng.bool(), self.rng.u32(1..=4));
        let numbers = &self.signals.numbers;
        let face = |_| {
            let first = self.rng.u32(0..numbers.len() as u32) as usize;
            let mut side = Term::of(&numbers[first]);
            if !is_box && numbers.len() > 1 {
                let (other, factor) = (&numbers[(first + 1) % numbers.len()], self.factor());
                let shift = factor * (other.range.0 + other.range.1) / 2.0;
                let text = format!("{} + ({factor}) * {}", side.text, other.name);
                side = Term::new(text, side.low + shift, side.high + shift);
            }
            let bound = match self.signals.params.first() {
                Some(param) if one_in(self.rng, 5) => param.name.to_owned(),
                _ => self.threshold(&side).to_string(),
            };
            format!("{} {} {bound}", side.text, pick(self.rng, &["<", "<=", ">", ">="]))
        };
        format!("inside({})", (0..count).map(face).collect::<Vec<_>>().join(", "))
    }
}
