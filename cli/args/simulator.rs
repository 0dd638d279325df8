//! Which simulator runs the Verilog.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon_flow::synth::gate_level;
use rhomon_sim::harness::{Bench, Settings, Simulator, Target};
use rhomon_sim::run::Simulated;
use rhomon_sim::{Error, Result};

use super::one_of;
use crate::console;

const HEADING: &str = "Simulation";

#[derive(Debug, Args)]
pub(crate) struct SimulatorArgs {
    /// Verilator is fast; Icarus also fails on an X at an output
    #[arg(long, value_name = "NAME", default_value = "verilator", help_heading = HEADING)]
    #[arg(value_parser = one_of(&Simulator::ALL, Simulator::name))]
    simulator: Simulator,

    /// Runs the cells that Yosys makes of the Verilog for an iCE40, RAM and DSP blocks included
    #[arg(long, help_heading = HEADING)]
    netlist: bool,

    /// Writes the waveforms
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = HEADING)]
    pub(crate) vcd: Option<PathBuf>,
}

impl SimulatorArgs {
    /// Builds and starts a simulation, lets `work` drive it, and saves its waveforms.
    pub(crate) fn simulate<T>(
        &self,
        target: &Target,
        work: impl FnOnce(&mut Simulated) -> Result<T>,
    ) -> Result<T> {
        let settings = Settings {
            simulator: self.simulator,
            waves: self.vcd.is_some(),
            ..Settings::default()
        };
        let netlist = self.netlist.then(|| {
            let _spinner = console::spinner("synthesising with Yosys");
            gate_level(target)
        });
        let netlist = netlist.transpose()?;
        let target = netlist.as_ref().unwrap_or(target);
        let spinner = console::spinner("building the simulation");
        let mut simulated = Simulated::start(&Bench::build(target, settings)?)?;
        drop(spinner);

        let outcome = work(&mut simulated);
        // A faulty design's waveforms are the ones most wanted.
        if let (Some(path), Ok(_) | Err(Error::Hardware(_))) = (&self.vcd, &outcome) {
            simulated.save_waves(path)?;
        }
        outcome
    }
}
