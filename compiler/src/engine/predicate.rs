//! A predicate's integer operations, as values of the graph.

use std::collections::{BTreeSet, HashMap};

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rhomon_hdl::engine::{Nudge, Shift};

use super::graph::{Graph, Leaf, Purpose, Term, Value};
use crate::fixed::{Format, MonitorFormat, NodeId, Op, Plan, Robustness};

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
    built: HashMap<NodeId, Term>,
}

impl<'a> Predicates<'a> {
    pub(super) fn new(plan: &'a Plan, monitor: usize, is_clipped: bool, word_bits: u32) -> Self {
        Self { plan, format: &plan.monitors[monitor], is_clipped, word_bits, built: HashMap::new() }
    }

    /// The robustness at the monitor's binary point, and how many finite values it can have.
    /// Clipping it here means that no queue sees a change that the result would not show.
    pub(super) fn robustness(&mut self, graph: &mut Graph<'a>, result: &Robustness) -> (Term, u64) {
        let value = self.value(graph, result.node());
        let Robustness::Margin(id) = *result else {
            let minus_one = graph.constant(-1);
            let less_one = graph.add(Value::Add(value, minus_one));
            return (graph.sign(less_one), 0);
        };
        let node = &self.plan[id];
        let distance = self.format.frac_bits.abs_diff(node.format.frac_bits);
        let mut scaled = self.shift(graph, value, Shift::Scale, distance);
        let mut codes: BigInt = &node.high - &node.low + 1;
        if self.is_clipped {
            let infinity: BigInt = (BigInt::from(1) << (self.format.width - 1)) - 1;
            codes = codes.min(&infinity * 2);
            let infinity = graph.constant(infinity);
            scaled = graph.add(Value::Clip(scaled, infinity));
        }
        (scaled, codes.to_u64().unwrap_or(u64::MAX))
    }

    fn value(&mut self, graph: &mut Graph<'a>, root: NodeId) -> Term {
        let (mut missing, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(id) = pending.pop() {
            if !self.built.contains_key(&id) && missing.insert(id) {
                pending.extend(self.plan[id].op.operands());
            }
        }
        let predicate = graph.purpose;
        for id in missing {
            graph.purpose =
                if id == root { predicate } else { Purpose::whole(&self.plan[id].text) };
            let term = self.operation(graph, &self.plan[id].op);
            self.built.insert(id, term);
        }
        self.built[&root]
    }

    fn operation(&self, graph: &mut Graph<'a>, op: &Op) -> Term {
        let of = |id: &NodeId| self.built[id];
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
                let (a, b) = (graph.min(sign, of(otherwise)), graph.min(!sign, of(negative)));
                graph.max(a, b)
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
