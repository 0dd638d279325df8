//! Definition 3 as a circuit, with no thought for area or clock rate.
//!
//! Each subformula is evaluated for the sample that is its horizon old, from the stored values of
//! its operands. A value is ρ where the formula holds and ρ − 1 where it does not: signed order is
//! the order of robustness, the sign is the verdict, and a bitwise NOT negates.

use num_bigint::BigInt;
use rhomon_compiler::fixed::{MonitorFormat, Plan, Robustness};
use rhomon_compiler::spec::{
    Connective, Formula, FormulaId, Interval, Spec, Step, Temporal, TemporalPair,
};
use rhomon_hdl::netlist::Expr;

use super::predicates::{self, shift};
use super::table::Table;

/// What a monitor's ports must show, for the sample that is its horizon old.
pub(super) struct Expected {
    /// The trace has such a sample.
    pub(super) exists: Expr,
    pub(super) ok: Expr,
    /// Absent under `--bits 1`.
    pub(super) rob: Option<Expr>,
}

/// Evaluates every monitor, given the codes of the arriving sample.
pub(super) fn monitors(
    mut table: Table<'_>,
    spec: &Spec,
    plan: &Plan,
    ports: &[Expr],
) -> Vec<Expected> {
    let nodes = predicates::nodes(&mut table, plan, ports);
    let scale = Scale::new(plan, &nodes);
    let mut circuit = Circuit { table, spec, scale, rows: Vec::new(), horizon: 0 };
    for (subformula, predicate) in spec.formulas.iter().zip(&plan.predicates) {
        circuit.horizon = subformula.horizon;
        let value = match predicate {
            Some(Robustness::Flag(node)) => {
                nodes[node.0].bit(0).select(&scale.infinity(), &scale.infinity().not())
            }
            Some(Robustness::Margin(node)) => {
                scale.align(&nodes[node.0], plan.nodes[node.0].format.frac_bits)
            }
            None => circuit.evaluate(&subformula.formula),
        };
        circuit.rows.push(vec![circuit.table.module.wire("row", &value)]);
    }
    let expected = spec.monitors.iter().zip(&plan.monitors).map(|(monitor, format)| {
        let value = circuit.rows[monitor.formula.0][0].clone();
        Expected {
            exists: circuit.table.exists(spec[monitor.formula].horizon),
            ok: value.sign().not(),
            rob: (format.width > 1).then(|| circuit.port_code(&value, format)),
        }
    });
    expected.collect()
}

/// About how many values the circuit stores.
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

/// The one format of all values. It holds every predicate exactly, with room for ±∞ beyond.
#[derive(Clone, Copy)]
struct Scale {
    width: u32,
    frac_bits: i32,
}

impl Scale {
    fn new(plan: &Plan, nodes: &[Expr]) -> Self {
        if plan.monitors.iter().all(|monitor| monitor.width == 1) {
            return Self { width: 1, frac_bits: 0 };
        }
        let margins = plan.predicates.iter().filter_map(|predicate| match predicate {
            Some(Robustness::Margin(id)) => Some((&nodes[id.0], plan.nodes[id.0].format.frac_bits)),
            _ => None,
        });
        let monitors = plan.monitors.iter().map(|monitor| monitor.frac_bits);
        let frac_bits = monitors.chain(margins.clone().map(|(_, own)| own)).max().unwrap_or(0);
        let widths = margins.map(|(value, own)| value.width() + frac_bits.abs_diff(own));
        Self { width: widths.max().unwrap_or(1) + 1, frac_bits }
    }

    fn infinity(self) -> Expr {
        Expr::literal(self.width, largest(self.width))
    }

    /// A predicate's value. The new low bits repeat the sign, so that ρ − 1 stays ρ − 1.
    fn align(self, value: &Expr, frac_bits: i32) -> Expr {
        match self.frac_bits.abs_diff(frac_bits) {
            _ if self.width == 1 => value.sign(),
            0 => value.resize(self.width, true),
            more => {
                Expr::concat([value.clone(), value.sign().repeat(more)]).resize(self.width, true)
            }
        }
    }
}

/// The greatest signed number of this width.
pub(super) fn largest(width: u32) -> BigInt {
    (BigInt::from(1) << (width - 1)) - 1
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

struct Circuit<'a> {
    table: Table<'a>,
    spec: &'a Spec,
    scale: Scale,
    /// For each finished subformula, its newest value and then the earlier ones.
    rows: Vec<Vec<Expr>>,
    /// The age of the sample that the present subformula is evaluated for.
    horizon: u64,
}

