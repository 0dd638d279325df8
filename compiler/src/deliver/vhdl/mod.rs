//! A VHDL package for a design: its component, its formats, and conversions to and from `real`.
//!
//! Each constant starts with the design's name, and the functions are overloaded on a type of its
//! own. So one file can use the packages of several designs.

mod constants;
mod names;

use std::fmt::Write;

use rhomon_hdl::netlist::{Port, comment_text};

use self::constants::{Constant, Group};
use super::banner;
use crate::spec::Spec;
use crate::{Design, Diagnostic};

/// What follows the design's name in the name of the file.
pub(super) const ENDING: &str = "_pkg.vhd";

/// The text of the package `NAME_pkg`, in VHDL-93 that is also VHDL-2008.
pub(super) fn package(spec: &Spec, design: &Design, name: &str) -> Result<String, Diagnostic> {
    let groups = constants::describe(spec, design, name);
    names::check(spec, design, name, &groups)?;

    let module = &design.manifest.module;
    let with_type = |text: &str| text.replace("MODULE_format", &format!("{name}_format"));
    Ok(format!(
        "-- {banner}\n\
         --\n\
         -- The Verilog module in {module}.v, as a component, with the formats of its numbers.\n\n\
         library ieee;\n\
         use ieee.std_logic_1164.all;\n\
         use ieee.numeric_std.all;\n\n\
         package {name}_pkg is\n\n{opening}\n{constants}{component}\nend package {name}_pkg;\n\n\
         package body {name}_pkg is\n\n{body}\nend package body {name}_pkg;\n",
        banner = banner(module),
        opening = with_type(include_str!("opening.vhd")),
        constants = groups.iter().map(paragraph).collect::<String>(),
        component = component(design, name),
        body = with_type(include_str!("body.vhd")),
    ))
}

fn paragraph(group: &Group) -> String {
    let mut text = format!("  -- {}\n", comment_text(&group.title));
    let names = group.constants.iter().map(|it| it.name.len()).max().unwrap_or(0);
    for Constant { name, subtype, value } in &group.constants {
        let gap = if value.starts_with('(') { "\n    " } else { " " };
        let _ = writeln!(text, "  constant {name:names$} : {subtype} :={gap}{value};");
    }
    text + "\n"
}

fn component(design: &Design, name: &str) -> String {
    let Design { manifest, ports, .. } = design;
    let mut text = format!("  component {} is\n", manifest.module);
    if let Some(top) = &manifest.standalone {
        let depth = format!("QUEUE_DEPTH : positive := {}", top.queue_depth);
        let _ = writeln!(
            text,
            "    generic (\n      {depth}  -- how many changed samples can wait\n    );"
        );
    }
    text += "    port (\n";
    let names = ports.iter().map(|port| port.name.len()).max().unwrap_or(0);
    let subtypes = ports.iter().map(|port| subtype(port.width).len()).max().unwrap_or(0) + 1;
    for (index, Port { name: port, width, is_output, comment, .. }) in ports.iter().enumerate() {
        let direction = if *is_output { "out" } else { "in " };
        let mut rest = subtype(*width);
        if manifest.params.iter().any(|param| param.port.port == *port) {
            let _ = write!(rest, " := {}", constants::default_of(name, port));
        }
        if index + 1 < ports.len() {
            rest.push(';');
        }
        if !comment.is_empty() {
            rest = format!("{rest:subtypes$}  -- {}", comment_text(comment));
        }
        let _ = writeln!(text, "      {port:names$} : {direction} {rest}");
    }
    text + &format!("    );\n  end component {};\n", manifest.module)
}

/// The types that mixed-language tools bind to Verilog's wires. One wire is no vector there.
fn subtype(width: u32) -> String {
    match width {
        1 => "std_logic".to_owned(),
        _ => format!("std_logic_vector({} downto 0)", width - 1),
    }
}
