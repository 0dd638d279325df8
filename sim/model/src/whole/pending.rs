//! One outermost temporal operator, unfolded a sample at a time.
//!
//! `a until b` is `b or (a and s_next (a until b))`. With negations moved inward, the value at the
//! first sample is therefore a maximum over sets of claims on the next sample. Each set counts with
//! the minimum of its claims and of a weight, which the samples so far give. A register holds each
//! set's weight. If the trace ends here, a weak claim is +∞ and a strong one −∞.
//!
//! The outermost operator reads its bounds off the sample's number, so their size costs nothing.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use rhomon_compiler::spec::{
    Connective, Formula, FormulaId, Interval, Reading, Spec, Step, Temporal, TemporalPair,
};

use super::circuit::{Builder, FALSE, TRUE, Wire};
use super::outermost::{Limits, TooLarge};

type Result<T> = std::result::Result<T, TooLarge>;

/// A formula, or with `false` its negation.
type Signed = (FormulaId, bool);

/// What judged operators still ask of the next sample, each with the samples that are left of its
/// lower bound. They are in order, and no operator is there twice.
type Claims = Vec<(Signed, u64)>;

/// A value at this sample: the maximum, over the entries, of the minimum of the wire and the claims.
type Choices = BTreeMap<Claims, Wire>;

/// The operator's result, on the trace from the sample `start` to the current one.
///
/// `or` adds to the number of sets and `and` multiplies it, so a formula can have far more than its
/// negation. Both are tried, with ever more steps.
pub(super) fn judge(
    spec: &Spec,
    builder: &mut Builder,
    root: FormulaId,
    start: u64,
    limits: Limits,
) -> Result<Wire> {
    let as_until = !Until::of(spec, root).is_dual;
    let mut steps = 256;
    loop {
        let mut search = |sign| {
            let (most_sets, now, owed) = (limits.sets, HashMap::new(), HashMap::new());
            let search = Search { spec, builder, root, start, most_sets, steps, now, owed };
            let result = search.run(sign)?;
            Ok(if sign { result } else { builder.not(result) })
        };
        let failures = match search(as_until).or_else(|a| search(!as_until).map_err(|b| [a, b])) {
            Ok(result) => return Ok(result),
            Err(failures) => failures,
        };
        if steps >= limits.steps || matches!(failures, [TooLarge::Sets, TooLarge::Sets]) {
            return Err(failures[0]);
        }
        steps = steps.saturating_mul(8).min(limits.steps);
    }
}

/// A temporal operator as `held until goal`.
struct Until {
    /// `true` if absent.
    held: Option<FormulaId>,
    goal: FormulaId,
    interval: Interval,
    /// Whether it is `not (not held until not goal)`.
    is_dual: bool,
    /// Whether it is enough that `held` never fails.
    is_weak: bool,
}

impl Until {
    fn of(spec: &Spec, id: FormulaId) -> Self {
        match spec[id].formula {
            Formula::Temporal(operator, interval, goal) => {
                let is_dual = operator == Temporal::Always;
                Self { held: None, goal, interval, is_dual, is_weak: false }
            }
            Formula::TemporalPair(operator, interval, held, goal) => Self {
                held: Some(held),
                goal,
                interval,
                is_dual: operator == TemporalPair::Release,
                is_weak: operator == TemporalPair::Unless,
            },
            _ => unreachable!("`{}` is not a temporal operator", spec[id].text),
        }
    }
}

struct Search<'a> {
    spec: &'a Spec,
    builder: &'a mut Builder,
    root: FormulaId,
    start: u64,
    most_sets: usize,
    /// The steps that are left.
    steps: usize,
    /// Each subformula that starts at this sample.
    now: HashMap<Signed, Choices>,
    /// Each claim on this sample that has been unfolded.
    owed: HashMap<(Signed, u64), Choices>,
}

