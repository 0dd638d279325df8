//! Terms of logic over signed words and sample numbers.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitOr, Not};

use num_bigint::BigInt;

/// The width of a sample number, which is an integer of any size.
pub(super) const INDEX: u32 = 0;

/// A word of one bit is also a truth value. As a signed number, true is −1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Const(BigInt),
    /// A function of the operands, of which nothing is known but its name.
    Unknown(String),
    Not,
    And,
    Or,
    Xor,
    Add,
    Sub,
    Mul,
    /// The first operand's bits above the second's.
    Concat,
    /// More copies of the sign.
    Extend,
    /// The bits from this one up.
    Slice(u32),
    Select,
    Equal,
    Less,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub(super) op: Op,
    pub(super) operands: Vec<usize>,
    pub(super) width: u32,
}

/// Each distinct term once, operands first.
#[derive(Default)]
pub(super) struct Terms {
    pub(super) nodes: RefCell<Vec<Node>>,
    ids: RefCell<HashMap<Node, usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct Term<'t> {
    pub(super) terms: &'t Terms,
    pub(super) id: usize,
}

impl Terms {
    fn add(&self, op: Op, operands: &[Term<'_>], width: u32) -> Term<'_> {
        let node = Node { op, operands: operands.iter().map(|term| term.id).collect(), width };
        let id = *self.ids.borrow_mut().entry(node).or_insert_with_key(|node| {
            let mut nodes = self.nodes.borrow_mut();
            nodes.push(node.clone());
            nodes.len() - 1
        });
        Term { terms: self, id }
    }

    /// A constant, which wraps round if it does not fit.
    pub(super) fn number(&self, width: u32, value: impl Into<BigInt>) -> Term<'_> {
        let mut value = value.into();
        if width != INDEX {
            let half = BigInt::from(1) << (width - 1);
            value = ((value + &half) & (&half * 2 - 1)) - half;
        }
        self.add(Op::Const(value), &[], width)
    }

    pub(super) fn truth(&self, value: bool) -> Term<'_> {
        self.number(1, u8::from(value))
    }

    pub(super) fn unknown(&self, name: String, operands: &[Term<'_>], width: u32) -> Term<'_> {
        self.add(Op::Unknown(name), operands, width)
    }

    /// A variable that no other term has.
    pub(super) fn fresh(&self, width: u32) -> Term<'_> {
        let name = format!("fresh{}", self.nodes.borrow().len());
        self.unknown(name, &[], width)
    }
}

/// The greatest signed number of this width.
pub(super) fn greatest(width: u32) -> BigInt {
    (BigInt::from(1) << (width - 1)) - 1
}

impl Term<'_> {
    fn node(self) -> Node {
        self.terms.nodes.borrow()[self.id].clone()
    }

    fn operand(self, index: usize) -> Self {
        Self { id: self.terms.nodes.borrow()[self.id].operands[index], ..self }
    }

    pub(super) fn width(self) -> u32 {
        self.terms.nodes.borrow()[self.id].width
    }

    fn constant(self) -> Option<BigInt> {
        match &self.terms.nodes.borrow()[self.id].op {
            Op::Const(value) => Some(value.clone()),
            _ => None,
        }
    }

    /// The value of a truth value that is a constant.
    pub(super) fn known(self) -> Option<bool> {
        self.constant().map(|value| value.bit(0))
    }

    /// A constant of this term's width.
    pub(super) fn like(self, value: impl Into<BigInt>) -> Self {
        self.terms.number(self.width(), value)
    }

    /// An operation on two words of one width, which wraps round.
    pub(super) fn combine(self, op: Op, other: Self) -> Self {
        assert_eq!(self.width(), other.width());
        self.terms.add(op, &[self, other], self.width())
    }

    fn compare(self, op: Op, other: Self) -> Self {
        assert_eq!(self.width(), other.width());
        match self == other {
            true => self.terms.truth(op == Op::Equal),
            false => self.terms.add(op, &[self, other], 1),
        }
    }

