//! The Verilog, constraints and scripts for one specification on one board.

use rhomon_compiler::deliver::{FileSet, banner};
use rhomon_compiler::limits::MODULE_NAME_LENGTH;
use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Design, Diagnostic, Options};
use rhomon_hdl::netlist::identifier;
use rhomon_hdl::shell::{Core, ResultPorts, Top};
use rhomon_sim::Result;
use rhomon_sim::serial::{Fingerprint, board_options, check_payloads, patience};

use super::{Board, Fpga};
use crate::synth::Family;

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
    pub(super) board: Board,
    pub(super) fpga: Fpga,
    pub(super) constraints: String,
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
        let clocks_per_bit = board.clocks_per_bit(baud)?;
        let name = options.module.clone().unwrap_or_else(|| stem(&spec.name));
        let top = format!("{name}_board");
        let core_options =
            Options { module: Some(format!("{top}_core")), ..board_options(options) };
        let core = rhomon_compiler::compile(spec, &core_options).map_err(|error| {
            if error.code == "module-name" { illegal_name(&name) } else { error }
        })?;
        check_payloads(&core.manifest)?;
        let fingerprint = Fingerprint::new(spec, options)?;
        let around =
            Top::new(&top, &ports(spec, &core, &fingerprint), &board.pinout, clocks_per_bit);

        let mut files = FileSet::new(&top);
        let mut add = |name: String, comment: &str, text: &str| {
            files.add(name, format!("{comment} {}\n{text}", banner(&top)));
        };
        let sources = [&top, &around.shell_module, &core.manifest.module].map(|m| format!("{m}.v"));
        add(sources[0].clone(), "//", &around.verilog);
        add(sources[1].clone(), "//", &around.shell_verilog);
        let (extension, constraints) = match fpga.family() {
            Family::Ice40 => ("pcf", board.pinout.pcf()),
            Family::Ecp5 => ("lpf", board.pinout.lpf()),
            Family::Xc7 => ("xdc", board.pinout.xdc()),
        };
        add(format!("{top}.{extension}"), "#", &constraints);
        if let Fpga::Vivado(part) = fpga {
            add(format!("{top}.tcl"), "#", &vivado_script(&top, &sources, part));
        }
        files.add(sources[2].clone(), core.verilog.clone());
        for extension in ["pcf", "lpf", "xdc", "tcl"] {
            files.retire(format!("{top}.{extension}"));
        }
        Ok(Self {
            top,
            fingerprint,
            files,
            core,
            board: board.clone(),
            fpga: fpga.clone(),
            constraints,
        })
    }

    /// The text of each Verilog file.
    #[doc(hidden)]
    pub fn sources(&self) -> Vec<String> {
        let verilog = self.files.iter().filter(|(name, _)| name.ends_with(".v"));
        verilog.map(|(_, text)| text.to_owned()).collect()
    }
}

/// A name, made legal and short enough to start the core's.
fn stem(name: &str) -> String {
    let mut name = identifier(name);
    name.truncate(STEM_LENGTH);
    name
}

/// The compiler's own message would quote the core's name, which the user never typed.
fn illegal_name(name: &str) -> Diagnostic {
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

/// Every name in it is a plain word, so none needs quoting.
fn vivado_script(top: &str, sources: &[String], part: &str) -> String {
    let sources = sources.join(" ");
    format!(
        "\
# Run it with: vivado -mode batch -source {top}.tcl
# The rhomon project has not run this script: it has no Vivado.
cd [file dirname [file normalize [info script]]]
file delete {top}.bit

read_verilog {{{sources}}}
read_xdc {top}.xdc
synth_design -top {top} -part {part}
opt_design
place_design
route_design
report_utilization -file {top}_area.rpt
report_timing_summary -file {top}_timing.rpt

foreach check {{setup hold}} {{
  set slack [get_property SLACK [get_timing_paths -$check]]
  if {{$slack < 0}} {{
    error \"{top} misses $check timing, with a slack of $slack ns\"
  }}
}}
write_bitstream {top}.bit
"
    )
}
