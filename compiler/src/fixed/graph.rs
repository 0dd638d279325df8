//! Builds the plan's nodes: each once, with its range, and with what is constant folded away.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::facts::Range;
use super::number::{exact_frac, scaled};
use super::refusal::Refusal;
use super::{Format, Node, NodeId, Op, Operator, Robustness};
use crate::Rational;
use crate::spec::InputId;

/// A node read with a binary point. A power of two costs nothing: it only moves the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fixed {
    pub(super) node: NodeId,
    pub(super) frac: i64,
}

pub(super) type Built = Result<Fixed, Refusal>;

/// What a node computes, and its format if that does not follow.
type Key = (Op, Option<Operator>, Option<Format>);

/// The nodes so far.
#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    known: HashMap<Key, NodeId>,
    /// What the nodes from `first_of_topic` on are built for.
    topic: String,
    first_of_topic: usize,
}

impl std::ops::Index<Fixed> for Graph {
    type Output = Node;
    fn index(&self, value: Fixed) -> &Node {
        &self.nodes[value.node.0]
    }
}

impl Graph {
    /// Starts on the nodes for the expression or predicate `text`.
    pub(super) fn begin(&mut self, text: String) {
        self.topic = text;
        self.first_of_topic = self.nodes.len();
    }

    /// Marks the node that completes what was begun, unless it already stands for something else.
    pub(super) fn complete(&mut self, value: Fixed) {
        if value.node.0 >= self.first_of_topic {
            self.nodes[value.node.0].text.clone_from(&self.topic);
        }
    }

    pub(super) fn input(&mut self, input: InputId, back: u32, format: Format) -> Fixed {
        let (low, high) = format.codes().into_inner();
        let key = (Op::Input { input, back }, None, None);
        let node = self.store(key, low.into(), high.into(), format);
        let value = Fixed { node, frac: format.frac_bits.into() };
        self.complete(value);
        value
    }

    pub(super) fn constant(&mut self, code: BigInt, frac: i64) -> Built {
        self.insert(Op::Const(code), frac)
    }

    /// A constant that is a binary fraction.
    pub(super) fn number(&mut self, value: &Rational) -> Built {
        let frac = exact_frac(value).filter(|_| !value.is_zero()).unwrap_or(0);
        self.constant(scaled(value, frac).to_integer(), frac)
    }

    /// The same value with `frac` fractional bits, rounded down.
    pub(super) fn align(&mut self, value: Fixed, frac: i64) -> Built {
        let distance = i32::try_from(frac - value.frac).map_err(|_| Refusal::Exponent)?;
        let (node, distance) = match self[value].op {
            Op::Shift(inner, first) if first > 0 => (inner, first + distance),
            _ => (value.node, distance),
        };
        if distance == 0 {
            Ok(Fixed { node, frac })
        } else {
            self.insert(Op::Shift(node, distance), frac)
        }
    }

    pub(super) fn add(&mut self, a: Fixed, b: Fixed) -> Built {
        let (a, b) = self.commuted(a, b)?;
        match (&self[a].op, &self[b].op) {
            (_, Op::Const(zero)) if zero.is_zero() => Ok(a),
            // x − y − 1 is x + NOT y, which is one adder.
            (&Op::Sub(x, y), Op::Const(code)) if (-code).is_one() => {
                let inverse = self.not(Fixed { node: y, ..a })?;
                self.add(Fixed { node: x, ..a }, inverse)
            }
            _ => self.insert(Op::Add(a.node, b.node), a.frac),
        }
    }

    pub(super) fn sub(&mut self, a: Fixed, b: Fixed) -> Built {
        let (a, b) = self.aligned(a, b)?;
        if let Op::Const(code) = &self[b].op {
            let negated = self.constant(-code, b.frac)?;
            return self.add(a, negated);
        }
        if a == b {
            return self.constant(BigInt::zero(), a.frac);
        }
        self.insert(Op::Sub(a.node, b.node), a.frac)
    }

    pub(super) fn mul(&mut self, a: Fixed, b: Fixed) -> Built {
        let (a, b) = self.ordered(a, b);
        let frac = a.frac + b.frac;
        let Op::Const(factor) = self[b].op.clone() else {
            return self.insert(Op::Mul(a.node, b.node), frac);
        };
        let Some(twos) = factor.trailing_zeros() else { return self.constant(factor, frac) };
        let (odd, frac) = (factor.abs() >> twos, frac - twos as i64);
        let mut product = Fixed { frac, ..a };
        if !odd.is_one() {
            let odd = self.constant(odd, 0)?;
            product = self.insert(Op::Mul(a.node, odd.node), frac)?;
        }
        if factor.is_negative() { self.negate(product) } else { Ok(product) }
    }

    pub(super) fn negate(&mut self, value: Fixed) -> Built {
        let zero = self.constant(BigInt::zero(), value.frac)?;
        self.sub(zero, value)
    }

    pub(super) fn not(&mut self, value: Fixed) -> Built {
        self.insert(Op::Not(value.node), value.frac)
    }