impl Circuit<'_> {
    fn evaluate(&mut self, formula: &Formula) -> Expr {
        use Operand::{Is, Not, True};
        let infinity = self.scale.infinity();
        match *formula {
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
            Formula::Temporal(operator, interval, p) => match operator {
                // At the top of a monitor, one with no bound is cut off at the present sample.
                Temporal::Eventually if interval.high.is_none() => {
                    self.until(PAST, interval, True, Is(p))
                }
                Temporal::Always if interval.high.is_none() => {
                    self.until(PAST, interval, True, Not(p)).not()
                }
                Temporal::Eventually => self.until(FUTURE, interval, True, Is(p)),
                Temporal::Always => self.until(FUTURE, interval, True, Not(p)).not(),
                Temporal::Once => self.until(PAST, interval, True, Is(p)),
                Temporal::Historically => self.until(PAST, interval, True, Not(p)).not(),
            },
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
    fn until(&mut self, direction: i64, interval: Interval, hold: Operand, goal: Operand) -> Expr {
        let (mut best, mut held) = (self.scale.infinity().not(), self.scale.infinity());
        let last = interval.high.unwrap_or(interval.low);
        for distance in 0..=last {
            let offset = direction * distance as i64;
            if distance >= interval.low {
                let reached = match interval.high {
                    Some(_) => self.at_or(goal, offset, &self.scale.infinity().not()),
                    None => self.since_start(hold, goal, offset),
                };
                let term = self.min(&reached, &held);
                best = self.max(&best, &term);
            }
            if distance < last && !matches!(hold, Operand::True) {
                let hold = self.at(hold, offset);
                held = self.min(&held, &hold);
            }
        }
        best
    }

    /// `hold since[0,inf) goal` at an offset. No circuit can store a whole past, so this is the
    /// paper's recurrence: s = max(goal, min(hold, the s before)), from −∞.
    fn since_start(&mut self, hold: Operand, goal: Operand, offset: i64) -> Expr {
        let nothing = self.scale.infinity().not();
        let stored = self.table.module.declare("since", self.scale.width);
        let before = self.exists(offset - 1).select(&stored, &nothing);
        let (hold, goal) = (self.at(hold, offset), self.at(goal, offset));
        let kept = self.min(&hold, &before);
        let value = self.max(&goal, &kept);
        self.table.remember(&stored, &value);
        self.exists(offset).select(&value, &nothing)
    }

    /// `now and prev before`
    fn change(&mut self, before: Operand, now: Operand) -> Expr {
        let (before, now) = (self.at_or(before, PAST, &self.scale.infinity()), self.at(now, 0));
        self.min(&before, &now)
    }

    fn iff(&mut self, p: &Expr, q: &Expr) -> Expr {
        let (forth, back) = (self.max(&p.not(), q), self.max(&q.not(), p));
        self.min(&forth, &back)
    }

    /// The operand, `offset` samples later. It means nothing where the trace has no such sample.
    fn at(&mut self, operand: Operand, offset: i64) -> Expr {
        match operand {
            Operand::True => self.scale.infinity(),
            Operand::Not(p) => self.at(Operand::Is(p), offset).not(),
            Operand::Is(p) => {
                let age = self.age(offset).checked_sub(self.spec[p].horizon);
                let age = age.expect("a horizon covers those of the operands");
                self.table.earlier(&mut self.rows[p.0], age)
            }
        }
    }

    fn at_or(&mut self, operand: Operand, offset: i64, outside: &Expr) -> Expr {
        self.exists(offset).select(&self.at(operand, offset), outside)
    }

    fn exists(&mut self, offset: i64) -> Expr {
        self.table.exists(self.age(offset))
    }

    fn age(&self, offset: i64) -> u64 {
        self.horizon.checked_sub_signed(offset).expect("a horizon covers the interval")
    }

    /// The special cases change nothing but the time that Yosys takes.
    fn min(&mut self, a: &Expr, b: &Expr) -> Expr {
        if b.as_literal() == self.scale.infinity().as_literal() {
            return a.clone();
        }
        let least = if a.width() == 1 { a.or(b) } else { a.less_than(b, true).select(a, b) };
        self.table.module.wire("least", &least)
    }

    fn max(&mut self, a: &Expr, b: &Expr) -> Expr {
        let most = if a.width() == 1 { a.and(b) } else { a.less_than(b, true).select(b, a) };
        self.table.module.wire("most", &most)
    }

    /// A value as a `_rob` port carries it: in two's complement, and clipped to the port's ±∞.
    fn port_code(&mut self, value: &Expr, format: &MonitorFormat) -> Expr {
        let module = &mut *self.table.module;
        let width = self.scale.width.max(format.width);
        let plus_sign = value.resize(width, true).add(&value.sign().resize(width, false));
        let exact = module.wire("exact", &plus_sign);
        let code = shift(&exact, format.frac_bits - self.scale.frac_bits).resize(width, true);
        let (most, infinity) = (largest(format.width), self.scale.infinity());
        let above =
            value.equals(&infinity).or(&Expr::literal(width, most.clone()).less_than(&code, true));
        let below =
            value.equals(&infinity.not()).or(&code.less_than(&Expr::literal(width, -&most), true));
        let [high, low] = [most.clone(), -most].map(|end| Expr::literal(format.width, end));
        module.wire("rob", &above.select(&high, &below.select(&low, &code.slice(0, format.width))))
    }
}
