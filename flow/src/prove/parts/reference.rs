//! Definition 3 and the fixed-point plan as streams.
//!
//! Every number is signed, and every operation is widened so that it cannot overflow. So the
//! plan's ranges are checked, not trusted.

use num_bigint::BigInt;
use rhomon_compiler::fixed::{Node, NodeId, Op, Operator};
use rhomon_compiler::limits::VALUE_BITS;

use super::meaning::{Definition, Direction, Signed};
use super::query::{Query, Sense, Stream};
use super::term::{self, Term};
use super::window::{Operand, Span};

impl<'t> Query<'t> {
    pub(super) fn signed(&mut self, signed: Signed, sample: Term<'t>) -> Term<'t> {
        self.operand(operand(signed), sample, self.bound)
    }

    pub(super) fn definition(&mut self, index: usize, sample: Term<'t>) -> Term<'t> {
        let (scale, plan) = (self.circuit.meaning.scale, &self.circuit.design.plan);
        let infinity = self.terms.number(scale.width, scale.infinity());
        if let Some(value) = self.cuts.constants.get(&index) {
            return infinity.like(value.clone());
        }
        if self.leaves.contains(&Stream::Definition(index)) {
            let name = format!("definition{index}");
            let value = self.read(Stream::Definition(index), name, sample, scale.width);
            if self.cuts.has_definition(index) {
                let is_in_range = self.circuit.ranges[index].contains(value, infinity);
                let fact = self.is_in_trace(sample).implies(is_in_range);
                self.assume(fact);
            }
            return value;
        }
        match self.circuit.meaning.definitions[index] {
            Definition::False => !infinity,
            Definition::Flag(node) => {
                self.value(Stream::Node(node), sample).slice(0, 1).select(infinity, !infinity)
            }
            Definition::Margin(node) => {
                let (code, frac_bits) =
                    (self.value(Stream::Node(node), sample), plan[node].format.frac_bits);
                match code.width() + scale.shift(frac_bits) < scale.width {
                    true => scale.align(code, frac_bits),
                    // No row computes it, so its range is not proved.
                    false => self.terms.unknown(format!("margin{index}"), &[sample], scale.width),
                }
            }
            Definition::Max(a, b) => self.signed(a, sample).larger(self.signed(b, sample)),
            Definition::Reach { direction, interval, hold, goal } => {
                let away = |distance: u64| match direction {
                    Direction::Future => sample.plus(distance),
                    Direction::Past => sample.minus(distance),
                };
                let (near, far) = (away(interval.low), interval.high.map(away));
                if hold.is_none() && far == Some(near) {
                    return self.is_in_trace(near).select(self.signed(goal, near), !infinity);
                }
                let (start, end) = (sample.like(0), self.length.minus(1));
                let (first, last) = match direction {
                    Direction::Future => (near, far.map_or(end, |far| far.smaller(end))),
                    Direction::Past => (far.map_or(start, |far| far.larger(start)), near),
                };

                let span = Span { first, last, origin: sample, direction, near };
                self.window(span, hold.map(operand), operand(goal))
            }
        }
    }

    /// The bits of a number whose row is a cut.
    pub(super) fn node_code(&mut self, id: NodeId, sample: Term<'t>) -> Term<'t> {
        let node = &self.circuit.design.plan[id];
        let code = self.read(Stream::Node(id), format!("node{}", id.0), sample, node.format.width);
        let fact = self.is_in_trace(sample).implies(is_in_range(node, number(node, code)));
        self.assume(fact);
        code
    }

    pub(super) fn node(&mut self, id: NodeId, sample: Term<'t>) -> Term<'t> {
        let node = &self.circuit.design.plan[id];
        if self.leaves.contains(&Stream::Node(id)) {
            return number(node, self.node_code(id, sample));
        }
        let value = self.operation(node, sample);
        let is_proved = self.cuts.rows.iter().any(|(_, sense)| *sense == Sense::Node(id));
        if is_proved { value.resize(node.format.width + 1, true) } else { value }
    }

    fn operation(&mut self, node: &Node, sample: Term<'t>) -> Term<'t> {
        let (plan, terms) = (&self.circuit.design.plan, self.terms);
        let operands = node.operands().into_iter();
        let operands: Vec<Term> = operands.map(|id| self.value(Stream::Node(id), sample)).collect();
        if let Some(&Operator::LowBits(bits)) = node.operator() {
            return operands[0].resize(bits, true).resize(bits + 1, false);
        }
        let width = operands.iter().map(|value| value.width()).max().unwrap_or(0) + 1;
        let wide = |index: usize| operands[index].resize(width, true);
        let number = |value: i32| terms.number(width, value);
        match node.op {
            Op::Input { input, back } => {
                let mut code = self.value(Stream::Input(input), sample);
                for age in 1..=u64::from(back) {
                    let earlier = self.value(Stream::Input(input), sample.minus(age));
                    code = self.has_reached(sample, age).select(earlier, code);
                }
                code.resize(code.width() + 1, plan.inputs[input.0].signed)
            }
            Op::Const(ref value) => terms.number(value.bits() as u32 + 1, value.clone()),
            Op::Shift(_, by @ 1..) => operands[0].over(terms.number(by.unsigned_abs(), 0)),
            Op::Shift(_, by) => {
                let dropped = by.unsigned_abs().min(operands[0].width() - 1);
                operands[0].slice(dropped, operands[0].width() - dropped)
            }
            Op::Not(_) => !operands[0],
            Op::Add(..) => wide(0).combine(term::Op::Add, wide(1)),
            Op::Sub(..) => wide(0).combine(term::Op::Sub, wide(1)),
            Op::Mul(..) => {
                let width = operands[0].width() + operands[1].width();
                let [a, b] = [0, 1].map(|index| operands[index].resize(width, true));
                a.combine(term::Op::Mul, b)
            }
            Op::Abs(_) => wide(0).larger(number(0).combine(term::Op::Sub, wide(0))),
            Op::Min(..) => wide(0).smaller(wide(1)),
            Op::Max(..) => wide(0).larger(wide(1)),
            Op::Sqrt(square) => {
                // A root never falls as its square grows.
                let root = self.root(operands[0]);
                let ends = [&plan[square].low, &plan[square].high];
                let [low, high] = ends.map(|end| root.like(root_of(end)));
                self.facts
                    .push(is_in_range(&plan[square], operands[0]).implies(root.between(low, high)));
                root
            }
            Op::Nudge { up, down, .. } => {
                let step = operands[0].sign().select(number(-i32::from(down)), number(up.into()));
                wide(0).combine(term::Op::Add, step)
            }
            Op::Select { .. } => operands[0].sign().select(wide(1), wide(2)),
        }
    }

    /// 2⌊√a⌋, plus 1 unless a is a square. The plan and the cell's contract both ask for that, so it
    /// is enough that both take the same function of the same number.
    pub(super) fn root(&self, square: Term<'t>) -> Term<'t> {
        let width = square.width().max(VALUE_BITS + 2);
        self.terms.unknown(format!("root{width}"), &[square.resize(width, true)], width / 2 + 3)
    }
}

fn operand(Signed { index, negated }: Signed) -> Operand {
    Operand { stream: Stream::Definition(index), negated }
}

fn root_of(square: &BigInt) -> BigInt {
    let square = square.max(&BigInt::ZERO).clone();
    let root = square.sqrt();
    &root * 2 + u8::from(&root * &root != square)
}

/// The number that a node's bits stand for.
pub(super) fn number<'t>(node: &Node, code: Term<'t>) -> Term<'t> {
    code.resize(code.width() + 1, node.format.signed)
}

pub(super) fn is_in_range<'t>(node: &Node, value: Term<'t>) -> Term<'t> {
    let bits = node.low.bits().max(node.high.bits()) as u32 + 1;
    let value = value.resize(value.width().max(bits), true);
    value.between(value.like(node.low.clone()), value.like(node.high.clone()))
}
