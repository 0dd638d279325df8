//! From one monitor's core logic to its graph.

use std::collections::{BTreeSet, HashMap};

use rhomon_hdl::cells::Weights;

use super::graph::{Graph, Leaf, Purpose, Term, Value};
use super::predicate::Predicates;
use super::stream::Stream;
use crate::Diagnostic;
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

pub(super) fn lower<'a>(
    spec: &'a Spec,
    logic: &Logic,
    monitor: usize,
    predicates: Predicates<'a>,
) -> Result<Pass<'a>, Diagnostic> {
    let root = logic.roots[monitor];
    let (mut reached, mut pending) = (BTreeSet::new(), vec![root]);
    while let Some(edge) = pending.pop() {
        if reached.insert(edge.node) {
            pending.extend(logic.nodes[edge.node].op.operands());
        }
    }
    let mut lowering = Lowering { predicates, graph: Graph::default(), streams: HashMap::new() };
    for index in reached {
        let node = &logic.nodes[index];
        let Origin { formula, role, .. } = node.origin;
        let prefix = if role == Role::Part { "part of " } else { "" };
        lowering.graph.purpose = Purpose { prefix, text: &spec[formula].text };
        let stream = lowering.operator(index, &node.op);
        lowering.streams.insert(index, stream.map_err(|error| error.at(spec[formula].span))?);
    }
    let (stream, mut graph) = (lowering.stream(root), lowering.graph);
    let formula = &spec[spec.monitors[monitor].formula];
    graph.purpose = Purpose::whole(&formula.text);
    let (result, within) =
        (graph.delayed(stream, formula.horizon).term, graph.within(formula.horizon));
    Ok(Pass { graph, result, within })
}

struct Lowering<'a> {
    predicates: Predicates<'a>,
    graph: Graph<'a>,
    streams: HashMap<usize, Stream>,
}

impl Lowering<'_> {
    fn stream(&self, edge: Edge) -> Stream {
        self.streams[&edge.node].negated_if(edge.negated)
    }

    fn operator(&mut self, node: usize, op: &Op) -> Result<Stream, Diagnostic> {
        let operands: Vec<_> = op.operands().into_iter().map(|edge| self.stream(edge)).collect();
        let graph = &mut self.graph;
        if let Op::Atom { predicate, group, conditions, .. } = op {
            let conditions = conditions.iter().map(|(formula, _)| *formula).zip(operands);
            return self.predicates.robustness(
                graph,
                *predicate,
                group.is_condition,
                &conditions.collect(),
            );
        }
        let operands = graph.aligned(operands);
        Ok(match *op {
            Op::Atom { .. } => unreachable!("it was handled above"),
            Op::Ordered { .. } | Op::Known { .. } => unreachable!("the engine has no `early` mode"),
            Op::False => Stream::new(!graph.leaf(Leaf::Infinity), 0),
            Op::Or(..) => Stream::among(graph.max(operands[0].term, operands[1].term), &operands),
            Op::Shift { direction, samples, .. } => {
                let stream = graph.masked(direction, operands[0]);
                match direction {
                    Direction::Future => Stream { lag: stream.lag + samples, ..stream },
                    Direction::Past => {
                        let rest = samples.saturating_sub(stream.lag);
                        let term = graph.delay(stream.term, rest, true);
                        Stream { term, lag: stream.lag.saturating_sub(samples), ..stream }
                    }
                }
            }
            Op::Any { direction, length, .. } => window(graph, direction, length - 1, operands[0]),
            Op::Once(_) => {
                let b = graph.masked(Direction::Past, operands[0]).term;
                Stream::among(graph.add(Value::Since { a: None, b, reach: None }), &operands)
            }
            Op::Until { length, .. } => {
                let (b, reach) = (graph.masked(Direction::Future, operands[1]), length - 1);
                let term = graph.add(Value::Until { a: operands[0].term, b: b.term, reach });
                Stream { lag: b.lag + reach, ..Stream::among(term, &operands) }
            }
            // `a since[0,u] b` is the smaller of `once[0,u] b` and the unbounded `a since b`.
            Op::Since { length, .. } => {
                let b = graph.masked(Direction::Past, operands[1]).term;
                let reach = length.map(|length| length - 1);
                let mut term = graph.add(Value::Since { a: Some(operands[0].term), b, reach });
                if let Some(reach) = reach {
                    let recent = window(graph, Direction::Past, reach, operands[1]);
                    term = graph.min(recent.term, term);
                }
                Stream::among(term, &operands)
            }
            Op::Weights { ref weights, .. } => self::weights(graph, node, weights, &operands),
        })
    }
}

fn window(graph: &mut Graph, direction: Direction, reach: u64, stream: Stream) -> Stream {
    let (operand, levels) = (graph.masked(direction, stream).term, stream.finite.saturating_add(2));
    let lag = stream.lag + if direction == Direction::Future { reach } else { 0 };
    Stream { term: graph.add(Value::Window { operand, reach, levels }), lag, ..stream }
}

fn weights(graph: &mut Graph, group: usize, weights: &Weights, limits: &[Stream]) -> Stream {
    let never = !graph.leaf(Leaf::Infinity);
    let greatest = |graph: &mut Graph, terms: Vec<Term>| {
        terms.into_iter().reduce(|a, b| graph.max(b, a)).unwrap_or(never)
    };
    let mut next = Vec::new();
    for set in 0..weights.count {
        let ways = weights.transitions.iter().filter(|way| way.to == set).map(|way| {
            let from = graph.add(Value::Weight { group, set: way.from });
            way.limit.map_or(from, |limit| graph.min(from, limits[limit].term))
        });
        let ways = ways.collect();
        // Before the trace, the first weight stays +∞ and the others −∞.
        let weight = Stream::new(greatest(graph, ways), limits[0].lag).negated_if(set == 0);
        next.push(graph.masked(Direction::Past, weight).negated_if(set == 0).term);
    }
    let result = greatest(graph, weights.outputs.iter().map(|&set| next[set]).collect());
    Stream::among(graph.add(Value::Advance { group, next, result }), limits)
}
