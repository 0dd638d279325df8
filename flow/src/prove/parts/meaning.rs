//! The formulas as written, in the two operators of Definition 3: a maximum, and `until` or `since`.
//!
//! A value is ρ where the formula holds and ρ − 1 where it does not: signed order is the order of
//! robustness, the sign is the verdict, and a bitwise NOT negates.

use std::collections::BTreeSet;
use std::ops::Not;

use num_bigint::BigInt;
use rhomon_compiler::Design;
use rhomon_compiler::fixed::{NodeId, Robustness};
use rhomon_compiler::spec::{Connective, Formula, Interval, Spec, Step, Temporal, TemporalPair};

use super::term::{Op, Term, greatest};

/// A definition or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Signed {
    pub(super) index: usize,
    pub(super) negated: bool,
}

impl Not for Signed {
    type Output = Self;

    fn not(self) -> Self {
        Self { negated: !self.negated, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Past,
    Future,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Definition {
    False,
    Flag(NodeId),
    Margin(NodeId),
    Max(Signed, Signed),
    /// The maximum, over the samples j of the interval that the trace has, of the minimum of `goal`
    /// at j and of `hold` from here up to before j.
    Reach {
        direction: Direction,
        interval: Interval,
        hold: Option<Signed>,
        goal: Signed,
    },
}

impl Definition {
    pub(super) fn operands(self) -> Vec<usize> {
        match self {
            Self::False | Self::Flag(_) | Self::Margin(_) => vec![],
            Self::Max(a, b) => vec![a.index, b.index],
            Self::Reach { hold, goal, .. } => {
                hold.iter().chain([&goal]).map(|it| it.index).collect()
            }
        }
    }
}

pub(super) struct Meaning {
    /// Operands first.
    pub(super) definitions: Vec<Definition>,
    /// For each subformula, its definition.
    pub(super) formulas: Vec<Signed>,
    pub(super) scale: Scale,
}

impl Meaning {
    /// The specification must have no requirement on the whole trace.
    pub(super) fn new(spec: &Spec, design: &Design) -> Self {
        let mut meaning =
            Self { definitions: Vec::new(), formulas: Vec::new(), scale: Scale::new(design) };
        for (subformula, predicate) in spec.formulas.iter().zip(&design.plan.predicates) {
            let value = match *predicate {
                Some(Robustness::Flag(node)) => meaning.add(Definition::Flag(node)),
                Some(Robustness::Margin(node)) => meaning.add(Definition::Margin(node)),
                None => meaning.define(&subformula.formula),
            };
            meaning.formulas.push(value);
        }
        meaning
    }

    /// A definition and all that it is made of.
    pub(super) fn within(&self, root: usize) -> BTreeSet<usize> {
        let mut within = BTreeSet::from([root]);
        for index in (0..=root).rev() {
            if within.contains(&index) {
                within.extend(self.definitions[index].operands());
            }
        }
        within
    }

    fn define(&mut self, formula: &Formula) -> Signed {
        use Direction::{Future, Past};
        const ONE: Interval = Interval { low: 1, high: Some(1) };
        let operands: Vec<Signed> = formula.operands().map(|id| self.formulas[id.0]).collect();
        match (formula, operands.as_slice()) {
            (Formula::Const(value), _) => Signed { negated: *value, ..self.add(Definition::False) },
            (Formula::Not(_), &[p]) => !p,
            (Formula::Connective(connective, ..), &[p, q]) => match connective {
                Connective::And => self.min(p, q),
                Connective::Or => self.max(p, q),
                Connective::Implies => self.max(!p, q),
                Connective::Iff => self.iff(p, q),
                Connective::Xor => !self.iff(p, q),
            },
            (Formula::Step(step, _), &[p]) => match step {
                Step::StrongPrev => self.reach(Past, ONE, None, p),
                Step::StrongNext => self.reach(Future, ONE, None, p),
                Step::Prev => !self.reach(Past, ONE, None, !p),
                Step::Next => !self.reach(Future, ONE, None, !p),
                Step::Rise | Step::Fall => {
                    let now = if *step == Step::Rise { p } else { !p };
                    let not_before = !self.reach(Past, ONE, None, now);
                    self.min(now, not_before)
                }
            },
            (&Formula::Temporal(operator, interval, _), &[p]) => {
                // At the top of a monitor, one with no bound is cut off at the present sample.
                let ahead = if interval.high.is_some() { Future } else { Past };
                match operator {
                    Temporal::Eventually => self.reach(ahead, interval, None, p),
                    Temporal::Always => !self.reach(ahead, interval, None, !p),
                    Temporal::Once => self.reach(Past, interval, None, p),
                    Temporal::Historically => !self.reach(Past, interval, None, !p),
                }
            }
            (&Formula::TemporalPair(operator, interval, ..), &[p, q]) => match operator {
                TemporalPair::Until => self.reach(Future, interval, Some(p), q),
                TemporalPair::Since => self.reach(Past, interval, Some(p), q),
                TemporalPair::Release => !self.reach(Future, interval, Some(!p), !q),
                TemporalPair::Trigger => !self.reach(Past, interval, Some(!p), !q),
                TemporalPair::Unless => {
                    let always = !self.reach(Future, Interval { low: 0, ..interval }, None, !p);
                    let until = self.reach(Future, interval, Some(p), q);
                    self.max(always, until)
                }
            },
            _ => unreachable!("the plan has every predicate"),
        }
    }

    fn add(&mut self, definition: Definition) -> Signed {
        self.definitions.push(definition);
        Signed { index: self.definitions.len() - 1, negated: false }
    }

    fn max(&mut self, p: Signed, q: Signed) -> Signed {
        self.add(Definition::Max(p, q))
    }

    fn min(&mut self, p: Signed, q: Signed) -> Signed {
        !self.max(!p, !q)
    }

    fn iff(&mut self, p: Signed, q: Signed) -> Signed {
        let (forth, back) = (self.max(!p, q), self.max(!q, p));
        self.min(forth, back)
    }

    fn reach(
        &mut self,
        direction: Direction,
        interval: Interval,
        hold: Option<Signed>,
        goal: Signed,
    ) -> Signed {
        self.add(Definition::Reach { direction, interval, hold, goal })
    }
}

/// The one format of all values. It holds every code of the design, with room for ±∞ beyond.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub(super) width: u32,
    frac_bits: i32,
}

impl Scale {
    fn new(design: &Design) -> Self {
        let plan = &design.plan;
        let margins = plan.predicates.iter().flatten().map(|margin| plan[margin.node()].format);
        let formats: Vec<(u32, i32)> = (margins.map(|format| (format.width, format.frac_bits)))
            .chain(plan.monitors.iter().map(|format| (format.width, format.frac_bits)))
            .chain(design.rows.iter().map(|row| (row.width, row.frac_bits)))
            .collect();
        let frac_bits = formats.iter().map(|format| format.1).max().unwrap_or(0);
        let widths = formats.iter().map(|&(width, own)| width + frac_bits.abs_diff(own));
        Self { width: widths.max().unwrap_or(1) + 2, frac_bits }
    }

    pub(super) fn infinity(self) -> BigInt {
        greatest(self.width)
    }

    /// How many low bits a code with this binary point lacks.
    pub(super) fn shift(self, frac_bits: i32) -> u32 {
        self.frac_bits.abs_diff(frac_bits)
    }

    /// The value of a finite code. The new low bits repeat the sign, so that ρ − 1 stays ρ − 1.
    pub(super) fn align(self, code: Term<'_>, frac_bits: i32) -> Term<'_> {
        match self.shift(frac_bits) {
            0 => code.resize(self.width, true),
            more => code.over(code.sign().resize(more, true)).resize(self.width, true),
        }
    }

    /// Whether a row's code stands for a value. Its extreme codes stand for all values beyond them.
    pub(super) fn encodes<'t>(self, code: Term<'t>, frac_bits: i32, value: Term<'t>) -> Term<'t> {
        let top = code.like(greatest(code.width()));
        let [low, high] = [!top, top].map(|end| self.align(end, frac_bits));
        self.align(code, frac_bits).equals(value.larger(low).smaller(high))
    }

    /// Whether a `_rob` port shows a value: in two's complement, and clipped to the port's ±∞.
    pub(super) fn shows<'t>(self, port: Term<'t>, frac_bits: i32, value: Term<'t>) -> Term<'t> {
        let exact = value.combine(Op::Add, value.sign().resize(self.width, false));
        let shift = self.shift(frac_bits);
        let most = greatest(port.width()) << shift;
        let shown = if shift == 0 { port } else { port.over(port.terms.number(shift, 0)) };
        let clipped = exact.larger(exact.like(-&most)).smaller(exact.like(most));
        shown.resize(self.width, true).equals(clipped)
    }
}
