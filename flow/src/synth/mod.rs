//! Area and clock rate, from Yosys and nextpnr.
//!
//! [`measure`] does the whole job for a compiled design.

mod blame;
mod device;
mod engine;
mod gates;
mod netlist;
mod place;
mod report;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::num::NonZero;
use std::thread;

use rhomon_compiler::{Design, Row};
use rhomon_hdl::engine::Size;
use rhomon_sim::Result;

#[cfg(feature = "board")]
pub(crate) use device::Family;
pub use device::{Device, Resources};
pub use gates::gate_level;
#[doc(hidden)]
pub use netlist::Netlist;
#[doc(hidden)]
pub use place::{Placed, Placement, Routed};
pub use report::{CriticalPath, EngineUse, Report, RowCost, Seed, Stage};

use crate::yosys;
use blame::Connections;
use engine::RowMemories;
use place::Segment;

/// The clock rate that the placer aims for. It goes on improving a design that is faster.
#[doc(hidden)]
pub const TARGET_MHZ: f64 = 100.0;
/// How many rows a report lists when the design does not fit.
const COSTLIEST_ROWS: usize = 5;

/// How to measure.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The device.
    pub device: Device,
    /// One placement is made for each. With none, only Yosys runs.
    pub seeds: BTreeSet<u32>,
    /// How many placements may run at once.
    pub jobs: NonZero<usize>,
}

/// Synthesises, places and routes a design. It stops as soon as the design is known not to fit.
/// `progress` is told of each step before it starts.
pub fn measure(design: &Design, settings: &Settings, progress: impl Fn(&str)) -> Result<Report> {
    let device = settings.device;
    let mut report = Report::new(design, device);
    let size = engine::size(&design.manifest);
    if let Some(blocks) = hopeless_ram_blocks(design.manifest.ram_bits, size, device) {
        report.used.ram_blocks = blocks;
        return Ok(report.overflowed(design));
    }
    if let Some(placer) = device.placer().filter(|_| !settings.seeds.is_empty()) {
        placer.find()?;
    }

    progress("synthesising with Yosys");
    let (unpinned, unpinned_bits) = unpinned_ports(design, device);
    let netlist = Netlist::without_ports(&design.verilog, &report.module, device, size, &unpinned)?;
    (report.stage, report.used) = (Stage::Synthesis, netlist.used);
    if let Some(engine) = &mut report.engine {
        engine.single_port_rams = netlist.single_port_rams;
    }
    if report.available.is_none() {
        return Ok(report);
    }
    if netlist.overflows() {
        return Ok(report.overflowed(design));
    }

    let mut routed = Vec::new();
    for seeds in Vec::from_iter(settings.seeds.iter().copied()).chunks(settings.jobs.get()) {
        let list: Vec<String> = seeds.iter().map(u32::to_string).collect();
        progress(&format!("placing and routing with nextpnr, seed {}", list.join(", ")));
        for (&seed, placed) in seeds.iter().zip(place_at_once(&netlist, seeds)?) {
            (report.stage, report.used) = (Stage::Placement, placed.used);
            let Some(Routed { mhz, path, .. }) = placed.routed else {
                return Ok(report.overflowed(design));
            };
            (report.fits, report.unpinned_bits) = (Some(true), unpinned_bits);
            routed.extend(mhz.map(|mhz| (Seed { seed, mhz }, path)));
        }
    }

    report.seeds = routed.iter().map(|(seed, _)| *seed).collect();
    routed.sort_by(|a, b| a.0.mhz.total_cmp(&b.0.mhz));
    if let Some((median, path)) = routed.get(routed.len().saturating_sub(1) / 2) {
        report.mhz = Some(median.mhz);
        report.samples_per_second =
            Some(median.mhz * 1e6 * f64::from(report.step_samples) / report.step_clocks as f64);
        let connections = yosys::read_json(netlist.folder(), netlist::FILE)?;
        report.critical_path = critical_path(design, &connections, path);
    }
    Ok(report)
}

