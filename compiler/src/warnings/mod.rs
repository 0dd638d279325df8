//! Likely mistakes in a specification that is valid.

mod ports;
#[cfg(test)]
mod tests;
mod values;

use std::cmp::Ordering;

use num_traits::{One, Signed, Zero};
use values::Values;

use crate::diagnostic::Remarks;
use crate::fixed::Plan;
use crate::spec::{
    Comparison, Expr, ExprId, Formula, InputKind, Predicate, Spec, Subformula, format_number,
};
use crate::{Diagnostic, Rational, Severity, Span};

impl Spec {
    /// Likely mistakes: unused inputs, ports that differ only in case, predicates that are constant
    /// over the declared ranges, and thresholds finer than the ports' steps.
    pub fn warnings(&self, plan: &Plan) -> Vec<Diagnostic> {
        let mut remarks = Remarks::default();
        for input in self.inputs.iter().filter(|input| !input.used) {
            let role = if input.is_param() { "parameter" } else { "signal" };
            let message = format!("the {role} `{}` is unused: no monitor reads it", input.name);
            remarks.add(warning(
                "unused",
                message,
                "use it, or remove it and its port",
                input.span,
            ));
        }
        ports::warn_of_case(self, &mut remarks);
        let checker = Checker { spec: self, values: values::of_exprs(self, plan) };
        for subformula in &self.formulas {
            if let Formula::Predicate(predicate) = &subformula.formula
                && let Some(warning) = checker.check(predicate, subformula)
            {
                remarks.add(self.with_definition(warning));
            }
        }
        remarks.finish()
    }
}

fn warning(code: &'static str, message: String, help: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(Severity::Warning, code, message, help).at(span)
}

struct Checker<'a> {
    spec: &'a Spec,
    values: Vec<Values>,
}

impl Checker<'_> {
    fn check(&self, predicate: &Predicate, place: &Subformula) -> Option<Diagnostic> {
        // In `forall j in 0..7: i != j -> v[i] <= v[j]`, some instances are meant to be constant.
        let is_constant = |id: &ExprId| matches!(self.spec[*id].expr, Expr::Const(_));
        let is_trivial = matches!(predicate, Predicate::Compare(a, _, b) if a == b)
            || predicate.operands().iter().all(is_constant);
        if place.is_expanded() && is_trivial {
            return None;
        }
        if let Some(verdict) = self.constant_verdict(predicate) {
            let message = format!("`{}` is always {verdict} over the declared ranges", place.text);
            let ranged = predicate.operands().into_iter().find_map(|id| {
                let (low, high) =
                    self.values[id.0].range.as_ref().filter(|(low, high)| low < high)?;
                let (low, high) = (format_number(low), format_number(high));
                Some(format!("`{}` stays within [{low}, {high}]; ", self.spec[id].text))
            });
            let help = ranged.unwrap_or_default() + "check the threshold, its units and the ranges";
            return Some(warning("constant-predicate", message, help, place.span));
        }
        let (value, threshold, step) = match *predicate {
            Predicate::Compare(a, comparison, b) => {
                let is_equality = comparison.is_less().is_none();
                self.too_fine(a, b, is_equality).or_else(|| self.too_fine(b, a, is_equality))?
            }
            Predicate::Within { value, low, high } => {
                self.too_fine(value, low, false).or_else(|| self.too_fine(value, high, false))?
            }
            Predicate::Flag(_) | Predicate::Inside(_) => return None,
        };
        let message = format!(
            "the threshold {} is finer than the step of `{}`, which is {}",
            format_number(threshold),
            self.spec[value].text,
            format_number(step)
        );
        let help = "declare a `float` with a finer `step`, or move the threshold onto the step";
        Some(warning("fine-threshold", message, help, place.span))
    }

    fn constant_verdict(&self, predicate: &Predicate) -> Option<bool> {
        match predicate {
            Predicate::Flag(_) => None,
            &Predicate::Compare(a, comparison, b) if a == b => Some(!comparison.is_strict()),
            &Predicate::Compare(a, comparison, b) => {
                verdict(&self.values[a.0], comparison, &self.values[b.0])
            }
            Predicate::Within { value, low, high } => {
                all([(low, value), (value, high)].map(|(a, b)| {
                    verdict(&self.values[a.0], Comparison::LessOrEqual, &self.values[b.0])
                }))
            }
            Predicate::Inside(faces) => all(faces.iter().map(|face| {
                let sum = face.normal.iter().fold(
                    Values::exactly(&Rational::zero()),
                    |sum, (id, weight)| {
                        sum.plus(&self.values[id.0].times(&Values::exactly(weight)))
                    },
                );
                let less = if face.strict { Comparison::Less } else { Comparison::LessOrEqual };
                verdict(&sum, less, &self.values[face.bound.0])
            })),
        }
    }

    /// The threshold and the step, if the one lies between two values that `value` can have and
    /// either asks for more precision than the step gives, or must be met exactly.
    fn too_fine(
        &self,
        value: ExprId,
        threshold: ExprId,
        is_equality: bool,
    ) -> Option<(ExprId, &Rational, &Rational)> {
        let Expr::Const(threshold) = &self.spec[threshold].expr else { return None };
        let step = self.values[value.0].step.as_ref().filter(|step| !step.is_zero())?;
        let is_flag = matches!(self.spec[value].expr, Expr::Input(id) if self.spec[id].kind == InputKind::Bool);
        let is_precise = threshold.abs() < *step
            || !threshold.is_integer() && step * threshold.denom() > Rational::one();
        (!(threshold / step).is_integer() && (is_equality || is_precise && !is_flag))
            .then_some((value, threshold, step))
    }
}

/// The verdict of a comparison, if it is the same for all values of its sides.
fn verdict(a: &Values, comparison: Comparison, b: &Values) -> Option<bool> {
    let ((a_low, a_high), (b_low, b_high)) = (a.range.as_ref()?, b.range.as_ref()?);
    let possible = a_low.cmp(b_high)..=a_high.cmp(b_low);
    let mut verdicts = [Ordering::Less, Ordering::Equal, Ordering::Greater]
        .into_iter()
        .filter(|order| possible.contains(order))
        .map(|order| comparison.holds(order));
    let first = verdicts.next()?;
    verdicts.all(|other| other == first).then_some(first)
}

/// The conjunction of verdicts, some of which may be unknown.
fn all(verdicts: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut known = Some(true);
    for verdict in verdicts {
        match verdict {
            Some(false) => return Some(false),
            Some(true) => {}
            None => known = None,
        }
    }
    known
}
