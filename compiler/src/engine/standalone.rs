//! The thin top level around the engine.

use crate::emit::PortNames;
use crate::spec::Spec;
use crate::{Config, Design, Diagnostic};

/// Adds the top level to the engine's design.
pub(super) fn wrap(_: &Spec, _: &Config, _: &PortNames, _: Design) -> Result<Design, Diagnostic> {
    Err(Diagnostic::error("engine", "`--standalone` is not built", "leave it out"))
}
