//! Where everything lies in the streams and in the register map.

use serde::{Deserialize, Serialize};

use super::{Coding, Core, Monitor};

/// `RHO`, then the version of the register map.
pub(super) const ID: u32 = 0x5248_4f01;
/// The address bits inside a register, which has room for the widest robustness.
pub(super) const SLOT_BITS: u32 = 5;
/// Enough for a month of results at 100 million a second.
pub(super) const COUNT_BITS: u32 = 48;
/// The bits of a result's flag byte, lowest first.
pub(super) const FLAG_BITS: [&str; 3] = ["OK", "PARTIAL", "VIOLATION"];
/// The bits of a status register, lowest first.
pub(super) const STATUS_BITS: [&str; 6] =
    ["VIOLATED", "UNDECIDED", "SEEN", "OK", "PARTIAL", "LAST"];
/// The bits of the command register, lowest first.
pub(super) const COMMAND_BITS: [&str; 2] = ["CLEAR", "APPLY"];
/// Interconnects hand out addresses in pages of 4 KiB.
const LEAST_ADDRESS_BITS: u32 = 12;

/// The streams and registers of a wrapper.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layout {
    /// The module inside, which has the plain ports.
    pub core: String,
    /// What the `layout` register reads: a checksum of every name, place and format here.
    pub checksum: u32,
    /// The width of the AXI4-Lite addresses.
    pub address_bits: u32,
    /// The input stream, with a field for each signal.
    pub samples: Stream,
    /// An output stream for each monitor, with the fields `robustness` and `flags`.
    pub results: Vec<Stream>,
    /// The registers, in address order.
    pub registers: Vec<Register>,
}

/// An AXI4-Stream interface.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stream {
    /// What stands before `_tdata` and the other ports.
    pub port_prefix: String,
    /// The monitor whose results it carries.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub of: Option<String>,
    /// The size of `tdata`, a power of two.
    pub bytes: u32,
    /// The samples or results in a beat, the earliest first. With more than one, there is a `tkeep`.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub lanes: u32,
    /// What a beat holds, or each of its lanes.
    pub fields: Vec<Field>,
}

fn one() -> u32 {
    1
}

fn is_one(lanes: &u32) -> bool {
    *lanes == 1
}

/// A little-endian integer in a beat, placed as a C compiler would place it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Field {
    /// What it holds.
    pub name: String,
    /// Its first byte, a multiple of its size.
    pub offset: u32,
    /// Its size, a power of two.
    pub bytes: u32,
    /// Its format.
    #[serde(flatten)]
    pub coding: Coding,
}

/// A little-endian integer in the register map.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Register {
    /// What it is for.
    pub kind: RegisterKind,
    /// The monitor or parameter that it belongs to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub of: Option<String>,
    /// The address of its first byte.
    pub offset: u32,
    /// How many 32-bit words its code needs.
    pub words: u32,
    /// Its format.
    #[serde(flatten)]
    pub coding: Coding,
}

/// What a [`Register`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RegisterKind {
    /// `RHO` and a version.
    Id,
    /// [`Layout::checksum`].
    Layout,
    /// Clears every monitor, or applies every parameter.
    Command,
    /// A monitor's sticky flags, and those of its latest result.
    Status,
    /// Clears one monitor.
    Clear,
    /// Whether a monitor's violation raises the interrupt.
    IrqEnable,
    /// The latest robustness.
    Latest,
    /// The least robustness since the last clear.
    Minimum,
    /// The number of violations since the last clear.
    Violations,
    /// The first violation's index in its trace.
    First,
    /// A parameter.
    Param,
}

impl RegisterKind {
    /// The name in the manifest.
    pub fn name(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::Layout => "layout",
            Self::Command => "command",
            Self::Status => "status",
            Self::Clear => "clear",
            Self::IrqEnable => "irq_enable",
            Self::Latest => "latest",
            Self::Minimum => "minimum",
            Self::Violations => "violations",
            Self::First => "first",
            Self::Param => "param",
        }
    }
}

