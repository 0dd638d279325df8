//! A specification in terms of a few operators.

use std::collections::BTreeMap;

use rhomon_compiler::spec::{
    Connective, Formula, FormulaId, Interval, Spec, Step, Temporal, TemporalPair,
};

use crate::recipe::{NumberId, Quantity, Recipe, Recipes};
use crate::total::Summed;

/// Rows in one pass over a graph: enough to hide each node's overhead.
const PASS_ROWS: std::ops::RangeInclusive<usize> = 16..=1024;
/// Values in one pass over a large graph, which bounds its memory.
const PASS_VALUES: usize = 1 << 18;

/// An index into [`Graph::nodes`].
pub(crate) type NodeId = usize;

/// Which way an operator looks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tense {
    Past,
    Future,
}

#[derive(Clone, Copy)]
pub(crate) enum Op {
    /// What the feed computes.
    Fed(Quantity),
    /// What the arithmetic computes from [`Node::operands`], sample by sample.
    Apply(Quantity),
    /// A number so many samples later, or at the nearer end of the trace.
    Offset(i64, NodeId),
    Total(Summed, NodeId),
    /// A predicate where its samples are in, and this constant in a replay of the others.
    Later(bool, NodeId),
    Const(bool),
    Not(NodeId),
    Or(NodeId, NodeId),
    And(NodeId, NodeId),
    /// The value so many samples away, or −∞ past an end of the trace.
    Shift(Tense, u64, NodeId),
    /// `once[0,w]` or `eventually[0,w]`, or the greatest of a number.
    Maximum(Tense, u64, NodeId),
    /// `a since[0,w] b` or `a until[0,w] b`.
    Chain(Tense, u64, NodeId, NodeId),
    /// `a since[0,inf) b`
    Since(NodeId, NodeId),
}

impl Op {
    fn operands(self) -> impl Iterator<Item = NodeId> {
        let operands = match self {
            Self::Fed(_) | Self::Apply(_) | Self::Const(_) => [None, None],
            Self::Offset(_, a) | Self::Total(_, a) | Self::Later(_, a) => [Some(a), None],
            Self::Not(a) | Self::Shift(.., a) | Self::Maximum(.., a) => [Some(a), None],
            Self::Or(a, b) | Self::And(a, b) | Self::Chain(.., a, b) | Self::Since(a, b) => {
                [Some(a), Some(b)]
            }
        };
        operands.into_iter().flatten()
    }

    /// The offsets of the earliest and the latest operand values that a value depends on.
    /// [`Op::Since`] also depends on its own previous value.
    pub(crate) fn reach(self) -> (i64, i64) {
        match self {
            Self::Shift(Tense::Past, by, _) => (-(by as i64), -(by as i64)),
            Self::Shift(Tense::Future, by, _) => (by as i64, by as i64),
            Self::Maximum(tense, width, _) | Self::Chain(tense, width, ..) => match tense {
                Tense::Past => (-(width as i64), 0),
                Tense::Future => (0, width as i64),
            },
            // Near its start, the trace's first value stands in for earlier ones.
            Self::Offset(by, _) => (by, by.max(0)),
            Self::Total(summed, _) => (-(summed.leaves as i64), 0),
            _ => (0, 0),
        }
    }
}

pub(crate) struct Node {
    pub(crate) op: Op,
    pub(crate) operands: Vec<NodeId>,
    /// Value i is final once sample i + lag is in. It never exceeds the formula's horizon.
    pub(crate) lag: u64,
}

impl Node {
    /// The same operator, over other operands.
    pub(crate) fn with_operands(&self, other: impl Fn(NodeId) -> NodeId) -> Self {
        let mut op = self.op;
        match &mut op {
            Op::Fed(_) | Op::Apply(_) | Op::Const(_) => {}
            Op::Offset(_, a) | Op::Total(_, a) | Op::Later(_, a) => *a = other(*a),
            Op::Not(a) | Op::Shift(.., a) | Op::Maximum(.., a) => *a = other(*a),
            Op::Or(a, b) | Op::And(a, b) | Op::Chain(.., a, b) | Op::Since(a, b) => {
                (*a, *b) = (other(*a), other(*b));
            }
        }
        Self { op, operands: self.operands.iter().copied().map(other).collect(), lag: self.lag }
    }
}

/// Operators, each after its operands.
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    /// The node of each formula asked for.
    pub(crate) roots: Vec<NodeId>,
}

