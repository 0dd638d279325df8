//! Definition 3 as a circuit, with no thought for area or clock rate.
//!
//! Each subformula is evaluated for the sample that is its horizon old, from the table's values of
//! its operands. A judged operator cannot wait for its operands, so it takes guesses of them, and
//! the trace is cut at any one sample. Its result there counts if no guess was wrong. For each trace
//! and each cut some guesses are right, so every result is checked in some run.

use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::{
    Connective, Formula, FormulaId, Interval, Reading, Spec, Step, Temporal, TemporalPair,
};
use rhomon_hdl::netlist::Expr;

use super::predicates;
use super::table::{Stream, Table};
use super::value::{Scale, Value};

/// Whether a monitor with this formula needs guesses. An invariant is a running minimum or maximum.
pub(super) fn is_guessed(spec: &Spec, formula: FormulaId) -> bool {
    spec[formula].reading() == Reading::Judged && !spec.is_invariant(formula)
}

/// About how many values the circuit reads for one sample.
pub(super) fn stored_values(spec: &Spec) -> u64 {
    let stored = spec.formulas.iter().map(|subformula| {
        let reach = match subformula.formula {
            Formula::Temporal(_, interval, _) | Formula::TemporalPair(_, interval, ..) => {
                interval.high.unwrap_or(interval.low)
            }
            _ => 0,
        };
        let operands = subformula.formula.operands();
        operands.map(|p| subformula.horizon.saturating_sub(spec[p].horizon).max(reach)).sum()
    });
    stored.fold(0, u64::saturating_add)
}

/// An operand of until or since.
#[derive(Clone, Copy)]
enum Operand {
    True,
    Is(FormulaId),
    Not(FormulaId),
}

const FUTURE: i64 = 1;
const PAST: i64 = -1;

/// Fills a table, one sample at a time.
pub(super) struct Circuit<'a> {
    pub(super) table: Table<'a>,
    /// Known from the first sample on.
    pub(super) scale: Scale,
    spec: &'a Spec,
    plan: &'a Plan,
    /// The age of the sample that the present subformula is evaluated for.
    horizon: i64,
    /// Whether the present subformula sees the trace only as far as the cut.
    is_judging: bool,
    /// How many the newest column has.
    recurrences: usize,
}

impl<'a> Circuit<'a> {
    pub(super) fn new(table: Table<'a>, spec: &'a Spec, plan: &'a Plan) -> Self {
        let scale = Scale::ONE_BIT;
        Self { table, scale, spec, plan, horizon: 0, is_judging: false, recurrences: 0 }
    }

    /// Adds the next sample, with its inputs' codes if they are in. Evaluates all that needs no guess.
    pub(super) fn add_sample(&mut self, exists: &Expr, codes: Option<&[Expr]>) {
        let Self { spec, plan, .. } = *self;
        self.table.add_column(exists);
        let nodes = codes.map(|codes| predicates::nodes(&mut self.table, plan, codes));
        self.scale = nodes.as_ref().map_or(self.scale, |nodes| Scale::new(plan, nodes));
        (self.is_judging, self.recurrences) = (false, 0);
        for id in (0..spec.formulas.len()).map(FormulaId).filter(|&id| !is_guessed(spec, id)) {
            let value = match (&plan.predicates[id.0], &nodes) {
                (Some(predicate), Some(nodes)) => self.scale.predicate(predicate, plan, nodes),
                (Some(_), None) => self.scale.unknown(),
                (None, _) => self.evaluate(id),
            };
            let value = value.named(self.table.module);
            self.table.set(Stream::Formula(id), value);
        }
    }

