//! Where a monitor's result reads each input and each subformula.

use std::collections::BTreeMap;

use rhomon_compiler::spec::{
    Aggregate, Expr, Formula, FormulaId, Interval, Operator, Predicate, Reading, Spec, Step,
    Subformula, Temporal, TemporalPair, Term,
};

/// The earliest and the latest sample that a result reads, counted from its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Offsets(pub(super) i64, pub(super) i64);

impl Offsets {
    const HERE: Self = Self(0, 0);

    fn of(Interval { low, high }: Interval, is_past: bool) -> Self {
        let (near, far) = (low as i64, high.map_or(i64::MAX, |high| high as i64));
        if is_past { Self(-far, -near) } else { Self(near, far) }
    }

    /// Widens `all` by what is read `further` away from these offsets.
    fn extend(self, further: Self, all: &mut Option<Self>) {
        let new = Self(self.0.saturating_add(further.0), self.1.saturating_add(further.1));
        *all = Some(all.map_or(new, |old| Self(old.0.min(new.0), old.1.max(new.1))));
    }
}

pub(super) struct Reads {
    pub(super) inputs: Vec<Option<Offsets>>,
    pub(super) formulas: Vec<Option<Offsets>>,
}

impl Reads {
    /// Users come after their operands and conditions, so one pass backwards will do.
    pub(super) fn new(spec: &Spec, root: FormulaId) -> Self {
        let (inputs, formulas) = (vec![None; spec.inputs.len()], vec![None; spec.formulas.len()]);
        let mut reads = Self { inputs, formulas };
        reads.formulas[root.0] = Some(Offsets::HERE);
        for (index, subformula) in spec.formulas.iter().enumerate().rev() {
            let Some(at) = reads.formulas[index] else { continue };
            if let Formula::Predicate(predicate) = &subformula.formula {
                reads.add_predicate(spec, predicate, at);
            }
            for (operand, further) in subformula.formula.operands().zip(of_formula(subformula)) {
                at.extend(further, &mut reads.formulas[operand.0]);
            }
        }
        reads
    }

    /// In `early` mode, a result covers a horizon of samples, and reads only what is in.
    pub(super) fn early(spec: &Spec, root: FormulaId) -> Self {
        let mut reads = Self::new(spec, root);
        let inputs = reads.inputs.iter_mut().map(|at| (at, 0));
        let formulas = reads.formulas.iter_mut().zip(spec.formulas.iter().map(|it| it.horizon));
        for (at, wait) in inputs.chain(formulas) {
            if let Some(Offsets(earliest, latest)) = at {
                *earliest = earliest.saturating_sub_unsigned(spec[root].horizon);
                *latest = (*latest).min(-(wait as i64));
            }
        }
        reads
    }

    fn add_predicate(&mut self, spec: &Spec, predicate: &Predicate, at: Offsets) {
        if let Predicate::Flag(input) = predicate {
            at.extend(Offsets::HERE, &mut self.inputs[input.0]);
        }
        let mut terms: BTreeMap<_, _> =
            predicate.operands().iter().map(|&id| (id, Some(at))).collect();
        while let Some((id, Some(at))) = terms.pop_last() {
            match (spec[id].operator(), &spec[id].expr) {
                (Some(Operator::If(p)), _) => at.extend(Offsets::HERE, &mut self.formulas[p.0]),
                (None, Expr::Input(input)) => at.extend(Offsets::HERE, &mut self.inputs[input.0]),
                _ => {}
            }
            for operand in spec[id].expr.operands() {
                at.extend(of_term(&spec[id]), terms.entry(operand).or_default());
            }
        }
    }
}

/// Where a term reads its operands. All but a sum read a nearer sample at an end of the trace.
fn of_term(term: &Term) -> Offsets {
    match (term.operator(), &term.expr) {
        (None, Expr::Prev(_)) => Offsets(-1, 0),
        (Some(&Operator::Offset(by)), _) => Offsets(by.min(0), by.max(0)),
        (Some(&Operator::Window(Aggregate::Sum, interval)), _) => Offsets::of(interval, true),
        (Some(&Operator::Window(_, interval)), _) => {
            Offsets::of(Interval { low: 0, ..interval }, true)
        }
        _ => Offsets::HERE,
    }
}

/// Where an operator reads its first and its second operand.
fn of_formula(subformula: &Subformula) -> [Offsets; 2] {
    match subformula.formula {
        // Its result at a sample sums up the trace so far.
        _ if subformula.reading() == Reading::Judged => [Offsets(-i64::MAX, 0); 2],
        Formula::Step(Step::Prev | Step::StrongPrev, _) => [Offsets(-1, -1); 2],
        Formula::Step(Step::Next | Step::StrongNext, _) => [Offsets(1, 1); 2],
        Formula::Step(Step::Rise | Step::Fall, _) => [Offsets(-1, 0); 2],
        Formula::Temporal(operator, interval, _) => {
            [Offsets::of(interval, matches!(operator, Temporal::Historically | Temporal::Once)); 2]
        }
        Formula::TemporalPair(operator, interval, ..) => {
            let is_past = matches!(operator, TemporalPair::Since | TemporalPair::Trigger);
            let short = u64::from(operator != TemporalPair::Unless);
            let held =
                Interval { low: 0, high: interval.high.map(|high| high.saturating_sub(short)) };
            [Offsets::of(held, is_past), Offsets::of(interval, is_past)]
        }
        Formula::Const(_) | Formula::Predicate(_) | Formula::Not(_) | Formula::Connective(..) => {
            [Offsets::HERE; 2]
        }
    }
}
