//! From a temporal-logic specification to Verilog and a manifest.
//!
//! Data flows one way, with a type for each stage: text, [`spec::Spec`], [`fixed::Plan`],
//! core logic, rows, schedule, netlist, [`Design`]. For the engine, a [`Program`] follows the core
//! logic. Traces and outside tools belong to other crates.

mod compile;
mod config;
pub mod deliver;
mod design;
mod diagnostic;
pub mod diagram;
mod dialect;
mod emit;
mod engine;
pub mod fixed;
pub mod limits;
mod logic;
pub mod manifest;
mod mode;
mod options;
mod rows;
mod schedule;
pub mod spec;
mod syntax;
#[doc(hidden)]
pub mod text;
mod warnings;
mod wrap;

pub use compile::compile;
pub use config::{Config, Timescale};
pub use design::{Design, Row, RowKind};
pub use diagnostic::{Diagnostic, Severity, Span};
pub use engine::{EngineConfig, Line, Program, Share};
pub use mode::ModeConfig;
pub use options::{Fold, Interface, Mode, Multipliers, Options, Pass, WindowKind};
pub use rhomon_hdl::engine::Size as EngineSize;

/// An exact number. Constants, ranges and periods never pass through floating point.
pub type Rational = num_rational::BigRational;