    /// Evaluates the monitors that need guesses, for the newest sample.
    pub(super) fn judge(&mut self) {
        let spec = self.spec;
        let mut is_needed = vec![false; spec.formulas.len()];
        for monitor in &spec.monitors {
            is_needed[monitor.formula.0] = is_guessed(spec, monitor.formula);
        }
        if !is_needed.contains(&true) {
            return;
        }
        for (index, subformula) in spec.formulas.iter().enumerate().rev() {
            for operand in subformula.formula.operands() {
                is_needed[operand.0] |= is_needed[index] && self.is_judged(operand);
            }
        }
        let cut = self.table.module.input("guess_cut", 1).or(&self.table.flag(Stream::Cut, 1));
        self.table.set(Stream::Cut, cut);
        self.is_judging = true;
        for id in (0..spec.formulas.len()).map(FormulaId).filter(|id| is_needed[id.0]) {
            let value = self.evaluate(id).named(self.table.module);
            let initial = self.table.get(Stream::Initial(id), self.scale.width, 1);
            let initial =
                initial.or_else(&self.table.flag(Stream::Exists, self.horizon + 1), &value);
            self.table.set(Stream::Judged(id), value);
            self.table.set(Stream::Initial(id), initial);
        }
        self.table.check_guesses();
    }

    /// A monitor's result for the sample that is its horizon old, and whether this run knows it.
    pub(super) fn result(&mut self, formula: FormulaId) -> (Value, Expr) {
        let (table, width) = (&mut self.table, self.scale.width);
        if !is_guessed(self.spec, formula) {
            return (table.get(Stream::Formula(formula), width, 0), Expr::constant(true));
        }
        let age = self.spec[formula].horizon.cast_signed();
        let is_cut = table.flag(Stream::Cut, age).and(&table.flag(Stream::Cut, age + 1).not());
        let is_known = is_cut.and(&table.flag(Stream::Misled, 0).not());
        (table.get(Stream::Initial(formula), width, 0), is_known)
    }

    fn evaluate(&mut self, id: FormulaId) -> Value {
        use Operand::{Is, Not, True};
        self.horizon = self.spec[id].horizon.cast_signed();
        let infinity = self.scale.infinity();
        match self.spec[id].formula {
            Formula::Predicate(_) => unreachable!("the plan has every predicate"),
            Formula::Const(true) => infinity,
            Formula::Const(false) => infinity.not(),
            Formula::Not(p) => self.at(Not(p), 0),
            Formula::Connective(connective, p, q) => {
                let (p, q) = (self.at(Is(p), 0), self.at(Is(q), 0));
                match connective {
                    Connective::And => self.min(&p, &q),
                    Connective::Or => self.max(&p, &q),
                    Connective::Implies => self.max(&p.not(), &q),
                    Connective::Iff => self.iff(&p, &q),
                    Connective::Xor => self.iff(&p, &q).not(),
                }
            }
            Formula::Step(step, p) => match step {
                Step::Prev => self.at_or(Is(p), PAST, &infinity),
                Step::Next => self.at_or(Is(p), FUTURE, &infinity),
                Step::StrongPrev => self.at_or(Is(p), PAST, &infinity.not()),
                Step::StrongNext => self.at_or(Is(p), FUTURE, &infinity.not()),
                Step::Rise => self.change(Not(p), Is(p)),
                Step::Fall => self.change(Is(p), Not(p)),
            },
            Formula::Temporal(operator, interval, p) => {
                // An invariant's results are those of `historically` and `once`.
                let ahead = if interval.high.is_none() && !self.is_judging { PAST } else { FUTURE };
                match operator {
                    Temporal::Eventually => self.until(ahead, interval, True, Is(p)),
                    Temporal::Always => self.until(ahead, interval, True, Not(p)).not(),
                    Temporal::Once => self.until(PAST, interval, True, Is(p)),
                    Temporal::Historically => self.until(PAST, interval, True, Not(p)).not(),
                }
            }
            Formula::TemporalPair(operator, interval, p, q) => match operator {
                TemporalPair::Until => self.until(FUTURE, interval, Is(p), Is(q)),
                TemporalPair::Since => self.until(PAST, interval, Is(p), Is(q)),
                TemporalPair::Release => self.until(FUTURE, interval, Not(p), Not(q)).not(),
                TemporalPair::Trigger => self.until(PAST, interval, Not(p), Not(q)).not(),
                TemporalPair::Unless => {
                    let always = self.until(FUTURE, Interval { low: 0, ..interval }, True, Not(p));
                    let until = self.until(FUTURE, interval, Is(p), Is(q));
                    self.max(&always.not(), &until)
                }
            },
        }
    }

