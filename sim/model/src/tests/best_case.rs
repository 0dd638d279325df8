//! Which false partial results are violations.

use std::collections::HashMap;

use rhomon_compiler::Mode;
use rhomon_compiler::spec::{
    Connective, Formula, FormulaId, Interval, Monitor, Reading, Spec, Step, Temporal, TemporalPair,
};

use super::Case;
use super::properties::{Random, cases, harsh};
use crate::random::{Generator, Shape};
use crate::{Arithmetic, Findings, Model, Verdict, oracle};

/// A formula with its derived operators expanded.
#[derive(Clone, Copy)]
enum Core {
    True,
    Predicate(FormulaId),
    Not(usize),
    Or(usize, usize),
    /// An until or, if the flag is not set, a since.
    Until(bool, Interval, usize, usize),
}

/// The best case's verdict, word for word from its definition.
#[derive(Default)]
struct Literal {
    nodes: Vec<Core>,
    /// The node of each of the specification's formulas.
    expanded: Vec<usize>,
    /// Each predicate's verdicts on the trace.
    truths: Vec<Vec<bool>>,
    /// Whether each node is part of a judged operator.
    is_judged: Vec<bool>,
    /// The sample at which the judged operators are cut off.
    last: u64,
    known: HashMap<(usize, u64, bool, Option<u64>), bool>,
}

impl Literal {
    fn new(spec: &Spec, truths: Vec<Vec<bool>>) -> Self {
        let mut literal = Self { truths, ..Self::default() };
        for (id, subformula) in spec.formulas.iter().enumerate() {
            let node = literal.expand(FormulaId(id), &subformula.formula);
            literal.expanded.push(node);
            literal.is_judged.resize(literal.nodes.len(), subformula.reading() == Reading::Judged);
        }
        literal
    }

    fn result(&mut self, formula: FormulaId, sample: u64) -> bool {
        let root = self.expanded[formula.0];
        self.last = sample;
        self.holds(root, if self.is_judged[root] { 0 } else { sample }, true)
    }

    fn add(&mut self, node: Core) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn not(&mut self, p: usize) -> usize {
        self.add(Core::Not(p))
    }

    /// `not (not p OP not q)`
    fn dual(&mut self, p: usize, q: usize, operator: impl Fn(usize, usize) -> Core) -> usize {
        let inner = operator(self.not(p), self.not(q));
        let inner = self.add(inner);
        self.not(inner)
    }

    fn expand(&mut self, id: FormulaId, formula: &Formula) -> usize {
        let top = self.add(Core::True);
        let bottom = self.not(top);
        let mut operands = formula.operands().map(|operand| self.expanded[operand.0]);
        let [p, q] = [(); 2].map(|()| operands.next().unwrap_or(top));
        let (not_p, not_q) = (self.not(p), self.not(q));
        let one = Interval { low: 1, high: Some(1) };
        let until = |future, interval| move |p, q| Core::Until(future, interval, p, q);
        match *formula {
            Formula::Const(truth) => [bottom, top][usize::from(truth)],
            Formula::Predicate(_) => self.add(Core::Predicate(id)),
            Formula::Not(_) => not_p,
            Formula::Connective(Connective::Or, ..) => self.add(Core::Or(p, q)),
            Formula::Connective(Connective::And, ..) => self.dual(p, q, Core::Or),
            Formula::Connective(Connective::Implies, ..) => self.add(Core::Or(not_p, q)),
            Formula::Connective(connective, ..) => {
                let (forth, back) = (self.add(Core::Or(not_p, q)), self.add(Core::Or(not_q, p)));
                let iff = self.dual(forth, back, Core::Or);
                if connective == Connective::Iff { iff } else { self.not(iff) }
            }
            Formula::Step(step @ (Step::StrongNext | Step::StrongPrev), _) => {
                self.add(until(step == Step::StrongNext, one)(top, p))
            }
            Formula::Step(step @ (Step::Next | Step::Prev), _) => {
                self.dual(bottom, p, until(step == Step::Next, one))
            }
            Formula::Step(edge, _) => {
                let (now, before) = if edge == Step::Rise { (p, not_p) } else { (not_p, p) };
                let before = self.dual(bottom, before, until(false, one));
                self.dual(now, before, Core::Or)
            }
            Formula::Temporal(operator @ (Temporal::Eventually | Temporal::Once), interval, _) => {
                self.add(until(operator == Temporal::Eventually, interval)(top, p))
            }
            Formula::Temporal(operator, interval, _) => {
                self.dual(bottom, p, until(operator == Temporal::Always, interval))
            }
            Formula::TemporalPair(pair @ (TemporalPair::Until | TemporalPair::Since), at, ..) => {
                self.add(until(pair == TemporalPair::Until, at)(p, q))
            }
            Formula::TemporalPair(TemporalPair::Unless, interval, ..) => {
                let always = self.dual(bottom, p, until(true, Interval { low: 0, ..interval }));
                let until = self.add(until(true, interval)(p, q));
                self.add(Core::Or(always, until))
            }
            Formula::TemporalPair(pair, interval, ..) => {
                self.dual(p, q, until(pair == TemporalPair::Release, interval))
            }
        }
    }

