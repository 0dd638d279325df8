//! Algorithms 1 and 2, with the paper's names and line numbers.
//!
//! Three things differ from the printed text. Columns before sample 0 do not exist. `Pre` starts
//! at −∞. And the history of an unbounded since with l′ = 0, which comes from the specification,
//! is that of its operands. Derived operators keep one row each, as in Table 1.

use std::ops::{Range, RangeInclusive};

use rhomon_compiler::spec::{
    Connective, Formula, FormulaId, Interval, Spec, Step, Temporal, TemporalPair,
};

use crate::subformulas;
use crate::value::Value;
use crate::whole::sliding_form;

/// One subformula φ_k, with its row of T and its entry of Pre.
pub(super) struct Row<V> {
    pub(super) id: FormulaId,
    formula: Formula,
    /// −Hst + hst(φ_k), the first column that a step computes.
    first: i64,
    /// Whether a later step depends on this row.
    remembered: bool,
    cells: Vec<V>,
    /// For an unbounded past operator, its value just before column `first`.
    pub(super) pre: Option<V>,
}

/// The robustness table T and the vector Pre of one formula.
pub(super) struct Monitor<V> {
    /// φ_1 is the whole formula, and operands come after their users.
    pub(super) rows: Vec<Row<V>>,
    /// The row of each of the specification's subformulas.
    row_of: Vec<usize>,
    /// The row of ⊤.
    top: Vec<V>,
    hst: i64,
    hrz: i64,
    /// The current step, from 0.
    i: i64,
}

/// A subformula, its negation, or ⊤.
#[derive(Clone, Copy)]
enum Operand {
    Row(FormulaId),
    Negated(FormulaId),
    Top,
}

impl<V: Value> Monitor<V> {
    pub(super) fn new(spec: &Spec, formula: FormulaId) -> Self {
        let hrz = spec[formula].horizon as i64;
        let hst = hrz + spec[formula].history as i64;
        let mut row_of = vec![0; spec.formulas.len()];
        let mut remembered = vec![false; spec.formulas.len()];
        let (mut rows, width) = (Vec::new(), (hst + 1 + hrz) as usize);
        for id in subformulas(spec, &[formula]).into_iter().rev() {
            let formula = sliding_form(spec, id);
            let pre = initial_pre(&formula);
            remembered[id.0] |= pre.is_some() || matches!(formula, Formula::Predicate(_));
            formula.operands().for_each(|operand| remembered[operand.0] |= remembered[id.0]);
            row_of[id.0] = rows.len();
            let first = -hst + spec[id].history as i64;
            let cells = vec![V::BOTTOM; width];
            rows.push(Row { id, formula, first, remembered: remembered[id.0], cells, pre });
        }
        Self { rows, row_of, top: vec![V::TOP; width], hst, hrz, i: -1 }
    }

    /// Algorithm 1. `dist(p, j)` is Dist(s_{i+j}, O(p)).
    pub(super) fn monitor(&mut self, dist: impl Fn(FormulaId, usize) -> V) -> V {
        self.update(|_| true, dist);
        self.t(0, 0)
    }

    /// Algorithm 1 for the rows that later steps depend on.
    pub(super) fn skip(&mut self, dist: impl Fn(FormulaId, usize) -> V) {
        self.update(|row| row.remembered, dist);
    }

    fn update(&mut self, wanted: fn(&Row<V>) -> bool, dist: impl Fn(FormulaId, usize) -> V) {
        // Lines 1–3.
        for k in 0..self.rows.len() {
            let first = self.rows[k].first;
            if self.i >= 0 && self.rows[k].pre.is_some() && self.columns().contains(&first) {
                self.rows[k].pre = Some(self.t(k, first));
            }
        }
        // Lines 4–10.
        for row in self.rows.iter_mut().filter(|row| matches!(row.formula, Formula::Predicate(_))) {
            row.cells.copy_within(1.., 0);
        }
        self.i += 1;
        // Lines 11–21. Only a since reads its own row, so left to right serves every operator.
        for k in (0..self.rows.len()).rev() {
            if wanted(&self.rows[k]) {
                for j in self.computed_columns(k) {
                    self.rows[k].cells[(j + self.hst) as usize] = self.cr(k, j, &dist);
                }
            }
        }
    }

