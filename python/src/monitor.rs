//! `rhomon.Monitor`. It has no wrapper in Python, which would cost as much as the step.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyLookupError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};
use rhomon::{Error, Spec, Value, Verdict, Verdicts};

use crate::calls::Request;
use crate::input;
use crate::messages::{Notices, exception};
use crate::output::{StepTables, Table, findings};

const RESULTS: &str = "rhomon._results";

/// Monitors samples as they come. `Spec.monitor` makes one.
#[pyclass(module = "rhomon")]
pub(crate) struct Monitor {
    spec: Spec,
    /// Never locked: Python lends it to one caller at a time, but asks for `Sync`.
    state: Mutex<State>,
    notices: Notices,
    signals: Signals,
    tables: StepTables,
    /// The step's sample and predictions. They keep their memory from step to step.
    sample: Vec<Value>,
    predictions: Vec<Vec<Value>>,
}

enum State {
    Running(Box<rhomon::Monitor>),
    Finished { samples: u64, verdicts: Verdicts },
}

struct Signals(Vec<Py<PyString>>);

#[pyfunction]
pub(crate) fn monitor(py: Python<'_>, request: Request) -> PyResult<Monitor> {
    let notices = Notices::default();
    let monitor = request.run(py, &notices, |call| call.spec()?.monitor())?;
    let spec = monitor.spec().clone();
    Ok(Monitor {
        state: Mutex::new(State::Running(Box::new(monitor))),
        notices,
        signals: Signals(spec.signals().map(|name| PyString::intern(py, name).unbind()).collect()),
        tables: StepTables::new(py, &spec)?,
        sample: Vec::new(),
        predictions: Vec::new(),
        spec,
    })
}

#[pymethods]
impl Monitor {
    /// Takes one sample, with a value for each signal, and gives the results that it settles.
    ///
    /// They are read-only arrays of one row or none, under the names that `Spec.eval` uses. In
    /// `exact` mode the rows come late by the largest horizon. In `predict` mode, `predictions`
    /// lists the samples that are expected next. A step that raises `Error` does not count.
    #[pyo3(signature = (sample, predictions = None))]
    fn step<'py>(
        &mut self,
        sample: &Bound<'py, PyAny>,
        predictions: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let py = sample.py();
        let monitor = running(py, &mut self.state)?;
        let index = monitor.samples();
        self.signals.read(sample, &mut self.sample, || format!("sample {index}"))?;
        let ahead = match predictions {
            Some(predictions) => {
                self.signals.read_all(predictions, &mut self.predictions, index)?
            }
            None => 0,
        };
        let rows = monitor.step_with(&self.sample, &self.predictions[..ahead]);
        let table = self.tables.of(py, rows.map_err(|error| exception(py, &error))?)?;
        self.notices.tell(py, &[]).map(|()| table)
    }

    /// Gives a `param` another value, from the next sample on.
    fn set(&mut self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let py = value.py();
        let value = input::value(value)
            .map_err(|cause| refusal(py, format!("the parameter `{name}`: {cause}"), ""))?;
        running(py, &mut self.state)?.set(name, value).map_err(|error| exception(py, &error))?;
        self.notices.tell(py, &[])
    }

    /// Ends the trace. It gives the rows that were still to come, and the whole trace's verdicts.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let monitor = running(py, &mut self.state)?;
        let (samples, verdicts) = (monitor.samples(), monitor.verdicts());
        let state = state(&mut self.state);
        let State::Running(monitor) =
            std::mem::replace(state, State::Finished { samples, verdicts })
        else {
            unreachable!("it was running")
        };
        let results = py.detach(|| monitor.finish());
        *state = State::Finished { samples, verdicts: results.verdicts().clone() };
        self.notices.tell(py, &[])?;
        let mut table = Table::default();
        let added = table.add(results.times(), results.iter().map(|(_, column)| column));
        added.ok_or_else(|| pyo3::exceptions::PyMemoryError::new_err(()))?;
        let arrays = table.into_arrays(py, &self.tables.keys)?;
        let has_time = self.spec.checked().period.is_some();
        let verdicts = self.verdicts(py)?;
        let arguments = (arrays, self.spec.name(), has_time, verdicts);
        py.import(RESULTS)?.call_method1("Results", arguments)
    }

    /// The names of the signals that a sample must have.
    #[getter]
    fn signals<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, &self.signals.0)
    }

    /// For each input with a declared range, whether that has negative values.
    #[getter(_signed)]
    fn signed(&self) -> HashMap<&str, bool> {
        let inputs = self.spec.checked().inputs.iter();
        let lows = inputs.filter_map(|it| Some((it.name.as_str(), &it.range.as_ref()?.0)));
        lows.map(|(name, low)| (name, *low < Default::default())).collect()
    }

    /// How many samples it has taken.
    #[getter]
    fn samples(&mut self) -> u64 {
        match state(&mut self.state) {
            State::Running(monitor) => monitor.samples(),
            State::Finished { samples, .. } => *samples,
        }
    }

    /// Whether a requirement is violated, whatever samples follow.
    #[getter]
    fn violated(&mut self) -> bool {
        match state(&mut self.state) {
            State::Running(monitor) => monitor.is_violated(),
            State::Finished { verdicts, .. } => verdicts.overall() == Verdict::Violated,
        }
    }

    /// What the rows so far say of each requirement. Implications are counted by `finish`.
    #[getter]
    fn verdicts<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let found = match state(&mut self.state) {
            State::Running(monitor) => findings(&monitor.verdicts()),
            State::Finished { verdicts, .. } => findings(verdicts),
        };
        py.import(RESULTS)?.call_method1("read_verdicts", found)
    }
}

