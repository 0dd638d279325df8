//! Fixed point: the format of every port, and each predicate as a program on integers.
//!
//! Expressions stay exact linear combinations (`linear`) until an operator that is not linear
//! (`functions`) or a comparison (`margin`) needs their value. Only then are they built (`sum`)
//! from nodes (`graph`), and each rounding is added to what is proven of the value (`facts`).
//!
//! Division and the elementary functions (`smooth`) are each a `curve` in one kind of `table`,
//! after a `reduction` where the range is wide.

mod corners;
mod curve;
mod elementary;
mod facts;
mod format;
mod functions;
mod graph;
mod linear;
mod lower;
mod margin;
mod memory;
mod monitor;
mod number;
mod op;
mod operand;
mod operator;
mod polytope;
mod ports;
mod range;
mod reduction;
mod refusal;
mod sets;
mod slack;
mod smooth;
mod sum;
mod table;
#[cfg(test)]
mod tests;
mod whole;

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::Signed;

pub use format::{Format, Quantised};
pub(crate) use number::common_divisor;
pub use op::Op;
pub use operator::Operator;
pub(crate) use range::{magnitudes, products};

use crate::spec::{Formula, FormulaId, Spec};
use crate::{Diagnostic, Multipliers, Options, Pass, Rational};
use lower::Lowering;
use monitor::Extremes;
use slack::Slack;

/// The arithmetic of a specification, with every width and rounding decided.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The port of each of [`Spec::inputs`].
    pub inputs: Vec<Format>,
    /// Integer operations, each stored once, operands first.
    pub nodes: Vec<Node>,
    /// For each of [`Spec::formulas`] that is a predicate, its result.
    pub predicates: Vec<Option<Robustness>>,
    /// The result port of each of [`Spec::monitors`].
    pub monitors: Vec<MonitorFormat>,
    /// Whether a constant factor is built from adders. Like `multipliers`, it changes no node.
    pub(crate) shift_add: bool,
    pub(crate) multipliers: Multipliers,
}

/// An index into [`Plan::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub usize);

/// One integer operation, which cannot overflow.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node {
    /// What it computes, unless it has an [`operator`](Self::operator).
    pub op: Op,
    /// The least result over every code that the ports can carry.
    pub low: BigInt,
    /// The greatest such result.
    pub high: BigInt,
    /// The narrowest format that holds `low..=high`.
    pub format: Format,
    /// What it stands for, on one line.
    pub text: String,
    operator: Option<Operator>,
}

/// A predicate's result.
#[derive(Clone, Debug)]
pub enum Robustness {
    /// The node is 1 for +∞ and 0 for −∞.
    Flag(NodeId),
    /// The node is ρ × 2^frac_bits where the predicate holds, and one less where it does not,
    /// so that its sign is the verdict. It is always finite, and its format is signed.
    Margin(NodeId),
}

/// A monitor's robustness port.
#[derive(Clone, Debug, PartialEq)]
pub struct MonitorFormat {
    /// Every finite robustness code has a magnitude below 2^(width−1) − 1, which is ∞, unless
    /// [`Options::bits`] made the port narrower: then a magnitude of that or more reads as ∞.
    /// It is 1 only under `--bits 1`.
    pub width: u32,
    /// The most that any of its predicates has.
    pub frac_bits: i32,
    /// The largest difference from real-number robustness, for inputs within their ranges.
    pub error_bound: f64,
    /// How far evaluating the formula in `f64` can stray from real-number robustness, for inputs
    /// within their ranges. It is 0 where that evaluation is exact.
    pub reference_slack: f64,
}

impl Plan {
    /// Picks every format by range analysis.
    pub fn new(spec: &Spec, options: &Options) -> Result<Self, Diagnostic> {
        Self::with_input_errors(spec, options, &[]).map_err(|error| spec.with_definition(error))
    }

