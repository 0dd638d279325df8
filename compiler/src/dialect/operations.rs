//! The operations on terms that several dialects have.

use num_traits::Zero;

use super::terms::{Form, Id, Interval, Sort, Terms};
use crate::spec::{Comparison, Connective, Step, Temporal, TemporalPair};
use crate::syntax::number::fits;
use crate::syntax::operators::{Arithmetic, Builtin, Prefix};

/// # Numbers
impl Terms<'_> {
    /// The sort of a sum of these.
    fn widest(&self, operands: &[Id]) -> Sort {
        let is_whole = operands.iter().all(|&id| self[id].sort == Sort::Whole);
        if is_whole { Sort::Whole } else { Sort::Real }
    }

    /// `a + b` and the like. A quotient is exact.
    pub(super) fn arithmetic(&mut self, operator: Arithmetic, a: Id, b: Id) -> Id {
        let sort = self.widest(&[a, b]);
        let folded = self.value(a).zip(self.value(b)).and_then(|(a, b)| match operator {
            Arithmetic::Add => Some(a + b),
            Arithmetic::Subtract => Some(a - b),
            Arithmetic::Multiply => Some(a * b),
            _ if b.is_zero() => None,
            Arithmetic::Divide => Some(a / b),
            Arithmetic::Remainder => Some(a - (a / b).floor() * b),
        });
        match folded.filter(fits) {
            Some(value) => self.constant(value, sort),
            None => self.add(Form::Arithmetic(operator), &[a, b], sort),
        }
    }

    pub(super) fn negative(&mut self, a: Id) -> Id {
        let sort = self.widest(&[a]);
        match self.value(a) {
            Some(value) => self.constant(-value, sort),
            None => self.add(Form::Prefix(Prefix::Minus, None), &[a], sort),
        }
    }

    /// A function of numbers by its name in rhomon, if it takes that many.
    pub(super) fn call(&mut self, name: &str, arguments: &[Id]) -> Option<Id> {
        let builtin =
            Builtin::spelled(name).filter(|it| it.usage().0.contains(&arguments.len()))?;
        let keeps_whole = matches!(name, "abs" | "min" | "max" | "pow");
        let sort = if keeps_whole { self.widest(arguments) } else { Sort::Real };
        Some(self.add(Form::Call(builtin), arguments, sort))
    }

    pub(super) fn power(&mut self, base: Id, exponent: Id) -> Id {
        let sort = self.widest(&[base, exponent]);
        self.add(Form::Call(Builtin::Pow), &[base, exponent], sort)
    }

    /// `a` where the condition holds, and else `b`. They are both numbers or both formulas.
    pub(super) fn choose(&mut self, condition: Id, a: Id, b: Id) -> Id {
        let sort = match (self[a].sort, self[b].sort) {
            (Sort::Formula, _) | (_, Sort::Formula) => Sort::Formula,
            (Sort::Unknown, Sort::Unknown) => Sort::Unknown,
            _ => self.widest(&[a, b]),
        };
        if sort != Sort::Formula {
            return self.add(Form::Call(Builtin::If), &[condition, a, b], sort);
        }
        let (then, otherwise) =
            (self.case(condition, a), self.connect(Connective::Or, condition, b));
        self.connect(Connective::And, then, otherwise)
    }

    /// How many of the formulas hold.
    pub(super) fn count(&mut self, formulas: &[Id]) -> Id {
        let (one, zero) = (self.whole(1), self.whole(0));
        let bits: Vec<_> = formulas.iter().map(|&it| self.choose(it, one, zero)).collect();
        bits.into_iter().reduce(|a, b| self.arithmetic(Arithmetic::Add, a, b)).unwrap_or(zero)
    }

    /// A number or a formula one sample ago, and `initial` at the first.
    pub(super) fn previous(&mut self, initial: Id, operand: Id, is_formula: bool) -> Id {
        if !is_formula {
            let sort = self.widest(&[initial, operand]);
            return self.add(Form::Call(Builtin::PrevOr), &[initial, operand], sort);
        }
        match self[initial].form {
            Form::Truth(true) => self.weak_previous(operand),
            Form::Truth(false) => self.step(Step::StrongPrev, operand),
            _ => {
                let (first, before) = (self.first_sample(), self.step(Step::StrongPrev, operand));
                self.choose(first, initial, before)
            }
        }
    }
}

/// # Formulas
impl Terms<'_> {
    pub(super) fn compare(&mut self, comparison: Comparison, a: Id, b: Id) -> Id {
        self.add(Form::Compare(comparison), &[a, b], Sort::Formula)
    }

    pub(super) fn not(&mut self, p: Id) -> Id {
        self.add(Form::Prefix(Prefix::Not, None), &[p], Sort::Formula)
    }

    pub(super) fn connect(&mut self, connective: Connective, p: Id, q: Id) -> Id {
        self.add(Form::Connective(connective), &[p, q], Sort::Formula)
    }

    /// `p -> q`, as a part of another operator's meaning.
    pub(super) fn case(&mut self, p: Id, q: Id) -> Id {
        self.add(Form::Case, &[p, q], Sort::Formula)
    }

    /// The `and` or the `or` of any number of formulas.
    pub(super) fn connect_all(&mut self, connective: Connective, formulas: Vec<Id>) -> Id {
        let all = formulas.into_iter().reduce(|p, q| self.connect(connective, p, q));
        all.unwrap_or_else(|| self.truth(connective == Connective::And))
    }

    pub(super) fn step(&mut self, step: Step, p: Id) -> Id {
        self.add(Form::Prefix(Prefix::Step(step), None), &[p], Sort::Formula)
    }

    /// `prev p`, also where p is a signal that rhomon would shift as a number.
    pub(super) fn weak_previous(&mut self, p: Id) -> Id {
        let negated = self.not(p);
        let before = self.step(Step::StrongPrev, negated);
        self.not(before)
    }

    pub(super) fn first_sample(&mut self) -> Id {
        let never = self.truth(false);
        self.step(Step::Prev, never)
    }

    pub(super) fn last_sample(&mut self) -> Id {
        let never = self.truth(false);
        self.step(Step::Next, never)
    }

    pub(super) fn temporal(&mut self, operator: Temporal, interval: Option<Interval>, p: Id) -> Id {
        self.add(Form::Prefix(Prefix::Temporal(operator), interval), &[p], Sort::Formula)
    }

    pub(super) fn pair(
        &mut self,
        operator: TemporalPair,
        interval: Option<Interval>,
        p: Id,
        q: Id,
    ) -> Id {
        self.add(Form::Pair(operator, interval), &[p, q], Sort::Formula)
    }

    pub(super) fn initially(&mut self, p: Id) -> Id {
        let span = self[p].span;
        self.at(span).add(Form::Prefix(Prefix::Initially, None), &[p], Sort::Formula)
    }

    pub(super) fn starts_at_zero(&self, interval: Interval) -> bool {
        self.value(interval.low).is_some_and(Zero::is_zero)
    }
}