impl Report {
    fn new(design: &Design, device: Device) -> Self {
        Self {
            format: report::FORMAT,
            module: design.manifest.module.clone(),
            device,
            fits: None,
            stage: Stage::Compile,
            used: Resources::default(),
            available: device.capacity(),
            ram_bits: design.manifest.ram_bits,
            mhz: None,
            seeds: Vec::new(),
            step_clocks: design.manifest.step_clocks,
            step_samples: design.manifest.result_lanes(),
            samples_per_second: None,
            critical_path: None,
            unpinned_bits: 0,
            costliest_rows: Vec::new(),
            engine: design.manifest.engine.as_ref().map(|_| EngineUse {
                single_port_rams: 0,
                available_single_port_rams: device.single_port_rams(),
                rows_that_fit: None,
            }),
        }
    }

    fn overflowed(mut self, design: &Design) -> Self {
        let size = engine::size(&design.manifest).filter(|_| self.lacks_ram());
        if let Some((engine, size)) = self.engine.as_mut().zip(size) {
            let other_bits = self.ram_bits.saturating_sub(size.ram_bits());
            engine.rows_that_fit = engine::rows_that_fit(self.device, size, other_bits);
        }
        let mut rows: Vec<&Row> = design.rows.iter().collect();
        let counts_ram = u64::from(self.lacks_ram());
        rows.sort_by_key(|row| Reverse((counts_ram * row.ram_bits, row.logic)));
        let costliest_rows = rows.into_iter().take(COSTLIEST_ROWS).map(RowCost::from).collect();
        Self { fits: Some(false), costliest_rows, ..self }
    }
}

/// The RAM blocks needed, if the memories would not fit even with all logic turned into storage.
/// `ram_bits` includes those of the `engine`.
pub(crate) fn hopeless_ram_blocks(
    ram_bits: u64,
    engine: Option<Size>,
    device: Device,
) -> Option<u64> {
    let (has, family) = (device.capacity()?, device.family());
    let bits = ram_bits - engine.map_or(0, |size| RowMemories::on(device, size).single_port_bits);
    let most = has.ram_blocks * family.block_bits() + has.logic * family.logic_bits();
    (bits > most).then(|| bits.div_ceil(family.block_bits()))
}

/// The ports to leave without pins, widest first until the rest fit the package, and their bits.
fn unpinned_ports(design: &Design, device: Device) -> (Vec<&str>, u64) {
    let all: u64 = design.ports.iter().map(|port| u64::from(port.width)).sum();
    let excess = device.part().map_or(0, |part| all.saturating_sub(part.pins));
    // The sort is stable, so the clock, the reset and the handshake, which come first, keep theirs.
    let mut ports: Vec<_> = design.ports.iter().collect();
    ports.sort_by_key(|port| port.width);
    let (mut names, mut bits) = (Vec::new(), 0);
    while bits < excess
        && let Some(port) = ports.pop()
    {
        names.push(port.name.as_str());
        bits += u64::from(port.width);
    }
    (names, bits)
}

fn place_at_once(netlist: &Netlist, seeds: &[u32]) -> Result<Vec<Placed>> {
    let place = |seed| {
        netlist.place(&Placement { seed, mhz: TARGET_MHZ, package: None, constraints: None })
    };
    thread::scope(|scope| {
        let threads: Vec<_> = seeds.iter().map(|&seed| scope.spawn(move || place(seed))).collect();
        let results = threads.into_iter().map(thread::ScopedJoinHandle::join);
        results
            .map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

fn critical_path(
    design: &Design,
    connections: &Connections,
    path: &[Segment],
) -> Option<CriticalPath> {
    let row = |cell: &str| {
        let index = connections.row_of(&design.manifest.module, cell, &design.rows)?;
        Some(RowCost::from(&design.rows[index]))
    };
    let delay = |in_wires: bool| {
        path.iter().filter(|part| part.net.is_some() == in_wires).map(|part| part.delay).sum()
    };
    let first = path.iter().find(|part| part.net.is_some())?;
    Some(CriticalPath {
        from: row(&first.from.cell),
        to: row(&path.last()?.to.cell),
        first_net: first.net.clone()?,
        logic_ns: delay(false),
        routing_ns: delay(true),
    })
}
