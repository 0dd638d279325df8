//! Running the tools on a project, and leaving a bitstream only if it will work.

use std::fmt;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use rhomon_compiler::deliver::{FileSet, WriteError, write_file};
use rhomon_hdl::engine::Size;
use rhomon_sim::tool::{ECPPACK, ICEPACK};
use rhomon_sim::{Error, Result};

use super::Fpga;
use super::site::{self, Site};
use crate::synth::{Device, Family, Netlist, Placement, Resources, hopeless_ram_blocks};

/// Another placement is tried after a miss, if the first came this close to the clock.
const NEAR_MISS: f64 = 0.85;
const SEEDS: u32 = 3;

/// What came of building a project. Its `Display` is a report that ends with what to do next.
#[derive(Clone, Debug)]
pub struct Outcome {
    title: String,
    clock_mhz: f64,
    device: Option<Device>,
    is_engine: bool,
    single_port_rams: u64,
    /// What the design takes, if a tool has said.
    pub used: Resources,
    /// The highest clock rate, if it was routed.
    pub mhz: Option<f64>,
    /// The bitstream, if one was written.
    pub bitstream: Option<PathBuf>,
    /// What to run next, as commands for a POSIX shell, each with its purpose.
    next: Vec<(&'static str, String)>,
}

/// A project on its way to a bitstream.
pub(super) struct Build<'a> {
    pub(super) top: &'a str,
    pub(super) files: &'a FileSet,
    pub(super) site: &'a Site,
    /// The bits in the memories behind the shell.
    pub(super) ram_bits: u64,
    pub(super) engine: Option<Size>,
}

impl Build<'_> {
    pub(super) fn run(&self, directory: &Path, progress: impl Fn(&str)) -> Result<Outcome> {
        let Site { board, fpga } = self.site;
        let path = |extension: &str| directory.join(format!("{}.{extension}", self.top));
        let [bin, bit] = ["bin", "bit"].map(path);
        let bitstream = if fpga.family() == Family::Ice40 { &bin } else { &bit };
        if bitstream.exists() && !is_bitstream(bitstream) {
            return Err(WriteError::NotOurs { path: bitstream.clone() }.into());
        }
        self.files.write(directory)?;
        for stale in [&bin, &bit].into_iter().filter(|path| is_bitstream(path)) {
            fs::remove_file(stale).map_err(|cause| Error::file("remove", stale, &cause))?;
        }

        let mut outcome = Outcome {
            title: format!("{} on {} ({})", self.top, board.name, fpga.name()),
            clock_mhz: f64::from(board.pinout.clock_hz) / 1e6,
            device: None,
            is_engine: self.engine.is_some(),
            single_port_rams: 0,
            used: Resources::default(),
            mhz: None,
            bitstream: None,
            next: Vec::new(),
        };
        if let Fpga::Open { device, package } = fpga {
            outcome.device = Some(*device);
            let Some(bits) = self.run_tools(*device, package, &mut outcome, progress)? else {
                return Ok(outcome);
            };
            write_file(bitstream, bits)?;
            outcome.bitstream = Some(bitstream.clone());
        } else {
            let vivado = ["vivado", "-mode", "batch", "-source"].map(str::to_owned);
            outcome.next.push(("Build the bitstream", command(&vivado, &path("tcl"))));
        }
        if !board.program.is_empty() {
            outcome.next.push(("Program the board", command(&board.program, bitstream)));
        }
        Ok(outcome)
    }

    /// The bitstream, if the design fits and meets the clock.
    fn run_tools(
        &self,
        device: Device,
        package: &str,
        outcome: &mut Outcome,
        progress: impl Fn(&str),
    ) -> Result<Option<Vec<u8>>> {
        if let Some(blocks) = hopeless_ram_blocks(self.ram_bits, self.engine, device) {
            outcome.used.ram_blocks = blocks;
            return Ok(None);
        }
        let (packer, flags) = match device.family() {
            Family::Ice40 => (ICEPACK, &[][..]),
            _ => (ECPPACK, &["--compress"][..]),
        };
        // A missing tool should not come to light only after the slow steps.
        let mut pack = packer.job()?;
        device.placer().map(|placer| placer.find()).transpose()?;

        progress("synthesising with Yosys");
        let verilog = site::sources(self.files).concat();
        let netlist = Netlist::with_engine(&verilog, self.top, device, self.engine)?;
        outcome.single_port_rams = netlist.single_port_rams;
        let (_, constraints) = self.site.constraints();
        let clock = outcome.clock_mhz;
        for seed in 1..=SEEDS {
            progress(&format!("placing and routing with nextpnr, seed {seed}"));
            let (package, constraints) = (Some(package), Some(constraints.as_str()));
            let placed = netlist.place(&Placement { seed, mhz: clock, package, constraints })?;
            outcome.used = placed.used;
            let Some(routed) = placed.routed else { break };
            let (Some(mhz), Some(configuration)) = (routed.mhz, routed.configuration) else {
                return Err(crate::yosys::unreadable("timing report", "it has no clock"));
            };
            outcome.mhz = Some(outcome.mhz.map_or(mhz, |best| best.max(mhz)));
            if mhz >= clock {
                progress(&format!("packing with {}", packer.name));
                pack.dir(netlist.folder().path())
                    .args(flags)
                    .args([&configuration, "packed"])
                    .run()?;
                return netlist.folder().read("packed").map(Some);
            }
            if mhz < NEAR_MISS * clock {
                break;
            }
        }
        Ok(None)
    }
}

