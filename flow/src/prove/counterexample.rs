//! A run in which the design and the definition differ, in forms that people and `compare` read.

use std::fmt::{self, Write};

use num_bigint::{BigInt, BigUint};
use rhomon_compiler::fixed::Format;
use rhomon_compiler::manifest::{Manifest, Port};
use rhomon_compiler::spec::{Spec, format_number};
use rhomon_compiler::{Design, Mode};
use rhomon_hdl::ports::{CLOCK, IN_KEEP, IN_LAST, IN_READY, IN_VALID, Part, Role};

use super::Freedom;
use super::aiger::Frame;
use super::miter::{DUE, SEEN};
use super::stimulus::{PREDICTED, SENT};

/// A run that ends in a fault.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The least freedom under which such a run was found.
    pub needs: Freedom,
    /// The clock edge that sees the fault. Edge 0 is the first reset.
    pub clock: usize,
    /// The ports that are wrong there.
    pub faults: Vec<PortFault>,
    /// The samples of the run's last trace, as CSV.
    pub trace: String,
    /// In `predict` mode, the predictions that go with those samples, as CSV.
    pub predictions: Option<String>,
    /// The code on every port at every edge, as CSV, with `PORT_due` for what an output should be.
    pub clocks: String,
}

/// An output with the wrong code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PortFault {
    /// The port.
    pub port: String,
    /// The lane, if the port has several.
    pub lane: Option<u32>,
    /// What the design drives.
    pub seen: BigInt,
    /// What the definition gives.
    pub due: BigInt,
}

impl Counterexample {
    pub(super) fn new(spec: &Spec, design: &Design, frames: &[Frame], needs: Freedom) -> Self {
        let (manifest, clock) = (&design.manifest, frames.len() - 1);
        let samples = samples(manifest, frames);
        Self {
            needs,
            clock,
            faults: faults(manifest, &frames[clock]),
            trace: trace(spec, manifest, &samples),
            predictions: (manifest.mode == Mode::Predict).then(|| predictions(manifest, &samples)),
            clocks: clocks(design, frames),
        }
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for PortFault { port, lane, seen, due } in &self.faults {
            let lane = lane.map(|lane| format!(" in lane {lane}")).unwrap_or_default();
            writeln!(f, "At clock {}, {port}{lane} is {seen} and should be {due}.", self.clock)?;
        }
        let needs = match self.needs {
            Freedom::Samples => return writeln!(f, "One trace without gaps shows it."),
            Freedom::Contents => "particular power-up contents, or values of undefined bits",
            Freedom::Parameters => "parameters that change or leave their defaults",
            Freedom::Gaps if self.predictions.is_some() => {
                "gaps, or predictions beyond the horizon"
            }
            Freedom::Gaps => "gaps between samples",
            Freedom::Restarts => "a later reset, or a trace that follows in_last",
        };
        writeln!(f, "The simplest run found needs {needs}, which a trace cannot hold.")
    }
}

/// The code in one lane of the miter's output `{side}{port}`.
fn code(frame: &Frame, side: &str, port: &str, lane: u32, width: u32, signed: bool) -> BigInt {
    let bits = frame.get(&format!("{side}{port}")).cloned().unwrap_or_default();
    let bits = (bits >> (lane * width)) % (BigUint::from(1_u8) << width);
    let weight = BigUint::from(u8::from(signed && bits.bit(u64::from(width) - 1))) << width;
    BigInt::from(bits) - BigInt::from(weight)
}

fn faults(manifest: &Manifest, frame: &Frame) -> Vec<PortFault> {
    let mut faults = Vec::new();
    for (role, port) in manifest.ports().iter().filter(|(_, port)| port.is_output) {
        let lanes = if role == Role::InReady { 1 } else { manifest.result_lanes() };
        let signed = matches!(role, Role::Result(_, Part::Rob));
        for lane in 0..lanes {
            let [seen, due] = [SEEN, DUE]
                .map(|side| code(frame, side, &port.name, lane, port.width / lanes, signed));
            let (port, lane) = (port.name.clone(), (lanes > 1).then_some(lane));
            faults.extend((seen != due).then_some(PortFault { port, lane, seen, due }));
        }
    }
    faults
}

