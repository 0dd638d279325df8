//! Why a run could not finish, sorted by who has to act.

use std::io;
use std::path::Path;

use rhomon_compiler::Diagnostic;
use rhomon_compiler::deliver::WriteError;

/// The result of anything that reads the user's files or runs a tool.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a run could not finish.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A specification, trace, option or path is wrong. A span points into the specification.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// An outside tool is missing or failed.
    #[error("{message}")]
    Tool {
        /// The cause.
        message: String,
        /// How to install the tool, or the end of its log.
        help: String,
    },
    /// The design broke the rules of its ports: it hung, or drove an output to X.
    #[error("{0}")]
    Hardware(String),
    /// Whoever read the results has gone, so there is nobody to tell.
    #[error("the output was closed")]
    ClosedOutput,
}

impl Error {
    /// Bad input, with a stable code, its cause and its fix.
    pub fn input(code: &'static str, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Input(Diagnostic::error(code, message, help))
    }

    /// A missing or failed tool.
    pub fn tool(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Tool { message: message.into(), help: help.into() }
    }

    /// A file that the user named cannot be used. `action` is a verb, such as `read`.
    pub fn file(action: &str, path: &Path, cause: &io::Error) -> Self {
        let message = format!("cannot {action} {}: {cause}", path.display());
        Self::input("file", message, "check the path and its permissions")
    }

    /// A file of our own, in a temporary folder or the cache, cannot be used.
    #[doc(hidden)]
    pub fn working_file(path: &Path, cause: &io::Error) -> Self {
        Self::tool(
            format!("cannot use {}: {cause}", path.display()),
            "check its permissions and the free space; TMPDIR and RHOMON_CACHE_DIR move such files",
        )
    }

    /// Writing the results failed.
    pub fn output(cause: io::Error) -> Self {
        if cause.kind() == io::ErrorKind::BrokenPipe {
            return Self::ClosedOutput;
        }
        Self::input("output", format!("cannot write the results: {cause}"), "check the free space")
    }

    /// The exit status that stands for this error.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::ClosedOutput => 0,
            Self::Hardware(_) => 1,
            Self::Input(_) => 2,
            Self::Tool { .. } => 3,
        }
    }
}

impl From<WriteError> for Error {
    fn from(error: WriteError) -> Self {
        Self::input("write", error.to_string(), "")
    }
}
