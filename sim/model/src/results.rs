//! What a model gives for each sample.

use std::ops::Range;

use ethnum::I256;
use rhomon_compiler::spec::FormulaId;

/// The results of consecutive samples. Every column covers the same ones.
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
}

/// One formula's results.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Column {
    /// The robustness, never NaN or −0. In fixed point, the nearest `f64` to the port's value.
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
    /// its best case is false too. Any other false result is undecided.
    ///
    /// The best case is the result if the trace goes on for ever, and each later predicate is
    /// true where that helps and false under a negation. A model knows it, and hardware does not:
    /// see [`Results::take_best_case`].
    pub fn is_violation(&self, row: usize) -> bool {
        let best_case = || self.best_case_ok.get(self.best_case_index(row)?);
        !self.ok[row] && (!self.partial[row] || best_case() == Some(&false))
    }

    fn best_case_index(&self, row: usize) -> Option<usize> {
        (row + self.best_case_ok.len()).checked_sub(self.ok.len())
    }
}

/// The best case plays no part, so that hardware's results can equal a model's.
impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        let Self { robustness, ok, partial, codes, witnesses, best_case_ok: _ } = self;
        (robustness, ok, partial, codes, witnesses)
            == (&other.robustness, &other.ok, &other.partial, &other.codes, &other.witnesses)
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
        Self { first: 0, monitors: columns(monitors), subformulas: columns(subformulas) }
    }

    /// The monitors' results from sample `first` on.
    pub fn new(first: u64, monitors: Vec<Column>) -> Self {
        Self { first, monitors, subformulas: Vec::new() }
    }

    /// The number of samples.
    pub fn len(&self) -> usize {
        self.monitors.first().map_or(0, |column| column.ok.len())
    }

    /// Whether there is no sample.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds the results that follow these. It starts from [`Results::default`] too.
    pub fn append(&mut self, later: &Self) {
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
        /// A field that the model does not fill stays empty.
        fn cut<T: Clone>(field: &[T], rows: &Range<usize>) -> Vec<T> {
            field.get(rows.clone()).unwrap_or_default().to_vec()
        }
        let column = |column: &Column| Column {
            robustness: cut(&column.robustness, &rows),
            ok: cut(&column.ok, &rows),
            partial: cut(&column.partial, &rows),
            codes: cut(&column.codes, &rows),
            witnesses: cut(&column.witnesses, &rows),
            best_case_ok: {
                let index = |row| column.best_case_index(row).unwrap_or(0);
                cut(&column.best_case_ok, &(index(rows.start)..index(rows.end)))
            },
        };
        Self {
            first: self.first + rows.start as u64,
            monitors: self.monitors.iter().map(column).collect(),
            subformulas: self.subformulas.iter().map(column).collect(),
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
