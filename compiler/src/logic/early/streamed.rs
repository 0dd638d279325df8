//! The monitors whose early alarm is a formula about the past, and so takes one sample a clock.
//!
//! A monitor is taken apart into duties: where a trigger holds, a formula must hold over an interval.
//! A duty is met or broken at one sample, so its violation is a trigger followed by a failure.

use std::collections::{BTreeMap, BTreeSet};

use super::later;
use super::outlook::Outlook;
use crate::logic::builder::Builder;
use crate::logic::{Direction, Edge, Op};
use Direction::{Future, Past};

/// Each later sample that a duty can already fail costs up to two more windows.
const LONGEST_MEMORY: u64 = 8;
/// A bound on the work, since each way through shared subformulas may be a duty of its own.
const MOST_DUTIES: usize = 10_000;

/// Where `trigger` holds, `formula` must hold from `from` to `to` samples later.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Duty {
    trigger: Edge,
    formula: Edge,
    /// From the start of the trace, if there is none.
    from: Option<i64>,
    to: i64,
    /// For how many samples after its own a trigger counts; for ever, if there is none.
    kept: Option<u64>,
}

impl Duty {
    fn moved(self, formula: Edge, from: i64, to: i64) -> Self {
        Self { formula, from: self.from.map(|own| own + from), to: self.to + to, ..self }
    }
}

/// What an `eventually` waits for: `length` samples in a row without a failure.
struct Run {
    fails: Edge,
    length: u64,
    /// How many of the runs that would do are complete before the last one starts.
    spare: u64,
    /// How many samples after the start of the `eventually` the last one starts.
    starts: u64,
}

/// The negation of the monitor's result, unless it needs a replay.
pub(super) fn violation(
    builder: &mut Builder,
    outlook: &mut Outlook,
    root: Edge,
    horizon: u64,
) -> Option<Edge> {
    let whole =
        Duty { trigger: !builder.never, formula: root, from: Some(0), to: 0, kept: Some(horizon) };
    let mut splitter = Splitter { builder, outlook, violations: BTreeMap::new() };
    let (mut seen, mut pending) = (BTreeSet::new(), vec![whole]);
    while let Some(duty) = pending.pop() {
        if seen.insert(duty) {
            pending.extend(splitter.split(duty).filter(|_| seen.len() <= MOST_DUTIES)?);
        }
    }
    let Splitter { builder, violations, .. } = splitter;
    Some(violations.into_iter().fold(builder.never, |any, (held, violation)| {
        let violation = builder.once(violation, 0, held);
        builder.or(any, violation)
    }))
}

struct Splitter<'a, 'b, 'c> {
    builder: &'a mut Builder<'b>,
    outlook: &'a mut Outlook<'c>,
    /// By how many samples longer each still counts.
    violations: BTreeMap<Option<u64>, Edge>,
}

