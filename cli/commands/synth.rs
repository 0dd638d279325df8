//! `rhomon synth`

use std::num::NonZero;
use std::thread;

use clap::Args;
use rhomon::{Design, Interface, Result, Severity};
use rhomon_compiler::Diagnostic;
use rhomon_flow::synth::{self, Device, Report, Settings};

use super::Status;
use crate::cli::args::{CompileArgs, SpecArgs, one_of};
use crate::cli::console;

/// Measures area and clock rate with Yosys and nextpnr
///
/// A design that does not fit gives exit status 1, with its costliest rows.
#[derive(Debug, Args)]
pub(crate) struct Synth {
    #[command(flatten)]
    spec: SpecArgs,

    #[command(flatten)]
    compile: CompileArgs,

    /// The top module's ports; with `axi`, the wrapper is measured too
    #[arg(long, value_name = "KIND", default_value = "plain")]
    #[arg(value_parser = one_of(&Interface::ALL, Interface::name))]
    interface: Interface,

    /// With --engine, the top level of `compile --standalone` is measured too
    #[arg(long, requires = "engine")]
    standalone: bool,

    /// The FPGA. For xc7 only Yosys runs, so there is no clock rate
    #[arg(long, value_parser = one_of(&Device::ALL, Device::name))]
    device: Device,

    /// The placer's seed. With several, such as 1,2,3, the median clock rate is reported
    #[arg(long, value_name = "N", value_delimiter = ',', default_value = "1")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(i32::MAX)))]
    seed: Vec<u32>,

    /// Prints the report as JSON
    #[arg(long)]
    json: bool,
}

impl Synth {
    pub(super) fn run(self) -> Result<Status> {
        let options = self.compile.options().interface(self.interface);
        let options = if self.standalone { options.standalone() } else { options };
        let design = self.spec.load(options)?.compile()?;
        let jobs = thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN);
        let settings =
            Settings { device: self.device, seeds: self.seed.into_iter().collect(), jobs };
        let report = synth::measure(design.compiled(), &settings, console::steps())?;
        if lacks_dsp(&design, &report) {
            design.spec().tell(Diagnostic::new(
                Severity::Notice,
                "too-few-dsp",
                "this device has too few DSP blocks for the products of signals",
                "`--multipliers logic` builds them from pipelined adders",
            ));
        }
        if self.json {
            console::print_json(&report)?;
        } else {
            console::print(report.to_string())?;
        }
        Ok(Status::finding_if(report.fits == Some(false)))
    }
}

fn lacks_dsp(design: &Design, report: &Report) -> bool {
    design.compiled().rows.iter().any(|row| row.dsp_blocks > 0)
        && report.available.is_some_and(|available| available.dsp < report.used.dsp.max(1))
}
