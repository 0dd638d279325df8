//! What a model gives for each sample.

use std::ops::Range;

use ethnum::I256;
use rhomon_compiler::spec::FormulaId;

/// Rows of results, of which every column has the same. A row is one sample, and the rows are
/// consecutive, unless [`Results::samples`] says otherwise.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Results {
    /// The index of the first of these samples in the trace.
    pub first: u64,
    /// A column for each of `Spec::monitors`.
    pub monitors: Vec<Column>,
    /// From [`Model::explaining`](super::Model::explaining), a column for each of
    /// `Spec::formulas`. Otherwise empty.
    pub subformulas: Vec<Column>,
    /// Each row's samples. Empty if the rows are the single samples from `first` on.
    pub(crate) runs: Vec<Range<u64>>,
}

/// One formula's results.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Column {
    /// The robustness, never −0, and NaN only where it [is lost](Self::is_lost). In fixed point,
    /// the nearest `f64` to the port's value.
    pub robustness: Vec<f64>,
    /// The verdict.
    pub ok: Vec<bool>,
    /// Whether, in `exact` mode, the horizon ran past the end of the trace.
    pub partial: Vec<bool>,
    /// In fixed point, the signed number on the `_rob` port, or 0 if there is no such port.
    /// Otherwise empty.
    pub codes: Vec<I256>,
    /// From [`Model::explaining`](super::Model::explaining), what decided each result, unless a
    /// constant or an empty window did. Otherwise empty.
    pub witnesses: Vec<Option<Witness>>,
    /// The best case's verdicts for the last rows, which are the partial ones.
    pub(crate) best_case_ok: Vec<bool>,
}

impl Column {
    /// Whether a result is false, and no later samples could make it true: it is not partial, or
    /// its best case is false too. Any other false result is undecided, or lost.
    ///
    /// The best case is the result if the trace goes on for ever, and each later predicate is
    /// true where that helps and false under a negation. A model knows it, and hardware does not:
    /// see [`Results::take_best_case`].
    pub fn is_violation(&self, row: usize) -> bool {
        !self.ok[row]
            && !self.is_lost(row)
            && (!self.partial[row] || self.best_case(row) == Some(false))
    }

    /// Whether a result is unknown, because one of the engine's queues overflowed. Its `ok` is
    /// false, but it is neither a violation nor a pass.
    pub fn is_lost(&self, row: usize) -> bool {
        self.robustness[row].is_nan()
    }

    /// Adds a lost result in fixed point.
    pub fn push_lost(&mut self, partial: bool) {
        self.robustness.push(f64::NAN);
        self.codes.push(I256::ZERO);
        self.ok.push(false);
        self.partial.push(partial);
    }

    pub(crate) fn best_case(&self, row: usize) -> Option<bool> {
        self.best_case_ok.get(self.best_case_index(row)?).copied()
    }

    fn best_case_index(&self, row: usize) -> Option<usize> {
        (row + self.best_case_ok.len()).checked_sub(self.ok.len())
    }
}

/// The best case plays no part, so that hardware's results can equal a model's. Lost results are equal.
impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        let Self { robustness, ok, partial, codes, witnesses, best_case_ok: _ } = self;
        let known = |value: &f64| (!value.is_nan()).then_some(*value);
        robustness.iter().map(known).eq(other.robustness.iter().map(known))
            && (ok, partial, codes, witnesses)
                == (&other.ok, &other.partial, &other.codes, &other.witnesses)
    }
}

/// The predicate and the sample whose robustness, or its negation, became a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The predicate, among `Spec::formulas`.
    pub predicate: FormulaId,
    /// The sample. In `predict` and `now`, one after the result's own is predicted or repeated.
    pub sample: u64,
}

impl Results {
    pub(crate) fn empty(monitors: usize, subformulas: usize) -> Self {
        let columns = |count| vec![Column::default(); count];
        Self { monitors: columns(monitors), subformulas: columns(subformulas), ..Self::default() }
    }

    /// The monitors' results from sample `first` on.
    pub fn new(first: u64, monitors: Vec<Column>) -> Self {
        Self { first, monitors, ..Self::default() }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.monitors.first().map_or(0, |column| column.ok.len())
    }

