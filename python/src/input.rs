//! Python's values and arrays, as the library takes them.

use std::sync::OnceLock;

use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyString};
use rhomon::{Array, Columns, Value, Values};

/// A number, a `bool` or a name, or why the object is none of them.
#[inline]
pub(crate) fn value(object: &Bound<'_, PyAny>) -> Result<Value, String> {
    if let Ok(number) = object.cast::<PyFloat>() {
        Ok(Value::Float(number.value()))
    } else if let Ok(whole) = object.cast::<PyInt>() {
        let small = whole.extract::<i64>().map(i128::from);
        let whole = small.or_else(|_| whole.extract());
        whole.map(Value::Integer).map_err(|_| "the number is wider than 128 bits".into())
    } else if let Ok(name) = object.cast::<PyString>() {
        Ok(Value::Name(name.to_string_lossy().into_owned()))
    } else {
        other_value(object)
    }
}

/// NumPy's scalars, fractions and the like.
fn other_value(object: &Bound<'_, PyAny>) -> Result<Value, String> {
    let py = object.py();
    let kind =
        object.getattr(intern!(py, "dtype")).and_then(|dtype| dtype.getattr(intern!(py, "kind")));
    let number = match kind.and_then(|kind| kind.extract()) {
        Ok('i' | 'u') => object.extract().map(Value::Integer).ok(),
        // NumPy would drop an imaginary part, or the unit of a time.
        Ok('c' | 'm' | 'M') => None,
        _ => object.extract().map(Value::Float).ok(),
    };
    number.ok_or_else(|| match object.get_type().name().map(|name| name.to_string()).as_deref() {
        Ok("NoneType" | "NAType" | "NaTType") => "the value is missing".into(),
        name => format!("a `{}` is no number, bool or name", name.unwrap_or("value")),
    })
}

/// A column of `rhomon._trace.Table`.
#[derive(FromPyObject)]
pub(crate) struct Column {
    name: String,
    rows: usize,
    is_index: bool,
    /// Gives the kind of the values, and the values.
    convert: Py<PyAny>,
}

pub(crate) fn columns(all: Vec<Column>) -> Columns {
    all.into_iter().fold(Columns::new(), |columns, Column { name, rows, is_index, convert }| {
        let array = Lazy { rows, convert, converted: OnceLock::new() };
        if is_index { columns.with_index(name, array) } else { columns.with_array(name, array) }
    })
}

/// A column that is converted only if it is read. A frame may have many others, of any type.
struct Lazy {
    rows: usize,
    convert: Py<PyAny>,
    converted: OnceLock<Result<Converted, String>>,
}

enum Converted {
    Floats(Borrowed<f64>),
    Integers(Borrowed<i64>),
    Nanoseconds(Borrowed<i64>),
    Mixed(Vec<Value>),
}

impl Lazy {
    fn convert(&self, py: Python<'_>) -> PyResult<Converted> {
        let (kind, values): (String, Bound<PyAny>) = self.convert.bind(py).call0()?.extract()?;
        Ok(match kind.as_str() {
            "floats" => Converted::Floats(Borrowed::new(&values)?),
            "integers" => Converted::Integers(Borrowed::new(&values)?),
            "nanoseconds" => Converted::Nanoseconds(Borrowed::new(&values)?),
            _ => {
                let convert = |(index, object): (usize, PyResult<Bound<PyAny>>)| {
                    let refusal =
                        |cause| PyValueError::new_err(format!("at index {index}, {cause}"));
                    value(&object?).map_err(refusal)
                };
                Converted::Mixed(
                    values.try_iter()?.enumerate().map(convert).collect::<PyResult<_>>()?,
                )
            }
        })
    }
}

impl Array for Lazy {
    fn rows(&self) -> usize {
        self.rows
    }

    fn values(&self) -> Result<Values<'_>, String> {
        let converted = self.converted.get_or_init(|| {
            Python::try_attach(|py| self.convert(py).map_err(|error| error.value(py).to_string()))
                .unwrap_or_else(|| Err("Python has ended".into()))
        });
        Ok(match converted.as_ref().map_err(String::clone)? {
            Converted::Floats(array) => Values::Floats(array.as_slice()),
            Converted::Integers(array) => Values::Integers(array.as_slice()),
            Converted::Nanoseconds(array) => Values::Nanoseconds(array.as_slice()),
            Converted::Mixed(values) => Values::Mixed(values),
        })
    }
}

/// The memory of a contiguous array with at least one number.
struct Borrowed<T>(PyBuffer<T>);

impl<T: Element> Borrowed<T> {
    fn new(array: &Bound<'_, PyAny>) -> PyResult<Self> {
        let buffer = PyBuffer::get(array)?;
        if !buffer.is_c_contiguous() || buffer.item_count() == 0 {
            return Err(PyValueError::new_err("the array is empty or not contiguous"));
        }
        Ok(Self(buffer))
    }

    #[expect(unsafe_code, reason = "a copy would double the time of an evaluation")]
    fn as_slice(&self) -> &[T] {
        // SAFETY: `PyBuffer::get` checked the type and the alignment, `new` checked the layout, and
        // the buffer keeps the memory in place. As with NumPy's own functions, the user must not
        // write to an array while a call reads it.
        unsafe { std::slice::from_raw_parts(self.0.buf_ptr().cast(), self.0.item_count()) }
    }
}
