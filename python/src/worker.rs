//! Long work on a thread of its own, so that Python runs its other threads and its signal handlers.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use rhomon::Cancel;

/// How long a signal may wait for its handler.
const SIGNAL_DELAY: Duration = Duration::from_millis(20);
/// How long cancelled work may take to clean up. After that it ends by itself, in the background.
const PATIENCE: Duration = Duration::from_secs(2);
/// As much as the command has, since the parser recurses.
const STACK_BYTES: usize = 8 << 20;

/// Waits for `work`. If a signal's handler raises an exception, it cancels the work and gives that.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> rhomon::Result<T> + Send + 'static,
) -> PyResult<rhomon::Result<T>> {
    let (cancel, (running, ended)) = (Cancel::new(), mpsc::channel::<()>());
    let request = cancel.clone();
    let worker =
        thread::Builder::new().name("rhomon".into()).stack_size(STACK_BYTES).spawn(move || {
            let _running = running;
            request.run(work)
        })?;
    py.detach(move || {
        while ended.recv_timeout(SIGNAL_DELAY) == Err(RecvTimeoutError::Timeout) {
            // If the interpreter is shutting down, there is no handler left to run.
            if let Some(Err(interrupt)) = Python::try_attach(|py| py.check_signals()) {
                cancel.cancel();
                let _ = ended.recv_timeout(PATIENCE);
                return Err(interrupt);
            }
        }
        Ok(worker.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}
