//! `rhomon compile`

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use rhomon_compiler::deliver::{self, Clock};
use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Design, Interface};
use rhomon_sim::Result;
use rhomon_sim::run::Item;
use rhomon_sim::testbench::Testbench;

use super::Status;
use crate::args::{CompileArgs, SpecArgs, TraceArgs, one_of};
use crate::console;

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

    /// Also writes an SDC file for this clock, such as 100MHz
    #[arg(long, value_name = "RATE")]
    clock: Option<Clock>,

    /// Also writes a self-checking Verilog test bench that plays this trace
    #[arg(long, value_name = "TRACE", value_hint = ValueHint::FilePath)]
    testbench: Option<PathBuf>,

    #[command(flatten)]
    reading: TraceArgs,
}

impl Compile {
    pub(super) fn run(self) -> Result<Status> {
        let spec = self.spec.load()?;
        let design = self.compile.compile_with(&spec, self.interface)?;
        if let Some(warning) = self.clock.and_then(|clock| clock.too_slow_for(&design.manifest)) {
            console::show(&warning);
        }
        let mut files = deliver::files(&design, self.clock);
        if let Some(trace) = &self.testbench {
            let (name, text) = self.bench(&spec, &design, trace)?.finish();
            files.add(name, text);
        }
        let paths = files.write(&self.output)?;
        console::print(
            paths.iter().map(|path| format!("{}\n", path.display())).collect::<String>(),
        )?;
        Ok(Status::Done)
    }

    fn bench<'a>(&self, spec: &'a Spec, design: &'a Design, trace: &Path) -> Result<Testbench<'a>> {
        self.reading.check(trace, design.manifest.mode)?;
        let mut bench = Testbench::new(spec, design);
        self.reading.open(trace, spec, Some(&design.plan.inputs))?.for_each(|item| match item {
            Item::Samples(block) => bench.push(block),
            Item::Step(forecast) => bench.step(forecast),
            Item::Arrived(_) | Item::Pause => Ok(()),
        })?;
        Ok(bench)
    }
}
