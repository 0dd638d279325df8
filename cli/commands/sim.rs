//! `rhomon sim`

use clap::Args;
use rhomon::{Result, Spec, Trace};

use super::Status;
use crate::cli::Caller;
use crate::cli::args::{RowArgs, RunArgs, SimulatorArgs};

/// Runs the Verilog on a trace, clock by clock, and prints CSV
#[derive(Debug, Args)]
#[command(override_usage = "rhomon sim [OPTIONS] <SPEC|--formula TEXT> <TRACE>")]
pub(crate) struct Sim {
    #[command(flatten)]
    run: RunArgs,

    #[command(flatten)]
    simulator: SimulatorArgs,

    #[command(flatten)]
    pub(crate) rows: RowArgs,
}

impl Sim {
    pub(crate) fn load(&self, caller: &Caller) -> Result<(Spec, Trace)> {
        let outputs = [self.simulator.vcd.as_deref(), self.rows.verdicts.junit.as_deref()];
        self.run.load(caller, &outputs, |options| self.simulator.apply(options))
    }

    pub(super) fn run(self) -> Result<Status> {
        let (spec, trace) = self.load(&Caller::Shell)?;
        let design = spec.compile()?;
        self.rows.print(design.simulate_stream(trace)?, self.simulator.vcd.is_some())
    }
}
