//! Stopping a long call from another thread.

use rhomon_sim::tool;

use crate::{Error, Result};

/// Stops the calls that are made inside [`Cancel::run`]. Clones share the request.
///
/// ```
/// use rhomon::{Cancel, Columns, ErrorKind, Spec};
///
/// let (spec, cancel) = (Spec::parse("x > 0")?, Cancel::new());
/// cancel.cancel();
/// let stopped = cancel.run(|| spec.evaluate(Columns::new().with("x", [1.0])));
/// assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), rhomon::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(tool::Cancel);

impl Cancel {
    /// A request that has not been made yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Does `work` on this thread. If it is cancelled by the time that it ends, the error is
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled), whatever it gave.
    pub fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outcome = self.0.run(work);
        if self.0.is_cancelled() { Err(Error::cancelled()) } else { outcome }
    }

    /// Kills the work's outside tools, and stops its trace at the next batch of samples.
    /// Compiling, and a read that waits on a pipe or a board, go on to their end.
    pub fn cancel(&self) {
        self.0.cancel();
    }
}
