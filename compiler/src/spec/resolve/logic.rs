//! The Boolean and temporal operators.

use super::graph::future_interval;
use super::whole::{Place, Whole};
use super::{Resolver, Result, Value};
use crate::Span;
use crate::spec::{
    Connective, Formula, FormulaId, Interval, Spelling, Step, Temporal, TemporalPair,
};
use crate::syntax::Language;
use crate::syntax::tree::{NodeId, NodeKind, Window};

/// A formula, which may be on a whole trace.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub(super) formula: FormulaId,
    pub(super) whole: Option<Whole>,
}

impl From<FormulaId> for Operand {
    fn from(formula: FormulaId) -> Self {
        Self { formula, whole: None }
    }
}

impl From<Operand> for Value {
    fn from(Operand { formula, whole }: Operand) -> Self {
        whole.map_or(Self::Formula(formula), |whole| Self::Whole(formula, whole))
    }
}

impl Resolver<'_, '_> {
    pub(super) fn operand(&mut self, node: NodeId) -> Result<Operand> {
        self.as_operand(&self.value(node).clone(), self.span(node))
    }

    pub(super) fn as_operand(&mut self, value: &Value, span: Span) -> Result<Operand> {
        let whole = if let Value::Whole(_, whole) = *value { Some(whole) } else { None };
        Ok(Operand { formula: self.as_formula(value, span)?, whole })
    }

    pub(super) fn not(&mut self, operand: NodeId, span: Span) -> Result<Value> {
        let operand = self.operand(operand)?;
        self.negate(operand, span, None).map(Value::from)
    }

    pub(super) fn negate(
        &mut self,
        p: Operand,
        span: Span,
        text: Option<String>,
    ) -> Result<Operand> {
        Ok(Operand {
            formula: self.graph.formula(Formula::Not(p.formula), span, text)?,
            whole: p.whole.map(|whole| Whole { is_conjunction_of_always: false, ..whole }),
        })
    }

    /// A connective of the syntax tree.
    pub(super) fn connective(
        &mut self,
        connective: Connective,
        [left, right]: [NodeId; 2],
        span: Span,
    ) -> Result<Value> {
        let (p, q) = (self.operand(left)?, self.operand(right)?);
        let connected = self.connect(connective, p, q, span, None)?;
        let spelling = match self.tree.nodes[left.0].kind {
            NodeKind::Case(..) => Spelling::Choice,
            _ if connective == Connective::Implies => Spelling::Implication(self.written(span)),
            _ => Spelling::Written,
        };
        self.graph.formulas[connected.formula.0].spelling.add(spelling);
        Ok(connected.into())
    }

    pub(super) fn connect(
        &mut self,
        connective: Connective,
        p: Operand,
        q: Operand,
        span: Span,
        text: Option<String>,
    ) -> Result<Operand> {
        let whole = match (p.whole, q.whole) {
            (Some(first), Some(second)) => Some(Whole {
                is_conjunction_of_always: connective == Connective::And
                    && first.is_conjunction_of_always
                    && second.is_conjunction_of_always,
                ..if second.place > first.place { second } else { first }
            }),
            (Some(whole), None) | (None, Some(whole)) if self.tree.language == Language::Basic => {
                return Err(self.cannot_nest(whole, span));
            }
            (first, second) => first.or(second),
        };
        let formula = Formula::Connective(connective, p.formula, q.formula);
        Ok(Operand { formula: self.graph.formula(formula, span, text)?, whole })
    }

    pub(super) fn step(&mut self, step: Step, operand: NodeId, span: Span) -> Result<Value> {
        let p = self.operand(operand)?;
        self.over_time(Formula::Step(step, p.formula), &[p], span, span)
    }

    pub(super) fn temporal(
        &mut self,
        operator: Temporal,
        window: &Window,
        operand: NodeId,
        span: Span,
    ) -> Result<Value> {
        let interval = self.interval(window)?;
        let p = self.operand(operand)?;
        self.over_time(Formula::Temporal(operator, interval, p.formula), &[p], window.span, span)
    }

    pub(super) fn temporal_pair(
        &mut self,
        operator: TemporalPair,
        window: &Window,
        [left, right]: [NodeId; 2],
        span: Span,
    ) -> Result<Value> {
        let interval = self.interval(window)?;
        let (p, q) = (self.operand(left)?, self.operand(right)?);
        let formula = Formula::TemporalPair(operator, interval, p.formula, q.formula);
        self.over_time(formula, &[p, q], window.span, span)
    }

    /// Adds a formula whose operator, at `operator`, reads its operands at other samples.
    fn over_time(
        &mut self,
        mut formula: Formula,
        operands: &[Operand],
        operator: Span,
        span: Span,
    ) -> Result<Value> {
        let is_basic = self.tree.language == Language::Basic;
        let interval = future_interval(&formula);
        let is_next = matches!(formula, Formula::Step(Step::Next | Step::StrongNext, _));
        let mut inner = None;
        for whole in operands.iter().filter_map(|operand| operand.whole) {
            if is_basic || whole.place != Place::AnyFuture || !(is_next || interval.is_some()) {
                return Err(self.cannot_nest(whole, operator));
            }
            inner = inner.or(Some(whole));
        }
        let whole = match interval {
            Some(Interval { high: None, .. }) => Some(Whole {
                place: Place::AnyFuture,
                operator,
                is_conjunction_of_always: matches!(
                    formula,
                    Formula::Temporal(Temporal::Always, ..)
                ),
            }),
            Some(_) => inner.map(|whole| Whole { place: Place::Outermost, ..whole }),
            None => inner,
        };
        // The basic language has no judged formulas: its invariants become their past mirrors.
        if let Some(whole) = whole.filter(|_| is_basic) {
            let Formula::Temporal(future, Interval { low: 0, .. }, _) = &mut formula else {
                return Err(self.cannot_nest(whole, operator));
            };
            let is_always = *future == Temporal::Always;
            *future = if is_always { Temporal::Historically } else { Temporal::Once };
        }
        Ok(Operand { formula: self.graph.formula(formula, span, None)?, whole }.into())
    }
}
