//! The rust-hdl blocks as Verilog that lints clean and cannot clash with another design's.

use rust_hdl::prelude::*;

use super::blocks::{Alarm, REGISTER_VERILOG};
use crate::netlist::directives;

/// The file with the module `name`, the module `NAME_alarm`, and all that they instantiate.
pub(super) fn shell_verilog(name: &str, shell: impl Block) -> String {
    let text = [modules("top", shell), modules("top$alarm", Alarm::default())].concat();
    let text = text + REGISTER_VERILOG;
    let modules: Vec<String> =
        text.split_inclusive("endmodule").filter_map(|module| tidy(module, name)).collect();
    let [opening, closing] = directives(None);
    format!(
        "// The serial shell of a rhomon monitor, generated from rust-hdl. Do not edit.\n\n\
         {opening}\n{}\n{closing}",
        modules.join("\n")
    )
}

fn modules(root: &str, mut block: impl Block) -> String {
    block.connect_all();
    check_all(&block).expect("the shell's wiring is the same for every design");
    let mut defines = ModuleDefines::default();
    block.accept(root, &mut defines);
    defines.defines()
}

/// Rewrites the text up to one `endmodule`, unless there is no module in it.
fn tidy(text: &str, name: &str) -> Option<String> {
    let module = &text[text.find("module top")?..];
    let mut lines = Vec::new();
    for line in module.lines().filter(|line| !line.trim().is_empty()) {
        let indent = " ".repeat((line.len() - line.trim_start().len()) / 2);
        let words: Vec<&str> = line.split_whitespace().collect();
        let text = words.join(" ");
        match words[..] {
            ["module", ..] => {
                let head = text.replacen("top", name, 1);
                lines.push("// verilator lint_off DECLFILENAME".to_owned());
                lines.push(head.replace(',', ", "));
                lines.push("  // verilator lint_on DECLFILENAME".to_owned());
            }
            // A block's states are also declared in its parent, which has no use for them.
            ["localparam", constant, ..] if module.matches(constant).count() == 1 => {}
            ["localparam", ..] => lines.push(indent + &text),
            ["//", ..] => lines.push(String::new()),
            _ => lines.push(match text.strip_prefix("top$") {
                Some(instance) => format!("{indent}{name}_{instance}"),
                None => indent + &unsized_literals(&text),
            }),
        }
    }
    lines.dedup_by(|a, b| a.is_empty() && b.is_empty());
    Some(lines.join("\n").replace('$', "_") + "\n")
}

/// rust-hdl gives every number 32 bits, whatever it is added to or compared with.
fn unsized_literals(line: &str) -> String {
    let mut parts = line.split("32'h");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let digits = part.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(part.len());
        let value = u32::from_str_radix(&part[..digits], 16).expect("rust-hdl printed it");
        text += &format!("{value}{}", &part[digits..]);
    }
    text
}
