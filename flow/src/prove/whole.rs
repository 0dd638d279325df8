//! The proof of a whole design in one search, which suits small ones.
//!
//! A naive circuit (`modes` and `definition`, over `table` and `predicates`) is built from the
//! specification as written. A `miter` sets it beside the design, under any `stimulus` and with the
//! ports' `timing`. The `checker` asks ABC whether they can differ, once `restart` and `retime` have
//! made that an easier question.

use std::time::{Duration, Instant};

use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Config, Design};
use rhomon_sim::{Error, Result};

use super::aiger::Frame;
use super::checker::{Answer, Problem};
use super::{Counterexample, Finding, Freedom, Proof, Settings, Subject, checker, modes, one_bit};

/// The most bits of storage in a circuit that is worth building.
const STORED_BITS: u64 = 100_000;

/// Tries the circuits that the settings ask for, within `time`. `design` has the Verilog to prove.
pub(super) fn prove(
    spec: &Spec,
    config: &Config,
    design: &Design,
    settings: &Settings,
    time: Duration,
    progress: impl Fn(&str),
) -> Result<Proof> {
    let start = Instant::now();
    let after = |share: f64| start + time.mul_f64(share);
    let mut proof = Proof::new(design);

    let mut deadline = after(1.0);
    if matches!(settings.subject, Subject::Strongest | Subject::OneBit) {
        progress("checking the design at one bit");
        let (reduced_spec, reduced) = one_bit::reduce(spec, config, design)?;
        let share = if settings.subject == Subject::OneBit { 1.0 } else { 0.75 };
        let finding = check(&reduced_spec, &reduced, settings, after(share))?;
        if finding.passed() {
            deadline = Instant::now() + time.mul_f64(1.0 - share);
        }
        proof.windows_left_out = one_bit::windows_left_out(design, &reduced);
        proof.one_bit = Some(finding);
    }
    // A fault at one bit is of more use as a trace of the real signals.
    let is_suspect = proof.one_bit.as_ref().and_then(Finding::counterexample).is_some();
    if settings.subject != Subject::OneBit || is_suspect {
        progress("checking the Verilog at full width");
        if matches!(settings.subject, Subject::Verilog(_)) && !is_too_large(spec, design) {
            Problem::new(spec, design, Freedom::Samples, deadline).map_err(unusable)?;
        }
        proof.full = Some(check(spec, design, settings, deadline)?);
    }
    Ok(proof)
}

/// Puts Yosys's refusal down to the Verilog that was given.
pub(super) fn unusable(error: Error) -> Error {
    let Error::Tool { help, .. } = error else { return error };
    let rule = "it must have the module and ports that `rhomon compile` gives with these options, \
                and only registers on the rising edge of `clk`";
    Error::input("prove-verilog", "Yosys cannot use this Verilog", format!("{rule}; {help}"))
}

fn is_too_large(spec: &Spec, design: &Design) -> bool {
    stored_bits(spec, design) > STORED_BITS
}

/// About how many bits the naive circuit or the design stores, whichever is more.
pub(super) fn stored_bits(spec: &Spec, design: &Design) -> u64 {
    let widths = design.manifest.monitors.iter().map(|monitor| u64::from(monitor.width));
    let bits = modes::read_values(spec, design).saturating_mul(widths.max().unwrap_or(1));
    bits.max(design.manifest.ram_bits)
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
