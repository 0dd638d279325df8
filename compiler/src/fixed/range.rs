//! Range analysis: the least and greatest result of an operation.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Node, NodeId, Op, Operator};

impl Op {
    /// Bounds on the result, given those of its operands among `nodes`.
    pub(super) fn range(&self, nodes: &[Node]) -> (BigInt, BigInt) {
        let of = |id: &NodeId| (&nodes[id.0].low, &nodes[id.0].high);
        let rising = |id, f: &dyn Fn(&BigInt) -> BigInt| (f(of(id).0), f(of(id).1));
        match self {
            Self::Input { .. } => unreachable!("a port's range comes from its format"),
            Self::Const(code) => (code.clone(), code.clone()),
            Self::Shift(a, distance @ 0..) => rising(a, &|a| a << distance),
            Self::Shift(a, distance) => rising(a, &|a| a >> -distance),
            Self::Not(a) => (!of(a).1, !of(a).0),
            Self::Add(a, b) => (of(a).0 + of(b).0, of(a).1 + of(b).1),
            Self::Sub(a, b) => (of(a).0 - of(b).1, of(a).1 - of(b).0),
            Self::Mul(a, b) if a == b => {
                let (low, high) = magnitudes(of(a));
                (&low * &low, &high * &high)
            }
            Self::Mul(a, b) => products(of(a), of(b)),
            Self::Abs(a) => magnitudes(of(a)),
            Self::Min(a, b) => (of(a).0.min(of(b).0).clone(), of(a).1.min(of(b).1).clone()),
            Self::Max(a, b) => (of(a).0.max(of(b).0).clone(), of(a).1.max(of(b).1).clone()),
            Self::Sqrt(a) => rising(a, &|a| {
                let root = a.sqrt();
                2 * &root + u8::from(&(&root * &root) != a)
            }),
            Self::Nudge { operand, up, down } => rising(operand, &|a| {
                if a.is_negative() { a - u8::from(*down) } else { a + u8::from(*up) }
            }),
            Self::Select { negative: a, otherwise: b, .. } => {
                (of(a).0.min(of(b).0).clone(), of(a).1.max(of(b).1).clone())
            }
        }
    }
}

impl Operator {
    /// Bounds on the result, given the first operand.
    pub(super) fn range(&self, operand: Option<&Node>) -> (BigInt, BigInt) {
        let Some(Node { low, high, .. }) = operand else { return (-BigInt::one(), BigInt::zero()) };
        match self {
            Self::Table(entries) => {
                let read = &entries[low.to_usize().expect("an index is not negative")..];
                let ends = [read.iter().min(), read.iter().max()];
                ends.map(|end| end.copied().unwrap_or(0).into()).into()
            }
            Self::LowBits(bits) => {
                let mask = (BigInt::one() << bits) - 1;
                let wraps = low >> bits != high >> bits;
                if wraps { (BigInt::zero(), mask) } else { (low & &mask, high & &mask) }
            }
            Self::Sum { skipped, length } => {
                let counts = [u64::from(*skipped == 0), *length].map(BigInt::from);
                products::<BigInt>((low, high), (&counts[0], &counts[1]))
            }
            Self::PaddedSum(length) => (low * length, high * length),
            Self::Verdict(_) | Self::Offset(_) | Self::Max(_) => (low.clone(), high.clone()),
        }
    }
}

/// The range of |a|.
pub(crate) fn magnitudes<T: Signed + Ord + Zero>((low, high): (&T, &T)) -> (T, T) {
    let crosses_zero = low.is_negative() && high.is_positive();
    let least = if crosses_zero { T::zero() } else { low.abs().min(high.abs()) };
    (least, low.abs().max(high.abs()))
}

/// The range of a × b.
pub(crate) fn products<T: Ord>(a: (&T, &T), b: (&T, &T)) -> (T, T)
where
    for<'a> &'a T: std::ops::Mul<&'a T, Output = T>,
{
    let mut corners = [a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1];
    corners.sort();
    let [low, _, _, high] = corners;
    (low, high)
}