    /// `helps` is false under an odd number of negations.
    fn holds(&mut self, node: usize, i: u64, helps: bool) -> bool {
        let last = self.is_judged[node].then_some(self.last);
        if let Some(&known) = self.known.get(&(node, i, helps, last)) {
            return known;
        }
        let holds = match self.nodes[node] {
            Core::True => true,
            Core::Predicate(id) => *self.truths[id.0].get(i as usize).unwrap_or(&helps),
            Core::Not(p) => !self.holds(p, i, !helps),
            Core::Or(p, q) => self.holds(p, i, helps) || self.holds(q, i, helps),
            Core::Until(future, Interval { low, high }, p, q) => {
                let room = if future { last.map_or(u64::MAX, |last| last - i) } else { i };
                let farthest = high.map_or(room, |high| high.min(room));
                let away = |distance| if future { i + distance } else { i - distance };
                (low..=farthest).any(|distance| {
                    self.holds(q, away(distance), helps)
                        && (0..distance).all(|nearer| self.holds(p, away(nearer), helps))
                })
            }
        };
        self.known.insert((node, i, helps, last), holds);
        holds
    }
}

/// Each predicate's verdicts, as far as its samples are in.
fn truths(case: &Case, arithmetic: Arithmetic) -> Vec<Vec<bool>> {
    let is_predicate =
        |id: &usize| matches!(case.spec.formulas[*id].formula, Formula::Predicate(_));
    let predicates: Vec<_> = (0..case.spec.formulas.len()).filter(is_predicate).collect();
    let (mut spec, mut plan) = (case.spec.clone(), case.plan.clone());
    let monitor = |&id| Monitor { formula: FormulaId(id), ..case.spec.monitors[0].clone() };
    spec.monitors = predicates.iter().map(monitor).collect();
    plan.monitors = vec![plan.monitors[0].clone(); predicates.len()];
    let arithmetic = match arithmetic {
        Arithmetic::Real => Arithmetic::Real,
        Arithmetic::Fixed(_) => Arithmetic::Fixed(&plan),
    };
    let columns = Model::new(&spec, arithmetic, Mode::Exact).run(&case.trace).monitors;
    let mut truths = vec![Vec::new(); spec.formulas.len()];
    for (id, column) in predicates.into_iter().zip(columns) {
        let known = column.partial.iter().filter(|&&partial| !partial).count();
        truths[id] = column.ok[..known].to_vec();
    }
    truths
}

#[test]
fn violations_follow_the_definition_of_the_best_case() {
    let mut rng = fastrand::Rng::with_seed(0);
    let (mut certain, mut undecided) = (0, 0);
    let whole = super::whole::cases(150, harsh(&[1, 2, 3, 5]));
    for Random { mut case, label, .. } in cases(400, harsh(&[1, 2, 3, 5, 8, 17])).chain(whole) {
        // A long trace makes the model discard old values. Judged operators would be slow on it.
        let is_judged = case.spec.formulas.iter().any(|it| it.reading() == Reading::Judged);
        if rng.u32(0..4) == 0 && !is_judged {
            let mut generator = Generator::new(rng.u64(..), Shape::default());
            case.trace = generator.trace(&case.spec, Some(&case.plan.inputs), 300);
        }
        let length = case.trace.len();
        for arithmetic in case.arithmetics() {
            let mut literal = Literal::new(&case.spec, truths(&case, arithmetic));
            let mut model = Model::new(&case.spec, arithmetic, Mode::Exact);
            for start in (0..length).step_by(7) {
                model.push(&case.trace.slice(start..length.min(start + 7)));
            }
            let rest = model.finish();
            for (monitor, column) in case.spec.monitors.iter().zip(&rest.monitors) {
                for row in (0..rest.len()).filter(|&row| !column.ok[row]) {
                    let expected = !literal.result(monitor.formula, rest.first + row as u64);
                    assert_eq!(column.is_violation(row), expected, "row {row}, {label}");
                    certain += usize::from(expected && column.partial[row]);
                    undecided += usize::from(!expected);
                }
            }
        }
    }
    assert!(certain > 1000 && undecided > 1000, "{certain} and {undecided}");
}

