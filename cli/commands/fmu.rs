//! `rhomon fmu`

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon::Result;

use super::Status;
use crate::cli::args::{CompileArgs, SpecArgs, guard_outputs};

/// Writes the monitor as a block for Simulink and other FMI tools
///
/// The FMI 2.0 co-simulation unit holds the Verilated hardware, and takes one sample each period.
/// It is built for this machine, and needs neither rhomon nor Verilator to run.
#[derive(Debug, Args)]
pub(crate) struct Fmu {
    #[command(flatten)]
    spec: SpecArgs,

    #[command(flatten)]
    compile: CompileArgs,

    /// The file to write, such as monitor.fmu
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    /// With --mode predict, adds inputs for each signal's next N samples
    #[arg(long, value_name = "N", default_value = "0")]
    ahead: usize,
}

impl Fmu {
    pub(super) fn run(self) -> Result<Status> {
        guard_outputs(&self.spec.inputs(&[]), &[Some(&self.output)])?;
        self.spec.load(self.compile.options().ahead(self.ahead))?.write_fmu(&self.output)?;
        Ok(Status::Done)
    }
}