impl Splitter<'_, '_, '_> {
    /// The duties that this one comes down to, once its own violations are recorded.
    fn split(&mut self, duty: Duty) -> Option<Vec<Duty>> {
        self.outlook.catch_up(self.builder.logic);
        let Edge { node, negated } = duty.formula;
        let op = self.builder.logic.nodes[node].op.clone();
        let looks_ahead = self.outlook.looks_ahead(duty.formula);
        let is_remembered = duty.to > 0 && self.outlook.memory(duty.formula) > 0;
        match op {
            Op::Or(a, b) if negated && (looks_ahead || is_remembered) => {
                Some(vec![duty.moved(!b, 0, 0), duty.moved(!a, 0, 0)])
            }
            _ if looks_ahead => self.split_future(duty, &op),
            _ if is_remembered && let Some(parts) = self.split_past(duty, &op) => Some(parts),
            _ => self.record_past(duty).map(|()| Vec::new()),
        }
    }

    fn split_future(&mut self, duty: Duty, op: &Op) -> Option<Vec<Duty>> {
        let negated = duty.formula.negated;
        let future: Vec<_> =
            op.operands().into_iter().filter(|&it| self.outlook.looks_ahead(it)).collect();
        let is_past = |edge: Edge| !future.contains(&edge);
        let is_one_sample = duty.from == Some(duty.to);
        let is_now = is_one_sample && duty.to == 0;
        let is_unconditional = is_now && duty.trigger == !self.builder.never;
        let part = match *op {
            Op::Or(a, b) if is_now && (is_past(a) || is_past(b)) => {
                let (guard, formula) = if is_past(a) { (a, b) } else { (b, a) };
                Duty { trigger: self.builder.and(duty.trigger, !guard), formula, ..duty }
            }
            Op::Or(a, b) if is_one_sample && let Some((length, a, b)) = self.unless(a, b) => {
                return self.record_broken(duty, length, a, b).map(|()| Vec::new());
            }
            // The best case has no end of the trace.
            Op::Shift { direction: Future, samples, operand } => {
                let samples = samples.cast_signed();
                duty.moved(operand.negated_if(negated), samples, samples)
            }
            Op::Any { direction: Future, length, operand } if negated => {
                duty.moved(!operand, 0, length.cast_signed() - 1)
            }
            Op::Any { direction: Future, length, operand }
                if is_one_sample && let Some(run) = self.run_within(length, operand) =>
            {
                self.record_settling(duty, run);
                return Some(Vec::new());
            }
            // An `eventually` is a `once` at its deadline.
            Op::Any { direction: Future, length, operand } if is_past(operand) => {
                let deadline = length.cast_signed() - 1;
                duty.moved(self.builder.once(operand, 0, Some(length - 1)), deadline, deadline)
            }
            Op::Any { direction: Past, length, operand } if negated && is_unconditional => {
                Duty { formula: !operand, kept: duty.kept.map(|kept| kept + length - 1), ..duty }
            }
            Op::Once(operand) if negated && is_unconditional => {
                Duty { formula: !operand, kept: None, ..duty }
            }
            Op::Until { length, a, b } if is_one_sample && is_past(a) && is_past(b) => {
                return self.record_until(duty, length, a, b).map(|()| Vec::new());
            }
            _ => return None,
        };
        Some(vec![part])
    }

    /// A `historically` or a lower bound in the formula moves the duty's interval.
    fn split_past(&mut self, duty: Duty, op: &Op) -> Option<Vec<Duty>> {
        let negated = duty.formula.negated;
        Some(match *op {
            Op::Any { length, operand, .. } if negated => {
                vec![duty.moved(!operand, 1 - length.cast_signed(), 0)]
            }
            Op::Once(operand) if negated => vec![Duty { formula: !operand, from: None, ..duty }],
            Op::Shift { samples, operand, .. } if negated => {
                vec![duty.moved(!operand, -samples.cast_signed(), -samples.cast_signed())]
            }
            // This one also fails where it would read before the trace.
            Op::Shift { samples, operand, .. } => {
                let from = u64::try_from(duty.from?).ok()?;
                let formula = self.builder.is_at_least(samples.saturating_sub(from));
                vec![
                    duty.moved(operand, -samples.cast_signed(), -samples.cast_signed()),
                    Duty { formula, from: Some(0), to: 0, ..duty },
                ]
            }
            _ => return None,
        })
    }

    /// Records the violations of a duty whose formula does not look ahead.
    fn record_past(&mut self, duty: Duty) -> Option<()> {
        let Duty { trigger, formula, .. } = duty;
        if duty.from.is_none_or(|from| from < 0) {
            let (low, high) = (duty.to.min(0).unsigned_abs(), duty.from.map(i64::unsigned_abs));
            let failed = self.builder.once(!formula, low, high);
            let violation = self.builder.and(trigger, failed);
            self.record(duty, 0, violation);
        }
        let Ok(to) = u64::try_from(duty.to) else { return Some(()) };
        let from = duty.from.map_or(0, |from| from.max(0).cast_unsigned());
        let memory = self.outlook.memory(formula).min(to);
        if memory > LONGEST_MEMORY {
            return None;
        }
        let violation = self.followed(duty, from, to - from, !formula);
        self.record(duty, to, violation);
        for (ahead, best) in
            (1..).zip(later::best_cases(self.builder, self.outlook, formula, memory))
        {
            let due = self.builder.once(trigger, from.saturating_sub(ahead), Some(to - ahead));
            let violation = self.builder.and(due, !best);
            self.record(duty, to, violation);
        }
        Some(())
    }

    /// Records the violations of an until, or of its negation.
    fn record_until(&mut self, duty: Duty, length: u64, a: Edge, b: Edge) -> Option<()> {
        let (from, deadline) = (duty.to.cast_unsigned(), length - 1);
        let builder = &mut *self.builder;
        if !duty.formula.negated {
            let due = builder.delayed(duty.trigger, from + deadline, false);
            let reached = builder.once(b, 0, Some(deadline));
            let missed = builder.and(due, !reached);
            self.record(duty, from + deadline, missed);
            return self.record_broken(duty, length, a, b);
        }
        self.is_forgetful(!b).then_some(())?;
        let builder = &mut *self.builder;
        let start = builder.delayed(duty.trigger, from, false);
        let waits = waits(builder, start, a);
        let waited = builder.delayed(waits, 1, false);
        let is_due = builder.or(start, waited);
        let failure = builder.and(is_due, b);
        let violation = self.followed(duty, from, deadline, failure);
        self.record(duty, from + deadline, violation);
        Some(())
    }

    /// Records where `a` fails before `b` has come.
    fn record_broken(&mut self, duty: Duty, length: u64, a: Edge, b: Edge) -> Option<()> {
        self.is_forgetful(b).then_some(())?;
        let from = duty.to.cast_unsigned();
        let violation = self.broken(duty, from, length - 1, a, b);
        self.record(duty, from + length - 1, violation);
        Some(())
    }

    /// Once the last run that would do must have started, no sample may fail until a run is complete.
    fn record_settling(&mut self, duty: Duty, Run { fails, length, spare, starts }: Run) {
        let last_start = duty.to.cast_unsigned() + starts;
        let builder = &mut *self.builder;
        let complete = !builder.once(fails, 0, Some(length - 1));
        let mut trigger = builder.delayed(duty.trigger, last_start, false);
        if spare > 0 {
            let was_complete = builder.once(complete, 1, Some(spare));
            trigger = builder.and(trigger, !was_complete);
        }
        let violation = self.broken(Duty { trigger, ..duty }, 0, length - 1, !fails, complete);
        self.record(duty, last_start + length - 1, violation);
    }

    /// The operand of an `eventually` over `window` samples, if it asks for a run that is no longer.
    fn run_within(&self, window: u64, operand: Edge) -> Option<Run> {
        let op = &self.builder.logic.nodes[operand.node].op;
        let Op::Any { direction, length, operand: fails } = *op else { return None };
        let spare = window.checked_sub(length)?;
        let starts = if direction == Future { window - 1 } else { spare };
        (operand.negated && self.is_forgetful(!fails)).then_some(Run {
            fails,
            length,
            spare,
            starts,
        })
    }

    /// The length and the operands of an `unless`, if these are its two sides and neither looks further.
    fn unless(&self, one: Edge, other: Edge) -> Option<(u64, Edge, Edge)> {
        let op = |edge: Edge| &self.builder.logic.nodes[edge.node].op;
        let (always, until) = if one.negated { (one, other) } else { (other, one) };
        let Op::Until { length, a, b } = *op(until) else { return None };
        let is_always = *op(always) == Op::Any { direction: Future, length, operand: !a };
        (is_always && always.negated && !until.negated && !self.outlook.looks_ahead(a))
            .then_some((length, a, b))
    }

    /// Whether the best case is known at a sample that is in, and +∞ at all later ones.
    fn is_forgetful(&self, edge: Edge) -> bool {
        !self.outlook.looks_ahead(edge) && self.outlook.memory(edge) == 0
    }

    /// As [`Self::followed`], where the failure is that of `a` with no `b` since the trigger.
    fn broken(&mut self, duty: Duty, from: u64, within: u64, a: Edge, b: Edge) -> Edge {
        let start = self.builder.delayed(duty.trigger, from, false);
        let waits = waits(self.builder, start, !b);
        let failure = self.builder.and(waits, !a);
        self.followed(duty, from, within, failure)
    }

    /// A trigger of the last `from + within` samples, with a failure `from` or more samples after it.
    fn followed(&mut self, duty: Duty, from: u64, within: u64, failure: Edge) -> Edge {
        let builder = &mut *self.builder;
        // What counts for ever needs to be found only once, at the failure.
        if duty.kept.is_none() || within == 0 {
            let due = builder.once(duty.trigger, from, Some(from + within));
            return builder.and(due, failure);
        }
        let start = builder.delayed(duty.trigger, from, false);
        if duty.trigger == !builder.never {
            let failure = builder.and(start, failure);
            return builder.once(failure, 0, Some(within));
        }
        builder.add(Op::Ordered { length: within + 1, a: start, b: failure }, false)
    }

    /// `violation` covers the triggers of the last `covered` samples.
    fn record(&mut self, duty: Duty, covered: u64, violation: Edge) {
        let held = duty.kept.map(|kept| kept - covered);
        let any = self.violations.entry(held).or_insert(self.builder.never);
        *any = self.builder.or(*any, violation);
    }
}

/// Whether `stays` has held since some `start`, that sample included. The latest start is the last to
/// stop waiting, so a window over the starts needs no other.
fn waits(builder: &mut Builder, start: Edge, stays: Edge) -> Edge {
    let entered = builder.and(start, stays);
    builder.add(Op::Since { length: None, a: stays, b: entered }, false)
}
