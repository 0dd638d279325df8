//! Finds the part of a Verilog file that a cell's proof depends on.

use std::collections::BTreeMap;

/// The text of a module and of all that it names. That is the whole file, unless the file is so
/// plain that its modules surely mean the same when they stand alone.
pub(super) fn of_module(verilog: &str, module: &str) -> String {
    let Some(mut others) = modules(verilog).filter(|all| all.contains_key(module)) else {
        return verilog.to_owned();
    };
    let (mut text, mut names) = (String::new(), vec![module]);
    while let Some(name) = names.pop() {
        if let Some(lines) = others.remove(name) {
            names.extend(lines.iter().flat_map(|line| words(code(line))));
            text.extend(lines.iter().flat_map(|line| [line, "\n"]));
        }
    }
    format!("`default_nettype none\n{text}")
}

/// The lines of each module, if nothing in the file can hide a line or reach into another module.
fn modules(verilog: &str) -> Option<BTreeMap<&str, Vec<&str>>> {
    let mut modules = BTreeMap::new();
    let mut open: Option<(&str, Vec<&str>)> = None;
    for line in verilog.lines() {
        let code = code(line).trim();
        let is_harmless = code.starts_with("`default_nettype ") || code.starts_with("`timescale ");
        let is_outside = open.is_none() && (code.is_empty() || is_harmless && !code.contains(';'));
        if line.contains("translate_o") || line.contains("/*") || line.contains("*/") {
            return None;
        } else if is_outside {
            continue;
        } else if code.contains(['`', '"', '\\']) || code.contains("defparam") {
            return None;
        }
        let bounds = words(code).filter(|word| word.ends_with("module")).count();
        match &mut open {
            None if bounds == 1 => {
                open = Some((words(code.strip_prefix("module ")?).next()?, vec![line]));
            }
            Some((_, lines)) if bounds == 0 => lines.push(line),
            Some(_) if code == "endmodule" => {
                let (name, mut lines) = open.take()?;
                lines.push(line);
                modules.insert(name, lines).is_none().then_some(())?;
            }
            _ => return None,
        }
    }
    open.is_none().then_some(modules)
}

fn code(line: &str) -> &str {
    line.split_once("//").map_or(line, |(code, _)| code)
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '$')
        .filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "// top\n`default_nettype none\nmodule top;\n  outer u ();\nendmodule\n\n\
                        module inner;\nendmodule\n\
                        module outer; // not top\n  inner u ();\nendmodule\n";

    #[test]
    fn a_cell_comes_with_what_it_holds_and_no_more() {
        let expected = "`default_nettype none\nmodule outer; // not top\n  inner u ();\nendmodule\n\
                        module inner;\nendmodule\n";
        assert_eq!(of_module(FILE, "outer"), expected);
    }

    #[test]
    fn a_file_that_could_hide_a_module_is_taken_whole() {
        for start in [
            "`define A\n",
            "/*\nmodule a;\nendmodule\n*/\n",
            "// synthesis translate_off\n",
            "(* blackbox *)\n",
            "module inner;\nendmodule\n",
            "module a;\nendmodule module b;\nendmodule\n",
            "module a;\n  defparam u.N = 1;\nendmodule\n",
        ] {
            let file = format!("{start}{FILE}");
            assert_eq!(of_module(&file, "outer"), file);
        }
    }
}
