//! Changing a copy of a specification, so that the models tell more about its subformulas.

use super::{Expr, Formula, FormulaId, Reading, Spec, Spelling, Subformula, horizon};
use crate::Rational;

#[doc(hidden)]
impl Spec {
    /// Adds an operator over formulas that it has. It is judged if one of them is.
    ///
    /// # Panics
    /// If the formula has no operand.
    pub fn add_operator(&mut self, formula: Formula) -> FormulaId {
        let operands = || formula.operands().map(|id| &self[id]);
        let is_judged = operands().any(|operand| operand.reading == Reading::Judged);
        let reading = if is_judged { Reading::Judged } else { Reading::Plain };
        let is_invariant = matches!(formula, Formula::Not(_) | Formula::Connective(..))
            && operands().all(|operand| operand.is_invariant);
        let (horizon, history) =
            horizon::of_formula(&formula, reading, &self.exprs, &self.formulas);
        let first = operands().next().expect("an operator has an operand").clone();
        let (name, spelling) = (None, Spelling::None);
        self.formulas.push(Subformula {
            formula,
            horizon,
            history,
            name,
            reading,
            is_invariant,
            spelling,
            ..first
        });
        FormulaId(self.formulas.len() - 1)
    }

    /// Puts a constant in place of each formula that is not `needed`, and of each term that none
    /// of the others reads. Indices stay as they are, so a plan still fits.
    pub fn keep_only(&mut self, needed: impl Fn(FormulaId) -> bool) {
        let mut is_read = vec![false; self.exprs.len()];
        for (index, subformula) in self.formulas.iter_mut().enumerate() {
            if !needed(FormulaId(index)) {
                subformula.formula = Formula::Const(false);
            } else if let Formula::Predicate(predicate) = &subformula.formula {
                predicate.operands().iter().for_each(|id| is_read[id.0] = true);
            }
        }
        for (index, term) in self.exprs.iter_mut().enumerate().rev() {
            if is_read[index] {
                term.expr.operands().iter().for_each(|id| is_read[id.0] = true);
            } else {
                (term.expr, term.operator) = (Expr::Const(Rational::default()), None);
                (term.horizon, term.history, term.has_condition) = (0, 0, false);
            }
        }
    }
}
