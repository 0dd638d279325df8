//! Monitors that are judged at sample 0 of a whole trace.

use super::{Resolver, Result, Value};
use crate::spec::{
    Connective, Formula, FormulaId, Interval, Reading, Step, Temporal, TemporalPair,
};
use crate::syntax::tree::NodeId;
use crate::syntax::{Language, not_basic};
use crate::{Diagnostic, Span};

/// Why a formula is on a whole trace.
#[derive(Clone, Copy, Debug)]
pub(super) struct Whole {
    pub(super) place: Place,
    /// The unbounded operator, or the `initially`.
    pub(super) operator: Span,
    /// This is meaningful only for an invariant.
    pub(super) is_conjunction_of_always: bool,
}

/// Where such a formula may stand. It may always be under Boolean operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    /// Under future operators too.
    AnyFuture,
    /// Nowhere else, since it has a bounded operator over an unbounded one.
    Outermost,
    /// Nowhere else, since it has `initially`.
    Initial,
}

/// How a formula's result at one sample may change as the trace grows.
#[derive(Clone, Copy)]
pub(super) struct Trend {
    may_rise: bool,
    may_fall: bool,
}

impl Trend {
    const STEADY: Self = Self { may_rise: false, may_fall: false };
    const RISING: Self = Self { may_rise: true, may_fall: false };
    const FALLING: Self = Self { may_rise: false, may_fall: true };

    fn negated(self) -> Self {
        Self { may_rise: self.may_fall, may_fall: self.may_rise }
    }

    fn with(self, other: Self) -> Self {
        Self {
            may_rise: self.may_rise || other.may_rise,
            may_fall: self.may_fall || other.may_fall,
        }
    }

    /// A minimum over more samples can only fall, and a maximum only rise.
    fn of_judged(formula: &Formula, trends: &[Self]) -> Self {
        let operands = formula.operands().fold(Self::STEADY, |all, id| all.with(trends[id.0]));
        match *formula {
            Formula::Not(_) => operands.negated(),
            Formula::Connective(Connective::Implies, p, q) => {
                trends[p.0].negated().with(trends[q.0])
            }
            Formula::Connective(Connective::And | Connective::Or, ..)
            | Formula::Temporal(_, Interval { high: Some(0), .. }, _)
            | Formula::TemporalPair(_, Interval { high: Some(0), .. }, ..) => operands,
            Formula::Step(Step::Next, _)
            | Formula::Temporal(Temporal::Always, ..)
            | Formula::TemporalPair(TemporalPair::Release | TemporalPair::Unless, ..) => {
                operands.with(Self::FALLING)
            }
            Formula::Step(..) | Formula::Temporal(..) | Formula::TemporalPair(..) => {
                operands.with(Self::RISING)
            }
            _ => operands.with(operands.negated()),
        }
    }
}

impl Resolver<'_, '_> {
    pub(super) fn initially(&mut self, operand: NodeId, operator: Span) -> Result<Value> {
        let whole = Whole { place: Place::Initial, operator, is_conjunction_of_always: false };
        Ok(Value::Whole(self.operand(operand)?.formula, whole))
    }

    /// The formula of the monitor that is written at `span`, and whether only its last result counts.
    pub(super) fn judge(
        &mut self,
        written: FormulaId,
        whole: Whole,
        span: Span,
    ) -> Result<(FormulaId, bool)> {
        let is_invariant = self.graph.formulas[written.0].is_invariant;
        if self.tree.language == Language::Basic || is_invariant && whole.place != Place::Initial {
            return Ok((written, !whole.is_conjunction_of_always));
        }
        let mut id = self.judge_outermost(written)?;
        if !self.graph.is_judged(id) {
            let first =
                Formula::Temporal(Temporal::Eventually, Interval { low: 0, high: Some(0) }, id);
            id = self.graph.read_as(first, Reading::Judged, span, None)?;
        }
        for it in &self.graph.formulas[self.trends.len()..] {
            self.trends.push(match it.reading {
                Reading::Judged => Trend::of_judged(&it.formula, &self.trends),
                _ => Trend::STEADY,
            });
        }
        Ok((id, self.trends[id.0].may_rise))
    }

    /// The error that a formula on a whole trace is an operand of the operator at `user`.
    pub(super) fn cannot_nest(&self, whole: Whole, user: Span) -> Diagnostic {
        let inner = self.tree.text(whole.operator);
        let (message, help) = match whole.place {
            _ if self.tree.language == Language::Basic => {
                let error = not_basic(&format!("`{inner}` without a bound in this place"));
                return Diagnostic { code: "unbounded-future", ..error }.at(whole.operator);
            }
            Place::AnyFuture => (
                format!("`{inner}` looks ahead without a bound, so only Boolean and future operators can stand over it"),
                "give it an interval such as `[0,100]`, or move it out of the other operator: \
                 `always (once p -> eventually q)` looks back at p alone",
            ),
            Place::Outermost => (
                format!("`{inner}` looks ahead without a bound, so a bounded operator over it must be the outermost"),
                "give it an interval such as `[0,100]`, or remove the upper bound of the operator \
                 between; `next always[0,5] p` can be written `always[1,6] p`",
            ),
            Place::Initial => (
                "`initially` judges a whole monitor at sample 0, so only Boolean operators can stand over it".into(),
                "move it to the front; for \"p held at sample 0\", write `once (p and not s_prev true)`",
            ),
        };
        let error = Diagnostic::error("unbounded-future", message, help).at(whole.operator);
        error.with_note(user, "this stands over it")
    }
}
