//! Expressions on bit vectors.

use std::rc::Rc;

use num_bigint::{BigInt, BigUint};

/// A combinational value. It is a vector of bits with no sign: operations that care say so.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    width: u32,
    kind: Rc<Kind>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Bits {
        net: Net,
        low: u32,
    },
    /// Bits of the word that a generate loop is at.
    Lane {
        net: Net,
        index: Rc<str>,
        stride: u32,
        low: u32,
    },
    Stage {
        pipeline: Rc<str>,
        stage: u32,
    },
    Literal(BigUint),
    Concat(Vec<Expr>),
    Repeat(Expr, u32),
    Not(Expr),
    Reduce(Bitwise, Expr),
    Bitwise(Bitwise, Expr, Expr),
    Sum {
        subtract: bool,
        left: Expr,
        right: Expr,
    },
    Product {
        signed: bool,
        left: Expr,
        right: Expr,
    },
    Equal {
        negated: bool,
        left: Expr,
        right: Expr,
    },
    Less {
        signed: bool,
        left: Expr,
        right: Expr,
    },
    Select {
        condition: Expr,
        then: Expr,
        otherwise: Expr,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Net {
    pub(super) name: Rc<str>,
    pub(super) width: u32,
    /// Only ports are declared signed, for the reader's sake.
    pub(super) signed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bitwise {
    And,
    Or,
    Xor,
}

impl Expr {
    pub(super) fn new(width: u32, kind: Kind) -> Self {
        assert!(width > 0, "an expression needs a bit");
        let expr = Self { width, kind: Rc::new(kind) };
        // Verilog would take a nested product's width and sign from its surroundings.
        let is_product = |operand: &&Self| matches!(operand.kind(), Kind::Product { .. });
        assert!(!expr.operands().iter().any(is_product), "give a product a net of its own");
        expr
    }

    pub(super) fn of_net(net: Net) -> Self {
        Self::new(net.width, Kind::Bits { net, low: 0 })
    }

    pub(super) fn kind(&self) -> &Kind {
        &self.kind
    }

    pub(super) fn as_net(&self) -> Option<&Net> {
        match self.kind() {
            Kind::Bits { net, .. } if net.width == self.width => Some(net),
            _ => None,
        }
    }

    pub(super) fn operands(&self) -> Vec<&Self> {
        match self.kind() {
            Kind::Bits { .. } | Kind::Lane { .. } | Kind::Stage { .. } | Kind::Literal(_) => {
                Vec::new()
            }
            Kind::Concat(parts) => parts.iter().collect(),
            Kind::Repeat(operand, _) | Kind::Not(operand) | Kind::Reduce(_, operand) => {
                vec![operand]
            }
            Kind::Bitwise(_, left, right)
            | Kind::Sum { left, right, .. }
            | Kind::Product { left, right, .. }
            | Kind::Equal { left, right, .. }
            | Kind::Less { left, right, .. } => vec![left, right],
            Kind::Select { condition, then, otherwise } => vec![condition, then, otherwise],
        }
    }

    /// A constant. A negative one is in two's complement, and higher bits are dropped.
    pub fn literal(width: u32, value: impl Into<BigInt>) -> Self {
        let mask = (BigInt::from(1) << width) - 1;
        let bits: BigInt = value.into() & mask;
        Self::new(width, Kind::Literal(bits.into_parts().1))
    }

    /// A one-bit constant.
    pub fn constant(value: bool) -> Self {
        Self::literal(1, u8::from(value))
    }

    /// The parts side by side, the most significant first.
    pub fn concat(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part.kind() {
                Kind::Concat(inner) => flat.extend(inner.iter().cloned()),
                _ => flat.push(part),
            }
        }
        let width = flat.iter().map(Self::width).sum();
        let append = |high: BigUint, part: &Self| Some(high << part.width | part.as_literal()?);
        match (flat.as_slice(), flat.iter().try_fold(BigUint::ZERO, append)) {
            ([only], _) => only.clone(),
            (_, Some(constant)) => Self::literal(width, constant),
            _ => Self::new(width, Kind::Concat(flat)),
        }
    }

    /// The number of bits.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The bits of a constant.
    pub fn as_literal(&self) -> Option<&BigUint> {
        match self.kind() {
            Kind::Literal(value) => Some(value),
            _ => None,
        }
    }

    /// The name, if this is the whole of a net.
    pub fn name(&self) -> Option<&str> {
        self.as_net().map(|net| &*net.name)
    }

    /// `width` bits from bit `low` up. A sum or product must be given a net first.
    #[must_use]
    pub fn slice(&self, low: u32, width: u32) -> Self {
        assert!(low + width <= self.width, "the slice is out of range");
        if width == self.width {
            return self.clone();
        }
        let part = |expr: &Self| expr.slice(low, width);
        match self.kind() {
            Kind::Bits { net, low: base } => {
                Self::new(width, Kind::Bits { net: net.clone(), low: base + low })
            }
            Kind::Lane { net, index, stride, low: base } => {
                let (net, index, stride) = (net.clone(), index.clone(), *stride);
                Self::new(width, Kind::Lane { net, index, stride, low: base + low })
            }
            Kind::Literal(value) => Self::literal(width, value >> low),
            Kind::Concat(parts) => Self::slice_of_parts(parts, low, width),
            Kind::Repeat(bit, _) if bit.width == 1 => bit.repeat(width),
            Kind::Repeat(unit, count) => {
                Self::slice_of_parts(&vec![unit.clone(); *count as usize], low, width)
            }
            Kind::Not(operand) => part(operand).not(),
            Kind::Bitwise(op, left, right) => part(left).bitwise(*op, &part(right)),
            Kind::Select { condition, then, otherwise } => {
                condition.select(&part(then), &part(otherwise))
            }
            _ => panic!("give a sum or product a net before slicing it"),
        }
    }

    fn slice_of_parts(parts: &[Self], low: u32, width: u32) -> Self {
        let mut top: u32 = parts.iter().map(Self::width).sum();
        Self::concat(parts.iter().filter_map(|part| {
            let bottom = top - part.width;
            let (from, to) = (low.max(bottom), (low + width).min(top));
            top = bottom;
            (from < to).then(|| part.slice(from - bottom, to - from))
        }))
    }

    /// One bit.
    #[must_use]
    pub fn bit(&self, index: u32) -> Self {
        self.slice(index, 1)
    }

    /// The top bit.
    #[must_use]
    pub fn sign(&self) -> Self {
        self.bit(self.width - 1)
    }

    /// Copies side by side.
    #[must_use]
    pub fn repeat(&self, count: u32) -> Self {
        match self.as_literal() {
            _ if count == 1 => self.clone(),
            Some(bit) if self.width == 1 => Self::literal(count, -BigInt::from(bit.clone())),
            _ => Self::new(self.width * count, Kind::Repeat(self.clone(), count)),
        }
    }

    /// The low bits, or an extension with zeros or, if `signed`, with the sign.
    #[must_use]
    pub fn resize(&self, width: u32, signed: bool) -> Self {
        if width <= self.width {
            return self.slice(0, width);
        }
        let fill = if signed { self.sign() } else { Self::constant(false) };
        Self::concat([fill.repeat(width - self.width), self.clone()])
    }

    /// Every bit inverted.
    #[must_use]
    pub fn not(&self) -> Self {
        match self.kind() {
            Kind::Not(operand) => operand.clone(),
            Kind::Literal(value) => Self::literal(self.width, !BigInt::from(value.clone())),
            Kind::Equal { negated, left, right } => left.equality(!negated, right),
            _ => Self::new(self.width, Kind::Not(self.clone())),
        }
    }

    /// Bitwise and.
    #[must_use]
    pub fn and(&self, other: &Self) -> Self {
        self.bitwise(Bitwise::And, other)
    }

    /// Bitwise or.
    #[must_use]
    pub fn or(&self, other: &Self) -> Self {
        self.bitwise(Bitwise::Or, other)
    }

    /// Bitwise exclusive or.
    #[must_use]
    pub fn xor(&self, other: &Self) -> Self {
        self.bitwise(Bitwise::Xor, other)
    }

    fn bitwise(&self, op: Bitwise, other: &Self) -> Self {
        let neutral = Self::literal(self.width, if op == Bitwise::And { -1 } else { 0 });
        let (left, right) = self.pair(other);
        match (left == neutral, right == neutral) {
            (true, _) => right,
            (_, true) => left,
            _ => Self::new(self.width, Kind::Bitwise(op, left, right)),
        }
    }

    /// Whether any bit is set.
    #[must_use]
    pub fn any(&self) -> Self {
        self.reduce(Bitwise::Or)
    }

    /// Whether every bit is set.
    #[must_use]
    pub fn all(&self) -> Self {
        self.reduce(Bitwise::And)
    }

    fn reduce(&self, op: Bitwise) -> Self {
        if self.width == 1 { self.clone() } else { Self::new(1, Kind::Reduce(op, self.clone())) }
    }

    /// The sum, at the operands' common width.
    #[must_use]
    pub fn add(&self, other: &Self) -> Self {
        let (left, right) = self.pair(other);
        Self::new(self.width, Kind::Sum { subtract: false, left, right })
    }

    /// The difference, at the operands' common width.
    #[must_use]
    pub fn sub(&self, other: &Self) -> Self {
        let (left, right) = self.pair(other);
        Self::new(self.width, Kind::Sum { subtract: true, left, right })
    }

    /// The whole product, as wide as both operands together. It can only be assigned to a net.
    #[must_use]
    pub fn mul(&self, other: &Self, signed: bool) -> Self {
        let (left, right) = (self.clone(), other.clone());
        Self::new(self.width + other.width, Kind::Product { signed, left, right })
    }

    /// Whether the two are equal.
    #[must_use]
    pub fn equals(&self, other: &Self) -> Self {
        self.equality(false, other)
    }

    /// Whether this equals a constant.
    #[must_use]
    pub fn is(&self, value: impl Into<BigInt>) -> Self {
        self.equals(&Self::literal(self.width, value))
    }

    fn equality(&self, negated: bool, other: &Self) -> Self {
        let (left, right) = self.pair(other);
        Self::new(1, Kind::Equal { negated, left, right })
    }

    /// Whether this is less than `other`.
    #[must_use]
    pub fn less_than(&self, other: &Self, signed: bool) -> Self {
        let (left, right) = self.pair(other);
        Self::new(1, Kind::Less { signed, left, right })
    }

    /// `then` where this bit is set, and `otherwise` elsewhere.
    #[must_use]
    pub fn select(&self, then: &Self, otherwise: &Self) -> Self {
        assert_eq!(self.width, 1, "a condition is one bit");
        let (then, otherwise) = then.pair(otherwise);
        match self.as_literal() {
            Some(bit) if bit.bit(0) => then,
            Some(_) => otherwise,
            None => {
                Self::new(then.width, Kind::Select { condition: self.clone(), then, otherwise })
            }
        }
    }

    fn pair(&self, other: &Self) -> (Self, Self) {
        assert_eq!(self.width, other.width, "the widths of `{self}` and `{other}` differ");
        (self.clone(), other.clone())
    }
}