impl Search<'_> {
    fn run(mut self, sign: bool) -> Result<Wire> {
        for signed in self.subformulas(sign) {
            let choices = self.begin(signed)?;
            self.now.insert(signed, choices);
        }
        let (mut registers, mut accepting) = (HashMap::new(), Vec::new());
        let first = vec![((self.root, sign), 0)];
        let mut waiting = VecDeque::from([(first, self.builder.at(self.start))]);
        while let Some((claims, weight)) = waiting.pop_front() {
            for (later, guard) in self.unfold(&claims)? {
                let register = *registers.entry(later).or_insert_with_key(|later: &Claims| {
                    let register = self.builder.register();
                    if later.iter().all(|&(claim, _)| self.is_weak(claim)) {
                        accepting.push(register);
                    }
                    waiting.push_back((later.clone(), register));
                    register
                });
                let value = self.builder.and(weight, guard);
                self.builder.store(register, value);
            }
            if registers.len() > self.most_sets {
                return Err(TooLarge::Sets);
            }
        }
        let builder = self.builder;
        Ok(accepting.iter().fold(FALSE, |best, &set| builder.or(best, builder.stored(set))))
    }

    /// Everything under the root, with the signs that it occurs with. Operands come first.
    fn subformulas(&self, sign: bool) -> Vec<Signed> {
        let (mut found, mut waiting) = (Vec::new(), BTreeSet::from([(self.root, sign)]));
        while let Some((id, sign)) = waiting.pop_last() {
            found.extend((id != self.root).then_some((id, sign)));
            match self.spec[id].formula {
                _ if self.spec[id].reading() != Reading::Judged => {}
                Formula::Not(p) => waiting.extend([(p, !sign)]),
                Formula::Connective(Connective::Implies, p, q) => {
                    waiting.extend([(p, !sign), (q, sign)]);
                }
                Formula::Connective(Connective::Iff | Connective::Xor, p, q) => {
                    waiting.extend([(p, false), (p, true), (q, false), (q, true)]);
                }
                ref formula => waiting.extend(formula.operands().map(|p| (p, sign))),
            }
        }
        found.reverse();
        found
    }

    /// A subformula that starts at this sample.
    fn begin(&mut self, (id, sign): Signed) -> Result<Choices> {
        match self.spec[id].formula {
            _ if self.spec[id].reading() != Reading::Judged => {
                let value = self.builder.operand(id);
                Ok(self.known(value, sign))
            }
            Formula::Not(p) => self.operand(p, !sign),
            Formula::Connective(connective, p, q) => self.connect(connective, p, q, sign),
            Formula::Step(..) => Ok(claim((id, sign), 0)),
            _ => self.until((id, sign), Until::of(self.spec, id).interval.low),
        }
    }

    fn connect(
        &mut self,
        how: Connective,
        p: FormulaId,
        q: FormulaId,
        sign: bool,
    ) -> Result<Choices> {
        let (a, b, is_and) = match how {
            Connective::And => (self.operand(p, sign)?, self.operand(q, sign)?, true),
            Connective::Or => (self.operand(p, sign)?, self.operand(q, sign)?, false),
            Connective::Implies => (self.operand(p, !sign)?, self.operand(q, sign)?, false),
            Connective::Iff => {
                let forth = self.connect(Connective::Implies, p, q, sign)?;
                (forth, self.connect(Connective::Implies, q, p, sign)?, true)
            }
            Connective::Xor => return self.connect(Connective::Iff, p, q, !sign),
        };
        self.join(is_and == sign, a, b)
    }

    /// What a set of claims on this sample comes to.
    fn unfold(&mut self, claims: &Claims) -> Result<Choices> {
        let mut all = self.known(TRUE, true);
        for &claim @ ((id, sign), wait) in claims {
            let one = match (self.owed.remove(&claim), &self.spec[id].formula) {
                (Some(known), _) => known,
                (None, &Formula::Step(_, p)) => self.operand(p, sign)?,
                (None, _) => self.until((id, sign), wait)?,
            };
            all = self.product(&all, &one)?;
            self.owed.insert(claim, one);
        }
        Ok(all)
    }

    /// `(is_open and goal) or (held and rest)`, or its dual.
    fn until(&mut self, (id, sign): Signed, wait: u64) -> Result<Choices> {
        let Until { held, goal, interval, is_dual, is_weak } = Until::of(self.spec, id);
        let is_until = sign != is_dual;
        let (is_open, is_over) = if id == self.root {
            let is_over = interval.high.map_or(FALSE, |high| self.builder.from(self.start + high));
            (self.builder.from(self.start + interval.low), is_over)
        } else {
            debug_assert!(interval.high.is_none(), "a bounded judged operator is outermost");
            (if wait == 0 { TRUE } else { FALSE }, FALSE)
        };
        let (is_open, goal) = (self.known(is_open, is_until), self.operand(goal, sign)?);
        let reached = self.join(is_until, is_open, goal)?;
        // At the upper bound, a weak operator has held and a strong one has failed.
        let bound = self.known(is_over, is_until == is_weak);
        let later = claim((id, sign), wait.saturating_sub(1));
        let mut rest = self.join(is_until != is_weak, bound, later)?;
        if let Some(held) = held {
            let held = self.operand(held, sign)?;
            rest = self.join(is_until, held, rest)?;
        }
        self.join(!is_until, reached, rest)
    }

    /// Whether a claim holds if there is no next sample.
    fn is_weak(&self, (id, sign): Signed) -> bool {
        if let Formula::Step(step, _) = self.spec[id].formula {
            return (step == Step::Next) == sign;
        }
        let until = Until::of(self.spec, id);
        (until.is_weak || until.is_dual) == sign
    }

    /// A wire or its negation, with no claim.
    fn known(&mut self, value: Wire, sign: bool) -> Choices {
        let value = if sign { value } else { self.builder.not(value) };
        (value != FALSE).then(|| (Claims::new(), value)).into_iter().collect()
    }

    fn operand(&mut self, id: FormulaId, sign: bool) -> Result<Choices> {
        let choices = self.now[&(id, sign)].clone();
        choices.keys().try_for_each(|claims| self.spend(claims))?;
        Ok(choices)
    }

    /// The minimum if `is_and`, and otherwise the maximum.
    fn join(&mut self, is_and: bool, mut a: Choices, b: Choices) -> Result<Choices> {
        if is_and {
            return self.product(&a, &b);
        }
        b.into_iter().try_for_each(|(claims, guard)| self.add(&mut a, claims, guard))?;
        Ok(a)
    }

    fn product(&mut self, a: &Choices, b: &Choices) -> Result<Choices> {
        let mut product = Choices::new();
        for (a, b) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            let (claims, guard) = (self.both(a.0, b.0), self.builder.and(*a.1, *b.1));
            self.add(&mut product, claims, guard)?;
        }
        Ok(product)
    }

    /// Of two claims by one operator, the harder is enough: a later `until`, or an earlier dual.
    fn both(&self, a: &Claims, b: &Claims) -> Claims {
        let mut both = a.clone();
        for &(signed @ (id, sign), wait) in b {
            match both.binary_search_by_key(&signed, |claim| claim.0) {
                Err(place) => both.insert(place, (signed, wait)),
                Ok(place) if both[place].1 == wait => {}
                Ok(place) => {
                    let is_until = sign != Until::of(self.spec, id).is_dual;
                    let harder = if is_until { u64::max } else { u64::min };
                    both[place].1 = harder(both[place].1, wait);
                }
            }
        }
        both
    }

    fn add(&mut self, choices: &mut Choices, claims: Claims, guard: Wire) -> Result<()> {
        self.spend(&claims)?;
        let all = choices.entry(claims).or_insert(FALSE);
        *all = self.builder.or(*all, guard);
        if choices.len() > self.most_sets { Err(TooLarge::Sets) } else { Ok(()) }
    }

    /// Making a set is a step, and a large one is several.
    fn spend(&mut self, claims: &Claims) -> Result<()> {
        self.steps = self.steps.checked_sub(1 + claims.len() / 16).ok_or(TooLarge::Steps)?;
        Ok(())
    }
}

fn claim(signed: Signed, wait: u64) -> Choices {
    Choices::from([(vec![(signed, wait)], TRUE)])
}
