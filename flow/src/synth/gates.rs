//! The netlist that Yosys makes for an iCE40, in a form that simulators run.

use rhomon_sim::Result;
use rhomon_sim::harness::Target;

use super::{Device, engine, netlist};

/// Leaves out of the models the default values of ports, which are not Verilog-2005.
const PREAMBLE: &str = "`define NO_ICE40_DEFAULT_ASSIGNMENTS\n";

/// The same target as iCE40 UltraPlus cells, RAM and DSP blocks included, with the models of them
/// that come with Yosys.
pub fn gate_level(target: &Target) -> Result<Target> {
    let engine = engine::size(&target.manifest);
    // One wire for each bit spares Verilator false loops through vectors.
    let script = netlist::map_script(&target.manifest.module, Device::Ice40Up5k, engine)?
        + "splitnets\n\
           opt_clean -purge\n\
           write_verilog -noattr gates.v\n\
           write_file models.v +/ice40/cells_sim.v\n";
    let folder = netlist::run(&target.sources.concat(), &script)?;
    let text = |file| folder.read(file).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let sources = vec![PREAMBLE.to_owned() + &text("models.v")?, text("gates.v")?];
    Ok(target.clone().with_sources(sources))
}
