//! A compiled specification.

use std::path::{Path, PathBuf};

use rhomon_compiler::deliver::{self, FileSet};
use rhomon_compiler::{Program, diagram};
use rhomon_sim::run::{Feed, Item};
use rhomon_sim::testbench::Testbench;

use crate::{Comparison, Error, Manifest, Message, Result, Results, Spec, Stream, Trace};

/// The hardware of a [`Spec`]. It runs with that specification's options.
#[derive(Clone, Debug)]
pub struct Design {
    spec: Spec,
    compiled: rhomon_compiler::Design,
    notices: Vec<Message>,
}

impl Design {
    pub(crate) fn new(spec: &Spec) -> Result<Self> {
        let mut compiled =
            spec.config().compile(spec.checked()).map_err(|error| spec.locate(error))?;
        spec.widen_error_bounds(&mut compiled)?;
        let mut notices = [spec.notices(), &spec.warn_of(&compiled.plan)].concat();
        let too_slow =
            spec.options().clock.and_then(|clock| clock.too_slow_for(&compiled.manifest));
        let shared = compiled.program.as_ref().and_then(Program::notice);
        notices.extend(too_slow.into_iter().chain(shared).map(|notice| spec.tell(notice)));
        Ok(Self { spec: spec.clone(), compiled, notices })
    }

    /// What it was compiled from.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Self-contained Verilog-2005.
    pub fn verilog(&self) -> &str {
        &self.compiled.verilog
    }

    /// Its ports and timing.
    pub fn manifest(&self) -> &Manifest {
        &self.compiled.manifest
    }

    /// For the engine, the words to send to `prog_data`.
    pub fn program(&self) -> Option<&[u32]> {
        self.compiled.program.as_ref().map(Program::words)
    }

    /// The warnings and notices from parsing and from compiling.
    pub fn notices(&self) -> &[Message] {
        &self.notices
    }

    /// Its pipeline, drawn as SVG.
    pub fn diagram(&self) -> String {
        diagram::svg(&self.compiled)
    }

    /// The same ports and timing with other Verilog, to check an edited or stored file.
    #[must_use]
    pub fn with_verilog(mut self, verilog: impl Into<String>) -> Self {
        self.compiled.verilog = verilog.into();
        self
    }

    /// Writes the Verilog, the manifest and the files for other tools, and gives their paths.
    /// It replaces only files that rhomon wrote, and after an error the folder is as it was.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        Ok(self.files()?.write(folder.as_ref())?)
    }

    /// As [`Self::write`], and adds a self-checking Verilog test bench that plays a trace.
    pub fn write_with_testbench(
        &self,
        folder: impl AsRef<Path>,
        trace: impl Into<Trace>,
    ) -> Result<Vec<PathBuf>> {
        if self.compiled.program.is_some() {
            let help = "leave out --testbench, and check the engine with `rhomon compare --engine`";
            return Err(Error::usage("there is no Verilog test bench for the engine", help));
        }
        let mut bench = Testbench::new(self.spec.checked(), &self.compiled);
        let played = self.open(&trace.into())?.for_each(|item| match item {
            Item::Samples(block) => bench.push(block),
            Item::Step(forecast) => bench.step(forecast),
            Item::Arrived(_) | Item::Pause => Ok(()),
        });
        played.map_err(|error| self.spec.locate(error))?;
        let (mut files, (name, text)) = (self.files()?, bench.finish());
        files.add(name, text);
        Ok(files.write(folder.as_ref())?)
    }

    /// Runs the Verilog on a trace, clock by clock, and keeps all results.
    pub fn simulate(&self, trace: impl Into<Trace>) -> Result<Results> {
        self.simulate_stream(trace)?.collect()
    }

    /// Opens a trace for the Verilog, whose results then come in batches.
    pub fn simulate_stream(&self, trace: impl Into<Trace>) -> Result<Stream<'_>> {
        Stream::in_hardware(self, &trace.into())
    }

    /// Checks the Verilog against both software models, in memory that does not grow with the
    /// trace. A mismatch is no error: the comparison tells of it.
    pub fn compare(&self, trace: impl Into<Trace>) -> Result<Comparison> {
        Comparison::new(self, &trace.into())
    }

    /// For the commands that call the other crates themselves. This may change.
    #[doc(hidden)]
    pub fn compiled(&self) -> &rhomon_compiler::Design {
        &self.compiled
    }

    /// Opens a trace whose samples have the codes of the ports.
    pub(crate) fn open(&self, trace: &Trace) -> Result<Feed<'_>> {
        trace.open(&self.spec, Some(&self.compiled.plan))
    }

    fn files(&self) -> Result<FileSet> {
        let (spec, clock) = (&self.spec, self.spec.options().clock);
        if !spec.options().vhdl {
            return Ok(deliver::files(&self.compiled, clock));
        }
        deliver::files_with_vhdl(spec.checked(), &self.compiled, clock)
            .map_err(|error| spec.locate(error))
    }
}
