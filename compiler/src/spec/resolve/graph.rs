//! The terms and subformulas met so far, each stored once.

use std::collections::HashMap;

use super::Result;
use crate::spec::{
    Aggregate, Expr, ExprId, Formula, FormulaId, Function, Input, InputId, InputKind, Interval,
    Operator, Origin, Reading, Spelling, Step, Subformula, Temporal, Term, format_number, horizon,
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

/// What is known of an expression.
#[derive(Clone, Copy, Default)]
struct Facts {
    reads: Reads,
    is_whole: bool,
    looks_ahead: bool,
    /// The most `prev` that stand over one input.
    prev_depth: u64,
}

/// An entry whose text is empty takes it from its span, if it survives pruning.
#[derive(Default)]
pub(super) struct Graph {
    pub(super) exprs: Vec<Term>,
    pub(super) formulas: Vec<Subformula>,
    facts: Vec<Facts>,
    /// For each formula, whether it has a future operator.
    looks_ahead: Vec<bool>,
    expr_ids: HashMap<(Expr, Option<Operator>), ExprId>,
    formula_ids: HashMap<(Formula, Reading), FormulaId>,
}

impl Graph {
    pub(super) fn reads(&self, id: ExprId) -> Reads {
        self.facts[id.0].reads
    }

    /// Whether its types make it a whole number.
    pub(super) fn is_whole(&self, id: ExprId) -> bool {
        self.facts[id.0].is_whole
    }

    pub(super) fn looks_ahead(&self, id: FormulaId) -> bool {
        self.looks_ahead[id.0]
    }

    pub(super) fn is_judged(&self, id: FormulaId) -> bool {
        self.formulas[id.0].reading == Reading::Judged
    }

    /// Whether there is an `always p` beside `historically p`, or an `eventually p` beside `once p`.
    pub(super) fn has_past_twin(&self) -> bool {
        self.formulas.iter().any(|it| {
            let Formula::Temporal(operator, ever @ Interval { low: 0, high: None }, p) = it.formula
            else {
                return false;
            };
            let past = match operator {
                Temporal::Always => Temporal::Historically,
                Temporal::Eventually => Temporal::Once,
                Temporal::Historically | Temporal::Once => return false,
            };
            self.formula_ids.contains_key(&(Formula::Temporal(past, ever, p), Reading::Plain))
        })
    }

    pub(super) fn constant(&mut self, constant: Rational, span: Span) -> ExprId {
        let facts = Facts { is_whole: constant.is_integer(), ..Facts::default() };
        self.intern(Expr::Const(constant.clone()), None, facts, span, || format_number(&constant))
    }

    pub(super) fn input(&mut self, id: InputId, input: &Input, span: Span) -> ExprId {
        let reads = if input.is_param() { Reads::Parameters } else { Reads::Signals };
        let facts = Facts { reads, is_whole: input.kind != InputKind::Float, ..Facts::default() };
        self.intern(Expr::Input(id), None, facts, span, || input.name.clone())
    }

    /// An operation. It needs a `text` only if it is not what is written at `span`.
    pub(super) fn expr(&mut self, expr: Expr, span: Span, text: Option<String>) -> Result<ExprId> {
        let mut facts = self.facts_of(&expr.operands());
        facts.is_whole &= !matches!(expr, Expr::Div(..) | Expr::Sqrt(_) | Expr::Norm(_))
            || expr.as_floor(&self.exprs).is_some();
        facts.prev_depth += u64::from(matches!(expr, Expr::Prev(_)));
        if facts.prev_depth > limits::PREV_DEPTH {
            let limit = limits::PREV_DEPTH;
            let message = format!("more than the limit of {limit} `prev` stand over one number");
            let help = "look back with an interval instead, as in `prev[50] x` or `once[50,50] p`";
            return Err(Diagnostic::error("limit", message, help));
        }
        Ok(self.intern(expr, None, facts, span, || text.unwrap_or_default()))
    }

    /// The same, for an operation that [`Expr`] has no variant for.
    pub(super) fn operation(
        &mut self,
        operator: Operator,
        operands: Vec<ExprId>,
        span: Span,
        text: Option<String>,
    ) -> ExprId {
        let mut facts = self.facts_of(&operands);
        facts.is_whole &= match operator {
            Operator::Function(it) => matches!(it, Function::Remainder(_) | Function::Bits { .. }),
            Operator::Window(aggregate, _) => aggregate != Aggregate::Mean,
            Operator::If(_) | Operator::Offset(_) => true,
        };
        facts.looks_ahead |= matches!(operator, Operator::Offset(1..));
        if !matches!(operator, Operator::Function(_)) {
            facts.reads = Reads::Signals;
        }
        self.intern(Expr::Norm(operands), Some(operator), facts, span, || text.unwrap_or_default())
    }

    /// A subformula, which is judged if it must be. It needs a `text` only if it is not what is
    /// written at `span`.
    pub(super) fn formula(
        &mut self,
        formula: Formula,
        span: Span,
        text: Option<String>,
    ) -> Result<FormulaId> {
        let is_judged = future_interval(&formula).is_some_and(|interval| interval.high.is_none())
            || formula.operands().any(|id| self.is_judged(id));
        self.read_as(formula, if is_judged { Reading::Judged } else { Reading::Plain }, span, text)
    }

    /// The same, with its reading given.
    pub(super) fn read_as(
        &mut self,
        formula: Formula,
        reading: Reading,
        span: Span,
        text: Option<String>,
    ) -> Result<FormulaId> {
        let key = (formula, reading);
        if let Some(&id) = self.formula_ids.get(&key) {
            return Ok(id);
        }
        let formula = key.0.clone();
        let (horizon, history) =
            horizon::of_formula(&formula, reading, &self.exprs, &self.formulas);
        for (what, samples) in [("horizon", horizon), ("history", history)] {
            if samples > limits::WINDOW_SAMPLES {
                return Err(too_many_samples(&format!("the {what} of this formula")));
            }
        }
        let id = FormulaId(self.formulas.len());
        self.formula_ids.insert(key, id);
        self.looks_ahead.push(match &formula {
            Formula::Predicate(predicate) => self.facts_of(&predicate.operands()).looks_ahead,
            Formula::Step(Step::Next | Step::StrongNext, _) => true,
            _ => {
                future_interval(&formula).is_some()
                    || formula.operands().any(|id| self.looks_ahead(id))
            }
        });
        self.formulas.push(Subformula {
            is_invariant: reading == Reading::Judged && self.is_invariant(&formula),
            formula,
            horizon,
            history,
            name: None,
            text: shortened(text.unwrap_or_default()),
            span,
            reading,
            origin: Origin::Written,
            spelling: Spelling::None,
        });
        Ok(id)
    }

    fn is_invariant(&self, judged: &Formula) -> bool {
        match *judged {
            Formula::Temporal(_, Interval { low: 0, high: None }, p) => !self.is_judged(p),
            Formula::Not(_) | Formula::Connective(..) => {
                judged.operands().all(|id| self.formulas[id.0].is_invariant)
            }
            _ => false,
        }
    }

    /// What holds for all the operands together.
    fn facts_of(&self, operands: &[ExprId]) -> Facts {
        let start = Facts { is_whole: true, ..Facts::default() };
        operands.iter().map(|id| self.facts[id.0]).fold(start, |a, b| Facts {
            reads: a.reads.max(b.reads),
            is_whole: a.is_whole && b.is_whole,
            looks_ahead: a.looks_ahead || b.looks_ahead,
            prev_depth: a.prev_depth.max(b.prev_depth),
        })
    }

    fn intern(
        &mut self,
        expr: Expr,
        operator: Option<Operator>,
        facts: Facts,
        span: Span,
        text: impl FnOnce() -> String,
    ) -> ExprId {
        *self.expr_ids.entry((expr, operator)).or_insert_with_key(|(expr, _)| {
            let mut term = Term {
                expr: expr.clone(),
                text: shortened(text()),
                span,
                operator,
                horizon: 0,
                history: 0,
                has_condition: matches!(operator, Some(Operator::If(_)))
                    || expr.operands().iter().any(|id| self.exprs[id.0].has_condition),
                labels: None,
                origin: Origin::Written,
            };
            (term.horizon, term.history) = horizon::of_term(&term, &self.exprs, &self.formulas);
            self.exprs.push(term);
            self.facts.push(facts);
            ExprId(self.exprs.len() - 1)
        })
    }
}

/// The interval of a temporal operator that looks ahead.
pub(super) fn future_interval(formula: &Formula) -> Option<Interval> {
    use crate::spec::TemporalPair::{Release, Unless, Until};
    match *formula {
        Formula::Temporal(Temporal::Always | Temporal::Eventually, interval, _)
        | Formula::TemporalPair(Until | Release | Unless, interval, ..) => Some(interval),
        _ => None,
    }
}

pub(super) fn too_many_samples(what: &str) -> Diagnostic {
    let message = format!("{what} is more than the limit of {} samples", limits::WINDOW_SAMPLES);
    Diagnostic::error("limit", message, "check the units, shorten it, or use a longer period")
}
