//! The operations on integers that predicates are made of.

use num_bigint::BigInt;

use super::NodeId;
use crate::spec::InputId;

/// An operation on integers. All but `Input` are functions of their operands at the same sample.
///
/// Operands are read as plain integers: their binary points are already aligned by `Shift`s.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A port's code `back` samples ago, or at sample 0 if the trace is not that long yet.
    Input {
        /// The port.
        input: InputId,
        /// How many `prev` stand over it.
        back: u32,
    },
    /// A constant.
    Const(BigInt),
    /// ⌊a × 2^n⌋. By 0 it only changes the format.
    Shift(NodeId, i32),
    /// −a − 1, the bitwise NOT.
    Not(NodeId),
    /// a + b
    Add(NodeId, NodeId),
    /// a − b
    Sub(NodeId, NodeId),
    /// a × b. A constant factor is b, and is positive and odd.
    Mul(NodeId, NodeId),
    /// |a|
    Abs(NodeId),
    /// The lesser. A constant is b.
    Min(NodeId, NodeId),
    /// The greater. A constant is b.
    Max(NodeId, NodeId),
    /// 2⌊√a⌋, plus 1 unless a is a perfect square. The operand is never negative.
    Sqrt(NodeId),
    /// Moves a value one away from the sign change, which is how a margin takes its verdict.
    Nudge {
        /// The value.
        operand: NodeId,
        /// Whether 1 is added to a value of 0 or more.
        up: bool,
        /// Whether 1 is taken from a negative value.
        down: bool,
    },
    /// One of two values, by the sign of a third.
    Select {
        /// The value whose sign decides.
        sign: NodeId,
        /// The result where it is negative.
        negative: NodeId,
        /// The result elsewhere.
        otherwise: NodeId,
    },
}

impl Op {
    /// The nodes that it reads. A square names its operand twice.
    pub fn operands(&self) -> Vec<NodeId> {
        self.clone().operands_mut().into_iter().map(|operand| *operand).collect()
    }

    pub(super) fn operands_mut(&mut self) -> Vec<&mut NodeId> {
        match self {
            Self::Input { .. } | Self::Const(_) => vec![],
            Self::Shift(a, _) | Self::Not(a) | Self::Abs(a) | Self::Sqrt(a) => vec![a],
            Self::Nudge { operand, .. } => vec![operand],
            Self::Add(a, b)
            | Self::Sub(a, b)
            | Self::Mul(a, b)
            | Self::Min(a, b)
            | Self::Max(a, b) => vec![a, b],
            Self::Select { sign, negative, otherwise } => vec![sign, negative, otherwise],
        }
    }
}