    /// Until towards the future, and since towards the past: the maximum, over the samples j of
    /// the interval, of the minimum of `goal` at j and of `hold` from here up to before j.
    fn until(&mut self, direction: i64, interval: Interval, hold: Operand, goal: Operand) -> Value {
        let (mut best, mut held) = (self.scale.infinity().not(), self.scale.infinity());
        let last = interval.high.unwrap_or(interval.low);
        for distance in 0..=last {
            let offset = direction * distance as i64;
            if distance >= interval.low {
                let reached = match interval.high {
                    Some(_) => self.at_or(goal, offset, &self.scale.infinity().not()),
                    None => self.unbounded(direction, hold, goal, offset),
                };
                let term = self.min(&reached, &held);
                best = self.max(&best, &term);
            }
            if distance < last {
                let hold = self.at(hold, offset);
                held = self.min(&held, &hold);
            }
        }
        best
    }

    /// The same over `[0,inf)`, at an offset. No circuit can store a whole trace, so this is the
    /// paper's recurrence: s = max(goal, min(hold, s one sample further)), from −∞.
    fn unbounded(&mut self, direction: i64, hold: Operand, goal: Operand, offset: i64) -> Value {
        let (own, nothing) = (Stream::Recurrence(self.recurrences), self.scale.infinity().not());
        self.recurrences += 1;
        let further = self.table.get(own, self.scale.width, -direction);
        let further = further.or_else(&self.exists(offset + direction), &nothing);
        let (hold, goal) = (self.at(hold, offset), self.at(goal, offset));
        let kept = self.min(&hold, &further);
        let value = self.max(&goal, &kept);
        self.table.set(own, value.clone());
        value.or_else(&self.exists(offset), &nothing)
    }

    /// `now and prev before`
    fn change(&mut self, before: Operand, now: Operand) -> Value {
        let (before, now) = (self.at_or(before, PAST, &self.scale.infinity()), self.at(now, 0));
        self.min(&before, &now)
    }

    fn iff(&mut self, p: &Value, q: &Value) -> Value {
        let (forth, back) = (self.max(&p.not(), q), self.max(&q.not(), p));
        self.min(&forth, &back)
    }

    /// The operand, `offset` samples later. It means nothing where the trace has no such sample.
    fn at(&mut self, operand: Operand, offset: i64) -> Value {
        match operand {
            Operand::True => self.scale.infinity(),
            Operand::Not(p) => self.at(Operand::Is(p), offset).not(),
            Operand::Is(p) => {
                let age = self.horizon - offset - self.spec[p].horizon.cast_signed();
                assert!(age >= 0 || self.is_judging, "a horizon covers those of the operands");
                let is_cut_off = self.is_judging && self.is_judged(p);
                let stream = if is_cut_off { Stream::Judged(p) } else { Stream::Formula(p) };
                self.table.get(stream, self.scale.width, age)
            }
        }
    }

    fn at_or(&mut self, operand: Operand, offset: i64, outside: &Value) -> Value {
        self.at(operand, offset).or_else(&self.exists(offset), outside)
    }

    fn exists(&mut self, offset: i64) -> Expr {
        if !self.is_judging {
            return self.table.flag(Stream::Exists, self.horizon - offset);
        }
        let cuts = (0..offset).map(|nearer| self.table.flag(Stream::Cut, self.horizon - nearer));
        Expr::concat(cuts.chain([Expr::constant(false)])).any().not()
    }

    fn is_judged(&self, id: FormulaId) -> bool {
        self.spec[id].reading() == Reading::Judged
    }

    fn min(&mut self, a: &Value, b: &Value) -> Value {
        a.min(b, self.table.module)
    }

    fn max(&mut self, a: &Value, b: &Value) -> Value {
        a.max(b, self.table.module)
    }
}
