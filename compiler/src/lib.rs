//! From a temporal-logic specification to Verilog and a manifest.
//!
//! Data flows one way, with a type for each stage: text, [`spec::Spec`], [`fixed::Plan`],
//! rows, netlist, [`Design`]. This crate reads no trace and runs no tool.

pub mod deliver;
mod design;
mod diagnostic;
pub mod diagram;
pub mod fixed;
pub mod limits;
pub mod manifest;
mod options;
pub mod spec;
mod syntax;

pub use design::{Design, Row, RowKind};
pub use diagnostic::{Diagnostic, Severity, Span};
pub use options::{Fold, Interface, Mode, Options, Pass, WindowKind};

/// An exact number. Constants, ranges and periods never pass through floating point.
pub type Rational = num_rational::BigRational;

/// Compiles a specification to hardware.
pub fn compile(_spec: &spec::Spec, _options: &Options) -> Result<Design, Diagnostic> {
    Err(Diagnostic::error("backend", "the back end is missing", "wait for it"))
}
