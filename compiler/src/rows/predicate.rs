//! The rows of a predicate: its arithmetic, then any clipping.

use std::collections::{BTreeSet, HashMap};

use super::code::Codes;
use super::stream::{Label, Stream, Table};
use super::{Feed, Op, Operand};
use crate::fixed::{self, NodeId, Plan, Robustness};
use crate::logic::Scale;
use crate::spec::{FormulaId, InputId, Spec};

/// Builds each node of the plan once for each feed that needs it.
pub(super) struct Predicates<'a> {
    spec: &'a Spec,
    plan: &'a Plan,
    /// Whether a predicate that is narrower than its monitor stays so.
    stay_narrow: bool,
    built: HashMap<(NodeId, Feed), usize>,
}

impl<'a> Predicates<'a> {
    pub(super) fn new(spec: &'a Spec, plan: &'a Plan, stay_narrow: bool) -> Self {
        Self { spec, plan, stay_narrow, built: HashMap::new() }
    }

    /// Clipping commutes with every operator, so it is done here, once.
    pub(super) fn stream(
        &mut self,
        table: &mut Table,
        feed: Feed,
        predicate: FormulaId,
        scale: Option<Scale>,
        label: Label,
    ) -> Stream {
        let node = match self.plan.predicates[predicate.0].as_ref().expect("an atom is a predicate")
        {
            Robustness::Flag(node) => {
                return Stream::new(self.row(table, feed, *node, None), Codes::BOOLEAN)
                    .negated_if(true);
            }
            Robustness::Margin(node) => *node,
        };
        let fixed::Node { low, high, format, .. } = &self.plan.nodes[node.0];
        let codes = Codes::finite(low.clone(), high.clone(), format.frac_bits);
        let margin = Stream::new(self.row(table, feed, node, Some(&label)), codes);
        let Some(scale) = scale else { return margin };
        let whole = margin.codes.at(scale.frac_bits).scale();
        if self.stay_narrow && whole.width <= scale.width {
            return margin;
        }
        let operand = table.read(&margin, Scale { width: whole.width.max(scale.width), ..whole });
        let row = table.add(feed, Op::Clip, vec![operand], scale, Label::new("clip", &label.text));
        Stream::new(row, Codes::any(scale.width, scale.frac_bits))
    }

    fn row(&mut self, table: &mut Table, feed: Feed, root: NodeId, label: Option<&Label>) -> usize {
        let mut missing = BTreeSet::new();
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            if !self.built.contains_key(&(id, feed)) && missing.insert(id) {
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
                fixed::Op::Input { input, back } => self.input(table, feed, *input, *back, scale),
                fixed::Op::Const(value) => {
                    table.add(feed, Op::Const(value.clone()), Vec::new(), scale, label)
                }
                op => {
                    let operand = |id: &NodeId| Operand::plain(self.built[&(*id, feed)]);
                    table.add(
                        feed,
                        Op::Arithmetic(id),
                        op.operands().iter().map(operand).collect(),
                        scale,
                        label,
                    )
                }
            };
            self.built.insert((id, feed), row);
        }
        self.built[&(root, feed)]
    }

    fn input(
        &self,
        table: &mut Table,
        feed: Feed,
        input: InputId,
        back: u32,
        scale: Scale,
    ) -> usize {
        let name = &self.spec[input].name;
        let now = table.add(feed, Op::Input(input), Vec::new(), scale, Label::new(name, name));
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
