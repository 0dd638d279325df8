//! What a pipeline's project and an engine's have in common: the board, and the files for its tools.

use rhomon_compiler::deliver::{FileSet, banner};
use rhomon_hdl::shell::Top;

use super::{Board, Fpga};
use crate::synth::Family;

/// A board, with the FPGA that it has.
#[derive(Clone, Debug)]
pub(super) struct Site {
    pub(super) board: Board,
    pub(super) fpga: Fpga,
}

impl Site {
    /// The extension and the text of the constraints' file.
    pub(super) fn constraints(&self) -> (&'static str, String) {
        match self.fpga.family() {
            Family::Ice40 => ("pcf", self.board.pinout.pcf()),
            Family::Ecp5 => ("lpf", self.board.pinout.lpf()),
            Family::Xc7 => ("xdc", self.board.pinout.xdc()),
        }
    }

    /// All files for the module `top`, which is `around` the module `core`.
    pub(super) fn files(&self, top: &str, around: &Top, core: &str, core_verilog: &str) -> FileSet {
        let mut files = FileSet::new(top);
        let mut add = |name: String, comment: &str, text: &str| {
            files.add(name, format!("{comment} {}\n{text}", banner(top)));
        };
        let sources = [top, &around.shell_module, core].map(|module| format!("{module}.v"));
        add(sources[0].clone(), "//", &around.verilog);
        add(sources[1].clone(), "//", &around.shell_verilog);
        let (extension, constraints) = self.constraints();
        add(format!("{top}.{extension}"), "#", &constraints);
        if let Fpga::Vivado(part) = &self.fpga {
            add(format!("{top}.tcl"), "#", &vivado_script(top, &sources, part));
        }
        files.add(sources[2].clone(), core_verilog);
        for extension in ["pcf", "lpf", "xdc", "tcl"] {
            files.retire(format!("{top}.{extension}"));
        }
        files
    }
}

/// The text of each Verilog file.
pub(super) fn sources(files: &FileSet) -> Vec<String> {
    let verilog = files.iter().filter(|(name, _)| name.ends_with(".v"));
    verilog.map(|(_, text)| text.to_owned()).collect()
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
