//! The operators of arithmetic and of formulas.

use super::InputId;
use crate::Rational;

/// An index into [`Spec::exprs`](super::Spec::exprs).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(pub usize);

/// An index into [`Spec::formulas`](super::Spec::formulas).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FormulaId(pub usize);

/// A number at each sample. Arithmetic on constants alone is folded wherever it stays rational.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    /// A constant.
    Const(Rational),
    /// A signal or parameter; a `bool` is 0 or 1.
    Input(InputId),
    /// `-a`
    Neg(ExprId),
    /// `a + b`
    Add(ExprId, ExprId),
    /// `a - b`
    Sub(ExprId, ExprId),
    /// `a * b`
    Mul(ExprId, ExprId),
    /// `a / c`, with c a constant other than 0.
    Div(ExprId, Rational),
    /// `abs(a)`
    Abs(ExprId),
    /// `min(a, b)`
    Min(ExprId, ExprId),
    /// `max(a, b)`
    Max(ExprId, ExprId),
    /// `sqrt(a)`, which is 0 where a is negative.
    Sqrt(ExprId),
    /// `pow(a, n)`, with n at least 2.
    Pow(ExprId, u32),
    /// The Euclidean norm.
    Norm(Vec<ExprId>),
    /// The value one sample earlier; at sample 0, the value there.
    Prev(ExprId),
}

impl Expr {
    /// The expressions directly inside this one, left to right.
    pub fn operands(&self) -> Vec<ExprId> {
        match *self {
            Self::Const(_) | Self::Input(_) => Vec::new(),
            Self::Neg(a) | Self::Abs(a) | Self::Sqrt(a) | Self::Prev(a) => vec![a],
            Self::Div(a, _) | Self::Pow(a, _) => vec![a],
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) => vec![a, b],
            Self::Min(a, b) | Self::Max(a, b) => vec![a, b],
            Self::Norm(ref all) => all.clone(),
        }
    }
}

/// A formula with no formula inside it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Predicate {
    /// A `bool` input, with robustness ±∞.
    Flag(InputId),
    /// A comparison. A number used as a formula is `number > 0`.
    Compare(ExprId, Comparison, ExprId),
    /// `value in [low, high]`.
    Within {
        /// What must lie in the interval.
        value: ExprId,
        /// The lower end, included.
        low: ExprId,
        /// The upper end, included.
        high: ExprId,
    },
    /// The signed distance to an intersection of half-spaces.
    Inside(Vec<HalfSpace>),
}

impl Predicate {
    /// The expressions that it reads.
    pub fn operands(&self) -> Vec<ExprId> {
        match *self {
            Self::Flag(_) => Vec::new(),
            Self::Compare(a, _, b) => vec![a, b],
            Self::Within { value, low, high } => vec![value, low, high],
            Self::Inside(ref faces) => (faces.iter())
                .flat_map(|face| face.normal.iter().map(|&(id, _)| id).chain([face.bound]))
                .collect(),
        }
    }
}

/// The points where `Σ coefficient × coordinate` is below `bound`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct HalfSpace {
    /// Coordinates (a signal, or `prev` of a coordinate) in index order, each once, with
    /// coefficients other than 0. There is at least one.
    pub normal: Vec<(ExprId, Rational)>,
    /// An expression of constants and parameters.
    pub bound: ExprId,
    /// Whether the face itself is outside.
    pub strict: bool,
}

/// A comparison operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Comparison {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

impl Comparison {
    /// How it is written.
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Equal => "==",
            Self::NotEqual => "!=",
        }
    }

    /// For an inequality, whether its left side is to be the smaller.
    pub(crate) fn is_less(self) -> Option<bool> {
        match self {
            Self::Less | Self::LessOrEqual => Some(true),
            Self::Greater | Self::GreaterOrEqual => Some(false),
            Self::Equal | Self::NotEqual => None,
        }
    }

    /// Whether it holds where its left side is in this order to its right.
    pub(crate) fn holds(self, order: std::cmp::Ordering) -> bool {
        match self.is_less() {
            _ if order.is_eq() => !self.is_strict(),
            Some(is_less) => is_less == order.is_lt(),
            None => self == Self::NotEqual,
        }
    }

    /// Whether it fails where its sides are equal.
    pub(crate) fn is_strict(self) -> bool {
        matches!(self, Self::Less | Self::Greater | Self::NotEqual)
    }
}

/// A robustness and a verdict at each sample.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// `true` or `false`.
    Const(bool),
    /// A test of the inputs.
    Predicate(Predicate),
    /// `not p`
    Not(FormulaId),
    /// `p and q`, and the like.
    Connective(Connective, FormulaId, FormulaId),
    /// `prev p`, and the like.
    Step(Step, FormulaId),
    /// `always[l,u] p`, and the like.
    Temporal(Temporal, Interval, FormulaId),
    /// `p until[l,u] q`, and the like.
    TemporalPair(TemporalPair, Interval, FormulaId, FormulaId),
}

impl Formula {
    /// The formulas directly inside this one, left to right.
    pub fn operands(&self) -> impl Iterator<Item = FormulaId> + use<> {
        let operands = match *self {
            Self::Const(_) | Self::Predicate(_) => [None, None],
            Self::Not(p) | Self::Step(_, p) | Self::Temporal(_, _, p) => [Some(p), None],
            Self::Connective(_, p, q) | Self::TemporalPair(_, _, p, q) => [Some(p), Some(q)],
        };
        operands.into_iter().flatten()
    }

    /// The same operator, over other operands.
    pub(crate) fn with_operands(&self, mut other: impl FnMut(FormulaId) -> FormulaId) -> Self {
        let mut formula = self.clone();
        match &mut formula {
            Self::Const(_) | Self::Predicate(_) => {}
            Self::Not(p) | Self::Step(_, p) | Self::Temporal(_, _, p) => *p = other(*p),
            Self::Connective(_, p, q) | Self::TemporalPair(_, _, p, q) => {
                (*p, *q) = (other(*p), other(*q));
            }
        }
        formula
    }
}

/// A Boolean operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names are the keywords")]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
    Xor,
}

/// An operator that looks one sample away.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// `prev`: +∞ at sample 0.
    Prev,
    /// `next`: +∞ at the last sample.
    Next,
    /// `s_prev`: −∞ at sample 0.
    StrongPrev,
    /// `s_next`: −∞ at the last sample.
    StrongNext,
    /// `p and prev not p`
    Rise,
    /// `not p and prev p`
    Fall,
}

/// A temporal operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names are the keywords")]
pub enum Temporal {
    Always,
    Eventually,
    Historically,
    Once,
}

/// A temporal operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names are the keywords")]
pub enum TemporalPair {
    Until,
    Release,
    Unless,
    Since,
    Trigger,
}

/// Distances in samples, ends included, with `low <= high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    /// The nearest sample.
    pub low: u64,
    /// The farthest sample. Only a past operator or a judged one can have none.
    pub high: Option<u64>,
}