/// Whether a file is empty, or opens as Lattice's or AMD's bitstreams do.
fn is_bitstream(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(2).read_to_end(&mut start)).is_ok()
        && matches!(start[..], [] | [0xff, 0x00] | [0x00, 0x09])
}

fn command(program: &[String], file: &Path) -> String {
    let file = file.to_string_lossy();
    let file = if file.starts_with('-') { format!("./{file}") } else { file.into_owned() };
    let words = program.iter().chain([&file]).map(String::as_str);
    shlex::Quoter::new().allow_nul(true).join(words).expect("only a NUL can be refused")
}

impl Outcome {
    /// Whether the design does not fit, or misses the board's clock.
    pub fn is_finding(&self) -> bool {
        self.device.is_some() && self.bitstream.is_none()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = match (self.device, self.mhz, &self.bitstream) {
            (None, ..) => "is ready for Vivado",
            (_, None, _) => "does not fit",
            (_, _, None) => "misses timing",
            _ => "meets timing",
        };
        writeln!(f, "{} {verdict}", self.title)?;
        if let Some(device) = self.device {
            let has = device.capacity().unwrap_or_default();
            let amounts = [
                (device.family().logic_name(), self.used.logic, has.logic),
                ("RAM blocks", self.used.ram_blocks, has.ram_blocks),
                ("SPRAM blocks", self.single_port_rams, device.single_port_rams()),
                ("DSP blocks", self.used.dsp, has.dsp),
            ];
            for (label, used, has) in amounts.into_iter().filter(|amount| amount.1 > 0) {
                writeln!(f, "  {label:<15}{used} of {has}")?;
            }
        }
        if let Some(mhz) = self.mhz {
            writeln!(f, "  {:<15}{mhz:.1} MHz; the board's is {} MHz", "clock", self.clock_mhz)?;
        }
        if let Some(bitstream) = &self.bitstream {
            writeln!(f, "  {:<15}{}", "bitstream", bitstream.display())?;
        }
        if let Some(device) = self.device.filter(|_| self.is_finding()) {
            let name = device.name();
            let advice = if self.is_engine {
                "Lower --engine-rows, --engine-program or --engine-bits".to_owned()
            } else {
                format!("`rhomon synth --device {name}` names the rows at fault")
            };
            writeln!(f, "There is no bitstream. {advice}.")?;
        }
        self.next
            .iter()
            .try_for_each(|(purpose, command)| writeln!(f, "{purpose} with:\n  {command}"))
    }
}
