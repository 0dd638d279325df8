//! From the operators as written to the core logic.

use std::collections::{BTreeMap, BTreeSet};

use super::{Direction, Edge, Group, Logic, Op, Origin, Role, Scale, whole};
use crate::fixed::Plan;
use crate::spec::{
    Connective, Formula, FormulaId, Interval, Reading, Spec, Step, Temporal, TemporalPair,
};
use crate::{Diagnostic, Options, Pass};
use Direction::{Future, Past};

/// Lowers each [`Group`] of monitors on its own.
pub(super) fn run(spec: &Spec, plan: &Plan, options: &Options) -> Result<Logic, Diagnostic> {
    let clips = options.bits.is_some() && options.runs(Pass::ClipEarly);
    let scaled = clips || !options.runs(Pass::NarrowRows);
    let mut groups: BTreeMap<Group, Vec<usize>> = BTreeMap::new();
    for (monitor, format) in plan.monitors.iter().enumerate() {
        let group = Group {
            scale: scaled.then_some(Scale::from(format)),
            monitor: (!options.runs(Pass::ShareRows)).then_some(monitor),
            is_condition: false,
        };
        groups.entry(group).or_default().push(monitor);
    }
    let mut logic = Logic::default();
    let mut roots = BTreeMap::new();
    for (group, monitors) in groups {
        let formulas = reached(spec, monitors.iter().map(|&index| spec.monitors[index].formula));
        let mut conditions = BTreeMap::new();
        let mut edges = BTreeMap::new();
        for (formula, is_condition) in formulas {
            let mut lowering = Lowering { spec, logic: &mut logic, formula };
            let group =
                if is_condition { Group { scale: None, is_condition, ..group } } else { group };
            let own = if is_condition { &conditions } else { &edges };
            let edge = match spec[formula].reading() {
                Reading::Judged => lowering.judged(own)?,
                _ => lowering.lower(group, own, &conditions),
            };
            logic.mark_whole(edge, formula);
            if is_condition { &mut conditions } else { &mut edges }.insert(formula, edge);
        }
        roots.extend(monitors.iter().map(|&index| (index, edges[&spec.monitors[index].formula])));
    }
    logic.roots = roots.into_values().collect();
    Ok(logic)
}

/// The subformulas that get a node, operands first, each with whether it is in a condition there.
/// One that is judged below a temporal operator gets none: it is a part of that operator's.
fn reached(spec: &Spec, roots: impl Iterator<Item = FormulaId>) -> Vec<(FormulaId, bool)> {
    let mut reached = BTreeSet::new();
    let mut pending: Vec<_> = roots.map(|root| (root, false, true)).collect();
    while let Some(entry @ (id, is_condition, has_node)) = pending.pop() {
        if reached.insert(entry) {
            let is_boolean = matches!(spec[id].formula, Formula::Not(_) | Formula::Connective(..));
            let is_condition = is_condition || matches!(spec[id].formula, Formula::Predicate(_));
            pending.extend(spec.operands(id).into_iter().map(|operand| {
                let is_judged = spec[operand].reading() == Reading::Judged;
                (operand, is_condition, !is_judged || has_node && is_boolean)
            }));
        }
    }
    reached.into_iter().filter(|entry| entry.2).map(|entry| (entry.0, entry.1)).collect()
}

/// The lowering of one subformula.
struct Lowering<'a> {
    spec: &'a Spec,
    logic: &'a mut Logic,
    formula: FormulaId,
}

