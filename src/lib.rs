//! Temporal-logic requirements: evaluated in software, compiled to Verilog, and compared.
//!
//! ```
//! use rhomon::{Columns, Spec, Verdict};
//!
//! let spec = Spec::parse("input int x in [0, 99]; monitor soon = eventually[0,1] x > 5")?;
//! let results = spec.evaluate(Columns::new().with("x", [9.0, 2.0, 3.0, 7.0]))?;
//! assert_eq!(results["soon"].robustness, [4.0, -2.0, 2.0, 2.0]);
//! assert_eq!(results.verdicts()["soon"].verdict, Verdict::Violated);
//!
//! assert!(spec.compile()?.verilog().contains("soon_ok"));
//! # Ok::<(), rhomon::Error>(())
//! ```
//!
//! A [`Spec`] is read with its [`Options`], and compiles to a [`Design`]. Both run a [`Trace`], whole
//! or as a [`Stream`]. A [`Monitor`] takes it sample by sample. Nothing here prints: notices and
//! progress go to [`Options::listener`].

// The command names this library as any client does.
extern crate self as rhomon;

mod cancel;
#[doc(hidden)]
#[path = "../cli/mod.rs"]
pub mod cli;
mod comparison;
mod design;
mod error;
mod event;
mod fmu;
mod hardware;
mod message;
mod monitor;
mod options;
mod results;
mod spec;
mod stream;
mod table;
mod tolerance;
mod trace;
mod verdicts;

pub use cancel::Cancel;
pub use comparison::Comparison;
pub use design::Design;
pub use error::{Error, ErrorKind, Result};
pub use event::Event;
pub use message::Message;
pub use monitor::Monitor;
pub use options::Options;
pub use results::{Results, Rows};
pub use rhomon_compiler::deliver::Clock;
pub use rhomon_compiler::manifest::Manifest;
pub use rhomon_compiler::spec::Dialect;
pub use rhomon_compiler::{
    Interface, Mode, ModeConfig, Multipliers, Pass, Severity, Timescale, WindowKind,
};
pub use rhomon_sim::compare::{MismatchKind, Summary};
pub use rhomon_sim::harness::Simulator;
pub use rhomon_sim::model::{Column, Findings, Implication, Predictor, Verdict};
pub use rhomon_sim::trace::{Array, Columns, DecimalMark, Resample, Time, TimeUnit, Value, Values};
pub use spec::Spec;
pub use stream::Stream;
pub use trace::Trace;
pub use verdicts::Verdicts;

/// Runs the examples of the manual's page as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
