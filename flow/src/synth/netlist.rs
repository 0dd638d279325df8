//! From Verilog to a device's cells, with Yosys.

use std::collections::BTreeMap;
use std::fmt::Write;

use rhomon_hdl::engine::Size;
use rhomon_sim::Result;
use rhomon_sim::tool::Scratch;
use serde::Deserialize;

use super::device::{Device, Family, Resources};
use super::engine::RowMemories;
use crate::yosys;

/// The file that holds the netlist, for nextpnr.
pub(super) const FILE: &str = "netlist.json";

/// A design that is mapped to a device's cells.
#[derive(Debug)]
pub struct Netlist {
    pub(super) device: Device,
    pub(super) folder: Scratch,
    /// What the cells take. Logic that nextpnr cannot pack together will take more.
    pub used: Resources,
    /// The single-port RAMs that it takes beside those.
    pub(crate) single_port_rams: u64,
}

#[derive(Deserialize)]
struct Statistics {
    design: CellCounts,
}

#[derive(Deserialize)]
struct CellCounts {
    #[serde(default)]
    num_cells_by_type: BTreeMap<String, u64>,
}

impl Netlist {
    /// Synthesises the module `top` of self-contained Verilog.
    pub fn new(verilog: &str, top: &str, device: Device) -> Result<Self> {
        Self::with_engine(verilog, top, device, None)
    }

    /// As [`new`](Self::new). The rows of an `engine` within it go into single-port RAM, where the
    /// device has room.
    pub(crate) fn with_engine(
        verilog: &str,
        top: &str,
        device: Device,
        engine: Option<Size>,
    ) -> Result<Self> {
        Self::without_ports(verilog, top, device, engine, &[])
    }

    /// As [`with_engine`](Self::with_engine), and then turns the `unpinned` ports into plain wires. Nothing is
    /// optimised after that, so all logic stays.
    pub(super) fn without_ports(
        verilog: &str,
        top: &str,
        device: Device,
        engine: Option<Size>,
        unpinned: &[&str],
    ) -> Result<Self> {
        let mut script = map_script(top, device, engine)?;
        script += "tee -q -o cells.json stat -json\n";
        for port in unpinned {
            let _ = writeln!(script, "delete -port {top}/w:{}", yosys::word(port)?);
        }
        if device.part().is_some() {
            let _ = writeln!(script, "write_json {FILE}");
        }
        let folder = run(verilog, &script)?;
        let statistics: Statistics = yosys::read_json(&folder, "cells.json")?;
        let cells = statistics.design.num_cells_by_type;
        let single_port_rams = cells.get("SB_SPRAM256KA").copied().unwrap_or(0);
        Ok(Self { device, folder, used: count(device.family(), &cells), single_port_rams })
    }

    /// Whether Yosys's counts already exceed the device.
    pub(super) fn overflows(&self) -> bool {
        self.device.capacity().is_some_and(|capacity| !self.used.within(&capacity))
            || self.single_port_rams > self.device.single_port_rams()
    }

    /// The working folder, which lasts as long as the netlist. Tools are run inside it.
    pub fn folder(&self) -> &Scratch {
        &self.folder
    }
}

/// Runs a script on the Verilog, and gives the folder with what it wrote.
pub(super) fn run(verilog: &str, script: &str) -> Result<Scratch> {
    let folder = Scratch::new()?;
    folder.write("design.v", verilog)?;
    folder.write("carry.v", include_str!("carry.v"))?;
    yosys::job(&folder, script)?.run()?;
    Ok(folder)
}

/// The commands that map `design.v` to the device's cells. They stop before `autoname`, which is
/// slow on large designs and names cells after neighbours in other rows. A recent Yosys leaves a
/// `$scopeinfo` cell for each module that it flattens, which an older nextpnr would try to place.
pub(super) fn map_script(top: &str, device: Device, engine: Option<Size>) -> Result<String> {
    let synthesis = match device.family() {
        Family::Ice40 if device.capacity().is_some_and(|has| has.dsp > 0) => "synth_ice40 -dsp",
        Family::Ice40 => "synth_ice40",
        Family::Ecp5 => "synth_ecp5",
        Family::Xc7 => "synth_xilinx -family xc7 -flatten -noiopad -noclkbuf",
    };
    let top = yosys::word(top)?;
    let mapping = match engine.filter(|_| device.single_port_rams() > 0) {
        None => format!("{synthesis} -top {top} -run :check"),
        // Left to itself, Yosys builds 4,096 rows from more blocks than there are.
        Some(size) => {
            let names = RowMemories::on(device, size).single_port.into_iter();
            let choose = |name| format!("setattr -set ram_style \"huge\" c:*.{name}.words\n");
            format!(
                "{synthesis} -spram -top {top} -run :map_ram\n{}\
                 {synthesis} -spram -top {top} -run map_ram:check",
                names.map(choose).collect::<String>()
            )
        }
    };
    Ok(format!(
        "read_verilog -defer design.v\n\
         {mapping}\n\
         delete t:$scopeinfo\n\
         techmap -map carry.v t:SB_CARRY\n\
         opt_clean\n\
         hierarchy -check -top {top} -purge_lib\n\
         blackbox =A:whitebox\n"
    ))
}

fn count(family: Family, cells: &BTreeMap<String, u64>) -> Resources {
    let mut used = Resources::default();
    for (kind, &number) in cells {
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| kind.starts_with(prefix));
        match kind.as_str() {
            "SB_MAC16" | "MULT18X18D" | "DSP48E1" => used.dsp += number,
            "DP16KD" | "PDPW16KD" | "RAMB18E1" => used.ram_blocks += number,
            "RAMB36E1" => used.ram_blocks += 2 * number,
            // Carry cells and small memories are made of several look-up tables.
            "CCU2C" | "RAM32X1D" | "RAM64X1D" | "RAM128X1S" => used.logic += 2 * number,
            "RAM32M" | "RAM64M" | "RAM128X1D" | "RAM256X1S" => used.logic += 4 * number,
            "TRELLIS_DPR16X4" => used.logic += 6 * number,
            "SB_LUT4" | "INV" | "RAM32X1S" | "RAM64X1S" => used.logic += number,
            _ if starts(&["LUT", "SRL"]) => used.logic += number,
            _ if starts(&["SB_DFF", "TRELLIS_FF", "FD"]) => used.flip_flops += number,
            _ if starts(&["SB_RAM40"]) => used.ram_blocks += number,
            _ => {}
        }
    }
    if family == Family::Ice40 {
        used.logic = used.logic.max(used.flip_flops);
    }
    used
}