    /// Each monitor's error bound, if each of [`Spec::inputs`] may be this far from its true value
    /// before it is rounded. Both values must be within the input's range.
    pub fn error_bounds(spec: &Spec, input_errors: &[Rational]) -> Result<Vec<f64>, Diagnostic> {
        let input_errors: Vec<_> = input_errors.iter().map(Signed::abs).collect();
        let plan = Self::with_input_errors(spec, &Options::default(), &input_errors)?;
        Ok(plan.monitors.iter().map(|monitor| monitor.error_bound).collect())
    }

    fn with_input_errors(
        spec: &Spec,
        options: &Options,
        input_errors: &[Rational],
    ) -> Result<Self, Diagnostic> {
        if options.bits == Some(0) {
            let help = "use `--bits 1` for the verdict alone, or more for robustness";
            return Err(Diagnostic::error("zero-bits", "`--bits 0` leaves no result", help));
        }
        let inputs = spec.inputs.iter().map(ports::format).collect::<Result<Vec<_>, _>>()?;
        let mut lowering = Lowering::new(spec, &inputs, input_errors)?;
        let outcomes = (0..spec.formulas.len()).map(|index| lowering.formula(FormulaId(index)));
        let outcomes = outcomes.collect::<Result<Vec<_>, _>>()?;
        let slack = Slack::new(spec, &inputs, |id| lowering.range(id));

        let (mut predicates, mut extremes) = (Vec::new(), Vec::new());
        for (subformula, outcome) in spec.formulas.iter().zip(outcomes) {
            // The condition of an `if` is no operand here: only its verdict reaches the result.
            let operands = subformula.formula.operands();
            let mut worst = operands.fold(Extremes::default(), |w, id| w.join(&extremes[id.0]));
            if let (Formula::Predicate(predicate), Some(outcome)) = (&subformula.formula, &outcome)
                && let Robustness::Margin(id) = outcome.robustness
            {
                let slack = slack.of(predicate, &outcome.sensitivity);
                worst = Extremes::of_margin(lowering.node(id), outcome.error.clone(), slack);
            }
            predicates.push(outcome.map(|outcome| outcome.robustness));
            extremes.push(worst);
        }
        let monitors = spec.monitors.iter().map(|monitor| {
            let format = extremes[monitor.formula.0].format(options.bits);
            format.map_err(|refusal| refusal.at(&monitor.name, monitor.span))
        });
        let monitors = monitors.collect::<Result<_, _>>()?;
        let nodes = lowering.into_graph().finish(&mut predicates);
        Ok(Self {
            inputs,
            nodes,
            predicates,
            monitors,
            shift_add: options.runs(Pass::ShiftAdd),
            multipliers: options.multipliers,
        })
    }

    /// `root` and the nodes that it reads, operands first, as far as they are not built yet.
    pub(crate) fn unbuilt(
        &self,
        root: NodeId,
        is_built: impl Fn(NodeId) -> bool,
    ) -> BTreeSet<NodeId> {
        let (mut missing, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(id) = pending.pop() {
            if !is_built(id) && missing.insert(id) {
                pending.extend(self[id].operands());
            }
        }
        missing
    }

    /// The `wanted` nodes and all that they read, operands first.
    pub fn needed_for(&self, wanted: &[NodeId]) -> Vec<NodeId> {
        let needed = graph::needed_for(&self.nodes, wanted.iter().copied());
        (0..needed.len()).filter(|&index| needed[index]).map(NodeId).collect()
    }
}

impl Node {
    /// What it computes, if `op` cannot say that. `op` then only carries the operands.
    pub fn operator(&self) -> Option<&Operator> {
        self.operator.as_ref()
    }

    /// The nodes that it reads. A square names its operand twice.
    pub fn operands(&self) -> Vec<NodeId> {
        self.op.operands()
    }
}

impl Robustness {
    /// The node that computes it.
    pub fn node(&self) -> NodeId {
        let (Self::Flag(node) | Self::Margin(node)) = *self;
        node
    }
}

impl std::ops::Index<NodeId> for Plan {
    type Output = Node;
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }
}
