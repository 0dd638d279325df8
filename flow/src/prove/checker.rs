//! Turns a miter into a graph with Yosys, and model-checks that with ABC.

use std::ops::Range;
use std::time::{Duration, Instant};

use rhomon_compiler::Design;
use rhomon_compiler::spec::Spec;
use rhomon_sim::Result;
use rhomon_sim::tool::{ABC, Ending, Scratch};

use super::aiger::{Frame, Graph, Literal};
use super::{Freedom, miter, restart, retime};
use crate::yosys;

/// What ABC says of a fault, before the number of its clock.
const FOUND: &str = "was asserted in frame";
const PROVED: &str = "Property proved";
/// What it says of a search that has seen every state.
const EXHAUSTED: &str = "Explored all reachable states";
const VERDICTS: [&str; 5] = [FOUND, PROVED, EXHAUSTED, "No output asserted", "Property UNDECIDED"];

/// A depth that no search reaches in time.
pub(super) const ENDLESS: u64 = 1 << 30;

/// What a run of the model checker found.
pub(super) enum Answer {
    /// No run of any length has a fault.
    Safe,
    /// No run has a fault within this many clocks, and nothing is known of longer ones.
    SafeFor(u64),
    /// The ports in each clock of a run that ends in a fault.
    Fault(Vec<Frame>),
}

/// A miter, ready to be checked.
pub(super) struct Problem {
    folder: Scratch,
    graph: Graph,
}

impl Problem {
    /// Builds the miter, unless the deadline passes first.
    pub(super) fn new(
        spec: &Spec,
        design: &Design,
        freedom: Freedom,
        deadline: Instant,
    ) -> Result<Option<Self>> {
        let folder = Scratch::new()?;
        folder.write("design.v", &design.verilog)?;
        folder.write("miter.v", miter::verilog(spec, design, freedom))?;
        folder.write("memory.v", include_str!("memory.v"))?;
        let mut job = yosys::job(&folder, &script(design, freedom)?)?;
        let outcome =
            job.args(["-e", "Resizing cell port"]).timeout(left(deadline)).watch(|_| ())?;
        if matches!(outcome.ending, Ending::TimedOut(_)) {
            return Ok(None);
        }
        outcome.into_log()?;
        let graph = Graph::parse(&String::from_utf8_lossy(&folder.read("miter.aag")?));
        let graph = graph.ok_or_else(|| yosys::unreadable("miter.aag", "it is not AIGER"))?;
        Ok(Some(Self { folder, graph }))
    }

    /// Tries every run of up to `clocks` clocks, shortest first.
    pub(super) fn search(&self, clocks: u64, deadline: Instant) -> Result<Answer> {
        self.search_within(0..clocks, left(deadline))
    }

    fn search_within(&self, frames: Range<u64>, time: Duration) -> Result<Answer> {
        let Range { start, end: clocks } = frames;
        let nodes = &self.graph.nodes;
        let blif = retime::blif(nodes, &vec![0; nodes.len()], &self.port(miter::FAULT)?);
        let engine = format!("bmc3 -v -S {start} -F {clocks}; write_cex -a witness");
        let log = self.abc(&blif, &engine, time)?;
        // It prints `  7 + : …` once frame 7 is clear, which a time-out leaves in the log.
        let cleared = |line: &str| line.split_once(" + :")?.0.trim().parse::<u64>().ok();
        let reached = log.lines().filter_map(cleared).max().map_or(0, |frame| frame + 1);
        let complete = log.contains(&format!("No output asserted in {clocks} frames"))
            || log.contains(EXHAUSTED);
        Ok(self.fault(&log)?.unwrap_or(Answer::SafeFor(if complete { clocks } else { reached })))
    }

