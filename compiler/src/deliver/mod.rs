//! From a [`Design`](crate::Design) to files on disk.
//!
//! [`files`] gives the Verilog, the manifest and what other tools need beside them, as a
//! [`FileSet`], and [`files_with_vhdl`] adds a VHDL package.
//! [`write_file`] and [`PendingFile`] write one file whole or not at all.
//! [`Build`] does the whole job from a Cargo build script.

mod atomic;
mod build;
mod clock;
mod project;
mod set;
mod vhdl;

pub use atomic::{PendingFile, WriteError, write_file};
pub use build::{Build, BuildError};
pub use clock::Clock;
pub use project::{files, files_with_vhdl};
pub use set::{FileSet, banner};
