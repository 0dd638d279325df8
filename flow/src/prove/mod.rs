//! Formal equivalence of a monitor's Verilog with Definition 3.
//!
//! A naive circuit (`modes` and `definition`, over `table` and `predicates`) is built from the
//! specification as written. A `miter` sets it beside the design, under any `stimulus` and with the
//! ports' `timing`. The `checker` asks ABC whether they can differ, once `restart` and `retime` have
//! made that an easier question.

mod aiger;
#[allow(dead_code)]
mod cells;
mod checker;
mod counterexample;
mod definition;
mod forms;
mod miter;
mod modes;
mod one_bit;
mod predicates;
mod proof;
mod restart;
mod retime;
mod stimulus;
mod table;
mod timing;
mod value;

use std::time::{Duration, Instant};

use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Config, Design, Options};
use rhomon_sim::tool::{ABC, YOSYS};
use rhomon_sim::{Error, Result};

pub use counterexample::{Counterexample, PortFault};
pub use proof::{Finding, Proof};

use aiger::Frame;
use checker::{Answer, Problem};

/// The most bits of storage in a circuit that is worth building.
const STORED_BITS: u64 = 100_000;

/// Which circuit to prove.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The one-bit design, and then the emitted Verilog with the time that is left.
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

/// How to prove: [`Settings`], which cannot gain a field, and the further choices.
#[derive(Clone, Debug)]
#[must_use]
pub struct ProveConfig {
    settings: Settings,
}

impl From<Settings> for ProveConfig {
    fn from(settings: Settings) -> Self {
        Self { settings }
    }
}

impl ProveConfig {
    /// As [`prove`], with all that a compile can be told.
    pub fn prove(&self, spec: &Spec, config: &Config, progress: impl Fn(&str)) -> Result<Proof> {
        prove_whole(spec, config, &self.settings, progress)
    }
}

fn prove_whole(
    spec: &Spec,
    config: &Config,
    settings: &Settings,
    progress: impl Fn(&str),
) -> Result<Proof> {
    if config.engine_config().is_some() {
        let help = "leave out --engine; `rhomon compare --engine` checks it in a simulator";
        return Err(Error::input("usage", "proofs cover only pipelines", help));
    }
    let mut design = config.compile(spec)?;
    forms::check(spec, &design)?;
    YOSYS.find().and(ABC.find())?;
    let start = Instant::now();
    let after = |share: f64| start + settings.timeout.mul_f64(share);
    let module = design.manifest.module.clone();
    let mut proof = Proof { module, full: None, one_bit: None, windows_left_out: Vec::new() };

    let mut deadline = after(1.0);
    if matches!(settings.subject, Subject::Strongest | Subject::OneBit) {
        progress("checking the design at one bit");
        let (reduced_spec, reduced) = one_bit::reduce(spec, config, &design)?;
        let share = if settings.subject == Subject::OneBit { 1.0 } else { 0.75 };
        let finding = check(&reduced_spec, &reduced, settings, after(share))?;
        if finding.passed() {
            deadline = Instant::now() + settings.timeout.mul_f64(1.0 - share);
        }
        proof.windows_left_out = one_bit::windows_left_out(&design, &reduced);
        proof.one_bit = Some(finding);
    }
    // A fault at one bit is of more use as a trace of the real signals.
    let is_suspect = proof.one_bit.as_ref().and_then(Finding::counterexample).is_some();
    if settings.subject != Subject::OneBit || is_suspect {
        progress("checking the Verilog at full width");
        if let Subject::Verilog(text) = &settings.subject {
            design.verilog.clone_from(text);
            if !is_too_large(spec, &design) {
                Problem::new(spec, &design, Freedom::Samples, deadline).map_err(unusable)?;
            }
        }
        proof.full = Some(check(spec, &design, settings, deadline)?);
    }
    Ok(proof)
}

/// Puts Yosys's refusal down to the Verilog that was given.
fn unusable(error: Error) -> Error {
    let Error::Tool { help, .. } = error else { return error };
    let rule = "it must have the module and ports that `rhomon compile` gives with these options, \
                and only registers on the rising edge of `clk`";
    Error::input("prove-verilog", "Yosys cannot use this Verilog", format!("{rule}; {help}"))
}

fn is_too_large(spec: &Spec, design: &Design) -> bool {
    let widths = design.manifest.monitors.iter().map(|monitor| u64::from(monitor.width));
    let bits = modes::read_values(spec, design).saturating_mul(widths.max().unwrap_or(1));
    bits.max(design.manifest.ram_bits) > STORED_BITS
}

fn check(spec: &Spec, design: &Design, settings: &Settings, deadline: Instant) -> Result<Finding> {
    if is_too_large(spec, design) {
        return Ok(Finding::TooLarge);
    }
    let Some(problem) = Problem::new(spec, design, Freedom::Restarts, deadline)? else {
        return Ok(Finding::TimedOut(0));
    };
    let answer = match settings.depth {
        Some(clocks) => problem.search(clocks, deadline)?,
        None => prove_or_search(&problem, deadline)?,
    };
    Ok(match answer {
        Answer::Safe => Finding::Proved,
        Answer::SafeFor(clocks) if Some(clocks) == settings.depth => Finding::Checked(clocks),
        Answer::SafeFor(clocks) => Finding::TimedOut(clocks),
        Answer::Fault(frames) => {
            Finding::Refuted(Box::new(simplest(spec, design, &frames, settings.timeout / 8)?))
        }
    })
}

/// Small designs are proved at once. In others a search finds faults much sooner than a proof does,
/// and leaves a depth to report if time runs out, so it goes before the long attempt.
fn prove_or_search(problem: &Problem, deadline: Instant) -> Result<Answer> {
    let start = Instant::now();
    let after = |share: f64| start + deadline.saturating_duration_since(start).mul_f64(share);
    let mut answer = problem.prove(after(0.05))?;
    if let Answer::SafeFor(_) = answer {
        answer = problem.search(checker::ENDLESS, after(0.2))?;
    }
    let Answer::SafeFor(depth) = answer else { return Ok(answer) };
    Ok(match problem.prove(deadline)? {
        Answer::SafeFor(_) => Answer::SafeFor(depth),
        answer => answer,
    })
}

/// Looks for the fault again with the least freedom, so that a plain trace shows it if one can.
fn simplest(
    spec: &Spec,
    design: &Design,
    frames: &[Frame],
    time_each: Duration,
) -> Result<Counterexample> {
    use Freedom::{Contents, Gaps, Parameters, Restarts, Samples};
    let monitors = design.manifest.monitors.iter();
    let reach = monitors.map(|m| m.horizon + m.history + m.latency).max().unwrap_or(0);
    let clocks = frames.len() as u64 + reach * design.manifest.step_clocks;
    let has_params = !design.manifest.params.is_empty();
    for freedom in [Samples, Contents, Parameters, Gaps] {
        if freedom == Parameters && !has_params {
            continue;
        }
        let deadline = Instant::now() + time_each;
        if let Some(problem) = Problem::new(spec, design, freedom, deadline)?
            && let Answer::Fault(frames) = problem.search(clocks, deadline)?
        {
            return Ok(Counterexample::new(spec, design, &frames, freedom));
        }
    }
    Ok(Counterexample::new(spec, design, frames, Restarts))
}
