//! Formal equivalence of a monitor's Verilog with Definition 3.
//!
//! There are two methods. A design is proved `whole`, or by `parts`, and `method` chooses.

mod aiger;
mod cells;
mod checker;
mod counterexample;
mod definition;
mod forms;
mod method;
mod miter;
mod modes;
mod one_bit;
mod parts;
mod predicates;
mod proof;
mod restart;
mod retime;
mod stimulus;
mod table;
mod timing;
mod value;
mod whole;

use std::time::Duration;

use rhomon_compiler::Options;
use rhomon_compiler::spec::Spec;
use rhomon_sim::Result;

pub use counterexample::{Counterexample, PortFault};
pub use method::{Method, ProveConfig};
pub use proof::{Finding, Proof};

/// Which circuit to prove.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The emitted Verilog. A proof of the whole design tries the one-bit design first.
    #[default]
    Strongest,
    /// The emitted Verilog.
    Full,
    /// The same monitors, with a free bit for each predicate.
    OneBit,
    /// This Verilog, which must have the emitted module's name, ports and latency.
    Verilog(String),
}

/// What to prove, and how hard to try.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The circuit.
    pub subject: Subject,
    /// Checks only the runs of up to this many clocks.
    pub depth: Option<u64>,
    /// When to give up. Simplifying a counterexample may take half as long again.
    pub timeout: Duration,
}

/// What a run may do. Each level allows all that those before it do, and proofs use the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Freedom {
    /// One trace of any samples, one a clock, with 0 for all that is undefined.
    Samples,
    /// Any contents of the registers and memories before the first reset, and any value for an X.
    Contents,
    /// Any parameters, changing at any time.
    Parameters,
    /// Gaps between samples, and predictions beyond the horizon.
    Gaps,
    /// Resets at any time, and further traces after `in_last`.
    Restarts,
}

/// Compiles a specification, and checks the Verilog against the definition. `progress` is told of
/// each step before it starts.
pub fn prove(
    spec: &Spec,
    options: &Options,
    settings: &Settings,
    progress: impl Fn(&str),
) -> Result<Proof> {
    ProveConfig::from(settings.clone()).prove(spec, &options.clone().into(), progress)
}
