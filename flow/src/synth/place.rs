//! Placing and routing a netlist, with nextpnr.

use std::collections::BTreeMap;

use rhomon_sim::tool::{Ending, NEXTPNR_ECP5, NEXTPNR_ICE40, Tool};
use rhomon_sim::{Error, Result};
use serde::Deserialize;

use super::device::{Device, Family, Resources};
use super::netlist::{self, Netlist};
use crate::yosys;

/// What nextpnr says when its search gives up. Other causes than a full device lead to it too.
const GAVE_UP: [&str; 3] =
    ["Unable to find legal placement", "Failed to expand region", "Failed to find a route"];
/// From this share of the logic on, a search that gives up is put down to lack of room.
const CROWDED_PERCENT: u64 = 80;

/// How to place and route.
#[derive(Clone, Copy, Debug)]
pub struct Placement<'a> {
    /// The placer's seed.
    pub seed: u32,
    /// The clock rate to aim for. Missing it is no error: see [`Routed::mhz`].
    pub mhz: f64,
    /// The package, as nextpnr names it. Without it, the one that measurements use.
    pub package: Option<&'a str>,
    /// The text of a PCF file for an iCE40, or of an LPF file for an ECP5. With it, every port needs
    /// a pin, and the configuration is written. Without it, nextpnr picks the pins.
    pub constraints: Option<&'a str>,
}

/// What came of a [`Placement`].
#[derive(Clone, Debug)]
pub struct Placed {
    /// What the design takes.
    pub used: Resources,
    /// The result, if it fits.
    pub routed: Option<Routed>,
}

/// A routed design.
#[derive(Clone, Debug)]
pub struct Routed {
    /// The highest clock rate, unless no path runs from one register to another.
    pub mhz: Option<f64>,
    /// Given constraints, the name of the packer's input in [`Netlist::folder`].
    pub configuration: Option<String>,
    /// The slowest path between registers.
    pub(super) path: Vec<Segment>,
}

#[derive(Deserialize)]
struct Timing {
    #[serde(default)]
    fmax: BTreeMap<String, Clock>,
    #[serde(default)]
    critical_paths: Vec<Path>,
}

#[derive(Deserialize)]
struct Clock {
    achieved: f64,
}

#[derive(Deserialize)]
struct Path {
    from: String,
    to: String,
    path: Vec<Segment>,
}

/// A cell's delay or, with a `net`, a wire's.
#[derive(Clone, Debug, Deserialize)]
pub(super) struct Segment {
    pub(super) delay: f64,
    pub(super) net: Option<String>,
    pub(super) from: Pin,
    pub(super) to: Pin,
}

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Pin {
    pub(super) cell: String,
}

impl Device {
    /// The tool that places and routes it.
    pub fn placer(self) -> Option<Tool> {
        match self.family() {
            Family::Ice40 => Some(NEXTPNR_ICE40),
            Family::Ecp5 => Some(NEXTPNR_ECP5),
            Family::Xc7 => None,
        }
    }
}

impl Netlist {
    /// Places and routes it, unless Yosys's counts already exceed the device. Placements with
    /// different seeds may run at once.
    pub fn place(&self, placement: &Placement<'_>) -> Result<Placed> {
        let (Some(part), Some(placer)) = (self.device.part(), self.device.placer()) else {
            let message = format!("nextpnr cannot place {}", self.device.name());
            return Err(Error::input("device", message, "use the vendor's tools"));
        };
        if self.overflows() {
            return Ok(Placed { used: self.used, routed: None });
        }
        // A WebAssembly nextpnr has a /tmp of its own, so every path is relative.
        let file = |extension: &str| format!("seed{}.{extension}", placement.seed);
        let mut job = placer.job()?;
        job.dir(self.folder.path())
            .args([part.flag, "--package", placement.package.unwrap_or(part.package)])
            .args(["--json", netlist::FILE, "--report", &file("json"), "--timing-allow-fail"])
            .args(["--seed", &placement.seed.to_string(), "--freq", &placement.mhz.to_string()]);
        let (pins, output) =
            if self.device.family() == Family::Ice40 { ("pcf", "asc") } else { ("lpf", "textcfg") };
        if let Some(constraints) = placement.constraints {
            self.folder.write(&file(pins), constraints)?;
            job.args([format!("--{pins}"), file(pins), format!("--{output}"), file(output)]);
        }

        let outcome = job.watch(|_| ())?;
        let used = packed(&outcome.log, self.used);
        if outcome.ending != Ending::Success && lacks_room(&outcome.log, &used, &part.capacity) {
            return Ok(Placed { used, routed: None });
        }
        self.folder.write(&file("log"), outcome.into_log()?)?;

        let timing: Timing = yosys::read_json(&self.folder, &file("json"))?;
        let mut paths = timing.critical_paths.into_iter();
        let path = paths.find(|path| path.from == path.to && path.from.contains("edge"));
        let routed = Routed {
            mhz: timing.fmax.values().map(|clock| clock.achieved).reduce(f64::min),
            configuration: placement.constraints.map(|_| file(output)),
            path: path.map(|path| path.path).unwrap_or_default(),
        };
        Ok(Placed { used, routed: Some(routed) })
    }
}

/// Whether the counts show that nextpnr failed for lack of room. Its words alone do not: it also
/// has "no BELs remaining" for a kind of cell that it does not know.
fn lacks_room(log: &str, used: &Resources, capacity: &Resources) -> bool {
    let is_crowded = 100 * used.logic.max(used.flip_flops) >= CROWDED_PERCENT * capacity.logic;
    !used.within(capacity) || is_crowded && GAVE_UP.iter().any(|words| log.contains(words))
}

/// Corrects Yosys's counts by the table in nextpnr's log, which is there even if placing fails.
fn packed(log: &str, mut used: Resources) -> Resources {
    fn entry(line: &str) -> Option<(&str, u64)> {
        let (kind, counts) = line.strip_prefix("Info:")?.split_once(':')?;
        Some((kind.trim(), counts.split_once('/')?.0.trim().parse().ok()?))
    }
    for (kind, number) in log.lines().filter_map(entry) {
        match kind {
            "ICESTORM_LC" | "TRELLIS_COMB" => used.logic = number,
            "TRELLIS_FF" => used.flip_flops = number,
            "ICESTORM_RAM" | "DP16KD" => used.ram_blocks = number,
            "ICESTORM_DSP" | "MULT18X18D" => used.dsp = number,
            _ => {}
        }
    }
    used
}