    pub(super) fn abs(&mut self, value: Fixed) -> Built {
        if !self[value].low.is_negative() {
            return Ok(value);
        }
        self.insert(Op::Abs(value.node), value.frac)
    }

    pub(super) fn min(&mut self, a: Fixed, b: Fixed) -> Built {
        let (a, b) = self.commuted(a, b)?;
        match self.sorted(a, b) {
            Some([lesser, _]) => Ok(lesser),
            None => self.insert(Op::Min(a.node, b.node), a.frac),
        }
    }

    pub(super) fn max(&mut self, a: Fixed, b: Fixed) -> Built {
        let (a, b) = self.commuted(a, b)?;
        match self.sorted(a, b) {
            Some([_, greater]) => Ok(greater),
            None => self.insert(Op::Max(a.node, b.node), a.frac),
        }
    }

    /// The value, or 0 where it is negative.
    pub(super) fn positive_part(&mut self, value: Fixed) -> Built {
        let zero = self.constant(BigInt::zero(), value.frac)?;
        self.max(value, zero)
    }

    /// The square root to at least `frac` bits, and one more that is set where it is inexact.
    /// It is less than its last bit from the truth.
    pub(super) fn sqrt(&mut self, value: Fixed, frac: i64) -> Built {
        let frac = frac.max((value.frac + 1).div_euclid(2));
        let value = self.positive_part(value)?;
        let radicand = self.align(value, 2 * frac)?;
        self.insert(Op::Sqrt(radicand.node), frac + 1)
    }

    /// The Euclidean norm, rounded as [`Self::sqrt`] rounds.
    pub(super) fn norm(&mut self, parts: &[Fixed], frac: i64) -> Built {
        let squares = parts.iter().map(|&part| self.mul(part, part)).collect::<Result<_, _>>()?;
        let sum = self.reduce(squares, Self::add)?;
        self.sqrt(sum, frac)
    }

    pub(super) fn nudge(&mut self, value: Fixed, up: bool, down: bool) -> Built {
        self.insert(Op::Nudge { operand: value.node, up, down }, value.frac)
    }

    pub(super) fn select(&mut self, sign: Fixed, negative: Fixed, otherwise: Fixed) -> Built {
        let (negative, otherwise) = self.aligned(negative, otherwise)?;
        if self[sign].high.is_negative() || negative == otherwise {
            return Ok(negative);
        } else if !self[sign].low.is_negative() {
            return Ok(otherwise);
        }
        let op = Op::Select { sign: sign.node, negative: negative.node, otherwise: otherwise.node };
        self.insert(op, negative.frac)
    }

    pub(super) fn operate(&mut self, operator: Operator, operands: &[Fixed], frac: i64) -> Built {
        let carrier = match operands {
            [] => Op::Input { input: InputId(usize::MAX), back: 0 },
            [a] => Op::Shift(a.node, 0),
            [a, b, ..] => Op::Add(a.node, b.node),
        };
        let range = operator.range(operands.first().map(|&a| &self[a]));
        self.insert_in((carrier, Some(operator), None), range, frac)
    }

    /// The lowest `bits` bits of the code, with the same binary point.
    pub(super) fn low_bits(&mut self, value: Fixed, bits: u32) -> Built {
        if !self[value].low.is_negative() && self[value].high.bits() <= u64::from(bits) {
            return Ok(value);
        }
        Refusal::check(bits.into(), value.frac)?;
        self.operate(Operator::LowBits(bits), &[value], value.frac)
    }

    /// The entry at an index, which is never negative and has few codes.
    pub(super) fn table(&mut self, index: Fixed, entry: impl Fn(usize) -> i64, frac: i64) -> Built {
        let last = self[index].high.to_usize().expect("an index has few codes");
        self.operate(Operator::Table((0..=last).map(entry).collect()), &[index], frac)
    }

    /// −1 where the value is negative, and 0 elsewhere.
    pub(super) fn sign(&mut self, value: Fixed) -> Built {
        self.align(Fixed { frac: self[value].format.width.into(), ..value }, 0)
    }

    /// 0 where the value is negative, and 1 elsewhere.
    pub(super) fn flag(&mut self, value: Fixed) -> Built {
        let sign = self.sign(value)?;
        let inverse = self.not(sign)?;
        self.low_bits(inverse, 1)
    }

    /// The same value with a narrower range. The caller knows that it has only these codes,
    /// whatever the ports carry.
    pub(super) fn within(&mut self, value: Fixed, codes: std::ops::Range<BigInt>) -> Built {
        let Node { low, high, .. } = &self[value];
        let (low, high) = (codes.start.max(low.clone()), (codes.end - 1_u8).min(high.clone()));
        let format = checked_format(&low, &high, value.frac)?;
        self.insert_in((Op::Shift(value.node, 0), None, Some(format)), (low, high), value.frac)
    }

    /// Over every code that the ports can carry.
    pub(super) fn range(&self, value: Fixed) -> Range {
        let of = |code: &BigInt| scaled(&code.clone().into(), -value.frac);
        (of(&self[value].low), of(&self[value].high))
    }

