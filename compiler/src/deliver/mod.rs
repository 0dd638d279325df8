//! From a [`Design`](crate::Design) to files on disk.
//!
//! [`files`] gives the Verilog, the manifest and what other tools need beside them, as a
//! [`FileSet`]. [`write_file`] and [`PendingFile`] write one file whole or not at all.
//! [`Build`] does the whole job from a Cargo build script.

mod atomic;
mod build;
mod clock;
mod project;
mod set;

pub use atomic::{PendingFile, WriteError, write_file};
pub use build::{Build, BuildError};
pub use clock::Clock;
pub use project::files;
pub use set::{FileSet, banner};
