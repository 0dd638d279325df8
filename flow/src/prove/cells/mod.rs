//! Proves one cell of a design against its contract, at the size that the design gives it.
//!
//! A `harness` sets the cell's `source` beside its contract and its invariants, from `hdl-lib`.
//! Yosys's `netlist` of that becomes a `circuit`. The proof is by `induction`, and a `cache`
//! remembers it. If it fails, only a real run from power-up refutes the cell: one from a long
//! `simulation`, or from a `search` of all short ones.

mod cache;
mod circuit;
mod formula;
mod harness;
mod induction;
mod kind;
mod netlist;
mod operators;
mod search;
mod simulation;
mod solver;
mod source;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::Path;
use std::time::{Duration, Instant};

use num_bigint::BigUint;
use rhomon_sim::{Error, Result};

pub(super) use kind::{Cell, Kind};

use circuit::Circuit;
use formula::Bit;
use harness::Harness;

/// A search covers this many clocks beyond the cell's latency,
const SEARCHED_CLOCKS: u64 = 8;
/// and is given up after this long.
const SEARCH_TIME: Duration = Duration::from_secs(20);

pub(super) struct Outcome {
    pub(super) verdict: Verdict,
    pub(super) time: Duration,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// In every run from any state at power-up, `q` is what the contract expects when it is due.
    Proved {
        cached: bool,
    },
    Refuted(Run),
    /// There is no proof, for this reason, and no run was found that breaks the contract.
    NotProved(String),
    TimedOut,
}

/// How a run from power-up ends, in which a cell breaks its contract.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Run {
    clock: u64,
    found: BigUint,
    expected: BigUint,
}

impl Run {
    /// `values` are those of the circuit's nodes in that clock.
    fn new(circuit: &Circuit, clock: u64, values: &[bool]) -> Self {
        let number = |bits: &[Bit]| {
            bits.iter().rfold(BigUint::ZERO, |high, bit| high * 2u8 + u8::from(bit.of(values)))
        };
        Self { clock, found: number(&circuit.q), expected: number(&circuit.expected) }
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { clock, found, expected } = self;
        write!(f, "in clock {clock} of a run, its `q` is {found:#x} and must be {expected:#x}")
    }
}

/// Why a step of the work gave no answer.
#[derive(Debug)]
enum Stop {
    TimedOut,
    /// The method cannot go on with this cell, for this reason.
    Stuck(String),
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Checks a cell, as `verilog` defines it. Only a tool that is missing or broken gives an error.
pub(super) fn prove(verilog: &str, cell: &Cell, deadline: Instant) -> Result<Outcome> {
    let start = Instant::now();
    let cache = rhomon_sim::harness::cache::folder();
    let verdict = verdict(verilog, cell, cache.as_deref(), deadline)?;
    Ok(Outcome { verdict, time: start.elapsed() })
}

fn verdict(verilog: &str, cell: &Cell, cache: Option<&Path>, deadline: Instant) -> Result<Verdict> {
    if let Err(reason) = cell.check() {
        return Ok(Verdict::NotProved(reason));
    }
    let source = source::of_module(verilog, &cell.module);
    let reason = match try_proof(&source, cell, cache, deadline) {
        Ok(proved) => return Ok(proved),
        Err(Stop::TimedOut) => return Ok(Verdict::TimedOut),
        Err(Stop::Failed(error)) => return Err(error),
        Err(Stop::Stuck(reason)) => reason,
    };
    match try_runs(&source, cell, deadline) {
        Ok(Some(run)) => Ok(Verdict::Refuted(run)),
        Ok(None) | Err(Stop::TimedOut | Stop::Stuck(_)) => Ok(Verdict::NotProved(reason)),
        Err(Stop::Failed(error)) => Err(error),
    }
}

fn try_proof(
    source: &str,
    cell: &Cell,
    cache: Option<&Path>,
    deadline: Instant,
) -> Result<Verdict, Stop> {
    let harness = Harness::new(source, cell, Some(cell.kind.invariants()))?;
    let entry = cache.map(|cache| cache::Entry::new(cache, &harness));
    let cached = entry.as_ref().is_some_and(cache::Entry::exists);
    if !cached {
        induction::prove(&harness.build(deadline)?, cell.depth(), deadline)?;
        entry.inspect(cache::Entry::keep);
    }
    Ok(Verdict::Proved { cached })
}

/// Leaves the invariants out, as a cell that was edited may not have the nets that they name.
fn try_runs(source: &str, cell: &Cell, deadline: Instant) -> Result<Option<Run>, Stop> {
    let circuit = Harness::new(source, cell, None)?.build(deadline)?;
    if let Some(run) = simulation::find(&circuit, cell, deadline)? {
        return Ok(Some(run));
    }
    let line = if cell.kind == Kind::Shift { cell.parameter("LENGTH") } else { 0 };
    let clocks = cell.latency() + line + SEARCHED_CLOCKS;
    search::find(&circuit, clocks, deadline.min(Instant::now() + SEARCH_TIME))
}

fn left(deadline: Instant) -> Duration {
    deadline.saturating_duration_since(Instant::now())
}
