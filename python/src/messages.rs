//! The library's errors as exceptions, and its notices as warnings and log records.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use rhomon::{Error, ErrorKind, Event, Message};

const ERRORS: &str = "rhomon._errors";

/// The `rhomon.Error` for an error.
pub(crate) fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Input => "input",
        ErrorKind::Hardware | ErrorKind::Lost => "hardware",
        _ => "tool",
    };
    let message = error.message();
    let arguments = (message.to_string(), kind, message.code(), message.help());
    let made = py.import(ERRORS).and_then(|errors| errors.call_method1("Error", arguments));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

/// Notices that wait until the calling thread can pass them on.
#[derive(Clone, Default)]
pub(crate) struct Notices(Arc<Mutex<Vec<Message>>>);

impl Notices {
    pub(crate) fn listener(&self) -> Arc<dyn Fn(Event) + Send + Sync> {
        let notices = self.clone();
        Arc::new(move |event| {
            if let Event::Notice(notice) = event {
                notices.waiting().push(notice.clone());
            }
        })
    }

    /// Passes them on, but for those whose text is `known`.
    pub(crate) fn tell(&self, py: Python<'_>, known: &[String]) -> PyResult<()> {
        let waiting = std::mem::take(&mut *self.waiting());
        for notice in waiting {
            let text = notice.to_string();
            if !known.contains(&text) {
                py.import(ERRORS)?.call_method1("tell", (notice.severity().name(), text))?;
            }
        }
        Ok(())
    }

    fn waiting(&self) -> MutexGuard<'_, Vec<Message>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