#[test]
fn a_violation_stays_one_however_the_trace_goes_on() {
    let mut generator = Generator::new(0, Shape::default());
    let mut checked = 0;
    for Random { case, label, .. } in
        cases(150, harsh(&[2, 3, 6])).chain(super::whole::cases(40, harsh(&[2, 3])))
    {
        let (spec, horizon) = (&case.spec, case.spec.horizon() as usize);
        let found = Model::explaining(spec, Mode::Exact).run(&case.trace);
        for _ in 0..4 {
            let mut longer = case.trace.clone();
            longer.append(&generator.trace(spec, Some(&case.plan.inputs), horizon + 1));
            let later = oracle::exact(spec, Arithmetic::Real, &longer);
            for (column, later) in found.monitors.iter().zip(&later.monitors) {
                for row in (0..found.len()).filter(|&row| column.is_violation(row)) {
                    assert!(later.is_violation(row), "row {row}, {label}");
                    checked += usize::from(column.partial[row]);
                }
            }
        }
    }
    assert!(checked > 1000, "{checked}");
}

#[test]
fn worked_verdicts() {
    use Verdict::{Satisfied, Undecided, Violated};
    let examples: [(&str, &[f64], Verdict); 16] = [
        ("always[0,9] x > 0", &[1.0, -1.0, 1.0], Violated),
        ("eventually[0,9] x > 0", &[-1.0, -1.0], Undecided),
        ("s_next x > 0", &[1.0], Undecided),
        ("s_next false", &[1.0], Violated),
        // The verdict on this trace is true, whatever a longer one would give.
        ("next false", &[1.0], Satisfied),
        ("not next true", &[1.0], Violated),
        // Each occurrence takes its own best case.
        ("(s_next x > 0) xor (s_next x > 0)", &[1.0], Undecided),
        ("(x > 0) iff (always[0,3] x > 5)", &[1.0], Violated),
        ("eventually[2,3] historically[0,3] x > 0", &[-1.0], Violated),
        ("eventually[2,4] historically[0,3] x > 0", &[-1.0], Undecided),
        ("always (always[0,5] x > 0)", &[1.0, -1.0, 1.0], Violated),
        ("not eventually (always[0,1] x > 5)", &[0.0, 9.0, 9.0, 0.0, 0.0], Violated),
        ("not eventually (always[0,1] x > 5)", &[0.0, 0.0, 9.0], Undecided),
        ("eventually (x > 0 and s_next x > 0)", &[1.0, -1.0], Violated),
        // Neither time nor memory goes with the samples that never came.
        ("eventually[0,200000000] historically[0,200000000] x > 0", &[-1.0], Violated),
        ("eventually[0,200000001] historically[0,200000000] x > 0", &[-1.0], Undecided),
    ];
    for (text, x, expected) in examples {
        let case = Case::new(text, &[x]);
        for arithmetic in case.arithmetics() {
            let results = Model::new(&case.spec, arithmetic, Mode::Exact).run(&case.trace);
            let [mut whole, mut by_row] =
                [(); 2].map(|()| Findings::for_each_monitor(&case.spec, false).remove(0));
            whole.add(0, &case.trace.times, &results);
            for row in 0..x.len() {
                by_row.add(0, &case.trace.times[row..=row], &results.slice(row..row + 1));
            }
            assert_eq!((whole.verdict, &whole), (expected, &by_row), "{text}");
        }
    }
}
