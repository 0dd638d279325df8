//! A trace in arrays.

mod read;
mod times;

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

pub(crate) use read::open;
use rhomon_compiler::Diagnostic;

use crate::message::{placed, quote};
use crate::{Array, Result, Values};

/// What messages call a trace in arrays.
pub(crate) const NAME: &str = "the trace";

/// A trace in memory: named columns of numbers, all of one length.
///
/// [`TraceConfig::open_columns`] reads it as it would a CSV file with these names in its header.
/// So a column `time` is the time, and a `bool` is 0 or 1. Clones share the numbers.
///
/// ```
/// use rhomon_compiler::spec::{ParseOptions, Spec};
/// use rhomon_trace::{Columns, TraceConfig};
///
/// let (spec, _) = Spec::parse("period 1s\nx < 5", &ParseOptions::default()).unwrap();
/// let columns = Columns::new().with("time", [0.0, 2.0]).with("x", [1.0, 9.0]);
/// let mut reader = TraceConfig::default().open_columns(&columns, &spec, None).unwrap();
/// assert_eq!(reader.read_to_end().unwrap().values, [[1.0, 1.0, 9.0]]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Columns {
    columns: Vec<Column>,
    /// The column that is the time if no name says that another is.
    index: Option<usize>,
}

#[derive(Clone)]
struct Column {
    name: String,
    array: Arc<dyn Array>,
}

// An array is only read, so a panic leaves nothing half changed.
impl std::panic::UnwindSafe for Columns {}
impl std::panic::RefUnwindSafe for Columns {}

impl Columns {
    /// No columns yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column. A `Vec` is not copied.
    #[must_use]
    pub fn with(self, name: impl Into<String>, values: impl Into<Vec<f64>>) -> Self {
        self.with_array(name, values.into())
    }

    /// Adds a column of whole numbers or of names, or one in memory that another library owns.
    #[must_use]
    pub fn with_array(mut self, name: impl Into<String>, array: impl Array) -> Self {
        self.columns.push(Column { name: name.into(), array: Arc::new(array) });
        self
    }

    /// Adds a column that is the time, whatever its name, unless another is named as the time.
    #[must_use]
    pub fn with_index(self, name: impl Into<String>, array: impl Array) -> Self {
        Self { index: Some(self.columns.len()), ..self }.with_array(name, array)
    }

    /// The length that all columns have.
    fn rows(&self) -> Result<usize> {
        let help = "give each signal one column, with a value for every row";
        let error = |code, cause: String| Err(Diagnostic::error(code, cause, help));
        let Some(first) = self.columns.first() else {
            return error("trace-empty", "there are no columns".into());
        };
        let (rows, mut names) = (first.array.rows(), HashSet::new());
        for Column { name, array } in &self.columns {
            if !names.insert(name) {
                return error("ambiguous-column", format!("two columns are named {}", quote(name)));
            } else if array.rows() != rows {
                let (name, length, first) = (quote(name), array.rows(), quote(&first.name));
                let cause = format!("column {name} has length {length}, but {first} has {rows}");
                return error("trace-row", cause);
            }
        }
        match rows {
            0 => error("trace-empty", format!("column {} has no values", quote(&first.name))),
            _ => Ok(rows),
        }
    }
}

impl<N: Into<String>, V: Into<Vec<f64>>> FromIterator<(N, V)> for Columns {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(columns: I) -> Self {
        columns.into_iter().fold(Self::new(), |all, (name, values)| all.with(name, values))
    }
}

impl Column {
    #[inline]
    fn values(&self) -> Result<Values<'_>> {
        match self.array.values() {
            Ok(values) if values.len() == self.array.rows() => Ok(values),
            Ok(_) => Err(self.refusal("its length has changed".into())),
            Err(cause) => Err(self.refusal(cause)),
        }
    }

    #[cold]
    fn refusal(&self, cause: String) -> Diagnostic {
        let help = "give one number, or one name of an enum, for each row";
        let error = Diagnostic::error("trace-value", cause, help);
        placed(error, format_args!("column {}", quote(&self.name)))
    }

    #[cold]
    fn place(&self, row: usize) -> String {
        format!("{NAME}, column {}, index {row}", quote(&self.name))
    }
}

impl fmt::Debug for Column {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:?} ({} rows)", self.name, self.array.rows())
    }
}
