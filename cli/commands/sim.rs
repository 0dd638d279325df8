//! `rhomon sim`

use clap::Args;
use rhomon::Result;

use super::Status;
use crate::args::{RowArgs, RunArgs, SimulatorArgs};

/// Runs the Verilog on a trace, clock by clock, and prints CSV
#[derive(Debug, Args)]
#[command(override_usage = "rhomon sim [OPTIONS] <SPEC|--formula TEXT> <TRACE>")]
pub(crate) struct Sim {
    #[command(flatten)]
    run: RunArgs,

    #[command(flatten)]
    simulator: SimulatorArgs,

    #[command(flatten)]
    rows: RowArgs,
}

impl Sim {
    pub(super) fn run(self) -> Result<Status> {
        let outputs = [self.simulator.vcd.as_deref(), self.rows.verdicts.junit.as_deref()];
        let (spec, trace) = self.run.load(&outputs, |options| self.simulator.apply(options))?;
        let design = spec.compile()?;
        self.rows.print(design.simulate_stream(trace)?, self.simulator.vcd.is_some())
    }
}
