//! The core logic: the few operators that the language comes down to, and the passes over them.
//!
//! Negation is a mark on an edge, so `and` is an `or`, `always` is an `eventually`, and a row
//! that is needed both ways is still one row. Every window starts at the present sample; a lower
//! bound is a [`Op::Shift`] of it.

mod builder;
mod collapse_future;
mod early;
mod fold_constants;
mod lower;
mod merge_windows;
mod rewrite;
mod whole;

use std::collections::HashMap;
use std::rc::Rc;

use rhomon_hdl::cells::Weights;

use crate::fixed::{MonitorFormat, Plan};
use crate::spec::{FormulaId, Spec};
use crate::{Config, Diagnostic, Mode, Pass};

/// Lowers a specification and optimises it.
pub(crate) fn build(spec: &Spec, plan: &Plan, config: &Config) -> Result<Logic, Diagnostic> {
    type Rewrite = fn(&Logic) -> Logic;
    let options = &config.options;
    let mut logic = lower::run(spec, plan, options)?;
    let sooner = early::sooner(spec, &fold_constants::run(&logic));
    if config.is_early() {
        logic = early::run(spec, logic, options.runs(Pass::CollapseFuture));
    }
    let passes: [(Pass, bool, Rewrite); 3] = [
        (Pass::CollapseFuture, config.mode_config() == Mode::Now.into(), collapse_future::run),
        (Pass::FoldConstants, true, fold_constants::run),
        (Pass::MergeWindows, true, merge_windows::run),
    ];
    let chosen = passes.into_iter().filter(|(pass, applies, _)| *applies && options.runs(*pass));
    Ok(Logic { sooner, ..chosen.fold(logic, |logic, (_, _, run)| run(&logic)) })
}

/// Each distinct subformula once, operands first. Some may be out of every root's reach.
#[derive(Debug, Default)]
pub(crate) struct Logic {
    pub(crate) nodes: Vec<Node>,
    /// One for each monitor.
    pub(crate) roots: Vec<Edge>,
    /// For each monitor, the most samples by which `early` mode's first alarm is before `exact` mode's.
    pub(crate) sooner: Vec<u64>,
    index: HashMap<Op, usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) op: Op,
    pub(crate) origin: Origin,
}

/// What a node was made for. It shapes names and comments, and no result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub(crate) formula: FormulaId,
    /// The hardware keeps the node's negation, as a minimum, because it was written that way.
    pub(crate) dual: bool,
    pub(crate) role: Role,
}

/// How a node relates to the formula that it was made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Part,
    Whole { negated: bool },
}

/// A node or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) node: usize,
    pub(crate) negated: bool,
}

impl Edge {
    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self { negated: self.negated ^ negate, ..self }
    }
}

impl std::ops::Not for Edge {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Past,
    Future,
}

/// The format of a monitor's result port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Scale {
    pub(crate) width: u32,
    pub(crate) frac_bits: i32,
}

impl From<&MonitorFormat> for Scale {
    fn from(format: &MonitorFormat) -> Self {
        Self { width: format.width, frac_bits: format.frac_bits }
    }
}

/// The monitors that share rows. Predicates of different groups are different nodes, and so is
/// all that is over them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Group {
    /// The format that the predicates are clipped or widened to, unless each keeps its own.
    pub(crate) scale: Option<Scale>,
    /// The only monitor in the group, if monitors are kept apart.
    pub(crate) monitor: Option<usize>,
    /// Whether it is the conditions of the monitors' `if`s, of which only the verdicts count.
    pub(crate) is_condition: bool,
}

/// A `length` counts the present sample, and is at least 2.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    False,
    /// A predicate.
    Atom {
        predicate: FormulaId,
        looks_back: bool,
        looks_ahead: bool,
        group: Group,
        /// The condition of each `if` in it.
        conditions: Vec<(FormulaId, Edge)>,
    },
    Or(Edge, Edge),
    /// The operand some samples away, or −∞ past an end of the trace.
    Shift {
        direction: Direction,
        samples: u64,
        operand: Edge,
    },
    /// The operand's maximum over a window.
    Any {
        direction: Direction,
        length: u64,
        operand: Edge,
    },
    /// The operand's maximum so far.
    Once(Edge),
    Until {
        length: u64,
        a: Edge,
        b: Edge,
    },
    Since {
        length: Option<u64>,
        a: Edge,
        b: Edge,
    },
    /// Recurrences that feed each other, for a requirement on the whole trace.
    Weights {
        weights: Rc<Weights>,
        limits: Vec<Edge>,
    },
    /// The largest min(a, b) in a window of the past, where a is no later than b.
    Ordered {
        length: u64,
        a: Edge,
        b: Edge,
    },
    /// A predicate that reads `ahead` samples on, or −∞ where that is beyond a step's real sample.
    Known {
        ahead: u64,
        operand: Edge,
    },
}

