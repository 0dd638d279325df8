//! A run in which the design and the definition differ, in forms that people and `compare` read.

use std::fmt::{self, Write};

use num_bigint::{BigInt, BigUint};
use rhomon_compiler::Design;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::manifest::Port;
use rhomon_compiler::spec::{Spec, format_number};
use rhomon_hdl::ports::{CLOCK, IN_LAST, IN_READY, IN_VALID};

use super::Freedom;
use super::aiger::Frame;
use super::miter::{DUE, SEEN};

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
    /// The code on every port at every edge, as CSV, with `PORT_due` for what an output should be.
    pub clocks: String,
}

/// An output with the wrong code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PortFault {
    /// The port.
    pub port: String,
    /// What the design drives.
    pub seen: BigInt,
    /// What the definition gives.
    pub due: BigInt,
}

impl Counterexample {
    pub(super) fn new(spec: &Spec, design: &Design, frames: &[Frame], needs: Freedom) -> Self {
        let clock = frames.len() - 1;
        let outputs = design.ports.iter().filter(|port| port.is_output);
        let faults = outputs.map(|port| {
            let code = |side| code(&frames[clock], side, &port.name, port.width, port.signed);
            PortFault { port: port.name.clone(), seen: code(SEEN), due: code(DUE) }
        });
        Self {
            needs,
            clock,
            faults: faults.filter(|fault| fault.seen != fault.due).collect(),
            trace: trace(spec, design, frames),
            clocks: clocks(design, frames),
        }
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for PortFault { port, seen, due } in &self.faults {
            writeln!(f, "At clock {}, {port} is {seen} and should be {due}.", self.clock)?;
        }
        let needs = match self.needs {
            Freedom::Samples => return writeln!(f, "One trace without gaps shows it."),
            Freedom::Contents => "particular power-up contents, or values of undefined bits",
            Freedom::Parameters => "parameters that change or leave their defaults",
            Freedom::Gaps => "gaps between samples",
            Freedom::Restarts => "a later reset, or a trace that follows in_last",
        };
        writeln!(f, "The simplest run found needs {needs}, which a trace cannot hold.")
    }
}

fn code(frame: &Frame, side: &str, port: &str, width: u32, signed: bool) -> BigInt {
    let bits = frame.get(&format!("{side}{port}")).cloned().unwrap_or_default();
    let weight = BigUint::from(u8::from(signed && bits.bit(u64::from(width) - 1))) << width;
    BigInt::from(bits) - BigInt::from(weight)
}

fn trace(spec: &Spec, design: &Design, frames: &[Frame]) -> String {
    let manifest = &design.manifest;
    let high = |frame: &Frame, port: &str| code(frame, SEEN, port, 1, false).bit(0);
    let (mut samples, mut over) = (Vec::new(), false);
    for frame in frames {
        if high(frame, &manifest.reset.port) != manifest.reset.active_low {
            over = true;
        } else if high(frame, IN_VALID) && high(frame, IN_READY) {
            if over {
                samples.clear();
            }
            samples.push(frame);
            over = high(frame, IN_LAST);
        }
    }
    // A fault of the handshake may come before any sample, and a trace needs one.
    if samples.is_empty() {
        samples.extend(frames.last());
    }

    let mut index = "sample".to_owned();
    while spec.inputs.iter().any(|input| input.name.eq_ignore_ascii_case(&index)) {
        index += "_number";
    }
    let names: String = manifest.inputs.iter().map(|port| format!(",{}", port.name)).collect();
    let mut csv = format!("{index}{names}\n");
    for (number, frame) in samples.into_iter().enumerate() {
        let value = |port: &Port| {
            let Port { width, signed, frac_bits, .. } = *port;
            let code = code(frame, SEEN, &port.port, width, signed);
            format!(",{}", format_number(&Format { width, signed, frac_bits }.value(code)))
        };
        let _ = writeln!(csv, "{number}{}", manifest.inputs.iter().map(value).collect::<String>());
    }
    csv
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
            let _ = write!(csv, ",{}", code(frame, side, &port.name, port.width, port.signed));
        }
    }
    csv + "\n"
}
