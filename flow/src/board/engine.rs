//! The Verilog, constraints and scripts for the engine on one board.

use std::path::Path;

use rhomon_compiler::Config;
use rhomon_compiler::deliver::FileSet;
use rhomon_hdl::engine::Size;
use rhomon_hdl::netlist::ResetStyle;
use rhomon_hdl::shell::Top;
use rhomon_sim::Result;

use super::bitstream::Build;
use super::project::{illegal_name, stem};
use super::site::{self, Site};
use super::{Board, Fpga, Outcome};

/// All that the tools need to make a bitstream that runs any program for one size of engine.
#[derive(Clone, Debug)]
pub struct EngineProject {
    top: String,
    files: FileSet,
    size: Size,
    site: Site,
}

impl EngineProject {
    /// Puts the engine that `config` has, or else the default one, behind a serial port. Of all its
    /// choices, only the engine's size and the module's name change the files. No tool runs.
    pub fn new(config: &Config, board: &Board, fpga: &Fpga, baud: u32) -> Result<Self> {
        let chosen = config.engine_config().copied().unwrap_or_default();
        chosen.check(config)?;
        let size = chosen.size();
        let clocks_per_bit = board.clocks_per_bit(baud)?;
        let engine = size.module();
        let top = match config.options().module.as_deref().unwrap_or(&engine) {
            name if stem(name) == name => format!("{name}_board"),
            name => return Err(illegal_name(name).into()),
        };
        let around = Top::of_engine(&top, size, &board.pinout, clocks_per_bit);
        let site = Site { board: board.clone(), fpga: fpga.clone() };
        let verilog = size.netlist(ResetStyle::default(), None).verilog();
        let files = site.files(&top, &around, &engine, &verilog);
        Ok(Self { top, files, size, site })
    }

    /// The top module.
    pub fn top(&self) -> &str {
        &self.top
    }

    /// The files, which are all text.
    pub fn files(&self) -> &FileSet {
        &self.files
    }

    /// As [`Project::build`](super::Project::build).
    pub fn build(&self, directory: &Path, progress: impl Fn(&str)) -> Result<Outcome> {
        let Self { top, files, site, size } = self;
        Build { top, files, site, ram_bits: size.ram_bits(), engine: Some(*size) }
            .run(directory, progress)
    }

    /// The text of each Verilog file.
    #[doc(hidden)]
    pub fn sources(&self) -> Vec<String> {
        site::sources(&self.files)
    }
}