impl Op {
    pub(crate) fn operands(&self) -> Vec<Edge> {
        let mut operands = Vec::new();
        self.map(|edge| {
            operands.push(edge);
            edge
        });
        operands
    }

    /// The same operator on other operands.
    fn map(&self, mut f: impl FnMut(Edge) -> Edge) -> Self {
        match *self {
            Self::False => Self::False,
            Self::Atom { predicate, looks_back, looks_ahead, group, ref conditions } => {
                let conditions = conditions.iter().map(|&(id, edge)| (id, f(edge))).collect();
                Self::Atom { predicate, looks_back, looks_ahead, group, conditions }
            }
            Self::Weights { ref weights, ref limits } => Self::Weights {
                weights: weights.clone(),
                limits: limits.iter().copied().map(f).collect(),
            },
            Self::Or(a, b) => Self::Or(f(a), f(b)),
            Self::Shift { direction, samples, operand } => {
                Self::Shift { direction, samples, operand: f(operand) }
            }
            Self::Any { direction, length, operand } => {
                Self::Any { direction, length, operand: f(operand) }
            }
            Self::Once(operand) => Self::Once(f(operand)),
            Self::Until { length, a, b } => Self::Until { length, a: f(a), b: f(b) },
            Self::Since { length, a, b } => Self::Since { length, a: f(a), b: f(b) },
            Self::Ordered { length, a, b } => Self::Ordered { length, a: f(a), b: f(b) },
            Self::Known { ahead, operand } => Self::Known { ahead, operand: f(operand) },
        }
    }

    /// Which way the operator looks, if it looks beyond the present sample.
    pub(crate) fn direction(&self) -> Option<Direction> {
        match *self {
            Self::Atom { looks_ahead: true, .. } => Some(Direction::Future),
            Self::False | Self::Atom { .. } | Self::Or(..) => None,
            Self::Shift { direction, .. } | Self::Any { direction, .. } => Some(direction),
            Self::Once(_) | Self::Since { .. } | Self::Weights { .. } | Self::Ordered { .. } => {
                Some(Direction::Past)
            }
            Self::Until { .. } | Self::Known { .. } => Some(Direction::Future),
        }
    }
}

impl Logic {
    /// The node for `op`, which is made unless it exists or the operator would change nothing.
    fn add(&mut self, op: Op, origin: Origin) -> Edge {
        let op = match op {
            Op::Shift { samples: 0, operand, .. } | Op::Any { length: 1, operand, .. } => {
                return operand;
            }
            Op::Until { length: 1, b, .. } | Op::Since { length: Some(1), b, .. } => return b,
            Op::Or(a, b) => Op::Or(a.min(b), a.max(b)),
            _ => op,
        };
        let node = *self.index.entry(op).or_insert_with_key(|op| {
            self.nodes.push(Node { op: op.clone(), origin: Origin { role: Role::Part, ..origin } });
            self.nodes.len() - 1
        });
        Edge { node, negated: false }
    }

    /// Records that `edge` is all of `formula`, unless its node already stands for a formula.
    fn mark_whole(&mut self, edge: Edge, formula: FormulaId) {
        let origin = &mut self.nodes[edge.node].origin;
        if origin.role == Role::Part {
            *origin = Origin { formula, role: Role::Whole { negated: edge.negated }, ..*origin };
        }
    }

    /// How many roots and live nodes read each node.
    pub(crate) fn readers(&self) -> Vec<usize> {
        let mut readers = vec![0; self.nodes.len()];
        for root in &self.roots {
            readers[root.node] += 1;
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if readers[index] > 0 {
                for operand in node.op.operands() {
                    readers[operand.node] += 1;
                }
            }
        }
        readers
    }
}
