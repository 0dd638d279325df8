//! Ending one thread's work from another thread.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustix::process::Pid;

use crate::cleanup::kill;
use crate::{Error, Result};

thread_local! {
    static CURRENT: RefCell<Option<Cancel>> = const { RefCell::new(None) };
}

/// A request to stop, which its clones share.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    is_cancelled: AtomicBool,
    /// The process groups of the tools that run under it.
    groups: Mutex<Vec<Pid>>,
}

impl Cancel {
    /// Does `work` on this thread, under this request.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Cancel>);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0.take());
            }
        }
        let _outer = Restore(CURRENT.replace(Some(self.clone())));
        work()
    }

    /// Kills the work's tools, now and from now on, and makes its [`check_cancelled`] fail.
    pub fn cancel(&self) {
        let groups = self.groups();
        self.0.is_cancelled.store(true, Ordering::Relaxed);
        groups.iter().copied().for_each(kill);
    }

    /// Whether [`Self::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Ordering::Relaxed)
    }

    /// Puts a group that has just started under this thread's request, if there is one.
    pub(crate) fn adopt(group: Pid) -> Option<Self> {
        let cancel = CURRENT.with_borrow(Option::clone)?;
        cancel.groups().push(group);
        if cancel.is_cancelled() {
            kill(group);
        }
        Some(cancel)
    }

    /// Forgets a group, before its number is free for another.
    pub(crate) fn release(&self, group: Pid) {
        self.groups().retain(|other| *other != group);
    }

    fn groups(&self) -> MutexGuard<'_, Vec<Pid>> {
        self.0.groups.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Fails if this thread's work was cancelled: nobody wants its results.
pub fn check_cancelled() -> Result<()> {
    match CURRENT.with_borrow(|cancel| cancel.as_ref().is_some_and(Cancel::is_cancelled)) {
        true => Err(Error::ClosedOutput),
        false => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::{Ending, Job};

    #[test]
    fn cancelling_ends_the_running_tool_and_later_ones() {
        let cancel = Cancel::default();
        let wait = |on_line: &dyn Fn()| {
            let mut job = Job::new("the script", Path::new("/bin/sh"));
            job.args(["-c", "echo started; sleep 1000"]).watch(|_| on_line()).unwrap().ending
        };
        cancel.run(|| {
            assert!(check_cancelled().is_ok());
            assert!(matches!(wait(&|| cancel.cancel()), Ending::Failure(_)));
            assert!(matches!(wait(&|| ()), Ending::Failure(_)));
            assert!(check_cancelled().is_err());
        });
        assert!(check_cancelled().is_ok());
    }
}