/// The clock and lane of each real sample in the run's last trace.
fn samples<'a>(manifest: &Manifest, frames: &'a [Frame]) -> Vec<(&'a Frame, u32)> {
    let (mut samples, mut over, mut in_step) = (Vec::new(), false, false);
    for frame in frames {
        let high = |port: &str, lane| code(frame, SEEN, port, lane, 1, false).bit(0);
        if high(&manifest.reset.port, 0) != manifest.reset.active_low {
            (over, in_step) = (true, false);
        } else if high(IN_VALID, 0) && high(IN_READY, 0) {
            if over {
                samples.clear();
            }
            let is_last = high(IN_LAST, 0);
            let is_real = |&lane: &u32| !in_step && (lane == 0 || !is_last || high(IN_KEEP, lane));
            samples.extend((0..manifest.result_lanes()).filter(is_real).map(|lane| (frame, lane)));
            over = manifest.mode == Mode::Exact && is_last;
            in_step = manifest.mode == Mode::Predict && !is_last;
        }
    }
    // A fault of the handshake may come before any sample, and a trace needs one.
    if samples.is_empty() {
        samples.extend(frames.last().map(|frame| (frame, 0)));
    }
    samples
}

fn trace(spec: &Spec, manifest: &Manifest, samples: &[(&Frame, u32)]) -> String {
    let mut index = "sample".to_owned();
    while spec.inputs.iter().any(|input| input.name.eq_ignore_ascii_case(&index)) {
        index += "_number";
    }
    let mut csv = format!("{index}{}\n", names(manifest));
    for (number, &(frame, lane)) in samples.iter().enumerate() {
        let _ = writeln!(csv, "{number}{}", values(manifest, frame, SEEN, lane));
    }
    csv
}

fn predictions(manifest: &Manifest, samples: &[(&Frame, u32)]) -> String {
    let mut csv = format!("sample,ahead{}\n", names(manifest));
    for (number, (frame, _)) in samples.iter().enumerate() {
        for index in 0..frame.get(SENT).map_or(0, BigUint::bits) as u32 {
            let values = values(manifest, frame, PREDICTED, index);
            let _ = writeln!(csv, "{number},{}{values}", index + 1);
        }
    }
    csv
}

/// The signals' names, each after a comma.
fn names(manifest: &Manifest) -> String {
    manifest.inputs.iter().map(|port| format!(",{}", port.name)).collect()
}

/// The signals' values, each after a comma.
fn values(manifest: &Manifest, frame: &Frame, side: &str, lane: u32) -> String {
    let value = |port: &Port| {
        let Port { width, signed, frac_bits, .. } = *port;
        let code = code(frame, side, &port.port, lane, width, signed);
        format!(",{}", format_number(&Format { width, signed, frac_bits }.value(code)))
    };
    manifest.inputs.iter().map(value).collect()
}

fn clocks(design: &Design, frames: &[Frame]) -> String {
    let ports = design.ports.iter().filter(|port| port.name != CLOCK);
    let columns: Vec<_> = ports
        .flat_map(|port| {
            [(port, SEEN, ""), (port, DUE, "_due")]
                .into_iter()
                .take(1 + usize::from(port.is_output))
        })
        .collect();
    let mut csv = "clock".to_owned();
    csv.extend(columns.iter().map(|(port, _, suffix)| format!(",{}{suffix}", port.name)));
    for (number, frame) in frames.iter().enumerate() {
        let _ = write!(csv, "\n{number}");
        for (port, side, _) in &columns {
            let _ = write!(csv, ",{}", code(frame, side, &port.name, 0, port.width, port.signed));
        }
    }
    csv + "\n"
}
