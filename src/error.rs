//! Why a call could not finish.

use std::sync::Arc;
use std::{fmt, io};

use rhomon_compiler::Diagnostic;
use rhomon_compiler::deliver::WriteError;

use crate::message::{Message, Source};

/// The result of any call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call could not finish. It displays as its [`Message`].
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: Box<Message>,
}

/// Who has to act on an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A specification, trace, option or path is wrong.
    Input,
    /// An outside tool or a board is missing, or failed.
    Tool,
    /// The design broke the rules of its ports.
    Hardware,
    /// The reader of the results has gone.
    ClosedOutput,
    /// The engine lost results, as a queue overflowed. The others are right.
    Lost,
    /// The call was [cancelled](crate::Cancel).
    Cancelled,
}

impl Error {
    /// Writing the results failed, as a callback of [`Stream`](crate::Stream) may find.
    pub fn output(cause: io::Error) -> Self {
        rhomon_sim::Error::output(cause).into()
    }

    /// Options that make no sense together.
    #[doc(hidden)]
    pub fn usage(message: impl Into<String>, help: impl Into<String>) -> Self {
        Diagnostic::error("usage", message, help).into()
    }

    /// Who has to act.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The place, the cause and the fix.
    pub fn message(&self) -> &Message {
        &self.message
    }

    pub(crate) fn lost(diagnostic: Diagnostic) -> Self {
        Self { kind: ErrorKind::Lost, message: Box::new(diagnostic.into()) }
    }

    pub(crate) fn cancelled() -> Self {
        let diagnostic = Diagnostic::error("cancelled", "the call was cancelled", "");
        Self { kind: ErrorKind::Cancelled, message: Box::new(diagnostic.into()) }
    }

    pub(crate) fn within(self, source: &Arc<Source>) -> Self {
        Self { message: Box::new(self.message.within(source)), ..self }
    }
}

#[doc(hidden)]
impl From<rhomon_sim::Error> for Error {
    fn from(error: rhomon_sim::Error) -> Self {
        use rhomon_sim::Error::{ClosedOutput, Hardware, Input, Tool};
        let (kind, diagnostic) = match error {
            Input(diagnostic) => (ErrorKind::Input, diagnostic),
            Tool { message, help } => (ErrorKind::Tool, Diagnostic::error("tool", message, help)),
            Hardware(fault) => (ErrorKind::Hardware, Diagnostic::error("hardware", fault, "")),
            ClosedOutput => {
                (ErrorKind::ClosedOutput, Diagnostic::error("output", error.to_string(), ""))
            }
        };
        Self { kind, message: Box::new(diagnostic.into()) }
    }
}

#[doc(hidden)]
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        rhomon_sim::Error::from(diagnostic).into()
    }
}

#[doc(hidden)]
impl From<WriteError> for Error {
    fn from(error: WriteError) -> Self {
        rhomon_sim::Error::from(error).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&self.message, out)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(&self.message, out)
    }
}

impl std::error::Error for Error {}