    /// Looks for an inductive invariant, which covers runs of every length.
    pub(super) fn prove(&self, deadline: Instant) -> Result<Answer> {
        let node = |name| self.port(name).map(|bits| bits[0].node);
        let (restart, started) = (node(miter::RESTART)?, node(miter::STARTED)?);
        let (nodes, faults) =
            restart::end_runs(&self.graph.nodes, restart, started, &self.port(miter::FAULT)?);
        let blif = retime::blif(&nodes, &retime::leads(&nodes, node(miter::OFFER)?), &faults);
        let log = self.abc(&blif, "scorr; dc2; pdr -nc", left(deadline))?;
        if let Some((_, rest)) = log.split_once(FOUND) {
            // That run is of the retimed circuit, and the real one fails no earlier. A fault that
            // is known must be reported, so this search has no deadline.
            let frame = rest.split('.').next().and_then(|frame| frame.trim().parse().ok());
            return self.search_within(frame.unwrap_or(0)..ENDLESS, Duration::MAX);
        }
        let proved = log.contains(PROVED) && !log.contains("FAILED");
        Ok(if proved { Answer::Safe } else { Answer::SafeFor(0) })
    }

    fn port(&self, name: &str) -> Result<Vec<Literal>> {
        let missing = || yosys::unreadable("miter.aag", format!("it has no `{name}`"));
        Some(self.graph.port(name)).filter(|bits| !bits.is_empty()).ok_or_else(missing)
    }

    /// ABC's log, as far as it got by the deadline.
    fn abc(&self, blif: &str, engine: &str, time: Duration) -> Result<String> {
        self.folder.write("miter.blif", blif)?;
        let script = format!("read miter.blif; strash; {engine}");
        let mut job = ABC.job()?;
        job.dir(self.folder.path()).args(["-s", "-c", &script]).timeout(time);
        let outcome = job.watch(|_| ())?;
        match outcome.ending {
            // It was stopped between finding a fault and writing it down.
            Ending::TimedOut(_) if outcome.log.contains(FOUND) => Ok(String::new()),
            Ending::TimedOut(_) => Ok(outcome.log),
            // Its exit status is 0 even if it could not run the script.
            Ending::Success if !VERDICTS.iter().any(|words| outcome.log.contains(words)) => {
                Err(yosys::unreadable("answer", outcome.log.trim()))
            }
            _ => outcome.into_log(),
        }
    }

    /// The run that the log reports, replayed on the graph to be sure that it ends in a fault.
    fn fault(&self, log: &str) -> Result<Option<Answer>> {
        if !log.contains(FOUND) {
            return Ok(None);
        }
        let witness = self.folder.read("witness")?;
        // The first line is the latches' initial values.
        let lines = witness.split(|&byte| byte == b'\n').skip(1).filter(|line| !line.is_empty());
        let mut frames =
            self.graph.run(lines.take_while(|line| line[0] != b'#')).unwrap_or_default();
        let first = frames.iter().position(|frame| frame[miter::FAULT].bits() > 0);
        let first = first.ok_or_else(|| yosys::unreadable("witness", "it shows no fault"))?;
        frames.truncate(first + 1);
        Ok(Some(Answer::Fault(frames)))
    }
}

fn left(deadline: Instant) -> Duration {
    deadline.saturating_duration_since(Instant::now())
}

/// No optimisation runs, as Yosys would pick convenient values for what is undefined. Instead each
/// undefined bit becomes a free input, and so does each initial value in the design.
fn script(design: &Design, freedom: Freedom) -> Result<String> {
    let (top, miter) = (yosys::word(&design.manifest.module)?, miter::name(design));
    let start_at_zero = if freedom >= Freedom::Contents { &miter } else { "*" };
    Ok(format!(
        "read_verilog -defer design.v
hierarchy -check -top {top}
proc
memory_collect
techmap -map memory.v a:no_rw_check
memory_map
async2sync
setattr -unset init
setattr -unset keep_hierarchy
setattr -mod -unset keep_hierarchy
read_verilog miter.v
hierarchy -check -top {miter}
proc
setundef -zero -init {start_at_zero}
flatten
hierarchy -top {miter}
setundef -undriven -anyseq
opt_clean
check -assert
techmap
setundef -undriven -anyseq
dffunmap
aigmap
opt_clean
select -set clock w:clk %a
select -assert-none t:$_DFF_P_ %x:+[C] t:$_DFF_P_ @clock %u %d t:$_DFF_N_ %u t:$_FF_ %u
write_aiger -ascii -symbols miter.aag
"
    ))
}