impl Graph {
    pub(crate) fn new(spec: &Spec, recipes: &Recipes, roots: &[FormulaId]) -> Self {
        let mut graph = Self { nodes: Vec::new(), roots: Vec::new() };
        let (mut nodes, mut numbers) = (vec![0; spec.formulas.len()], BTreeMap::new());
        for id in crate::subformulas(spec, roots) {
            if !matches!(spec[id].formula, Formula::Predicate(_)) {
                nodes[id.0] = graph.lower(&crate::whole::sliding_form(spec, id), &nodes);
                continue;
            }
            for number in recipes.numbers_under([id], |number| numbers.contains_key(&number)) {
                let recipe = &recipes.numbers[number];
                let node = graph.follow(Quantity::Number(number), recipe, &numbers, &nodes);
                numbers.insert(number, node);
            }
            let recipe = &recipes.predicates[id.0];
            nodes[id.0] = graph.follow(Quantity::Predicate(id), recipe, &numbers, &nodes);
            // Both arithmetics then agree on which predicates are still to come.
            graph.nodes[nodes[id.0]].lag = spec[id].horizon;
        }
        graph.roots = roots.iter().map(|root| nodes[root.0]).collect();
        graph
    }

    /// How many rows of a trace to take in one pass over the nodes.
    pub(crate) fn pass_rows(&self, spec: &Spec) -> usize {
        let rows = PASS_VALUES / (self.nodes.len() + spec.exprs.len()).max(1);
        rows.clamp(*PASS_ROWS.start(), *PASS_ROWS.end())
    }

    /// For each node, how far behind the newest sample its values may still be read, if the roots
    /// are read `delay` samples behind it. A maximum or a chain keeps its own copy of what it covers,
    /// which is enough unless a replay reads its operands.
    pub(crate) fn depths(&self, delay: u64, replayed: bool) -> Vec<u64> {
        // An unbounded since reads its own last value.
        let mut depth: Vec<_> = self.nodes.iter().map(|node| node.lag + 1).collect();
        for node in &self.nodes {
            let (earliest, latest) = node.op.reach();
            let keeps_copy = !replayed && matches!(node.op, Op::Maximum(..) | Op::Chain(..));
            let back = if keeps_copy { latest } else { earliest }.min(0).unsigned_abs();
            for &operand in &node.operands {
                depth[operand] = depth[operand].max(node.lag + back);
            }
        }
        for &root in &self.roots {
            depth[root] = depth[root].max(delay);
        }
        depth
    }

    fn follow(
        &mut self,
        quantity: Quantity,
        recipe: &Recipe,
        numbers: &BTreeMap<NumberId, NodeId>,
        formulas: &[NodeId],
    ) -> NodeId {
        let mut operands: Vec<_> = recipe.numbers().iter().map(|id| numbers[id]).collect();
        match *recipe {
            Recipe::Fed => self.add(Op::Fed(quantity)),
            Recipe::Apply(_, condition) => {
                operands.extend(condition.map(|id| formulas[id.0]));
                self.add_reading(Op::Apply(quantity), operands)
            }
            Recipe::Offset(by, _) => self.add(Op::Offset(by, operands[0])),
            Recipe::Total(summed, _) => self.add(Op::Total(summed, operands[0])),
            Recipe::Extreme { greatest, near, far, .. } => {
                let (latest, a) = (Interval { low: 0, high: Some(far - near) }, operands[0]);
                let window = match greatest {
                    true => self.sometime(Tense::Past, latest, a),
                    false => self.throughout(Tense::Past, latest, a),
                };
                if near == 0 { window } else { self.add(Op::Offset(-(near as i64), window)) }
            }
        }
    }

    fn lower(&mut self, formula: &Formula, nodes: &[NodeId]) -> NodeId {
        match *formula {
            Formula::Const(truth) => self.add(Op::Const(truth)),
            Formula::Predicate(_) => unreachable!("a predicate follows its recipe"),
            Formula::Not(p) => self.not(nodes[p.0]),
            Formula::Connective(connective, p, q) => {
                self.connect(connective, nodes[p.0], nodes[q.0])
            }
            Formula::Step(step, p) => self.step(step, nodes[p.0]),
            Formula::Temporal(temporal, interval, p) => match temporal {
                Temporal::Once => self.sometime(Tense::Past, interval, nodes[p.0]),
                Temporal::Eventually => self.sometime(Tense::Future, interval, nodes[p.0]),
                Temporal::Historically => self.throughout(Tense::Past, interval, nodes[p.0]),
                Temporal::Always => self.throughout(Tense::Future, interval, nodes[p.0]),
            },
            Formula::TemporalPair(pair, interval, p, q) => {
                self.pair(pair, interval, nodes[p.0], nodes[q.0])
            }
        }
    }

