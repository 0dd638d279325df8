//! The Verilog, constraints and scripts for one specification on one board.

use std::path::Path;

use rhomon_compiler::deliver::FileSet;
use rhomon_compiler::limits::MODULE_NAME_LENGTH;
use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Config, Design, Diagnostic, Options};
use rhomon_hdl::netlist::identifier;
use rhomon_hdl::shell::{Core, ResultPorts, Top};
use rhomon_sim::Result;
use rhomon_sim::serial::{Fingerprint, board_config, check_payloads, patience};

use super::bitstream::Build;
use super::site::{self, Site};
use super::{Board, Fpga, Outcome};

const STEM_LENGTH: usize = MODULE_NAME_LENGTH - "_board_core".len();

/// All that the tools need to make a bitstream.
#[derive(Clone, Debug)]
pub struct Project {
    /// The top module, which every file and every other module is named after.
    pub top: String,
    /// What the board will answer to a host's greeting.
    pub fingerprint: Fingerprint,
    /// The files, which are all text.
    pub files: FileSet,
    /// The monitor within.
    pub core: Design,
    site: Site,
}

impl Project {
    /// Compiles a specification and puts it behind a serial port. No tool runs.
    pub fn new(
        spec: &Spec,
        options: &Options,
        board: &Board,
        fpga: &Fpga,
        baud: u32,
    ) -> Result<Self> {
        Self::with_config(spec, &options.clone().into(), board, fpga, baud)
    }

    /// As [`Self::new`], in any mode. It refuses lanes and the engine.
    pub fn with_config(
        spec: &Spec,
        config: &Config,
        board: &Board,
        fpga: &Fpga,
        baud: u32,
    ) -> Result<Self> {
        if config.lane_count() > 1 || config.engine_config().is_some() {
            let message = "the monitor of a board's project is a pipeline of one lane";
            let help = "leave out the lanes; the engine has an `EngineProject`";
            return Err(Diagnostic::error("usage", message, help).into());
        }
        let clocks_per_bit = board.clocks_per_bit(baud)?;
        let name = config.options().module.clone().unwrap_or_else(|| stem(&spec.name));
        let top = format!("{name}_board");
        let core = board_config(config, &format!("{top}_core")).compile(spec).map_err(|error| {
            if error.code == "module-name" { illegal_name(&name) } else { error }
        })?;
        check_payloads(&core.manifest)?;
        let fingerprint = Fingerprint::with_config(spec, config)?;
        let around =
            Top::new(&top, &ports(spec, &core, &fingerprint), &board.pinout, clocks_per_bit);
        let site = Site { board: board.clone(), fpga: fpga.clone() };
        let files = site.files(&top, &around, &core.manifest.module, &core.verilog);
        Ok(Self { top, fingerprint, files, core, site })
    }

    /// Writes the files into `directory` and, unless Vivado is needed, builds the bitstream.
    /// An earlier bitstream is removed first, so that any that is there belongs to these files.
    /// `progress` is told of each step before it starts.
    pub fn build(&self, directory: &Path, progress: impl Fn(&str)) -> Result<Outcome> {
        let Self { top, files, site, core, .. } = self;
        Build { top, files, site, ram_bits: core.manifest.ram_bits, engine: None }
            .run(directory, progress)
    }

    /// The text of each Verilog file.
    #[doc(hidden)]
    pub fn sources(&self) -> Vec<String> {
        site::sources(&self.files)
    }
}

/// A name, made legal and short enough to start the core's.
pub(super) fn stem(name: &str) -> String {
    let mut name = identifier(name);
    name.truncate(STEM_LENGTH);
    name
}

/// The compiler's own message would quote the core's name, which the user never typed.
pub(super) fn illegal_name(name: &str) -> Diagnostic {
    let shown: String = name.chars().take(2 * STEM_LENGTH).collect();
    Diagnostic::error(
        "module-name",
        format!("{shown:?} cannot start the names of the board's Verilog modules"),
        format!("use up to {STEM_LENGTH} letters, digits and `_`, such as `{}`", stem(name)),
    )
}

fn ports<'a>(spec: &Spec, design: &'a Design, fingerprint: &'a Fingerprint) -> Core<'a> {
    let manifest = &design.manifest;
    let monitors = manifest.monitors.iter().zip(&spec.monitors).map(|(ports, monitor)| {
        ResultPorts { prefix: &ports.port_prefix, latches: !monitor.only_last_counts }
    });
    Core {
        module: &manifest.module,
        ports: &design.ports,
        signals: manifest.inputs.iter().map(|input| input.port.as_str()).collect(),
        params: manifest.params.iter().map(|param| param.port.port.as_str()).collect(),
        monitors: monitors.collect(),
        patience: patience(manifest),
        fingerprint: &fingerprint.0,
    }
}
