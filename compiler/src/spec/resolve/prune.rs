//! Keeps what the monitors reach, and numbers it afresh.

use super::Resolver;
use super::definitions::OUT;
use crate::spec::{Expr, ExprId, Formula, FormulaId, InputId, Monitor, Operator, Predicate, Spec};

/// For each expression and formula, whether a monitor uses it.
pub(super) struct Reached {
    exprs: Vec<bool>,
    formulas: Vec<bool>,
}

impl Resolver<'_, '_> {
    pub(super) fn prune(self, name: String, mut monitors: Vec<Monitor>, reached: &Reached) -> Spec {
        // A declared input keeps its port, unless it is RTAMT's `output float out` for a bare formula.
        let declared = self.declared_inputs.unwrap_or(0);
        let has_out = monitors.iter().any(|monitor| monitor.name == OUT);
        let kept_inputs: Vec<_> = (self.inputs.iter().enumerate())
            .map(|(index, it)| it.used || index < declared && !(has_out && it.name == OUT))
            .collect();

        let (inputs, input_ids) = keep(self.inputs, &kept_inputs);
        let (mut exprs, expr_ids) = keep(self.graph.exprs, &reached.exprs);
        let (mut formulas, formula_ids) = keep(self.graph.formulas, &reached.formulas);
        let renumber_input = |id: &mut InputId| id.0 = input_ids[id.0];
        let renumber_expr = |id: &mut ExprId| id.0 = expr_ids[id.0];
        let renumber_formula = |id: &mut FormulaId| id.0 = formula_ids[id.0];
        let fill_in = |text: &mut String, span| {
            if text.is_empty() {
                *text = self.tree.text(span);
            }
        };

        for term in &mut exprs {
            fill_in(&mut term.text, term.span);
            if let Some(Operator::If(condition)) = &mut term.operator {
                renumber_formula(condition);
            }
            match &mut term.expr {
                Expr::Const(_) => {}
                Expr::Input(id) => renumber_input(id),
                Expr::Neg(a)
                | Expr::Abs(a)
                | Expr::Sqrt(a)
                | Expr::Prev(a)
                | Expr::Div(a, _)
                | Expr::Pow(a, _) => {
                    renumber_expr(a);
                }
                Expr::Add(a, b)
                | Expr::Sub(a, b)
                | Expr::Mul(a, b)
                | Expr::Min(a, b)
                | Expr::Max(a, b) => {
                    [a, b].into_iter().for_each(renumber_expr);
                }
                Expr::Norm(all) => all.iter_mut().for_each(renumber_expr),
            }
        }
        for subformula in &mut formulas {
            fill_in(&mut subformula.text, subformula.span);
            match &mut subformula.formula {
                Formula::Const(_) => {}
                Formula::Predicate(Predicate::Flag(id)) => renumber_input(id),
                Formula::Predicate(Predicate::Compare(a, _, b)) => {
                    [a, b].into_iter().for_each(renumber_expr);
                }
                Formula::Predicate(Predicate::Within { value, low, high }) => {
                    [value, low, high].into_iter().for_each(renumber_expr);
                }
                Formula::Predicate(Predicate::Inside(faces)) => {
                    for face in faces {
                        face.normal.iter_mut().for_each(|(id, _)| renumber_expr(id));
                        renumber_expr(&mut face.bound);
                    }
                }
                formula => *formula = formula.with_operands(|id| FormulaId(formula_ids[id.0])),
            }
        }
        monitors.iter_mut().for_each(|monitor| renumber_formula(&mut monitor.formula));
        Spec { name, period: self.period, inputs, exprs, formulas, monitors }
    }

    /// Marks the inputs that are used, and returns which expressions and formulas are.
    pub(super) fn mark(&mut self, monitors: &[Monitor]) -> Reached {
        let mut exprs = vec![false; self.graph.exprs.len()];
        let mut formulas = vec![false; self.graph.formulas.len()];
        let mut pending: Vec<_> = monitors.iter().map(|monitor| monitor.formula).collect();
        while let Some(id) = pending.pop() {
            let mut terms = Vec::new();
            match &self.graph.formulas[id.0].formula {
                _ if std::mem::replace(&mut formulas[id.0], true) => {}
                Formula::Predicate(Predicate::Flag(id)) => self.inputs[id.0].used = true,
                Formula::Predicate(predicate) => terms = predicate.operands(),
                formula => pending.extend(formula.operands()),
            }
            while let Some(id) = terms.pop() {
                let term = &self.graph.exprs[id.0];
                pending.extend(term.condition());
                match &term.expr {
                    _ if std::mem::replace(&mut exprs[id.0], true) => {}
                    Expr::Input(id) => self.inputs[id.0].used = true,
                    expr => terms.extend(expr.operands()),
                }
            }
        }
        Reached { exprs, formulas }
    }
}

/// The items that are kept, and for each old index the new one.
fn keep<T>(items: Vec<T>, kept: &[bool]) -> (Vec<T>, Vec<usize>) {
    let (mut survivors, mut new_indices) = (Vec::new(), Vec::new());
    for (item, &is_kept) in items.into_iter().zip(kept) {
        new_indices.push(survivors.len());
        if is_kept {
            survivors.push(item);
        }
    }
    (survivors, new_indices)
}
