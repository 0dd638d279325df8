//! Results as NumPy arrays, under the names of the CSV's columns.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyString};
use rhomon::{Column, Rows, Spec, Time, Verdicts};

/// Each monitor's findings as JSON, and all as the command's text.
pub(crate) type Findings = (String, String);

pub(crate) fn findings(verdicts: &Verdicts) -> Findings {
    (json(&verdicts.iter().collect::<Vec<_>>()), verdicts.to_string())
}

pub(crate) fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("the command prints the same values as JSON")
}

/// The keys of a table: `time`, and three for each monitor.
pub(crate) struct Keys(Vec<Py<PyString>>);

impl Keys {
    pub(crate) fn new(py: Python<'_>, spec: &Spec) -> Self {
        let of_monitor = |name| ["", "_ok", "_partial"].map(|suffix| format!("{name}{suffix}"));
        let names = ["time".to_owned()].into_iter().chain(spec.monitors().flat_map(of_monitor));
        Self(names.map(|name| PyString::intern(py, &name).unbind()).collect())
    }

    fn with<'py>(
        &self,
        py: Python<'py>,
        arrays: impl Iterator<Item = PyResult<Bound<'py, PyAny>>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let table = PyDict::new(py);
        self.0.iter().zip(arrays).try_for_each(|(key, array)| table.set_item(key, array?))?;
        Ok(table)
    }
}

/// The rows of a whole trace.
#[derive(Default)]
pub(crate) struct Table {
    /// How many rows are likely to come.
    expected: usize,
    times: Vec<f64>,
    monitors: Vec<(Vec<f64>, Vec<bool>, Vec<bool>)>,
}

impl Table {
    pub(crate) fn expecting(rows: usize) -> Self {
        Self { expected: rows, ..Self::default() }
    }

    pub(crate) fn add_rows(&mut self, rows: Rows) -> rhomon::Result<()> {
        let added = self.add(rows.times(), rows.iter().map(|(_, column)| column));
        added.ok_or_else(|| {
            let message = format!("there is no memory for more than {} results", self.times.len());
            rhomon::Error::usage(message, "give --changes, or split the trace")
        })
    }

    /// Fails if there is no memory.
    pub(crate) fn add<'a>(
        &mut self,
        times: &[Time],
        columns: impl Iterator<Item = &'a Column>,
    ) -> Option<()> {
        let (rows, expected) = (times.len(), self.expected);
        for (index, column) in columns.enumerate() {
            if index == self.monitors.len() {
                self.monitors.push(Default::default());
            }
            let (robustness, ok, partial) = &mut self.monitors[index];
            with_room(robustness, rows, expected)?.extend_from_slice(&column.robustness);
            with_room(ok, rows, expected)?.extend_from_slice(&column.ok);
            with_room(partial, rows, expected)?.extend_from_slice(&column.partial);
        }
        with_room(&mut self.times, rows, expected)?.extend(times.iter().map(|time| time.to_f64()));
        Some(())
    }

    pub(crate) fn into_arrays<'py>(
        self,
        py: Python<'py>,
        keys: &Keys,
    ) -> PyResult<Bound<'py, PyDict>> {
        static AS_ARRAY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let as_array = AS_ARRAY.import(py, "numpy", "asarray")?;
        let monitors = self.monitors.into_iter().flat_map(|(robustness, ok, partial)| {
            [Memory::floats(robustness), Memory::flags(ok), Memory::flags(partial)]
        });
        let all = [Memory::floats(self.times)].into_iter().chain(monitors);
        keys.with(py, all.map(|memory| as_array.call1((memory,))))
    }
}

fn with_room<T>(column: &mut Vec<T>, rows: usize, expected: usize) -> Option<&mut Vec<T>> {
    if column.capacity() == 0 {
        column.try_reserve_exact(expected.max(rows)).ok()?;
        ask_for_huge_pages(column);
    }
    column.try_reserve(rows).ok().map(|()| column)
}

/// Faults on small pages would take as long as the evaluation. NumPy asks for huge ones too.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "the standard library has no such call")]
fn ask_for_huge_pages<T>(column: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let (start, bytes) = (column.as_mut_ptr().cast::<u8>(), column.capacity() * size_of::<T>());
    let skipped = start.align_offset(HUGE_PAGE);
    if bytes >= 2 * HUGE_PAGE {
        let length = (bytes - skipped) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range is inside the vector's allocation, and this advice changes no contents.
        unsafe { libc::madvise(start.add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages<T>(_: &mut Vec<T>) {}

/// A vector that an array uses as its memory, and keeps alive.
#[pyclass(frozen, module = "rhomon._native")]
struct Memory {
    address: usize,
    length: usize,
    kind: &'static str,
    _owner: Box<dyn Send + Sync>,
}

impl Memory {
    fn floats(values: Vec<f64>) -> Self {
        Self::new(values, if cfg!(target_endian = "little") { "<f8" } else { ">f8" })
    }

    fn flags(values: Vec<bool>) -> Self {
        Self::new(values, "|b1")
    }

    fn new<T: Send + Sync + 'static>(mut values: Vec<T>, kind: &'static str) -> Self {
        values.shrink_to_fit();
        let (address, length) = (values.as_mut_ptr().expose_provenance(), values.len());
        Self { address, length, kind, _owner: Box::new(values) }
    }
}

#[pymethods]
impl Memory {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("shape", (self.length,))?;
        interface.set_item("typestr", self.kind)?;
        interface.set_item("data", (self.address, false))?;
        Ok(interface)
    }
}

/// Makes the table of one step. Making an array takes as long as the step itself, so steps share
/// those that they can, and all are read-only.
pub(crate) struct StepTables {
    pub(crate) keys: Keys,
    from_buffer: Py<PyAny>,
    no_numbers: Py<PyAny>,
    no_flags: Py<PyAny>,
    flags: [Py<PyAny>; 2],
}

impl StepTables {
    pub(crate) fn new(py: Python<'_>, spec: &Spec) -> PyResult<Self> {
        let from_buffer = py.import("numpy")?.getattr("frombuffer")?;
        let array = |bytes: &[u8], kind: &str| {
            from_buffer.call1((PyBytes::new(py, bytes), kind)).map(Bound::unbind)
        };
        Ok(Self {
            keys: Keys::new(py, spec),
            no_numbers: array(&[], "float64")?,
            no_flags: array(&[], "bool")?,
            flags: [array(&[0], "bool")?, array(&[1], "bool")?],
            from_buffer: from_buffer.unbind(),
        })
    }

    /// The table of one row or none.
    pub(crate) fn of<'py>(&self, py: Python<'py>, rows: Rows) -> PyResult<Bound<'py, PyDict>> {
        debug_assert!(rows.times().len() <= 1, "a sample settles at most one row");
        let number = |value: Option<f64>| match value {
            Some(value) => {
                self.from_buffer.bind(py).call1((PyBytes::new(py, &value.to_ne_bytes()),))
            }
            None => Ok(self.no_numbers.bind(py).clone()),
        };
        let flag = |flags: &[bool]| {
            let array =
                flags.first().map_or(&self.no_flags, |&flag| &self.flags[usize::from(flag)]);
            Ok(array.bind(py).clone())
        };
        let monitors = rows.iter().flat_map(|(_, column)| {
            [number(column.robustness.first().copied()), flag(&column.ok), flag(&column.partial)]
        });
        let time = number(rows.times().first().map(|time| time.to_f64()));
        self.keys.with(py, [time].into_iter().chain(monitors))
    }
}