    /// The samples that a row stands for, which all have its results.
    pub fn samples(&self, row: usize) -> Range<u64> {
        let sample = self.first + row as u64;
        self.runs.get(row).cloned().unwrap_or(sample..sample + 1)
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds the results that follow these. It starts from [`Results::default`] too.
    pub fn append(&mut self, later: &Self) {
        if self.is_empty() {
            self.first = later.first;
        }
        if !self.runs.is_empty() || !later.runs.is_empty() {
            let earlier: Vec<_> =
                (self.runs.len()..self.len()).map(|row| self.samples(row)).collect();
            self.runs.extend(earlier);
            self.runs.extend((0..later.len()).map(|row| later.samples(row)));
        }
        self.monitors.resize(later.monitors.len(), Column::default());
        self.subformulas.resize(later.subformulas.len(), Column::default());
        let later = later.monitors.iter().chain(&later.subformulas);
        for (column, later) in self.columns_mut().zip(later) {
            column.robustness.extend(&later.robustness);
            column.ok.extend(&later.ok);
            column.partial.extend(&later.partial);
            column.codes.extend(&later.codes);
            column.witnesses.extend(&later.witnesses);
            column.best_case_ok.extend(&later.best_case_ok);
        }
    }

    /// Gives hardware's results the best case from a model's, which must end at the same sample.
    pub fn take_best_case(&mut self, model: &Self) {
        for (column, model) in self.monitors.iter_mut().zip(&model.monitors) {
            column.best_case_ok.clone_from(&model.best_case_ok);
        }
    }

    /// A copy of some of the results, counted from the first of these.
    #[must_use]
    pub fn slice(&self, rows: Range<usize>) -> Self {
        let first = self.samples(rows.start).start;
        let rows = if rows.end <= self.len() { rows } else { 0..0 };
        let runs = self.runs.get(rows.clone()).unwrap_or_default().to_vec();
        Self { first, runs, ..self.pick(rows) }
    }

    /// A row for each of these samples, which is a copy of the row given with it.
    #[must_use]
    pub fn at_samples(&self, rows: impl IntoIterator<Item = (usize, u64)>) -> Self {
        let (rows, runs): (Vec<_>, Vec<_>) =
            rows.into_iter().map(|(row, sample)| (row, sample..sample + 1)).unzip();
        let first = runs.first().map_or(self.first, |run| run.start);
        Self { first, runs, ..self.pick(rows.into_iter()) }
    }

    fn pick(&self, rows: impl Iterator<Item = usize> + Clone) -> Self {
        /// A field that the model does not fill stays empty.
        fn copy<T: Copy>(field: &[T], rows: impl Iterator<Item = usize>) -> Vec<T> {
            if field.is_empty() { Vec::new() } else { rows.map(|row| field[row]).collect() }
        }
        let column = |column: &Column| Column {
            robustness: copy(&column.robustness, rows.clone()),
            ok: copy(&column.ok, rows.clone()),
            partial: copy(&column.partial, rows.clone()),
            codes: copy(&column.codes, rows.clone()),
            witnesses: copy(&column.witnesses, rows.clone()),
            best_case_ok: rows.clone().filter_map(|row| column.best_case(row)).collect(),
        };
        Self {
            monitors: self.monitors.iter().map(column).collect(),
            subformulas: self.subformulas.iter().map(column).collect(),
            ..Self::default()
        }
    }

    /// Makes room for the results that follow these.
    pub(crate) fn advance(&mut self) {
        self.first += self.len() as u64;
        for column in self.columns_mut() {
            column.robustness.clear();
            column.ok.clear();
            column.partial.clear();
            column.codes.clear();
            column.witnesses.clear();
            column.best_case_ok.clear();
        }
    }

    /// Counts the monitors first, then the subformulas.
    pub(crate) fn column_mut(&mut self, index: usize) -> &mut Column {
        match index.checked_sub(self.monitors.len()) {
            None => &mut self.monitors[index],
            Some(index) => &mut self.subformulas[index],
        }
    }

    fn columns_mut(&mut self) -> impl Iterator<Item = &mut Column> {
        self.monitors.iter_mut().chain(&mut self.subformulas)
    }
}
