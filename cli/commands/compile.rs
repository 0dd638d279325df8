//! `rhomon compile`

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon_compiler::deliver::{self, Clock};
use rhomon_sim::Result;

use super::Status;
use crate::args::{CompileArgs, SpecArgs};
use crate::console;

/// Writes self-contained Verilog-2005 and its manifest
#[derive(Debug, Args)]
pub(crate) struct Compile {
    #[command(flatten)]
    spec: SpecArgs,

    #[command(flatten)]
    compile: CompileArgs,

    /// The folder to write to. Only files that rhomon wrote are ever replaced
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: PathBuf,

    /// Also writes an SDC file for this clock, such as 100MHz
    #[arg(long, value_name = "RATE")]
    clock: Option<Clock>,
}

impl Compile {
    pub(super) fn run(self) -> Result<Status> {
        let design = self.compile.compile(&self.spec.load()?)?;
        let paths = deliver::files(&design, self.clock).write(&self.output)?;
        console::print(
            paths.iter().map(|path| format!("{}\n", path.display())).collect::<String>(),
        )?;
        Ok(Status::Done)
    }
}
