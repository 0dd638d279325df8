//! One monitor as a graph of word-sized values, each computed once in a pass.
//!
//! A bitwise NOT is a mark on an edge. It negates a robustness, turns a maximum into a minimum and
//! a sum into a difference, and costs the engine nothing.

use std::collections::HashMap;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;
use rhomon_hdl::engine::{Nudge, Shift};

/// A value or its bitwise NOT.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub(super) node: usize,
    pub(super) inverted: bool,
}

impl Term {
    pub(super) fn inverted_if(self, invert: bool) -> Self {
        Self { inverted: self.inverted ^ invert, ..self }
    }
}

impl std::ops::Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

/// A value that needs no instruction.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Leaf {
    Input(usize),
    Const(BigUint),
    Infinity,
    /// +∞ while samples arrive, and −∞ in the drain.
    InTrace,
}

/// A `reach` counts the samples before the present one, and is at least 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Leaf(Leaf),
    Add(Term, Term),
    Max(Term, Term),
    Multiply(Term, Term),
    Root(Term),
    /// The first, or ±∞ where its magnitude is the second or more.
    Clip(Term, Term),
    Nudge(Term, Nudge),
    Shift(Term, Shift, u32),
    /// Before the trace the operand is −∞ if `is_strong`, and otherwise as at its start.
    Delay {
        operand: Term,
        reach: u64,
        is_strong: bool,
    },
    /// The maximum, of an operand that has at most `levels` values.
    Window {
        operand: Term,
        reach: u64,
        levels: u64,
    },
    Until {
        a: Term,
        b: Term,
        reach: u64,
    },
    /// s = max(b, min(a, s)). With a reach, no result depends on what came before that.
    Since {
        a: Option<Term>,
        b: Term,
        reach: Option<u64>,
    },
    /// One of a group of recurrences that feed each other, as it was a sample ago.
    Weight {
        group: usize,
        set: usize,
    },
    /// The result, once the group's weights have taken their next values.
    Advance {
        group: usize,
        next: Vec<Term>,
        result: Term,
    },
}

impl Value {
    /// The operands. The last is the one that should be in the accumulator.
    pub(super) fn operands(&self) -> Vec<Term> {
        match *self {
            Self::Leaf(_) | Self::Weight { .. } => vec![],
            Self::Advance { ref next, result, .. } => [&[result], &next[..]].concat(),
            Self::Root(a) | Self::Nudge(a, _) | Self::Shift(a, ..) => vec![a],
            Self::Delay { operand, .. } | Self::Window { operand, .. } => vec![operand],
            Self::Add(a, b) | Self::Max(a, b) | Self::Multiply(a, b) => vec![b, a],
            Self::Clip(a, b) | Self::Until { a, b, .. } => vec![b, a],
            Self::Since { a, b, .. } => [b].into_iter().chain(a).collect(),
        }
    }

    /// For how many further samples a wrong operand can make it wrong, unless for ever.
    pub(super) fn reach(&self) -> Option<u64> {
        match *self {
            Self::Delay { reach, .. } | Self::Window { reach, .. } => Some(reach),
            Self::Until { reach, .. } => Some(reach),
            Self::Since { reach, .. } => reach,
            Self::Advance { .. } => None,
            _ => Some(0),
        }
    }
}

/// What a value was made for, as the listing shows it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Purpose<'a> {
    pub(super) prefix: &'static str,
    pub(super) text: &'a str,
}

impl<'a> Purpose<'a> {
    pub(super) fn whole(text: &'a str) -> Self {
        Self { prefix: "", text }
    }
}

/// Each distinct value once, operands first.
#[derive(Debug, Default)]
pub(super) struct Graph<'a> {
    pub(super) nodes: Vec<(Value, Purpose<'a>)>,
    /// That of the values added next.
    pub(super) purpose: Purpose<'a>,
    index: HashMap<Value, usize>,
}

impl Graph<'_> {
    pub(super) fn add(&mut self, value: Value) -> Term {
        let node = *self.index.entry(value).or_insert_with_key(|value| {
            self.nodes.push((value.clone(), self.purpose));
            self.nodes.len() - 1
        });
        Term { node, inverted: false }
    }

    pub(super) fn leaf(&mut self, leaf: Leaf) -> Term {
        self.add(Value::Leaf(leaf))
    }

    pub(super) fn constant(&mut self, value: impl Into<BigInt>) -> Term {
        let value: BigInt = value.into();
        let is_negative = value.is_negative();
        let (_, magnitude) = if is_negative { !value } else { value }.into_parts();
        self.leaf(Leaf::Const(magnitude)).inverted_if(is_negative)
    }

    pub(super) fn max(&mut self, a: Term, b: Term) -> Term {
        self.add(Value::Max(a, b))
    }

    pub(super) fn min(&mut self, a: Term, b: Term) -> Term {
        !self.max(!a, !b)
    }

    /// +∞ for a value of 0 or more, and −∞ for any other.
    pub(super) fn sign(&mut self, value: Term) -> Term {
        let zero = self.constant(0);
        self.add(Value::Clip(value, zero))
    }

    /// `a` where the choice is +∞, and `b` where it is −∞.
    pub(super) fn select(&mut self, choice: Term, a: Term, b: Term) -> Term {
        let (a, b) = (self.min(choice, a), self.min(!choice, b));
        self.max(a, b)
    }

    /// How often a term can change in a trace, if it is −∞ before that.
    pub(super) fn most_changes(&self, mut term: Term) -> u64 {
        while let Value::Delay { operand, is_strong: true, .. } = self[term]
            && !term.inverted
        {
            term = operand;
        }
        match self[term] {
            Value::Leaf(Leaf::Infinity) => 1,
            Value::Leaf(Leaf::InTrace) if !term.inverted => 2,
            _ => u64::MAX,
        }
    }

    pub(super) fn delay(&mut self, operand: Term, reach: u64, is_strong: bool) -> Term {
        let is_constant = matches!(self[operand], Value::Leaf(Leaf::Const(_) | Leaf::Infinity));
        if reach == 0 || is_constant && !is_strong {
            return operand;
        }
        // Unless it starts from −∞, a delay of the NOT is the NOT of the delay.
        let inverted = operand.inverted && !is_strong;
        let operand = operand.inverted_if(inverted);
        self.add(Value::Delay { operand, reach, is_strong }).inverted_if(inverted)
    }
}

impl std::ops::Index<Term> for Graph<'_> {
    type Output = Value;

    fn index(&self, term: Term) -> &Value {
        &self.nodes[term.node].0
    }
}
