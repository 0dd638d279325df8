//! Place and route, with the results kept between runs.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::NonZero;
use std::path::Path;

use rhomon_compiler::Design;
use rhomon_flow::synth::{self, Device, Report, Settings};
use rhomon_sim::tool::YOSYS;

use crate::support::Result;

const CACHE: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/placements");
/// The code that holds the tools' scripts and flags.
const RECIPES: [&str; 5] = [
    include_str!("../../flow/src/synth/carry.v"),
    include_str!("../../flow/src/synth/device.rs"),
    include_str!("../../flow/src/synth/engine.rs"),
    include_str!("../../flow/src/synth/netlist.rs"),
    include_str!("../../flow/src/synth/place.rs"),
];

/// Measures a design with the seeds from 1 to `seeds`, unless the same Verilog has been through the
/// same tools in the same way.
pub(crate) fn measure(design: &Design, device: Device, seeds: u32) -> Result<Report> {
    let placer = device.placer().map(|placer| placer.version()).transpose()?;
    let mut hasher = DefaultHasher::new();
    (&design.verilog, device.name(), seeds, synth::TARGET_MHZ.to_bits()).hash(&mut hasher);
    (RECIPES, YOSYS.version()?, placer).hash(&mut hasher);
    let path = Path::new(CACHE).join(format!("{:016x}.json", hasher.finish()));
    if let Some(report) = fs::read(&path).ok().and_then(|json| serde_json::from_slice(&json).ok()) {
        return Ok(report);
    }
    let settings = Settings { device, seeds: (1..=seeds).collect(), jobs: NonZero::<usize>::MIN };
    let report = synth::measure(design, &settings, |_| ())?;
    fs::create_dir_all(CACHE)?;
    fs::write(path, serde_json::to_vec_pretty(&report)?)?;
    Ok(report)
}

/// The clock rate, for a table.
pub(crate) fn mhz(report: &Report) -> String {
    report.mhz.map_or("does not fit".to_owned(), |mhz| format!("{mhz:.1}"))
}

/// Where the critical path ends, for a table.
pub(crate) fn critical_row(report: &Report) -> String {
    let Some(path) = &report.critical_path else { return "–".to_owned() };
    path.to.as_ref().map_or("control".to_owned(), |row| format!("`{}`", row.row))
}
