//! The terms and subformulas met so far, each stored once.

use std::collections::HashMap;

use super::Result;
use crate::spec::{
    Expr, ExprId, Formula, FormulaId, InputId, Reading, Subformula, Term, format_number, horizon,
};
use crate::syntax::tree::shortened;
use crate::{Diagnostic, Rational, Span, limits};

/// The most changeable thing that an expression reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reads {
    #[default]
    Constants,
    Parameters,
    Signals,
}

/// An entry whose text is empty takes it from its span, if it survives pruning.
#[derive(Default)]
pub(super) struct Graph {
    pub(super) exprs: Vec<Term>,
    pub(super) formulas: Vec<Subformula>,
    reads: Vec<Reads>,
    /// For each expression, the most `prev` that stand over one input.
    histories: Vec<u64>,
    expr_ids: HashMap<Expr, ExprId>,
    formula_ids: HashMap<Formula, FormulaId>,
}

impl Graph {
    pub(super) fn reads(&self, id: ExprId) -> Reads {
        self.reads[id.0]
    }

    pub(super) fn constant(&mut self, constant: Rational, span: Span) -> ExprId {
        let expr = Expr::Const(constant.clone());
        self.intern(expr, Reads::Constants, 0, span, || format_number(&constant))
    }

    pub(super) fn input(&mut self, id: InputId, reads: Reads, name: &str, span: Span) -> ExprId {
        self.intern(Expr::Input(id), reads, 0, span, || name.to_owned())
    }

    /// An operation. It needs a `text` only if it is not what is written at `span`.
    pub(super) fn expr(&mut self, expr: Expr, span: Span, text: Option<String>) -> Result<ExprId> {
        let operands = expr.operands();
        let reads = operands.iter().map(|&id| self.reads(id)).max().unwrap_or_default();
        let history = self.history(&operands) + u64::from(matches!(expr, Expr::Prev(_)));
        if history > limits::PREV_DEPTH {
            let limit = limits::PREV_DEPTH;
            let message = format!("more than the limit of {limit} `prev` stand over one number");
            let help = "look back with an interval instead, as in `once[50,50] (x > 1)`";
            return Err(Diagnostic::error("limit", message, help));
        }
        Ok(self.intern(expr, reads, history, span, || text.unwrap_or_default()))
    }

    /// A subformula. It needs a `text` only if it is not what is written at `span`.
    pub(super) fn formula(
        &mut self,
        formula: Formula,
        span: Span,
        text: Option<String>,
    ) -> Result<FormulaId> {
        if let Some(&id) = self.formula_ids.get(&formula) {
            return Ok(id);
        }
        let (horizon, history) =
            horizon::of_formula(&formula, Reading::Plain, &self.exprs, &self.formulas);
        for (what, samples) in [("horizon", horizon), ("history", history)] {
            if samples > limits::WINDOW_SAMPLES {
                return Err(too_many_samples(&format!("the {what} of this formula")));
            }
        }
        let id = FormulaId(self.formulas.len());
        self.formula_ids.insert(formula.clone(), id);
        let text = shortened(text.unwrap_or_default());
        self.formulas.push(Subformula {
            formula,
            horizon,
            history,
            name: None,
            text,
            span,
            reading: Reading::Plain,
            is_invariant: false,
        });
        Ok(id)
    }

    fn history(&self, operands: &[ExprId]) -> u64 {
        operands.iter().map(|id| self.histories[id.0]).max().unwrap_or(0)
    }

    fn intern(
        &mut self,
        expr: Expr,
        reads: Reads,
        history: u64,
        span: Span,
        text: impl FnOnce() -> String,
    ) -> ExprId {
        *self.expr_ids.entry(expr).or_insert_with_key(|expr| {
            let mut term = Term {
                expr: expr.clone(),
                text: shortened(text()),
                span,
                operator: None,
                horizon: 0,
                history: 0,
                has_condition: false,
                labels: Vec::new(),
            };
            (term.horizon, term.history) = horizon::of_term(&term, &self.exprs, &self.formulas);
            self.exprs.push(term);
            self.reads.push(reads);
            self.histories.push(history);
            ExprId(self.exprs.len() - 1)
        })
    }
}

pub(super) fn too_many_samples(what: &str) -> Diagnostic {
    let message = format!("{what} is more than the limit of {} samples", limits::WINDOW_SAMPLES);
    Diagnostic::error("limit", message, "check the units, shorten it, or use a longer period")
}
