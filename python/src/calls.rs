//! The commands.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rhomon::cli::{self, Call, Flag, Method, Outcome};

use crate::input::{self, Column};
use crate::messages::{Notices, exception};
use crate::output::{Findings, Keys, Table, findings, json};
use crate::worker;

/// `rhomon._request.Request`
#[derive(FromPyObject)]
pub(crate) struct Request {
    text: String,
    path: Option<PathBuf>,
    flags: Vec<OsString>,
    trace: Option<PathBuf>,
    columns: Option<Vec<Column>>,
    expected_rows: usize,
    report: bool,
    known_notices: Vec<String>,
}

impl Request {
    /// Does `work` off the interpreter's thread, and then passes on its notices.
    pub(crate) fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        notices: &Notices,
        work: impl FnOnce(&Call) -> rhomon::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let Self { text, path, flags, trace, columns, report, known_notices, .. } = self;
        let (columns, listener) = (columns.map(input::columns), notices.listener());
        let call = Call { text, path, flags, trace, columns, report, listener };
        let outcome = worker::run(py, move || work(&call))?;
        let told = notices.tell(py, &known_notices);
        // An error comes before a warning that a filter has turned into one.
        let value = outcome.map_err(|error| exception(py, &error))?;
        told.map(|()| value)
    }
}

/// Runs a command line, and gives its exit status.
#[pyfunction]
pub(crate) fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| {
        let status = cli::main(arguments);
        // Only a Rust program does this when it ends.
        let _ = io::stdout().flush();
        status
    })
}

/// An option's name and heading, whether it takes a value, and whether it repeats.
type FlagFields = (String, Option<String>, bool, bool);

#[pyfunction]
pub(crate) fn flags(command: &str) -> PyResult<Vec<FlagFields>> {
    let method = match command {
        "eval" => Method::Eval,
        "sim" => Method::Sim,
        "compare" => Method::Compare,
        "compile" => Method::Compile,
        _ => return Err(PyValueError::new_err(format!("there is no command {command}"))),
    };
    let row = |flag: Flag| (flag.name, flag.group, flag.takes_value, flag.repeats);
    Ok(method.flags().into_iter().map(row).collect())
}

/// The text of a specification's file.
#[pyfunction]
pub(crate) fn read(py: Python<'_>, path: PathBuf) -> PyResult<String> {
    worker::run(py, move || Call::read(&path))?.map_err(|error| exception(py, &error))
}

/// A specification's name, signals, monitors and notices.
type Description = (String, Vec<String>, Vec<String>, Vec<String>);

#[pyfunction]
pub(crate) fn describe(py: Python<'_>, request: Request) -> PyResult<Description> {
    let spec = request.run(py, &Notices::default(), Call::spec)?;
    Ok((
        spec.name().to_owned(),
        spec.signals().map(str::to_owned).collect(),
        spec.monitors().map(str::to_owned).collect(),
        spec.notices().iter().map(ToString::to_string).collect(),
    ))
}

/// The arrays, whether their times are seconds, the findings, whether those fail, and any loss.
type Run<'py> = (Bound<'py, PyDict>, bool, Findings, bool, Option<String>);

#[pyfunction]
pub(crate) fn eval(py: Python<'_>, request: Request) -> PyResult<Run<'_>> {
    collect(py, request, |call, table| call.eval(|rows| table.add_rows(rows)))
}

#[pyfunction]
pub(crate) fn sim(py: Python<'_>, request: Request) -> PyResult<Run<'_>> {
    collect(py, request, |call, table| call.sim(|rows| table.add_rows(rows)))
}

fn collect(
    py: Python<'_>,
    request: Request,
    run: fn(&Call, &mut Table) -> rhomon::Result<Outcome>,
) -> PyResult<Run<'_>> {
    let mut table = Table::expecting(request.expected_rows);
    let (Outcome { spec, has_time, verdicts, fails }, table) =
        request.run(py, &Notices::default(), move |call| Ok((run(call, &mut table)?, table)))?;
    let arrays = table.into_arrays(py, &Keys::new(py, &spec))?;
    Ok((arrays, has_time, findings(&verdicts), fails, verdicts.loss().map(ToString::to_string)))
}

#[pyfunction]
pub(crate) fn table(py: Python<'_>, request: Request) -> PyResult<String> {
    request.run(py, &Notices::default(), Call::table)
}

/// The summary as JSON and as text, the page, whether the verdicts fail, and any loss.
type Compared = (String, String, Option<String>, bool, Option<String>);

#[pyfunction]
pub(crate) fn compare(py: Python<'_>, request: Request) -> PyResult<Compared> {
    let (comparison, fails) = request.run(py, &Notices::default(), Call::compare)?;
    let page = comparison.report().map(str::to_owned);
    let loss = comparison.verdicts().loss().map(ToString::to_string);
    Ok((json(comparison.summary()), comparison.to_string(), page, fails, loss))
}

/// Gives the paths of the files, the manifest as JSON, and the Verilog.
#[pyfunction]
pub(crate) fn compile(
    py: Python<'_>,
    request: Request,
) -> PyResult<(Vec<PathBuf>, String, String)> {
    let (design, paths) = request.run(py, &Notices::default(), Call::compile)?;
    Ok((paths, json(design.manifest()), design.verilog().to_owned()))
}
