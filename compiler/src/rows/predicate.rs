//! The rows of a predicate: its arithmetic, then any clipping.

use std::collections::HashMap;

use super::code::Codes;
use super::number::Number;
use super::stream::{Label, Stream, Table};
use super::temporal::Operator;
use super::{Feed, Op, Operand};
use crate::fixed::{self, NodeId, Plan, Robustness};
use crate::logic::{Group, Scale};
use crate::spec::{FormulaId, InputId, Spec};
use crate::{Diagnostic, Options, Pass};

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
        operator: &mut Operator,
        predicate: FormulaId,
        group: Group,
        conditions: &HashMap<FormulaId, Stream>,
    ) -> Result<Stream, Diagnostic> {
        let result = self.plan.predicates[predicate.0].as_ref().expect("an atom is a predicate");
        let (source, label) = ((operator.feed, group.monitor), operator.label.clone());
        let is_margin = matches!(result, Robustness::Margin(_));
        let row =
            self.row(operator, source, result.node(), is_margin.then_some(&label), conditions)?;
        if !is_margin {
            return Ok(Stream::new(row, Codes::BOOLEAN).negated_if(true));
        }
        let fixed::Node { low, high, format, .. } = &self.plan[result.node()];
        if group.is_condition {
            return Ok(operator.table.sign(row, &label.text));
        }
        let margin = Stream::new(row, Codes::finite(low.clone(), high.clone(), format.frac_bits));
        let is_wanted = |scale: &Scale| match margin.fits(*scale) {
            true => !self.options.runs(Pass::NarrowRows),
            false => self.options.runs(Pass::ClipEarly),
        };
        Ok(match group.scale.filter(is_wanted) {
            Some(scale) => operator.table.resize(&margin, scale, &label.text),
            None => margin,
        })
    }

    fn row(
        &mut self,
        operator: &mut Operator,
        source: Source,
        root: NodeId,
        label: Option<&Label>,
        conditions: &HashMap<FormulaId, Stream>,
    ) -> Result<usize, Diagnostic> {
        let (feed, _) = source;
        for id in self.plan.unbuilt(root, |id| self.built.contains_key(&(id, source))) {
            let node = &self.plan[id];
            let scale = Scale { width: node.format.width, frac_bits: node.format.frac_bits };
            let label = label
                .filter(|_| id == root)
                .cloned()
                .unwrap_or_else(|| Label::new("value", &node.text));
            let number =
                |id| Number { row: self.built[&(id, source)], format: self.plan[id].format };
            let operands: Vec<Number> = node.operands().into_iter().map(number).collect();
            let table = &mut *operator.table;
            let row = match (node.operator(), &node.op) {
                (Some(fixed::Operator::Verdict(formula)), _) => {
                    let verdict = table.read(&conditions[formula], Codes::BOOLEAN.scale());
                    table.add(feed, Op::Arithmetic(id), vec![verdict], scale, label)
                }
                (Some(memory), _) if memory.has_memory() => {
                    operator.label = label;
                    operator.remember(memory, &operands, node.format)?
                }
                (None, fixed::Op::Input { input, back }) => {
                    self.input(table, source, *input, *back, scale)
                }
                (None, fixed::Op::Const(value)) => {
                    table.add(feed, Op::Const(value.clone()), Vec::new(), scale, label)
                }
                _ => {
                    let operands = operands.iter().map(|number| Operand::plain(number.row));
                    table.add(feed, Op::Arithmetic(id), operands.collect(), scale, label)
                }
            };
            self.built.insert((id, source), row);
        }
        Ok(self.built[&(root, source)])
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
