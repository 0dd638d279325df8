//! The proof by parts, whose time does not grow with the windows.
//!
//! Each cell is proved against its contract, in `cells`. The top module is read as a `netlist`, and
//! the rest is proved with the contracts in the cells' place:
//!
//! 1. `control` shows that every cell takes the steps of a trace, in the clock that `layout` gives.
//!    That turns the `hardware` into streams, which know no clocks.
//! 2. `rows` shows that those streams equal the `reference`, one `query` for each row.
//!
//! A part that fails proves nothing, and refutes nothing. For that, `search` looks for a real run.

mod control;
mod hardware;
mod layout;
mod meaning;
mod netlist;
mod query;
mod range;
mod reference;
mod report;
mod rows;
mod search;
mod smt;
mod term;
mod unroll;
mod window;

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use rhomon_compiler::fixed::Operator;
use rhomon_compiler::spec::{Reading, Spec};
use rhomon_compiler::{Design, Mode};
use rhomon_sim::{Error, Result};

pub(super) use report::Report;
pub(super) use search::counterexample;

use super::cells::{self, Cell, Verdict};
use layout::{Layout, Role};
use meaning::Meaning;
use netlist::Netlist;
use range::Range;
use report::{Outcome, Part};
use rows::Rows;
use smt::Solver;

/// Terms are built by recursion along the rows, and a formula may be very deep.
const STACK_BYTES: usize = 256 << 20;

/// Why a part is not proved.
#[derive(Debug)]
enum Stop {
    Failed(String),
    TimedOut,
    /// A tool is missing or broken, which ends the whole proof.
    Error(Error),
}

impl Stop {
    fn failed(cause: impl Into<String>) -> Self {
        Self::Failed(cause.into())
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// All that the parts of the top module are proved from.
struct Circuit<'a> {
    spec: &'a Spec,
    design: &'a Design,
    netlist: Netlist,
    layout: Layout,
    meaning: Meaning,
    ranges: Vec<Range>,
}

/// What the design has that this method does not cover, if anything.
pub(super) fn left_out(spec: &Spec, design: &Design) -> Option<String> {
    if design.manifest.mode != Mode::Exact {
        return Some("any mode but `exact`".into());
    }
    if design.manifest.lanes > 1 {
        return Some("lanes".into());
    }
    let whole_trace = spec.monitors.iter().find(|monitor| {
        spec[monitor.formula].reading() == Reading::Judged && !spec.is_invariant(monitor.formula)
    });
    if let Some(monitor) = whole_trace {
        return Some(format!("`{}`, a requirement on the whole trace", monitor.name));
    }
    let mut nodes = design.plan.nodes.iter();
    let node = nodes.find(|node| !matches!(node.operator(), None | Some(Operator::LowBits(_))))?;
    Some(format!("`{}`, which needs a table, a condition or memory", node.text))
}

/// Proves every part that it can. No one question to the solver gets more time than `patience`.
/// `unreadable` explains Yosys's refusal of the Verilog.
pub(super) fn prove(
    spec: &Spec,
    design: &Design,
    (deadline, patience): (Instant, Duration),
    unreadable: impl Fn(Error) -> Error,
) -> Result<Report> {
    let start = Instant::now();
    let read = Netlist::read(design, deadline)
        .and_then(|netlist| Ok((Layout::new(spec, design, &netlist)?, netlist)));
    let (layout, netlist) = match read {
        Ok(read) => read,
        Err(stop) => {
            let part = Part::new("top module", start, Err(stop)).map_err(unreadable)?;
            return Ok(Report { parts: vec![part] });
        }
    };
    let meaning = Meaning::new(spec, design);
    let ranges = range::ranges(&meaning, &design.plan);
    let circuit = &Circuit { spec, design, netlist, layout, meaning, ranges };
    let solver = Solver::new(deadline, patience)?;
    thread::scope(|scope| {
        let top = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, move || prove_top(circuit, &solver))
            .expect("a thread can be started");
        let cells = prove_cells(circuit, deadline);
        let mut parts = top.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        parts.extend(cells?);
        Ok(Report { parts })
    })
}

fn prove_top(circuit: &Circuit, solver: &Solver) -> Result<Vec<Part>> {
    let mut parts = vec![Part::new("control", Instant::now(), control::prove(circuit, solver))?];
    let mut rows = Rows::new(circuit, solver);
    let is_recurrence = |role| matches!(role, Role::Since | Role::Extreme { length: None, .. });
    if circuit.layout.cells.iter().any(|cell| is_recurrence(cell.role)) {
        parts.push(Part::new("recurrences", Instant::now(), rows.recurrences())?);
    }
    parts.push(Part::new("arithmetic", Instant::now(), rows.arithmetic())?);
    let has_numbers = parts.last().is_some_and(Part::is_proved);
    for (index, monitor) in circuit.spec.monitors.iter().enumerate() {
        let start = Instant::now();
        let result = match has_numbers {
            true => rows.monitor(index),
            false => Err(Stop::failed("it needs the arithmetic")),
        };
        parts.push(Part::new(&format!("monitor {}", monitor.name), start, result)?);
    }
    Ok(parts)
}

/// Proves each distinct cell once, on all processors.
fn prove_cells(circuit: &Circuit, deadline: Instant) -> Result<Vec<Part>> {
    let mut instances: BTreeMap<&Cell, Vec<&str>> = BTreeMap::new();
    for placed in &circuit.layout.cells {
        instances.entry(&placed.cell).or_default().push(&placed.instance);
    }
    // The windows come last in this order, and take longest.
    let waiting = Mutex::new(Vec::from_iter(&instances));
    let next = || waiting.lock().expect("nothing panics under the lock").pop();
    let work = || -> Result<Vec<Part>> {
        let parts = std::iter::from_fn(next).map(|(cell, instances)| {
            let proof = cells::prove(&circuit.design.verilog, cell, deadline)?;
            let outcome = match proof.verdict {
                Verdict::Proved { cached } => Outcome::Proved { cached },
                Verdict::Refuted(run) => Outcome::Failed(format!("it breaks its contract: {run}")),
                Verdict::NotProved(cause) => Outcome::Failed(cause),
                Verdict::TimedOut => Outcome::TimedOut,
            };
            Ok(Part { name: report::cell_name(cell, instances), outcome, time: proof.time })
        });
        parts.collect()
    };
    let workers = thread::available_parallelism().map_or(1, usize::from).min(instances.len());
    thread::scope(|scope| {
        let mut parts = Vec::new();
        for worker in Vec::from_iter((0..workers).map(|_| scope.spawn(work))) {
            parts.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        parts.sort_by(|a: &Part, b| a.name.cmp(&b.name));
        Ok(parts)
    })
}