    /// Algorithm 2, CR.
    fn cr(&self, k: usize, j: i64, dist: impl Fn(FormulaId, usize) -> V) -> V {
        use Operand::{Negated, Row, Top};
        let at = |m: FormulaId| self.t(self.row_of[m.0], j);
        let one = Interval { low: 1, high: Some(1) };
        let until = |m, interval, n| self.until(m, interval, n, j);
        let since = |m, interval, n| self.since(m, interval, n, j, || self.before(k, j));
        let dual_since = |m, interval, n| self.since(m, interval, n, j, || self.before(k, j).not());
        match self.rows[k].formula {
            // Line 1.
            Formula::Const(true) => V::TOP,
            Formula::Const(false) => V::BOTTOM,
            // Lines 2–5.
            Formula::Predicate(_) if j >= 0 => dist(self.rows[k].id, j as usize),
            Formula::Predicate(_) => self.t(k, j),
            // Lines 6–9.
            Formula::Not(m) => at(m).not(),
            Formula::Connective(connective, m, n) => {
                let implies = |a: V, b| a.not().or(b);
                let iff = |a, b| implies(a, b).and(implies(b, a));
                match connective {
                    Connective::Or => at(m).or(at(n)),
                    Connective::And => at(m).and(at(n)),
                    Connective::Implies => implies(at(m), at(n)),
                    Connective::Iff => iff(at(m), at(n)),
                    Connective::Xor => iff(at(m), at(n)).not(),
                }
            }
            // The rest is lines 10–37, by the definitions of Section 3.
            Formula::Step(step, n) => match step {
                Step::StrongNext => until(Top, one, Row(n)),
                Step::StrongPrev => since(Top, one, Row(n)),
                Step::Next => until(Top, one, Negated(n)).not(),
                Step::Prev => since(Top, one, Negated(n)).not(),
                Step::Rise => at(n).and(since(Top, one, Row(n)).not()),
                Step::Fall => at(n).or(since(Top, one, Negated(n))).not(),
            },
            Formula::Temporal(temporal, interval, n) => match temporal {
                Temporal::Eventually => until(Top, interval, Row(n)),
                Temporal::Always => until(Top, interval, Negated(n)).not(),
                Temporal::Once => since(Top, interval, Row(n)),
                Temporal::Historically => dual_since(Top, interval, Negated(n)).not(),
            },
            Formula::TemporalPair(pair, interval, m, n) => match pair {
                TemporalPair::Until => until(Row(m), interval, Row(n)),
                TemporalPair::Since => since(Row(m), interval, Row(n)),
                TemporalPair::Release => until(Negated(m), interval, Negated(n)).not(),
                TemporalPair::Trigger => dual_since(Negated(m), interval, Negated(n)).not(),
                TemporalPair::Unless => {
                    let always = until(Top, Interval { low: 0, ..interval }, Negated(m)).not();
                    always.or(until(Row(m), interval, Row(n)))
                }
            },
        }
    }

    /// Lines 10–20. The loop is empty where line 19 gives −∞.
    fn until(&self, m: Operand, interval: Interval, n: Operand, j: i64) -> V {
        let (l, u) = (interval.low as i64, interval.high.map_or(self.hrz - j, |u| u as i64));
        let tmp_min = self.meet(m, j..(self.hrz + 1).min(j + l));
        let columns = j + l..self.hrz.min(j + u) + 1;
        join(tmp_min, self.cells(m, columns.clone()).zip(self.cells(n, columns)))
    }

    /// Lines 21–37. `before` gives this since's value at column j − 1.
    /// With no upper bound, the loop visits only column j − l′, which makes line 35.
    fn since(
        &self,
        m: Operand,
        interval: Interval,
        n: Operand,
        j: i64,
        before: impl Fn() -> V,
    ) -> V {
        let (start, l) = (*self.columns().start(), interval.low as i64);
        let tmp_min = self.meet(m, start.max(j - l + 1)..j + 1);
        let columns = start.max(j - interval.high.map_or(l, |u| u as i64))..j - l + 1;
        let cell = join(tmp_min, self.cells(m, columns.clone()).zip(self.cells(n, columns)).rev());
        match interval.high {
            Some(_) => cell,
            None => cell.or(before().and(self.meet(m, j..j + 1))),
        }
    }

    /// Lines 30–34: the row's value at column j − 1.
    fn before(&self, k: usize, j: i64) -> V {
        match self.rows[k].pre {
            Some(pre) if j == *self.computed_columns(k).start() => pre,
            _ => self.t(k, j - 1),
        }
    }

    fn meet(&self, m: Operand, columns: Range<i64>) -> V {
        self.cells(m, columns).fold(V::TOP, V::and)
    }

    #[inline]
    fn cells(
        &self,
        operand: Operand,
        columns: Range<i64>,
    ) -> impl DoubleEndedIterator<Item = V> + ExactSizeIterator {
        let (row, is_negated) = match operand {
            Operand::Row(id) => (&self.rows[self.row_of[id.0]].cells, false),
            Operand::Negated(id) => (&self.rows[self.row_of[id.0]].cells, true),
            Operand::Top => (&self.top, false),
        };
        let index = |j: i64| (j + self.hst) as usize;
        let cells = match columns.is_empty() {
            true => &[],
            false => &row[index(columns.start)..index(columns.end)],
        };
        cells.iter().map(move |&cell| if is_negated { cell.not() } else { cell })
    }

    /// T_{k,j}
    #[inline]
    pub(super) fn t(&self, k: usize, j: i64) -> V {
        self.rows[k].cells[(j + self.hst) as usize]
    }

    /// The columns that exist at this step.
    pub(super) fn columns(&self) -> RangeInclusive<i64> {
        -self.hst.min(self.i)..=self.hrz
    }

    /// The columns that this step fills in row k.
    pub(super) fn computed_columns(&self, k: usize) -> RangeInclusive<i64> {
        let first = match self.rows[k].formula {
            Formula::Predicate(_) => -self.hst,
            _ => self.rows[k].first,
        };
        first.max(-self.i)..=self.hrz
    }
}

/// The loop of lines 13–17 and 24–28, over the pairs (T_{m,j′}, T_{n,j′}).
#[inline]
fn join<V: Value>(mut tmp_min: V, pairs: impl Iterator<Item = (V, V)>) -> V {
    let mut cell = V::BOTTOM;
    for (t_m, t_n) in pairs {
        cell = cell.or(tmp_min.and(t_n));
        tmp_min = tmp_min.and(t_m);
    }
    cell
}

/// −∞ for an unbounded since, and so +∞ for its duals.
fn initial_pre<V: Value>(formula: &Formula) -> Option<V> {
    match *formula {
        Formula::Temporal(Temporal::Historically, Interval { high: None, .. }, _)
        | Formula::TemporalPair(TemporalPair::Trigger, Interval { high: None, .. }, ..) => {
            Some(V::TOP)
        }
        Formula::Temporal(_, Interval { high: None, .. }, _)
        | Formula::TemporalPair(_, Interval { high: None, .. }, ..) => Some(V::BOTTOM),
        _ => None,
    }
}
