//! The rows of a predicate: its arithmetic, then any clipping.

use std::collections::{BTreeSet, HashMap};

use super::code::Codes;
use super::stream::{Label, Stream, Table};
use super::{Feed, Op, Operand};
use crate::fixed::{self, NodeId, Plan, Robustness};
use crate::logic::{Group, Scale};
use crate::spec::{FormulaId, InputId, Spec};
use crate::{Options, Pass};

/// Which copy of a value is meant: its feed, and its monitor if monitors are kept apart.
type Source = (Feed, Option<usize>);

/// Builds each node of the plan once for each source that needs it.
pub(super) struct Predicates<'a> {
    spec: &'a Spec,
    plan: &'a Plan,
    options: &'a Options,
    inputs: HashMap<(InputId, Source), usize>,
    built: HashMap<(NodeId, Source), usize>,
}

impl<'a> Predicates<'a> {
    pub(super) fn new(spec: &'a Spec, plan: &'a Plan, options: &'a Options) -> Self {
        Self { spec, plan, options, inputs: HashMap::new(), built: HashMap::new() }
    }

    /// Clipping commutes with every operator, so it is done here, once.
    pub(super) fn stream(
        &mut self,
        table: &mut Table,
        feed: Feed,
        predicate: FormulaId,
        group: Group,
        label: Label,
    ) -> Stream {
        let source = (feed, group.monitor);
        let node = match self.plan.predicates[predicate.0].as_ref().expect("an atom is a predicate")
        {
            Robustness::Flag(node) => {
                return Stream::new(self.row(table, source, *node, None), Codes::BOOLEAN)
                    .negated_if(true);
            }
            Robustness::Margin(node) => *node,
        };
        let fixed::Node { low, high, format, .. } = &self.plan.nodes[node.0];
        let codes = Codes::finite(low.clone(), high.clone(), format.frac_bits);
        let margin = Stream::new(self.row(table, source, node, Some(&label)), codes);
        let is_wanted = |scale: &Scale| match margin.fits(*scale) {
            true => !self.options.runs(Pass::NarrowRows),
            false => self.options.runs(Pass::ClipEarly),
        };
        match group.scale.filter(is_wanted) {
            Some(scale) => table.resize(&margin, scale, &label.text),
            None => margin,
        }
    }

    fn row(
        &mut self,
        table: &mut Table,
        source: Source,
        root: NodeId,
        label: Option<&Label>,
    ) -> usize {
        let (feed, _) = source;
        let mut missing = BTreeSet::new();
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            if !self.built.contains_key(&(id, source)) && missing.insert(id) {
                pending.extend(self.plan.nodes[id.0].op.operands());
            }
        }
        for id in missing {
            let node = &self.plan.nodes[id.0];
            let scale = Scale { width: node.format.width, frac_bits: node.format.frac_bits };
            let label = label
                .filter(|_| id == root)
                .cloned()
                .unwrap_or_else(|| Label::new("value", &node.text));
            let row = match &node.op {
                fixed::Op::Input { input, back } => self.input(table, source, *input, *back, scale),
                fixed::Op::Const(value) => {
                    table.add(feed, Op::Const(value.clone()), Vec::new(), scale, label)
                }
                op => {
                    let operand = |id: &NodeId| Operand::plain(self.built[&(*id, source)]);
                    table.add(
                        feed,
                        Op::Arithmetic(id),
                        op.operands().iter().map(operand).collect(),
                        scale,
                        label,
                    )
                }
            };
            self.built.insert((id, source), row);
        }
        self.built[&(root, source)]
    }

    fn input(
        &mut self,
        table: &mut Table,
        source: Source,
        input: InputId,
        back: u32,
        scale: Scale,
    ) -> usize {
        let name = &self.spec[input].name;
        let (feed, _) = source;
        let register = || table.input(feed, input, scale, Label::new(name, name));
        let now = *self.inputs.entry((input, source)).or_insert_with(register);
        (1..=back).fold(now, |later, samples| {
            let text = if samples == 1 {
                format!("prev {name}")
            } else {
                format!("{name}, {samples} samples ago")
            };
            table.add(
                feed,
                Op::Previous,
                vec![Operand::plain(later)],
                scale,
                Label::new("prev", &text),
            )
        })
    }
}
