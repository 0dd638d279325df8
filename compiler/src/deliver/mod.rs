//! From a [`Design`](crate::Design) to files on disk.
//!
//! [`files`] gives the Verilog, the manifest and what other tools need beside them, as a
//! [`FileSet`]. [`write_file`] and [`PendingFile`] write one file whole or not at all.

mod atomic;
mod clock;
mod project;
mod set;

pub use atomic::{PendingFile, WriteError, write_file};
pub use clock::Clock;
pub use project::files;
pub use set::{FileSet, banner};