    /// The largest magnitude in the [range](Self::range).
    pub(super) fn reach(&self, value: Fixed) -> Rational {
        let (low, high) = self.range(value);
        high.max(-low)
    }

    /// Joins the values in a balanced tree. None at all give 0.
    pub(super) fn reduce(
        &mut self,
        mut values: Vec<Fixed>,
        join: fn(&mut Self, Fixed, Fixed) -> Built,
    ) -> Built {
        while values.len() > 1 {
            let joined = values.chunks(2).map(|pair| match *pair {
                [a, b] => join(self, a, b),
                _ => Ok(pair[0]),
            });
            values = joined.collect::<Result<_, _>>()?;
        }
        values.pop().map_or_else(|| self.constant(BigInt::zero(), 0), Ok)
    }

    /// A node for a predicate's result: signed, and with the binary point of `code`.
    pub(super) fn result(&mut self, code: Fixed) -> Result<NodeId, Refusal> {
        let Node { op, low, high, format, .. } = self[code].clone();
        let wanted = checked_format(&low.clone().min((-1).into()), &high, code.frac)?;
        let mut node = code.node;
        if format != wanted {
            let op = if low == high { op } else { Op::Shift(node, 0) };
            node = self.store((op, None, Some(wanted)), low, high, wanted);
        }
        self.complete(Fixed { node, ..code });
        Ok(node)
    }

    /// The nodes that the results need, renumbered in both.
    pub(super) fn finish(self, results: &mut [Option<Robustness>]) -> Vec<Node> {
        let needed = needed_for(&self.nodes, results.iter().flatten().map(Robustness::node));
        let (mut kept, mut renumbered) = (Vec::new(), Vec::new());
        for (mut node, needed) in self.nodes.into_iter().zip(needed) {
            renumbered.push(NodeId(kept.len()));
            if needed {
                node.op.operands_mut().into_iter().for_each(|id| *id = renumbered[id.0]);
                kept.push(node);
            }
        }
        for Robustness::Flag(id) | Robustness::Margin(id) in results.iter_mut().flatten() {
            *id = renumbered[id.0];
        }
        kept
    }

    /// Both values with the finer binary point. A 0 takes the other's.
    fn aligned(&mut self, a: Fixed, b: Fixed) -> Result<(Fixed, Fixed), Refusal> {
        let not_zero = [a, b].into_iter().filter(|&v| self[v].op != Op::Const(BigInt::zero()));
        let frac = not_zero.map(|value| value.frac).max().unwrap_or(a.frac);
        Ok((self.align(a, frac)?, self.align(b, frac)?))
    }

    /// One order for the operands of a commutative operation, with a constant last.
    fn ordered(&self, a: Fixed, b: Fixed) -> (Fixed, Fixed) {
        let key = |value: Fixed| (matches!(self[value].op, Op::Const(_)), value.node);
        if key(a) <= key(b) { (a, b) } else { (b, a) }
    }

    fn commuted(&mut self, a: Fixed, b: Fixed) -> Result<(Fixed, Fixed), Refusal> {
        let (a, b) = self.aligned(a, b)?;
        Ok(self.ordered(a, b))
    }

    /// The lesser and the greater, if that is the same for all inputs.
    fn sorted(&self, a: Fixed, b: Fixed) -> Option<[Fixed; 2]> {
        [[a, b], [b, a]].into_iter().find(|&[a, b]| a == b || self[a].high <= self[b].low)
    }

    fn insert(&mut self, op: Op, frac: i64) -> Built {
        let range = op.range(&self.nodes);
        self.insert_in((op, None, None), range, frac)
    }

    fn insert_in(&mut self, key: Key, (low, high): (BigInt, BigInt), frac: i64) -> Built {
        let format = checked_format(&low, &high, frac)?;
        let key = if low == high { (Op::Const(low.clone()), None, None) } else { key };
        Ok(Fixed { node: self.store(key, low, high, format), frac })
    }

    fn store(&mut self, key: Key, low: BigInt, high: BigInt, format: Format) -> NodeId {
        *self.known.entry(key).or_insert_with_key(|(op, operator, _)| {
            let (op, operator) = (op.clone(), operator.clone());
            let text = format!("part of {}", self.topic);
            self.nodes.push(Node { op, low, high, format, text, operator });
            NodeId(self.nodes.len() - 1)
        })
    }
}

fn checked_format(low: &BigInt, high: &BigInt, frac: i64) -> Result<Format, Refusal> {
    let format = Format::holding(low, high, 0);
    Refusal::check(u64::from(format.width) + u64::from(!format.signed), frac)?;
    Ok(Format { frac_bits: frac as i32, ..format })
}

/// For each node, whether it is one of `wanted` or they read it.
pub(super) fn needed_for(nodes: &[Node], wanted: impl Iterator<Item = NodeId>) -> Vec<bool> {
    let mut needed = vec![false; nodes.len()];
    wanted.for_each(|id| needed[id.0] = true);
    for (index, node) in nodes.iter().enumerate().rev() {
        if needed[index] {
            node.op.operands().iter().for_each(|operand| needed[operand.0] = true);
        }
    }
    needed
}
