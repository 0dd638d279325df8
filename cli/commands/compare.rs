//! `rhomon compare`

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon_compiler::deliver::write_file;
use rhomon_sim::Result;
use rhomon_sim::compare::{Summary, compare};
use rhomon_sim::harness::Target;
use rhomon_sim::report::Report;
use rhomon_sim::run::junit::Case;
use rhomon_sim::run::{Hardware, Verdict};
use rhomon_sim::serial::{Fingerprint, SerialBoard};

use super::Status;
use crate::args::{PortArgs, RunArgs, SimulatorArgs, VerdictArgs, guard_outputs, read_verilog};
use crate::console;

/// Checks the hardware against both software models, sample by sample
///
/// Each result must equal the fixed-point model's bit for bit, lie within the error bound of the
/// real-number model's, and keep the timing in the manifest. A mismatch gives exit status 1.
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
    verdicts: VerdictArgs,
}

impl Compare {
    pub(super) fn run(self) -> Result<Status> {
        let outputs =
            [self.simulator.vcd.as_deref(), self.verdicts.junit.as_deref(), self.report.as_deref()];
        let (spec, trace) = self.run.load(&outputs)?;
        let mut design = self.run.compile.compile(&spec)?;
        if let Some(path) = &self.verilog {
            guard_outputs(&[Some(path)], &outputs)?;
            design.verilog = read_verilog(path)?;
        }
        let feed = self.run.reading.open(&trace, &spec, Some(&design.plan.inputs))?;
        let mut report = self.report.as_ref().map(|_| Report::new(&spec, &design, feed.has_time()));
        let observer = report.as_mut().map(|report| report as _);
        let target = Target::new(&spec, &design);
        let work = |hardware: &mut dyn Hardware| compare(&spec, &design, feed, hardware, observer);
        let summary = match self.port.connection() {
            Some(connection) => {
                let fingerprint = Fingerprint::new(&spec, &self.run.compile.options())?;
                work(&mut SerialBoard::open(&connection, &target, fingerprint)?)?
            }
            None => self.simulator.simulate(&target, |simulated| work(simulated))?,
        };
        if let Some((path, report)) = self.report.as_ref().zip(report) {
            write_file(path, report.page(&summary, &trace))?;
        }

        if self.json {
            console::print_json(&summary)?;
        } else {
            console::print(summary.to_string())?;
        }
        let findings = summary.monitors.iter().map(|monitor| &monitor.findings);
        let status = self.verdicts.conclude(&spec, findings, Some(agreement(&summary)))?;
        Ok(if summary.mismatches > 0 { Status::Finding } else { status })
    }
}

fn agreement(summary: &Summary) -> Case {
    Case {
        name: "hardware agrees with software".to_owned(),
        verdict: if summary.mismatches > 0 { Verdict::Violated } else { Verdict::Satisfied },
        message: summary.headline(),
        text: summary.headline(),
    }
}
