//! Copies of a formula that are read another way: by verdicts alone, or judged at sample 0.

use std::collections::HashMap;

use super::graph::future_interval;
use super::logic::Operand;
use super::{Resolver, Result, Value};
use crate::spec::{Formula, FormulaId, Predicate, Reading, Step};
use crate::syntax::tree::NodeId;

type Copied = HashMap<FormulaId, FormulaId>;

/// The copy of each formula that has one, so that none is visited twice.
#[derive(Default)]
pub(super) struct Copies {
    verdicts: Copied,
    judged: Copied,
}

impl Resolver<'_, '_> {
    pub(super) fn holds(&mut self, operand: NodeId) -> Result<Value> {
        if let Value::Flag(number, formula) = *self.value(operand) {
            return Ok(Value::Flag(number, self.verdict(formula)?));
        }
        let operand = self.operand(operand)?;
        Ok(Operand { formula: self.verdict(operand.formula)?, ..operand }.into())
    }

    /// The formula with ±∞ for robustness. Every operator only picks or negates a robustness, so
    /// it is enough that the predicates have it.
    pub(super) fn verdict(&mut self, root: FormulaId) -> Result<FormulaId> {
        let mut copies = std::mem::take(&mut self.copies.verdicts);
        let copy = self.copy(
            root,
            &mut copies,
            |_| true,
            |resolver, id, formula| {
                let old = &resolver.graph.formulas[id.0];
                let reading = match formula {
                    Formula::Predicate(Predicate::Flag(_)) => Reading::Plain,
                    Formula::Predicate(_) => Reading::Verdict,
                    _ => old.reading,
                };
                let (span, text) = (old.span, format!("holds({})", resolver.formula_text(id)));
                resolver.graph.read_as(formula, reading, span, Some(text))
            },
        );
        self.copies.verdicts = copies;
        copy
    }

    /// Marks the outermost bounded future operators as judged, and the Boolean operators over them.
    pub(super) fn judge_outermost(&mut self, root: FormulaId) -> Result<FormulaId> {
        let is_boolean =
            |formula: &Formula| matches!(formula, Formula::Not(_) | Formula::Connective(..));
        let mut copies = std::mem::take(&mut self.copies.judged);
        let copy = self.copy(root, &mut copies, is_boolean, |resolver, id, formula| {
            let graph = &mut resolver.graph;
            let is_future = future_interval(&formula).is_some()
                || matches!(formula, Formula::Step(Step::Next | Step::StrongNext, _));
            if !is_future && !formula.operands().any(|id| graph.is_judged(id)) {
                return Ok(id);
            }
            let old = graph.formulas[id.0].clone();
            let copy = graph.read_as(formula, Reading::Judged, old.span, Some(old.text))?;
            let new = &mut graph.formulas[copy.0];
            (new.name, new.origin) = (new.name.take().or(old.name), old.origin);
            Ok(copy)
        });
        self.copies.judged = copies;
        copy
    }

    /// Copies `root` from the inside out. `make` gets each formula, with the copies of its
    /// operands in their place if `enters` holds for it.
    fn copy(
        &mut self,
        root: FormulaId,
        copies: &mut Copied,
        enters: fn(&Formula) -> bool,
        make: fn(&mut Self, FormulaId, Formula) -> Result<FormulaId>,
    ) -> Result<FormulaId> {
        let mut pending = vec![root];
        while let Some(&id) = pending.last().filter(|_| !copies.contains_key(&root)) {
            let formula = &self.graph.formulas[id.0].formula;
            let is_entered = enters(formula);
            if let Some(operand) =
                formula.operands().find(|p| is_entered && !copies.contains_key(p))
            {
                pending.push(operand);
                continue;
            }
            let formula = formula.with_operands(|p| if is_entered { copies[&p] } else { p });
            let copy = make(self, id, formula)?;
            let spelling = self.graph.formulas[id.0].spelling.clone();
            self.graph.formulas[copy.0].spelling.add(spelling);
            copies.insert(id, copy);
            pending.pop();
        }
        Ok(copies[&root])
    }
}
