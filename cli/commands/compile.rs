//! `rhomon compile`

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon::{Clock, Design, Interface, Options, Result};

use super::Status;
use crate::cli::Caller;
use crate::cli::args::{CompileArgs, Given, SpecArgs, TraceArgs, one_of};
use crate::cli::console;

/// Writes self-contained Verilog-2005 and its manifest
#[derive(Debug, Args)]
#[command(mut_group("TraceArgs", |group| group.requires("testbench")))]
pub(crate) struct Compile {
    #[command(flatten)]
    spec: SpecArgs,

    #[command(flatten)]
    compile: CompileArgs,

    /// The folder to write to. Only files that rhomon wrote are ever replaced
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: PathBuf,

    /// The top module's ports: one for each signal and result, or AXI4-Stream and AXI4-Lite
    #[arg(long, value_name = "KIND", default_value = "plain")]
    #[arg(value_parser = one_of(&Interface::ALL, Interface::name))]
    interface: Interface,

    /// With --engine, adds a top level with a port for each signal, and the program in a ROM
    #[arg(long, requires = "engine")]
    standalone: bool,

    /// Also writes an SDC file for this clock, such as 100MHz
    #[arg(long, value_name = "RATE")]
    clock: Option<Clock>,

    /// Also writes a VHDL package with the component, its formats and conversions for `real`
    #[arg(long)]
    vhdl: bool,

    /// Also writes a self-checking Verilog test bench that plays this trace
    #[arg(long, value_name = "TRACE", value_hint = ValueHint::FilePath)]
    testbench: Option<PathBuf>,

    #[command(flatten)]
    reading: TraceArgs,
}

impl Compile {
    /// Compiles, and gives the paths of the files that it wrote.
    pub(crate) fn write(&self, caller: &Caller) -> Result<(Design, Vec<PathBuf>)> {
        let options = self.reading.apply(self.compile.options()).vhdl(self.vhdl);
        let options = options.interface(self.interface).given(self.clock, Options::clock);
        let options = if self.standalone { options.standalone() } else { options };
        let design = self.spec.load_for(caller, options)?.compile()?;
        let paths = match &self.testbench {
            Some(trace) => design.write_with_testbench(&self.output, caller.trace(trace))?,
            None => design.write(&self.output)?,
        };
        Ok((design, paths))
    }

    pub(super) fn run(self) -> Result<Status> {
        let (_, paths) = self.write(&Caller::Shell)?;
        console::print(
            paths.iter().map(|path| format!("{}\n", path.display())).collect::<String>(),
        )?;
        Ok(Status::Done)
    }
}
