//! Who runs a command.

use std::path::Path;

use rhomon::Trace;

use super::Call;

/// Where a command's inputs come from.
pub(crate) enum Caller<'a> {
    /// The command line names them.
    Shell,
    /// A program holds them in memory.
    Program(&'a Call),
}

impl Caller<'_> {
    /// The trace that this argument stands for.
    pub(crate) fn trace(&self, argument: &Path) -> Trace {
        match self {
            Self::Program(Call { columns: Some(columns), .. }) => columns.into(),
            _ => argument.into(),
        }
    }
}