    fn connect(&mut self, connective: Connective, a: NodeId, b: NodeId) -> NodeId {
        let op = match connective {
            Connective::And => Op::And(a, b),
            Connective::Or => Op::Or(a, b),
            Connective::Implies => Op::Or(self.not(a), b),
            Connective::Iff => Op::And(
                self.connect(Connective::Implies, a, b),
                self.connect(Connective::Implies, b, a),
            ),
            Connective::Xor => Op::Not(self.connect(Connective::Iff, a, b)),
        };
        self.add(op)
    }

    fn step(&mut self, step: Step, a: NodeId) -> NodeId {
        let one = Interval { low: 1, high: Some(1) };
        match step {
            Step::Prev => self.throughout(Tense::Past, one, a),
            Step::Next => self.throughout(Tense::Future, one, a),
            Step::StrongPrev => self.shift(Tense::Past, 1, a),
            Step::StrongNext => self.shift(Tense::Future, 1, a),
            Step::Rise => {
                let before = self.shift(Tense::Past, 1, a);
                let not_before = self.not(before);
                self.add(Op::And(a, not_before))
            }
            Step::Fall => {
                let not_a = self.not(a);
                self.step(Step::Rise, not_a)
            }
        }
    }

    fn pair(&mut self, pair: TemporalPair, interval: Interval, a: NodeId, b: NodeId) -> NodeId {
        match pair {
            TemporalPair::Until => self.chain(Tense::Future, interval, a, b),
            TemporalPair::Since => self.chain(Tense::Past, interval, a, b),
            TemporalPair::Release | TemporalPair::Trigger => {
                let tense = if pair == TemporalPair::Release { Tense::Future } else { Tense::Past };
                let (not_a, not_b) = (self.not(a), self.not(b));
                let dual = self.chain(tense, interval, not_a, not_b);
                self.not(dual)
            }
            TemporalPair::Unless => {
                let always = self.throughout(Tense::Future, Interval { low: 0, ..interval }, a);
                let until = self.chain(Tense::Future, interval, a, b);
                self.add(Op::Or(always, until))
            }
        }
    }

    fn sometime(&mut self, tense: Tense, interval: Interval, a: NodeId) -> NodeId {
        let window = match interval.high.map(|high| high - interval.low) {
            Some(0) => a,
            Some(width) => self.add(Op::Maximum(tense, width, a)),
            None => {
                let truth = self.add(Op::Const(true));
                self.add(Op::Since(truth, a))
            }
        };
        self.shift(tense, interval.low, window)
    }

    fn throughout(&mut self, tense: Tense, interval: Interval, a: NodeId) -> NodeId {
        let not_a = self.not(a);
        let dual = self.sometime(tense, interval, not_a);
        self.not(dual)
    }

    /// `a until b` or `a since b`.
    ///
    /// Apart from distance 0, `a until[l,u] b` is `a until[l-1,u-1] (a and s_next b)`. That form
    /// never reads `a` at distance u, which the paper's horizon leaves out.
    fn chain(&mut self, tense: Tense, interval: Interval, a: NodeId, b: NodeId) -> NodeId {
        let Interval { low, high } = interval;
        match (low, high) {
            (0, None) => return self.add(Op::Since(a, b)),
            (0, Some(0)) => return b,
            (0, _) => {
                let farther = self.chain(tense, Interval { low: 1, high }, a, b);
                return self.add(Op::Or(b, farther));
            }
            _ => {}
        }
        let next_b = self.shift(tense, 1, b);
        let handover = self.add(Op::And(a, next_b));
        let window = match high.map(|high| high - low) {
            Some(0) => handover,
            Some(width) => self.add(Op::Chain(tense, width, a, handover)),
            None => self.add(Op::Since(a, handover)),
        };
        if low == 1 {
            return window;
        }
        let lead_in = self.throughout(tense, Interval { low: 0, high: Some(low - 2) }, a);
        let shifted = self.shift(tense, low - 1, window);
        self.add(Op::And(lead_in, shifted))
    }

    fn shift(&mut self, tense: Tense, by: u64, a: NodeId) -> NodeId {
        if by == 0 { a } else { self.add(Op::Shift(tense, by, a)) }
    }

    fn not(&mut self, a: NodeId) -> NodeId {
        match self.nodes[a].op {
            Op::Not(original) => original,
            _ => self.add(Op::Not(a)),
        }
    }

    fn add(&mut self, op: Op) -> NodeId {
        self.add_reading(op, op.operands().collect())
    }

    fn add_reading(&mut self, op: Op, operands: Vec<NodeId>) -> NodeId {
        let latest = operands.iter().map(|&operand| self.nodes[operand].lag).max().unwrap_or(0);
        self.nodes.push(Node { op, operands, lag: latest.saturating_add_signed(op.reach().1) });
        self.nodes.len() - 1
    }
}
