//! The operations on integers that an [`Op`](super::Op) cannot say: tables, bit fields and memory.

use std::sync::Arc;

use crate::spec::FormulaId;

/// What a node computes in place of its [`Op`](super::Op), from [`Node::operands`].
///
/// Below, a is the first operand, i is the sample, and sample 0 starts the trace. Operands are
/// read as plain integers, and only that of a `Sum` can be constant. Every result lies within the
/// node's `low` and `high`, whatever values the operands take within theirs.
///
/// [`Node::operands`]: super::Node::operands
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// The entry at index a. The operand's `low` is not negative, and its `high` is an index.
    Table(Arc<[i64]>),
    /// a mod 2^n: the lowest n bits of a in two's complement, read as unsigned. n is at least 1.
    LowBits(u32),
    /// 0 where the formula holds at sample i, and −1 where it does not. It has no operand. The
    /// nodes of the formula's predicates come before it.
    Verdict(FormulaId),
    /// a at sample i + n, or at the nearer end of the trace if that sample is outside it. n is
    /// negative for the past, and never 0.
    Offset(i64),
    /// The sum of a over `length` samples, the latest of which is i − `skipped`. Before sample 0,
    /// a counts as 0.
    ///
    /// The node's width holds every such sum, so a running total of that width may drop carries.
    Sum {
        /// How many of the latest samples are left out.
        skipped: u64,
        /// At least 1, and at least 2 if none is skipped.
        length: u64,
    },
    /// The sum of a over the last n samples, i among them. Before sample 0, a has its value at
    /// sample 0. n is at least 2.
    ///
    /// The second operand is n × a, which a running total starts from at sample 0.
    PaddedSum(u64),
    /// The greatest a of the last n samples that the trace has, i among them. n is at least 2.
    Max(u64),
}

impl Operator {
    /// Whether it needs more than its operands' values at the same sample.
    pub fn has_memory(&self) -> bool {
        !matches!(self, Self::Table(_) | Self::LowBits(_))
    }
}
