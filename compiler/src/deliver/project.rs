//! The files that `compile` writes.

use rhomon_hdl::ports::Part;
use serde::Serialize;

use super::{Clock, FileSet, banner, vhdl};
use crate::manifest::Manifest;
use crate::spec::Spec;
use crate::{Design, Diagnostic};

/// What follows the module's name in the files that only some options give.
const OPTIONAL_ENDINGS: [&str; 3] = [".sdc", ".h", "_tb.v"];

/// The Verilog, the manifest, a file list, an instantiation template, a FuseSoC core and, given a
/// clock, an SDC file. For the engine, also its program.
pub fn files(design: &Design, clock: Option<Clock>) -> FileSet {
    gather(design, clock, None)
}

/// As [`files`], with a VHDL package that has the component and converts its numbers.
/// It is an error if VHDL does not allow one of the design's names.
pub fn files_with_vhdl(
    spec: &Spec,
    design: &Design,
    clock: Option<Clock>,
) -> Result<FileSet, Diagnostic> {
    let package = vhdl::package(spec, design, own_name(&design.manifest))?;
    Ok(gather(design, clock, Some(package)))
}

/// The engine's module serves every specification, so what describes one is named as its program.
fn own_name(manifest: &Manifest) -> &str {
    let program = manifest.engine.as_ref().and_then(|engine| engine.program.strip_suffix(".hex"));
    program.unwrap_or(&manifest.module)
}

fn gather(design: &Design, clock: Option<Clock>, package: Option<String>) -> FileSet {
    let name = own_name(&design.manifest);
    let package_file = format!("{name}{}", vhdl::ENDING);
    let module = &design.manifest.module;
    let banner = banner(module);
    let mut files = FileSet::new(module);
    files.add(format!("{module}.v"), &design.verilog);
    files.add(format!("{name}.json"), manifest_json(&design.manifest));
    if let Some((engine, program)) = design.manifest.engine.as_ref().zip(design.program.as_ref()) {
        files.add(&engine.program, program.hex());
    }
    files.add(format!("{module}.f"), format!("// {banner}\n{module}.v\n"));
    files.add(format!("{module}.veo"), template(design));
    let listed = package.is_some().then_some(package_file.as_str());
    files.add(format!("{module}.core"), fusesoc_core(module, clock.is_some(), listed));
    if let Some(clock) = clock {
        let period = clock.nanoseconds();
        let constraint = format!("create_clock -name clk -period {period:.3} [get_ports clk]");
        files.add(format!("{module}.sdc"), format!("# {banner}\n{constraint}\n"));
    }
    if let Some(layout) = &design.manifest.axi {
        files.add(format!("{module}.h"), layout.c_header(module, &banner));
    }
    match package {
        Some(text) => files.add(package_file, text),
        None => files.retire(package_file),
    }
    for ending in OPTIONAL_ENDINGS {
        files.retire(format!("{module}{ending}"));
    }
    files
}

fn manifest_json(manifest: &Manifest) -> String {
    #[derive(Serialize)]
    struct Marked<'a> {
        generator: &'static str,
        #[serde(flatten)]
        manifest: &'a Manifest,
    }
    let marked = Marked { generator: "rhomon", manifest };
    serde_json::to_string_pretty(&marked).expect("a manifest has only string keys") + "\n"
}

/// The constraints are a target of their own: in a larger design, the user names the clock.
fn fusesoc_core(module: &str, has_sdc: bool, package: Option<&str>) -> String {
    let banner = banner(module);
    let (sdc_files, sdc_target) = if has_sdc {
        (
            format!("  timing:\n    files: [\"{module}.sdc\"]\n    file_type: SDC\n"),
            format!("  synth:\n    filesets: [rtl, timing]\n    toplevel: \"{module}\"\n"),
        )
    } else {
        Default::default()
    };
    let (vhdl_files, vhdl_set) = package.map_or_else(Default::default, |file| {
        (format!("  vhdl:\n    files: [\"{file}\"]\n    file_type: vhdlSource\n"), ", vhdl")
    });
    format!(
        r#"CAPI=2:
# {banner}
name: "rhomon:monitors:{module}:0"
description: "Temporal-logic robustness monitor"

filesets:
  rtl:
    files: ["{module}.v"]
    file_type: verilogSource-2005
{vhdl_files}{sdc_files}
targets:
  default:
    filesets: [rtl{vhdl_set}]
    toplevel: "{module}"
  lint:
    filesets: [rtl]
    toplevel: "{module}"
    flow: lint
    flow_options:
      tool: verilator
      verilator_options: [-Wall]
{sdc_target}"#
    )
}

fn template(design: &Design) -> String {
    let module = &design.manifest.module;
    let column = design.ports.iter().map(|port| port.name.len()).max().unwrap_or(0);
    let mut text = format!(
        "// {}\n// Copy this instance into your design.\n\n{module} u_{module} (\n",
        banner(module)
    );
    for (index, port) in design.ports.iter().enumerate() {
        let name = &port.name;
        let comma = if index + 1 < design.ports.len() { "," } else { "" };
        let direction = if port.is_output { "output" } else { "input " };
        let range = if port.width > 1 { format!("[{}:0]", port.width - 1) } else { String::new() };
        let coding = coding(&design.manifest, name).unwrap_or_default();
        let wire = format!("({name}){comma}");
        let wires = column + "(),".len();
        let line = format!("  .{name:column$} {wire:wires$} // {direction} {range:7} {coding}");
        text += line.trim_end();
        text.push('\n');
    }
    text + ");\n"
}

/// How a port carries its number, if it does.
fn coding(manifest: &Manifest, name: &str) -> Option<String> {
    let in_lanes = |lanes: u32, width: u32, coding: String| match lanes {
        1 => coding,
        _ => format!("{lanes} lanes of {width} bits, the earliest lowest; each {coding}"),
    };
    let describe = |signed: bool, what: &str, frac_bits: i32| {
        let sign = if signed { "signed" } else { "unsigned" };
        let scale = if frac_bits == 0 { String::new() } else { format!(" * 2^{frac_bits}") };
        format!("{sign}, {what}{scale}")
    };
    if let Some(port) = manifest.inputs.iter().find(|port| port.port == name) {
        return Some(in_lanes(
            manifest.lanes,
            port.width,
            describe(port.signed, "value", port.frac_bits),
        ));
    }
    if let Some(param) = manifest.params.iter().find(|param| param.port.port == name) {
        let coding = describe(param.port.signed, "value", param.port.frac_bits);
        return Some(format!("{coding}; the specification's value is {}", param.default));
    }
    let monitor =
        manifest.monitors.iter().find(|monitor| Part::Rob.port(&monitor.port_prefix) == name)?;
    Some(in_lanes(
        manifest.result_lanes(),
        monitor.width,
        describe(true, "robustness", monitor.frac_bits),
    ))
}