fn state(state: &mut Mutex<State>) -> &mut State {
    state.get_mut().unwrap_or_else(PoisonError::into_inner)
}

fn running<'a>(py: Python<'_>, lent: &'a mut Mutex<State>) -> PyResult<&'a mut rhomon::Monitor> {
    match state(lent) {
        State::Running(monitor) => Ok(monitor),
        State::Finished { .. } => Err(refusal(
            py,
            "this monitor's trace has ended".into(),
            "make another with `Spec.monitor`",
        )),
    }
}

impl Signals {
    fn read(
        &self,
        sample: &Bound<'_, PyAny>,
        values: &mut Vec<Value>,
        place: impl Fn() -> String,
    ) -> PyResult<()> {
        const HELP: &str = "give a dictionary with a number, a bool or a name for each signal";
        let py = sample.py();
        values.clear();
        for name in &self.0 {
            let object = sample.get_item(name).map_err(|error| {
                let failure = refusal(py, format!("{} has no signal `{name}`", place()), HELP);
                failure
                    .set_cause(py, (!error.is_instance_of::<PyLookupError>(py)).then_some(error));
                failure
            })?;
            let refuse =
                |cause| refusal(py, format!("{}, signal `{name}`: {cause}", place()), HELP);
            values.push(input::value(&object).map_err(refuse)?);
        }
        Ok(())
    }

    /// Reads the predictions of sample `index` into the first `rows`, and counts them.
    fn read_all(
        &self,
        predictions: &Bound<'_, PyAny>,
        rows: &mut Vec<Vec<Value>>,
        index: u64,
    ) -> PyResult<usize> {
        let listed =
            predictions.try_iter().ok().filter(|_| !predictions.is_instance_of::<PyDict>());
        let Some(listed) = listed else {
            let message = format!("the predictions of sample {index} are no list");
            return Err(refusal(
                predictions.py(),
                message,
                "give a list of samples, nearest first",
            ));
        };
        let mut ahead = 0;
        for predicted in listed {
            ahead += 1;
            rows.resize_with(rows.len().max(ahead), Vec::new);
            let place = || format!("sample {index}, prediction {ahead}");
            self.read(&predicted?, &mut rows[ahead - 1], place)?;
        }
        Ok(ahead)
    }
}

#[cold]
fn refusal(py: Python<'_>, message: String, help: &str) -> PyErr {
    exception(py, &Error::usage(message, help))
}
