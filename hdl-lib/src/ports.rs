//! The ports of a monitor's core: their names, directions and widths, and when each is there.
//!
//! The emitter declares them from here, and all that stands around a core connects them by [`Role`].

use serde::{Deserialize, Serialize};

use crate::netlist::{Expr, Instance, Port};

/// The clock.
pub const CLOCK: &str = "clk";
/// A sample is offered.
pub const IN_VALID: &str = "in_valid";
/// An offered sample is taken.
pub const IN_READY: &str = "in_ready";
/// The sample ends a trace or a step.
pub const IN_LAST: &str = "in_last";
/// With several lanes, those of the last beat that hold samples.
pub const IN_KEEP: &str = "in_keep";
/// The drain may go on.
pub const DRAIN_READY: &str = "drain_ready";
/// The one-lane ports of every mode and reset style that are not named after the specification.
pub const CONTROL: &[&str] = &[CLOCK, "rst", "rst_n", IN_VALID, IN_READY, IN_LAST, DRAIN_READY];

/// What a port is for. An index counts the signals, the parameters or the monitors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// [`CLOCK`]
    Clock,
    /// The reset, of either polarity.
    Reset,
    /// [`IN_VALID`]
    InValid,
    /// [`IN_READY`]
    InReady,
    /// [`IN_LAST`]
    InLast,
    /// [`IN_KEEP`]
    InKeep,
    /// [`DRAIN_READY`]
    DrainReady,
    /// A signal's code.
    Signal(usize),
    /// A parameter's code.
    Param(usize),
    /// A part of a monitor's result.
    Result(usize, Part),
}

/// One of a monitor's ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// There is a new result.
    Valid,
    /// The robustness. A monitor of one bit has no such port.
    Rob,
    /// The verdict.
    Ok,
    /// The horizon ran past the end of the trace.
    Partial,
}

impl Part {
    /// Every part, in the order of the ports.
    pub const ALL: &[Self] = &[Self::Valid, Self::Rob, Self::Ok, Self::Partial];

    /// The name of this port, for a monitor whose ports start with `prefix`.
    pub fn port(self, prefix: &str) -> String {
        let suffix = match self {
            Self::Valid => "valid",
            Self::Rob => "rob",
            Self::Ok => "ok",
            Self::Partial => "partial",
        };
        format!("{prefix}_{suffix}")
    }
}

/// What a core's `in_last` means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// It ends the trace. The core then drains, at the edges where its `drain_ready` is high.
    Traces,
    /// It ends a step of one or more samples, which gives one result.
    Steps,
    /// There is no such port.
    Samples,
}

/// How a number is carried: its code is value × 2^frac_bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Coding {
    /// The bits that carry the code. Any others in its field or register extend it.
    pub width: u32,
    /// Whether the code is in two's complement.
    pub signed: bool,
    /// The position of the binary point.
    pub frac_bits: i32,
}

impl Coding {
    pub(crate) fn unsigned(width: u32) -> Self {
        Self { width, signed: false, frac_bits: 0 }
    }

    /// What a port with this coding carries of `value`, as a comment.
    fn scaled(self, value: &str) -> String {
        match self.frac_bits {
            0 => value.to_owned(),
            bits => format!("{value} * 2^{bits}"),
        }
    }
}

impl Framing {
    /// The lanes of the result ports, for so many lanes of samples. A step has one result.
    pub fn result_lanes(self, lanes: u32) -> u32 {
        if self == Self::Steps { 1 } else { lanes }
    }
}

/// The ports of one core.
#[derive(Clone, Debug)]
pub struct Ports {
    list: Vec<(Role, Port)>,
    framing: Framing,
    lanes: u32,
}

