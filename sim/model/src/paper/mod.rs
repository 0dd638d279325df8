//! The on-line monitor of Dokhanchi, Hoxha and Fainekos (RV 2014), as the paper states it.

mod algorithm;
mod table;

use ethnum::I256;
use rhomon_compiler::Diagnostic;
use rhomon_compiler::limits::TABLE_CELLS;
use rhomon_compiler::spec::{FormulaId, Operator, Reading, Spec};

use self::algorithm::Monitor;
pub use self::table::{Table, TableRow};
use super::aligned::Aligned;
use super::feed::{Feed, Numbers};
use super::real::Real;
use super::recipe::Quantity;
use super::{Arithmetic, Column, Forecast, Results, subformulas};

/// Algorithm 1 for each monitor. A step with no predictions is a step of `now` mode.
pub struct PaperModel {
    monitors: Vec<Box<dyn Tabulate>>,
    results: Results,
}

impl PaperModel {
    /// Allocates the tables.
    ///
    /// # Errors
    /// If the specification has an operator that the paper has not, or the tables together have more
    /// than [`TABLE_CELLS`] cells.
    pub fn new(spec: &Spec, arithmetic: Arithmetic<'_>) -> Result<Self, Diagnostic> {
        check_operators(spec)?;
        let cells = spec.monitors.iter().map(|monitor| {
            let formula = &spec[monitor.formula];
            let rows = subformulas(spec, &[monitor.formula]).len() as u64;
            rows * (formula.history + 2 * formula.horizon + 1)
        });
        let cells = cells.fold(0, u64::saturating_add);
        if cells > TABLE_CELLS {
            return Err(Diagnostic::error(
                "table-too-large",
                format!("the robustness tables have {cells} cells, and the limit is {TABLE_CELLS}"),
                "shorten the intervals, or lengthen the period",
            ));
        }
        let monitors = (0..spec.monitors.len()).map(|index| match arithmetic {
            Arithmetic::Real => Tabulated::boxed(spec, index, Real::new(spec)),
            Arithmetic::Fixed(plan) => {
                Tabulated::boxed(spec, index, Aligned::<I256>::new(spec, plan, &[index]))
            }
        });
        Ok(Self { monitors: monitors.collect(), results: Results::empty(spec.monitors.len(), 0) })
    }

    /// Runs one step, and gives its results.
    pub fn step(&mut self, forecast: &Forecast) -> &Results {
        self.results.advance();
        for (monitor, column) in self.monitors.iter_mut().zip(&mut self.results.monitors) {
            monitor.step(forecast, Some(column));
        }
        &self.results
    }

    /// Runs only as much of a step as later steps depend on.
    pub fn skip(&mut self, forecast: &Forecast) {
        self.results.advance();
        self.results.first += 1;
        self.monitors.iter_mut().for_each(|monitor| monitor.step(forecast, None));
    }

    /// Each monitor's table, if the last call was to [`Self::step`]. Otherwise none.
    pub fn tables(&self, spec: &Spec) -> Vec<Table> {
        let monitors = self.monitors.iter().filter(|_| !self.results.is_empty());
        monitors.map(|monitor| monitor.table(spec, self.results.first)).collect()
    }
}

/// The paper's predicates may be any function of the inputs, but they read no formula and keep no
/// window. Its only unbounded future is the invariant.
fn check_operators(spec: &Spec) -> Result<(), Diagnostic> {
    // The outermost comes first, as an inner one may stem from an expansion.
    let terms = spec.exprs.iter().rev();
    let terms = terms.filter(|term| !matches!(term.operator(), None | Some(Operator::Function(_))));
    let formulas = spec.monitors.iter().map(|monitor| monitor.formula);
    let is_whole =
        |&id: &FormulaId| spec[id].reading() == Reading::Judged && !spec.is_invariant(id);
    let formulas = formulas.filter(is_whole).map(|id| (&spec[id].text, spec[id].span));
    let Some((text, span)) = terms.map(|term| (&term.text, term.span)).chain(formulas).next()
    else {
        return Ok(());
    };
    let message = format!("the paper's algorithm has no row for `{text}`");
    let help =
        "leave out --table; `compare --report FILE.html` shows the results of each subformula";
    Err(Diagnostic::error("not-in-the-paper", message, help).at(span))
}

/// A [`Tabulated`], whatever its arithmetic.
trait Tabulate: Send {
    fn step(&mut self, forecast: &Forecast, result: Option<&mut Column>);
    fn table(&self, spec: &Spec, step: u64) -> Table;
}

/// One monitor's table, and the predicates that fill it.
struct Tabulated<N: Numbers> {
    index: usize,
    horizon: u64,
    feed: Feed<N>,
    monitor: Monitor<N::Value>,
}

impl<N: Numbers> Tabulated<N> {
    fn boxed(spec: &Spec, index: usize, numbers: N) -> Box<dyn Tabulate> {
        let formula = spec.monitors[index].formula;
        let (feed, monitor) = (Feed::new(spec, numbers), Monitor::new(spec, formula));
        Box::new(Self { index, horizon: spec[formula].horizon, feed, monitor })
    }

    fn robustness(&self, value: N::Value) -> f64 {
        let mut column = Column::default();
        self.feed.numbers.report(self.index, &[value], &mut column);
        column.robustness[0]
    }
}

impl<N: Numbers> Tabulate for Tabulated<N> {
    fn step(&mut self, forecast: &Forecast, result: Option<&mut Column>) {
        let ahead = self.feed.take_step(forecast, forecast.ahead, self.horizon);
        let dist =
            |predicate, j: usize| self.feed.values(Quantity::Predicate(predicate))[j.min(ahead)];
        let Some(column) = result else { return self.monitor.skip(dist) };
        self.feed.numbers.report(self.index, &[self.monitor.monitor(dist)], column);
        column.partial.push(false);
    }

    fn table(&self, spec: &Spec, step: u64) -> Table {
        let columns = self.monitor.columns();
        let rows = self.monitor.rows.iter().enumerate().map(|(k, row)| {
            let computed = self.monitor.computed_columns(k);
            let cell = |j| computed.contains(&j).then(|| self.robustness(self.monitor.t(k, j)));
            TableRow {
                text: spec[row.id].text.clone(),
                pre: row.pre.map(|pre| self.robustness(pre)),
                cells: columns.clone().map(cell).collect(),
            }
        });
        let monitor = spec.monitors[self.index].name.clone();
        Table { monitor, step, rows: rows.collect(), columns }
    }
}