    pub(super) fn equals(self, other: Self) -> Self {
        self.compare(Op::Equal, other)
    }

    pub(super) fn below(self, other: Self) -> Self {
        self.compare(Op::Less, other)
    }

    pub(super) fn at_most(self, other: Self) -> Self {
        !other.below(self)
    }

    pub(super) fn between(self, low: Self, high: Self) -> Self {
        low.at_most(self) & self.at_most(high)
    }

    pub(super) fn implies(self, other: Self) -> Self {
        !self | other
    }

    pub(super) fn select(self, then: Self, otherwise: Self) -> Self {
        assert_eq!((self.width(), then.width()), (1, otherwise.width()));
        match self.known() {
            Some(true) => then,
            Some(false) => otherwise,
            None => self.terms.add(Op::Select, &[self, then, otherwise], then.width()),
        }
    }

    pub(super) fn larger(self, other: Self) -> Self {
        self.below(other).select(other, self)
    }

    pub(super) fn smaller(self, other: Self) -> Self {
        self.below(other).select(self, other)
    }

    pub(super) fn inverted_if(self, invert: bool) -> Self {
        if invert { !self } else { self }
    }

    pub(super) fn slice(self, low: u32, width: u32) -> Self {
        assert!(width > 0 && low + width <= self.width());
        match self.constant() {
            _ if width == self.width() => self,
            Some(value) => self.terms.number(width, value >> low),
            None => self.terms.add(Op::Slice(low), &[self], width),
        }
    }

    pub(super) fn sign(self) -> Self {
        self.slice(self.width() - 1, 1)
    }

    /// This word's bits above those of `low`.
    pub(super) fn over(self, low: Self) -> Self {
        let width = self.width() + low.width();
        match self.constant().zip(low.constant()) {
            Some((high, bits)) => {
                self.terms.number(width, (high << low.width()) | (bits & greatest(low.width() + 1)))
            }
            None => self.terms.add(Op::Concat, &[self, low], width),
        }
    }

    /// Cut or extended to `width` bits.
    pub(super) fn resize(self, width: u32, signed: bool) -> Self {
        match self.constant() {
            _ if width <= self.width() => self.slice(0, width),
            _ if !signed => self.terms.number(width - self.width(), 0).over(self),
            Some(value) => self.terms.number(width, value),
            None => self.terms.add(Op::Extend, &[self], width),
        }
    }

    /// A sample number as another term plus a constant.
    pub(super) fn split(self) -> (Self, BigInt) {
        if self.node().op == Op::Add
            && let Some(offset) = self.operand(1).constant()
        {
            return (self.operand(0), offset);
        }
        (self, BigInt::ZERO)
    }

    /// A later sample number. Equal sums of constants give one term.
    pub(super) fn plus(self, distance: impl Into<BigInt>) -> Self {
        let (base, offset) = self.split();
        let offset = offset + distance.into();
        if offset == BigInt::ZERO { base } else { base.combine(Op::Add, self.like(offset)) }
    }

    pub(super) fn minus(self, distance: impl Into<BigInt>) -> Self {
        self.plus(-distance.into())
    }
}

impl Not for Term<'_> {
    type Output = Self;

    fn not(self) -> Self {
        match self.node().op {
            Op::Const(value) => self.like(!value),
            Op::Not => self.operand(0),
            _ => self.terms.add(Op::Not, &[self], self.width()),
        }
    }
}

/// Of truth values.
impl BitAnd for Term<'_> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        assert_eq!((self.width(), other.width()), (1, 1));
        match (self.known(), other.known()) {
            (Some(false), _) | (_, Some(true)) => self,
            (Some(true), _) | (_, Some(false)) => other,
            _ => self.combine(Op::And, other),
        }
    }
}

/// Of truth values.
impl BitOr for Term<'_> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl PartialEq for Term<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Term<'_> {}

impl Hash for Term<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}
