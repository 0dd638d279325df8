//! From one monitor's core logic to its graph.
//!
//! As in the pipeline, a future operator is a past window whose results are named later, so each
//! stream lags the input by some samples. The ends of the trace need no counter: a stream is within
//! the trace where [`Leaf::InTrace`], delayed by its lag, says so.

use std::collections::{BTreeSet, HashMap};

use super::graph::{Graph, Leaf, Purpose, Term, Value};
use super::predicate::Predicates;
use crate::fixed::Plan;
use crate::logic::{Direction, Edge, Logic, Op, Origin, Role};
use crate::spec::Spec;

/// What a monitor's pass computes.
pub(super) struct Pass<'a> {
    pub(super) graph: Graph<'a>,
    /// The result of the sample that came a horizon ago.
    pub(super) result: Term,
    /// Whether the trace has that sample.
    pub(super) within: Term,
}

/// A robustness at each sample. Outside the trace it may be anything.
#[derive(Clone, Copy)]
struct Stream {
    term: Term,
    lag: u64,
    /// The most finite values that it can have.
    finite: u64,
}

impl Stream {
    fn negated_if(self, negate: bool) -> Self {
        Self { term: self.term.inverted_if(negate), ..self }
    }
}

pub(super) fn lower<'a>(
    spec: &'a Spec,
    plan: &'a Plan,
    logic: &Logic,
    monitor: usize,
    predicates: Predicates<'a>,
) -> Pass<'a> {
    let root = logic.roots[monitor];
    let (mut reached, mut pending) = (BTreeSet::new(), vec![root]);
    while let Some(edge) = pending.pop() {
        if reached.insert(edge.node) {
            pending.extend(logic.nodes[edge.node].op.operands());
        }
    }
    let mut lowering =
        Lowering { plan, predicates, graph: Graph::default(), streams: HashMap::new() };
    for index in reached {
        let node = logic.nodes[index];
        let Origin { formula, role, .. } = node.origin;
        let prefix = if role == Role::Part { "part of " } else { "" };
        lowering.graph.purpose = Purpose { prefix, text: &spec[formula].text };
        let stream = lowering.operator(node.op);
        lowering.streams.insert(index, stream);
    }
    let formula = &spec[spec.monitors[monitor].formula];
    lowering.graph.purpose = Purpose::whole(&formula.text);
    let result = lowering.delayed(lowering.stream(root), formula.horizon).term;
    let within = lowering.within(formula.horizon);
    Pass { graph: lowering.graph, result, within }
}

struct Lowering<'a> {
    plan: &'a Plan,
    predicates: Predicates<'a>,
    graph: Graph<'a>,
    streams: HashMap<usize, Stream>,
}

impl Lowering<'_> {
    fn stream(&self, edge: Edge) -> Stream {
        self.streams[&edge.node].negated_if(edge.negated)
    }

    fn operator(&mut self, op: Op) -> Stream {
        match op {
            Op::False => Stream { term: !self.graph.leaf(Leaf::Infinity), lag: 0, finite: 0 },
            Op::Atom { predicate, .. } => {
                let result = self.plan.predicates[predicate.0].as_ref();
                let result = result.expect("an atom is a predicate");
                let (term, finite) = self.predicates.robustness(&mut self.graph, result);
                Stream { term, lag: 0, finite }
            }
            Op::Or(a, b) => {
                let (a, b) = self.aligned(a, b);
                joined(self.graph.max(a.term, b.term), a, b)
            }
            Op::Shift { direction, samples, operand } => {
                let stream = self.masked(direction, self.stream(operand));
                match direction {
                    Direction::Future => Stream { lag: stream.lag + samples, ..stream },
                    Direction::Past => {
                        let rest = samples.saturating_sub(stream.lag);
                        let term = self.graph.delay(stream.term, rest, true);
                        Stream { term, lag: stream.lag.saturating_sub(samples), ..stream }
                    }
                }
            }
            Op::Any { direction, length, operand } => {
                self.window(direction, length - 1, self.stream(operand))
            }
            Op::Once(operand) => {
                let b = self.masked(Direction::Past, self.stream(operand));
                Stream {
                    term: self.graph.add(Value::Since { a: None, b: b.term, reach: None }),
                    ..b
                }
            }
            Op::Until { length, a, b } => {
                let (a, b) = self.aligned(a, b);
                let (b, reach) = (self.masked(Direction::Future, b), length - 1);
                let term = self.graph.add(Value::Until { a: a.term, b: b.term, reach });
                Stream { lag: a.lag + reach, ..joined(term, a, b) }
            }
            // `a since[0,u] b` is the smaller of `once[0,u] b` and the unbounded `a since b`.
            Op::Since { length, a, b } => {
                let (a, unmasked) = self.aligned(a, b);
                let b = self.masked(Direction::Past, unmasked);
                let reach = length.map(|length| length - 1);
                let mut term = self.graph.add(Value::Since { a: Some(a.term), b: b.term, reach });
                if let Some(reach) = reach {
                    let recent = self.window(Direction::Past, reach, unmasked);
                    term = self.graph.min(recent.term, term);
                }
                joined(term, a, b)
            }
        }
    }

    fn window(&mut self, direction: Direction, reach: u64, stream: Stream) -> Stream {
        let (operand, levels) =
            (self.masked(direction, stream).term, stream.finite.saturating_add(2));
        let lag = stream.lag + if direction == Direction::Future { reach } else { 0 };
        Stream { term: self.graph.add(Value::Window { operand, reach, levels }), lag, ..stream }
    }

    /// The stream, and −∞ beyond the end of the trace that lies in this direction.
    fn masked(&mut self, direction: Direction, stream: Stream) -> Stream {
        if direction == Direction::Past && stream.lag == 0 {
            return stream;
        }
        let within = self.within(stream.lag);
        Stream { term: self.graph.min(stream.term, within), ..stream }
    }

    /// +∞ where a stream with this lag has a sample of the trace, and −∞ elsewhere.
    fn within(&mut self, lag: u64) -> Term {
        let purpose =
            std::mem::replace(&mut self.graph.purpose, Purpose::whole("the trace's ends"));
        let now = self.graph.leaf(Leaf::InTrace);
        let within = self.graph.delay(now, lag, true);
        self.graph.purpose = purpose;
        within
    }

    fn aligned(&mut self, a: Edge, b: Edge) -> (Stream, Stream) {
        let (a, b) = (self.stream(a), self.stream(b));
        let lag = a.lag.max(b.lag);
        (self.delayed(a, lag), self.delayed(b, lag))
    }

    fn delayed(&mut self, stream: Stream, lag: u64) -> Stream {
        let samples = lag.checked_sub(stream.lag).expect("no stream lags its formula's horizon");
        Stream { term: self.graph.delay(stream.term, samples, false), lag, ..stream }
    }
}

/// A stream whose every value is one of two others', which have the same lag.
fn joined(term: Term, a: Stream, b: Stream) -> Stream {
    Stream { term, lag: a.lag, finite: a.finite.saturating_add(b.finite) }
}
