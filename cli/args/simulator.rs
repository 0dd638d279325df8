//! Which simulator runs the Verilog.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon::{Options, Simulator};

use super::{Given, one_of};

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
    pub(crate) fn apply(&self, options: Options) -> Options {
        options.simulator(self.simulator).netlist(self.netlist).given(&self.vcd, Options::vcd)
    }
}