impl Lowering<'_> {
    fn lower(
        &mut self,
        group: Group,
        edges: &BTreeMap<FormulaId, Edge>,
        conditions: &BTreeMap<FormulaId, Edge>,
    ) -> Edge {
        match self.spec[self.formula].formula {
            Formula::Const(value) => self.add(Op::False, false).negated_if(value),
            Formula::Predicate(_) => {
                let (predicate, written) = (self.formula, &self.spec[self.formula]);
                let (looks_back, looks_ahead) = (written.history > 0, written.horizon > 0);
                let read = self.spec.operands(predicate).into_iter();
                let conditions = read.map(|id| (id, conditions[&id])).collect();
                self.add(Op::Atom { predicate, looks_back, looks_ahead, group, conditions }, false)
            }
            Formula::Not(p) => !edges[&p],
            Formula::Connective(connective, a, b) => {
                self.connective(connective, edges[&a], edges[&b])
            }
            Formula::Step(step, p) => self.step(step, edges[&p]),
            Formula::Temporal(operator, interval, p) => match operator {
                Temporal::Eventually => self.any(Future, interval, edges[&p], false),
                Temporal::Once => self.any(Past, interval, edges[&p], false),
                Temporal::Always => self.all(Future, interval, edges[&p]),
                Temporal::Historically => self.all(Past, interval, edges[&p]),
            },
            Formula::TemporalPair(operator, interval, a, b) => {
                let a_looks_further = self.spec[a].horizon > self.spec[b].horizon;
                let (a, b) = (edges[&a], edges[&b]);
                match operator {
                    TemporalPair::Until => self.until(interval, a, b, a_looks_further),
                    TemporalPair::Release => !self.until(interval, !a, !b, a_looks_further),
                    TemporalPair::Since => self.since(interval, a, b),
                    TemporalPair::Trigger => !self.since(interval, !a, !b),
                    TemporalPair::Unless => {
                        let always = self.all(Future, Interval { low: 0, ..interval }, a);
                        // The `always` already waits for a's last sample.
                        let until = self.until(interval, a, b, false);
                        self.or(always, until)
                    }
                }
            }
        }
    }

    /// The provisional result of an operator that is judged at sample 0.
    fn judged(&mut self, edges: &BTreeMap<FormulaId, Edge>) -> Result<Edge, Diagnostic> {
        const EVER: Interval = Interval { low: 0, high: None };
        let (spec, formula) = (self.spec, self.formula);
        let is_plain = |id: FormulaId| spec[id].reading() != Reading::Judged;
        let mut at_start = |id: FormulaId| match is_plain(id) {
            true => whole::at_start(self.logic, formula, edges[&id]),
            false => edges[&id],
        };
        Ok(match spec[formula].formula {
            Formula::Not(p) => !at_start(p),
            Formula::Connective(connective, a, b) => {
                let (a, b) = (at_start(a), at_start(b));
                self.connective(connective, a, b)
            }
            Formula::Temporal(Temporal::Always, EVER, p) if is_plain(p) => {
                self.all(Past, EVER, edges[&p])
            }
            Formula::Temporal(Temporal::Eventually, EVER, p) if is_plain(p) => {
                self.any(Past, EVER, edges[&p], false)
            }
            _ => whole::lower(spec, self.logic, formula, edges)?,
        })
    }

    fn connective(&mut self, connective: Connective, a: Edge, b: Edge) -> Edge {
        match connective {
            Connective::And => self.and(a, b),
            Connective::Or => self.or(a, b),
            Connective::Implies => self.or(!a, b),
            Connective::Iff | Connective::Xor => {
                let (forward, backward) = (self.or(!a, b), self.or(!b, a));
                self.and(forward, backward).negated_if(connective == Connective::Xor)
            }
        }
    }

    fn step(&mut self, step: Step, p: Edge) -> Edge {
        let one = Interval { low: 1, high: Some(1) };
        match step {
            Step::StrongPrev => self.any(Past, one, p, false),
            Step::StrongNext => self.any(Future, one, p, false),
            Step::Prev => self.all(Past, one, p),
            Step::Next => self.all(Future, one, p),
            Step::Rise | Step::Fall => {
                let now = p.negated_if(step == Step::Fall);
                let not_before = self.all(Past, one, !now);
                self.and(now, not_before)
            }
        }
    }

    fn any(&mut self, direction: Direction, interval: Interval, operand: Edge, dual: bool) -> Edge {
        let window = match length(interval) {
            Some(length) => Op::Any { direction, length, operand },
            None => Op::Once(operand),
        };
        let operand = self.add(window, dual);
        self.add(Op::Shift { direction, samples: interval.low, operand }, dual)
    }

    fn all(&mut self, direction: Direction, interval: Interval, operand: Edge) -> Edge {
        !self.any(direction, interval, !operand, true)
    }

    fn since(&mut self, interval: Interval, a: Edge, b: Edge) -> Edge {
        let from_now = self.add(Op::Since { length: length(interval), a, b }, false);
        self.after_lower_bound(Past, interval.low, a, from_now)
    }

    /// An until never reads `a` at the last sample of its window, and the paper's horizon counts
    /// on that. Where it matters, the window is one sample shorter, over `a until[0,1] b`.
    fn until(&mut self, interval: Interval, a: Edge, b: Edge, a_looks_further: bool) -> Edge {
        let length = length(interval).expect("a future operator is bounded");
        let window = if a_looks_further && length > 1 {
            let next_b = self.step(Step::StrongNext, b);
            let one_later = self.and(a, next_b);
            Op::Until { length: length - 1, a, b: self.or(b, one_later) }
        } else {
            Op::Until { length, a, b }
        };
        let from_now = self.add(window, false);
        self.after_lower_bound(Future, interval.low, a, from_now)
    }

    /// `a` holds as far as the lower bound, and the window that starts there holds too.
    fn after_lower_bound(&mut self, direction: Direction, low: u64, a: Edge, window: Edge) -> Edge {
        if low == 0 {
            return window;
        }
        let held = self.all(direction, Interval { low: 0, high: Some(low - 1) }, a);
        let shifted = self.add(Op::Shift { direction, samples: low, operand: window }, false);
        self.and(held, shifted)
    }

    fn or(&mut self, a: Edge, b: Edge) -> Edge {
        self.add(Op::Or(a, b), false)
    }

    fn and(&mut self, a: Edge, b: Edge) -> Edge {
        !self.add(Op::Or(!a, !b), true)
    }

    fn add(&mut self, op: Op, dual: bool) -> Edge {
        self.logic.add(op, Origin { formula: self.formula, dual, role: Role::Part })
    }
}

fn length(interval: Interval) -> Option<u64> {
    interval.high.map(|high| high - interval.low + 1)
}
