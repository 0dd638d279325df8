//! `rhomon sim`

use clap::Args;
use rhomon_sim::harness::Target;
use rhomon_sim::{Result, run};

use super::Status;
use crate::args::{RunArgs, SimulatorArgs, VerdictArgs};

/// Runs the Verilog on a trace, clock by clock, and prints CSV
#[derive(Debug, Args)]
#[command(override_usage = "rhomon sim [OPTIONS] <SPEC|--formula TEXT> <TRACE>")]
pub(crate) struct Sim {
    #[command(flatten)]
    run: RunArgs,

    #[command(flatten)]
    simulator: SimulatorArgs,

    #[command(flatten)]
    verdicts: VerdictArgs,
}

impl Sim {
    pub(super) fn run(self) -> Result<Status> {
        let (spec, trace) =
            self.run.load(&[self.simulator.vcd.as_deref(), self.verdicts.junit.as_deref()])?;
        let design = self.run.compile.compile(&spec)?;
        let feed = self.run.reading.open(&trace, &spec, Some(&design.plan.inputs))?;
        self.simulator.simulate(&Target::new(&spec, &design), |hardware| {
            self.verdicts.print_rows(
                &spec,
                Some(&design.plan),
                feed.has_time(),
                self.simulator.vcd.is_some(),
                |on_rows| run::simulate(feed, &design.manifest, hardware, on_rows),
            )
        })
    }
}
