//! A predicate's integer operations, as values of the graph.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rhomon_hdl::engine::{Nudge, Shift};

use super::graph::{Graph, Leaf, Purpose, Term, Value};
use super::stream::Stream;
use crate::Diagnostic;
use crate::fixed::{Format, MonitorFormat, NodeId, Op, Operator, Plan, Robustness};
use crate::spec::FormulaId;

/// The least word that holds every value of the plan. No operation can then overflow.
pub(super) fn word_bits(plan: &Plan) -> u32 {
    let signed_width = |format: Format| format.width + u32::from(!format.signed);
    let nodes = plan.nodes.iter().map(|node| signed_width(node.format));
    nodes.chain(plan.monitors.iter().map(|monitor| monitor.width)).max().unwrap_or(0)
}

/// Builds each node of the plan once, for one monitor.
pub(super) struct Predicates<'a> {
    plan: &'a Plan,
    format: &'a MonitorFormat,
    is_clipped: bool,
    word_bits: u32,
    built: HashMap<NodeId, Stream>,
}

impl<'a> Predicates<'a> {
    pub(super) fn new(plan: &'a Plan, monitor: usize, is_clipped: bool, word_bits: u32) -> Self {
        Self { plan, format: &plan.monitors[monitor], is_clipped, word_bits, built: HashMap::new() }
    }

    /// The robustness at the monitor's binary point. Clipping it here means that no queue sees a
    /// change that the result would not show.
    pub(super) fn robustness(
        &mut self,
        graph: &mut Graph<'a>,
        predicate: FormulaId,
        is_condition: bool,
        conditions: &HashMap<FormulaId, Stream>,
    ) -> Result<Stream, Diagnostic> {
        let result = self.plan.predicates[predicate.0].as_ref().expect("an atom is a predicate");
        let Stream { term, lag, .. } = self.value(graph, result.node(), conditions)?;
        let Robustness::Margin(id) = *result else {
            let minus_one = graph.constant(-1);
            let less_one = graph.add(Value::Add(term, minus_one));
            return Ok(Stream::new(graph.sign(less_one), lag));
        };
        if is_condition {
            return Ok(Stream::new(graph.sign(term), lag));
        }
        let node = &self.plan[id];
        let distance = self.format.frac_bits.abs_diff(node.format.frac_bits);
        let mut term = self.shift(graph, term, Shift::Scale, distance);
        let mut codes: BigInt = &node.high - &node.low + 1;
        if self.is_clipped {
            let infinity: BigInt = (BigInt::from(1) << (self.format.width - 1)) - 1;
            codes = codes.min(&infinity * 2);
            let infinity = graph.constant(infinity);
            term = graph.add(Value::Clip(term, infinity));
        }
        Ok(Stream { term, lag, finite: codes.to_u64().unwrap_or(u64::MAX) })
    }

    fn value(
        &mut self,
        graph: &mut Graph<'a>,
        root: NodeId,
        conditions: &HashMap<FormulaId, Stream>,
    ) -> Result<Stream, Diagnostic> {
        let predicate = graph.purpose;
        for id in self.plan.unbuilt(root, |id| self.built.contains_key(&id)) {
            let node = &self.plan[id];
            graph.purpose = if id == root { predicate } else { Purpose::whole(&node.text) };
            let ids = node.operands();
            let operands = graph.aligned(ids.iter().map(|id| self.built[id]).collect());
            let lag = operands.first().map_or(0, |operand| operand.lag);
            let stream = match node.operator() {
                None => {
                    let terms = ids.into_iter().zip(operands.iter().map(|operand| operand.term));
                    Stream::new(self.operation(graph, &node.op, &terms.collect()), lag)
                }
                Some(&Operator::LowBits(bits)) => {
                    let high = self.shift(graph, operands[0].term, Shift::Right, bits);
                    let high = self.shift(graph, high, Shift::Left, bits);
                    Stream::new(!graph.add(Value::Add(!operands[0].term, high)), lag)
                }
                Some(Operator::Verdict(formula)) => {
                    let Stream { term, lag, .. } = conditions[formula];
                    Stream::new(self.shift(graph, term, Shift::Right, u32::MAX), lag)
                }
                Some(&Operator::Offset(samples)) => graph.offset(operands[0], samples),
                Some(Operator::Table(_)) => {
                    return Err(unsupported("division by a signal or an elementary function"));
                }
                Some(_) => return Err(unsupported("a window of numbers")),
            };
            self.built.insert(id, stream);
        }
        Ok(self.built[&root])
    }

    fn operation(&self, graph: &mut Graph<'a>, op: &Op, operands: &HashMap<NodeId, Term>) -> Term {
        let of = |id: &NodeId| operands[id];
        match op {
            Op::Input { input, back } => {
                let now = graph.leaf(Leaf::Input(input.0));
                graph.delay(now, (*back).into(), false)
            }
            Op::Const(value) => graph.constant(value.clone()),
            Op::Shift(a, distance) => {
                let direction = if *distance < 0 { Shift::Right } else { Shift::Left };
                self.shift(graph, of(a), direction, distance.unsigned_abs())
            }
            Op::Not(a) => !of(a),
            Op::Add(a, b) => graph.add(Value::Add(of(a), of(b))),
            Op::Sub(a, b) => !graph.add(Value::Add(!of(a), of(b))),
            Op::Mul(a, b) => graph.add(Value::Multiply(of(a), of(b))),
            Op::Abs(a) => {
                let one = graph.constant(1);
                let negated = graph.add(Value::Add(!of(a), one));
                graph.max(negated, of(a))
            }
            Op::Min(a, b) => graph.min(of(a), of(b)),
            Op::Max(a, b) => graph.max(of(a), of(b)),
            Op::Sqrt(a) => graph.add(Value::Root(of(a))),
            &Op::Nudge { operand, up, down } => {
                graph.add(Value::Nudge(of(&operand), Nudge { up, down }))
            }
            Op::Select { sign, negative, otherwise } => {
                let sign = graph.sign(of(sign));
                graph.select(sign, of(otherwise), of(negative))
            }
        }
    }

    fn shift(&self, graph: &mut Graph<'a>, value: Term, shift: Shift, distance: u32) -> Term {
        match distance.min(self.word_bits) {
            0 => value,
            distance => graph.add(Value::Shift(value, shift, distance)),
        }
    }
}

fn unsupported(what: &str) -> Diagnostic {
    let help = "leave out `--engine` to build a pipeline, or compute that outside the monitor";
    Diagnostic::error("engine", format!("the engine cannot compute {what}"), help)
}
