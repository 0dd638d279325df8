//! The FPGAs that a design can be measured on, and what each holds.

use serde::{Deserialize, Serialize};

/// An FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
#[non_exhaustive]
pub enum Device {
    /// Lattice iCE40 HX8K.
    Ice40Hx8k,
    /// Lattice iCE40 UltraPlus 5K.
    Ice40Up5k,
    /// Lattice ECP5 LFE5U-12F.
    Ecp5_12k,
    /// Lattice ECP5 LFE5U-25F.
    Ecp5_25k,
    /// Lattice ECP5 LFE5U-45F.
    Ecp5_45k,
    /// Lattice ECP5 LFE5U-85F.
    Ecp5_85k,
    /// The AMD 7 series, with no particular part. It is synthesised, but not placed.
    Xc7,
}

/// The devices that share a cell library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Ice40,
    Ecp5,
    Xc7,
}

/// Amounts of what an FPGA is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Resources {
    /// Logic cells on an iCE40, and look-up tables elsewhere.
    pub logic: u64,
    /// Flip-flops. On an iCE40 each is part of a logic cell.
    pub flip_flops: u64,
    /// RAM blocks: of 4 Kibit on an iCE40, and of 18 Kibit elsewhere.
    pub ram_blocks: u64,
    /// Hard multipliers.
    pub dsp: u64,
}

impl Resources {
    /// Whether there is no more of anything than in `capacity`.
    pub fn within(&self, capacity: &Self) -> bool {
        self.logic <= capacity.logic
            && self.flip_flops <= capacity.flip_flops
            && self.ram_blocks <= capacity.ram_blocks
            && self.dsp <= capacity.dsp
    }
}

/// A device that nextpnr can place, in the package that measurements use.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    /// The flag that selects it in nextpnr.
    pub(super) flag: &'static str,
    pub(super) package: &'static str,
    pub(super) pins: u64,
    pub(super) capacity: Resources,
}

impl Device {
    /// Every device.
    pub const ALL: [Self; 7] = [
        Self::Ice40Hx8k,
        Self::Ice40Up5k,
        Self::Ecp5_12k,
        Self::Ecp5_25k,
        Self::Ecp5_45k,
        Self::Ecp5_85k,
        Self::Xc7,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ice40Hx8k => "ice40-hx8k",
            Self::Ice40Up5k => "ice40-up5k",
            Self::Ecp5_12k => "ecp5-12k",
            Self::Ecp5_25k => "ecp5-25k",
            Self::Ecp5_45k => "ecp5-45k",
            Self::Ecp5_85k => "ecp5-85k",
            Self::Xc7 => "xc7",
        }
    }

    /// What it holds, unless it is a whole family.
    pub fn capacity(self) -> Option<Resources> {
        self.part().map(|part| part.capacity)
    }

    /// How many single-port RAMs of 256 Kibit it has, beside its RAM blocks.
    pub(crate) fn single_port_rams(self) -> u64 {
        if self == Self::Ice40Up5k { 4 } else { 0 }
    }

    pub(crate) fn family(self) -> Family {
        match self {
            Self::Ice40Hx8k | Self::Ice40Up5k => Family::Ice40,
            Self::Ecp5_12k | Self::Ecp5_25k | Self::Ecp5_45k | Self::Ecp5_85k => Family::Ecp5,
            Self::Xc7 => Family::Xc7,
        }
    }

    pub(super) fn part(self) -> Option<Part> {
        let (flag, package, pins, logic, ram_blocks, dsp) = match self {
            Self::Ice40Hx8k => ("--hx8k", "ct256", 206, 7680, 32, 0),
            Self::Ice40Up5k => ("--up5k", "sg48", 39, 5280, 30, 8),
            Self::Ecp5_12k => ("--12k", "CABGA381", 197, 12_144, 32, 28),
            Self::Ecp5_25k => ("--25k", "CABGA381", 197, 24_288, 56, 28),
            Self::Ecp5_45k => ("--45k", "CABGA381", 203, 43_848, 108, 72),
            Self::Ecp5_85k => ("--85k", "CABGA381", 205, 83_640, 208, 156),
            Self::Xc7 => return None,
        };
        let capacity = Resources { logic, flip_flops: logic, ram_blocks, dsp };
        Some(Part { flag, package, pins, capacity })
    }
}

impl Family {
    /// The bits in one RAM block.
    pub(super) fn block_bits(self) -> u64 {
        if self == Self::Ice40 { 4096 } else { 18_432 }
    }

    /// The most bits of memory that one unit of logic can stand in for.
    pub(super) fn logic_bits(self) -> u64 {
        if self == Self::Ice40 { 1 } else { 16 }
    }

    /// What [`Resources::logic`] counts.
    pub(crate) fn logic_name(self) -> &'static str {
        match self {
            Self::Ice40 => "logic cells",
            Self::Ecp5 | Self::Xc7 => "LUTs",
        }
    }
}

impl From<Device> for &str {
    fn from(device: Device) -> Self {
        device.name()
    }
}

impl TryFrom<String> for Device {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Self::ALL.into_iter().find(|device| device.name() == name).ok_or_else(|| {
            format!("`{name}` is no device; use {}", Self::ALL.map(Self::name).join(", "))
        })
    }
}