impl Layout {
    pub(super) fn new(core: &Core, lanes: u32) -> Self {
        let signals = core.signals.iter().map(|signal| (signal.name.as_str(), signal.coding));
        let results = |monitor: &Monitor| {
            let flags = Coding::unsigned(FLAG_BITS.len() as u32);
            let fields = [("robustness", monitor.coding()), ("flags", flags)];
            let lanes = core.framing.result_lanes(lanes);
            Stream::new(format!("m_axis_{}", monitor.prefix), Some(&monitor.name), lanes, fields)
        };
        let registers = registers(core);
        let mut layout = Self {
            core: core.module.clone(),
            checksum: 0,
            address_bits: (registers.len().ilog2() + 1 + SLOT_BITS).max(LEAST_ADDRESS_BITS),
            samples: Stream::new("s_axis".to_owned(), None, lanes, signals),
            results: core.monitors.iter().map(results).collect(),
            registers,
        };
        layout.checksum = layout.hash();
        layout
    }

    /// FNV-1a of what a driver depends on.
    fn hash(&self) -> u32 {
        let entry = |name: &str, offset: u32, Coding { width, signed, frac_bits }| {
            format!("{name} {offset} {width} {signed} {frac_bits}\n")
        };
        let fields = self.samples.fields.iter().map(|f| entry(&f.name, f.offset, f.coding));
        let registers = self.registers.iter().map(|r| entry(&r.label(), r.offset, r.coding));
        let bytes = fields.chain(registers).flat_map(String::into_bytes);
        bytes.fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
    }
}

impl Stream {
    fn new<'a>(
        port_prefix: String,
        of: Option<&String>,
        lanes: u32,
        fields: impl IntoIterator<Item = (&'a str, Coding)>,
    ) -> Self {
        let mut end: u32 = 0;
        let place = |(name, coding): (&str, Coding)| {
            let bytes = coding.width.div_ceil(8).next_power_of_two();
            let offset = end.next_multiple_of(bytes);
            end = offset + bytes;
            Field { name: name.to_owned(), offset, bytes, coding }
        };
        let fields = fields.into_iter().map(place).collect();
        Self { port_prefix, of: of.cloned(), bytes: lanes * end.next_power_of_two(), lanes, fields }
    }

    /// The size of one sample or result.
    pub fn lane_bytes(&self) -> u32 {
        self.bytes / self.lanes
    }
}

impl Register {
    /// Its kind, then its owner.
    pub(super) fn label(&self) -> String {
        let kind = self.kind.name();
        self.of.as_ref().map_or_else(|| kind.to_owned(), |of| format!("{kind}_{of}"))
    }
}

fn registers(core: &Core) -> Vec<Register> {
    let mut registers = Vec::new();
    let mut add = |kind, of: Option<&String>, coding: Coding| {
        let offset = (registers.len() as u32) << SLOT_BITS;
        let words = coding.width.div_ceil(32);
        registers.push(Register { kind, of: of.cloned(), offset, words, coding });
    };
    add(RegisterKind::Id, None, Coding::unsigned(32));
    add(RegisterKind::Layout, None, Coding::unsigned(32));
    add(RegisterKind::Command, None, Coding::unsigned(COMMAND_BITS.len() as u32));
    for monitor in &core.monitors {
        let of = Some(&monitor.name);
        add(RegisterKind::Status, of, Coding::unsigned(STATUS_BITS.len() as u32));
        add(RegisterKind::Clear, of, Coding::unsigned(1));
        add(RegisterKind::IrqEnable, of, Coding::unsigned(1));
        add(RegisterKind::Latest, of, monitor.coding());
        add(RegisterKind::Minimum, of, monitor.coding());
        add(RegisterKind::Violations, of, Coding::unsigned(COUNT_BITS));
        add(RegisterKind::First, of, Coding::unsigned(COUNT_BITS));
    }
    for (param, _) in &core.params {
        add(RegisterKind::Param, Some(&param.name), param.coding);
    }
    registers
}
