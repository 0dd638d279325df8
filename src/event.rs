//! What a listener is told.

use std::fmt;
use std::sync::Arc;

use crate::Message;

/// Something that a user may want to see. [`Options::listener`](crate::Options::listener) gets it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A warning or a notice about the specification, the options or the trace.
    Notice(&'a Message),
    /// A step of unknown length starts, such as `building the simulation`.
    Busy(&'a str),
    /// More of the trace has been run.
    #[non_exhaustive]
    Progress {
        /// The samples so far.
        samples: u64,
        /// The part of the trace that has been read, from 0 to 1, if its size is known.
        fraction: Option<f64>,
    },
    /// The step or the trace has ended, perhaps with an error.
    Idle,
}

type Callback = dyn Fn(Event) + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Listener(pub(crate) Option<Arc<Callback>>);

impl Listener {
    pub(crate) fn tell(&self, event: Event) {
        if let Some(callback) = &self.0 {
            callback(event);
        }
    }

    pub(crate) fn task(&self) -> Task {
        Task(self.clone())
    }

    pub(crate) fn busy(&self, step: &str) -> Task {
        self.tell(Event::Busy(step));
        self.task()
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if self.0.is_some() { "Some(..)" } else { "None" })
    }
}

/// Work that ends with [`Event::Idle`] when this is dropped.
pub(crate) struct Task(Listener);

impl Task {
    pub(crate) fn tell(&self, event: Event) {
        self.0.tell(event);
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.tell(Event::Idle);
    }
}