impl Ports {
    /// The clock, the reset and the handshake, for `lanes` samples a clock. Only a core that takes
    /// traces can pause its drain.
    pub fn new(reset: &str, framing: Framing, pausable_drain: bool, lanes: u32) -> Self {
        let mut ports = Self { list: Vec::new(), framing, lanes };
        ports.flag(Role::Clock, CLOCK, 1, "");
        ports.flag(Role::Reset, reset, 1, "");
        ports.flag(Role::InValid, IN_VALID, 1, "");
        ports.flag(Role::InReady, IN_READY, 1, "");
        if framing != Framing::Samples {
            let part = if lanes == 1 { "sample" } else { "beat" };
            let whole = if framing == Framing::Traces { "trace" } else { "step" };
            ports.flag(Role::InLast, IN_LAST, 1, &format!("this {part} ends the {whole}"));
            if lanes > 1 {
                let meaning = "with in_last: the lanes that hold samples, from lane 0 up";
                ports.flag(Role::InKeep, IN_KEEP, lanes, meaning);
            }
        }
        if pausable_drain && framing == Framing::Traces {
            ports.flag(Role::DrainReady, DRAIN_READY, 1, "the drain may go on");
        }
        ports
    }

    /// Adds the ports of the signals and of the parameters, each with what it stands for.
    #[must_use]
    pub fn inputs<'a>(
        mut self,
        signals: impl IntoIterator<Item = (&'a str, &'a str, Coding)>,
        params: impl IntoIterator<Item = (&'a str, &'a str, Coding)>,
    ) -> Self {
        for (index, (name, value, coding)) in signals.into_iter().enumerate() {
            self.number(Role::Signal(index), name, coding, self.lanes, &coding.scaled(value));
        }
        for (index, (name, value, coding)) in params.into_iter().enumerate() {
            self.number(Role::Param(index), name, coding, 1, &coding.scaled(value));
        }
        self
    }

    /// Adds the ports of the monitors, each with its prefix, width and fractional bits.
    #[must_use]
    pub fn monitors<'a>(mut self, monitors: impl IntoIterator<Item = (&'a str, u32, i32)>) -> Self {
        let lanes = self.framing.result_lanes(self.lanes);
        for (index, (prefix, width, frac_bits)) in monitors.into_iter().enumerate() {
            let rob = Coding { width, signed: true, frac_bits };
            let meaning = rob.scaled("robustness") + "; the largest magnitude is infinite";
            for &part in Part::ALL {
                let (role, name) = (Role::Result(index, part), part.port(prefix));
                match part {
                    Part::Rob if width == 1 => {}
                    Part::Rob => self.number(role, &name, rob, lanes, &meaning),
                    _ => self.flag(role, &name, lanes, ""),
                }
            }
        }
        self
    }

    /// Only a whole port can be declared signed, so the comment says it of lanes.
    fn number(&mut self, role: Role, name: &str, coding: Coding, lanes: u32, meaning: &str) {
        let Coding { width, signed, .. } = coding;
        if lanes == 1 {
            return self.add(role, name, width, signed, meaning);
        }
        let sign = if signed { "signed" } else { "unsigned" };
        self.flag(role, name, lanes * width, &format!("{lanes} x {width} bits, {sign}: {meaning}"));
    }

    fn flag(&mut self, role: Role, name: &str, width: u32, comment: &str) {
        self.add(role, name, width, false, comment);
    }

    fn add(&mut self, role: Role, name: &str, width: u32, signed: bool, comment: &str) {
        let is_output = matches!(role, Role::InReady | Role::Result(..));
        let (name, comment) = (name.to_owned(), comment.to_owned());
        self.list.push((role, Port { name, width, signed, is_output, comment }));
    }

    /// Every port: the controls, the signals, the parameters and then the results.
    pub fn iter(&self) -> impl Iterator<Item = (Role, &Port)> {
        self.list.iter().map(|(role, port)| (*role, port))
    }

    /// The port with this role, if the core has it.
    pub fn get(&self, role: Role) -> Option<&Port> {
        self.iter().find(|&(found, _)| found == role).map(|(_, port)| port)
    }
}

/// An instance of a core, as it is being connected.
pub(crate) struct Socket {
    pub(crate) ports: Ports,
    pub(crate) instance: Instance,
}

impl Socket {
    /// Connects the port with this role, if the core has it.
    pub(crate) fn connect(&mut self, role: Role, net: &Expr) {
        if let Some(port) = self.ports.get(role) {
            self.instance.add_connection(&port.name, net, port.is_output);
        }
    }
}
