//! `rhomon compare`

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon::{Comparison, Result};
use rhomon_compiler::deliver::write_file;

use super::Status;
use crate::cli::Caller;
use crate::cli::args::{
    PortArgs, RunArgs, SimulatorArgs, VerdictArgs, guard_outputs, read_verilog,
};
use crate::cli::console;

/// Checks the hardware against both software models, sample by sample
///
/// Each result must equal the fixed-point model's bit for bit, lie within the error bound of the
/// real-number model's, and keep the timing in the manifest. A mismatch gives exit status 1, and
/// so does a result that the engine loses.
#[derive(Debug, Args)]
#[command(override_usage = "rhomon compare [OPTIONS] <SPEC|--formula TEXT> <TRACE>")]
pub(crate) struct Compare {
    #[command(flatten)]
    run: RunArgs,

    /// Prints the summary as JSON
    #[arg(long)]
    json: bool,

    /// Runs this file in place of the Verilog that `compile` emits with the same options
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    verilog: Option<PathBuf>,

    /// Writes a self-contained HTML page with the signals, the robustness and the violations
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    report: Option<PathBuf>,

    #[command(flatten)]
    simulator: SimulatorArgs,

    #[command(flatten)]
    port: PortArgs,

    #[command(flatten)]
    pub(crate) verdicts: VerdictArgs,
}

impl Compare {
    /// Compares, and writes the report.
    pub(crate) fn compare(&self, caller: &Caller) -> Result<Comparison> {
        let outputs =
            [self.simulator.vcd.as_deref(), self.verdicts.junit.as_deref(), self.report.as_deref()];
        let (spec, trace) = self.run.load(caller, &outputs, |options| {
            self.port.apply(self.simulator.apply(options)).report(self.report.is_some())
        })?;
        let mut design = spec.compile()?;
        if let Some(path) = &self.verilog {
            guard_outputs(&[Some(path)], &outputs)?;
            design = design.with_verilog(read_verilog(path)?);
        }
        let comparison = design.compare(trace)?;
        if let Some((path, page)) = self.report.as_ref().zip(comparison.report()) {
            write_file(path, page)?;
        }
        Ok(comparison)
    }

    pub(super) fn run(self) -> Result<Status> {
        let comparison = self.compare(&Caller::Shell)?;
        if self.json {
            console::print_json(comparison.summary())?;
        } else {
            console::print(comparison.to_string())?;
        }
        let status = self.verdicts.conclude(comparison.verdicts(), || comparison.junit())?;
        if let Some(loss) = comparison.verdicts().loss() {
            return Err(loss.clone());
        }
        Ok(if comparison.agrees() { status } else { Status::Finding })
    }
}
