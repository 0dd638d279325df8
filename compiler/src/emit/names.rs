//! The Verilog names of the module and its ports.

use std::collections::HashMap;

use rhomon_hdl::engine::Standalone;
use rhomon_hdl::netlist::{identifier, is_reserved};
use rhomon_hdl::ports::{CONTROL, IN_KEEP, Part};

use crate::limits::MODULE_NAME_LENGTH;
use crate::spec::Spec;
use crate::{Config, Diagnostic, Options, Span};

#[derive(Debug)]
pub(crate) struct PortNames {
    pub(crate) module: String,
    pub(crate) reset: &'static str,
    /// One for each of the specification's inputs.
    pub(crate) inputs: Vec<String>,
    /// What stands before each monitor's `_valid`.
    pub(crate) results: Vec<String>,
}

impl PortNames {
    /// Ports are never renamed to avoid a clash, as a user would then wire up the wrong one.
    pub(crate) fn new(spec: &Spec, config: &Config) -> Result<Self, Diagnostic> {
        let options = &config.options;
        let keep = (config.lanes > 1).then_some(&IN_KEEP);
        let is_standalone = config.engine.is_some_and(|engine| engine.standalone);
        // The controls of every mode, so that a name that works in one mode works in all.
        let mut owners: HashMap<_, _> = CONTROL
            .iter()
            .chain(keep)
            .chain(if is_standalone { Standalone::NAMES } else { &[] })
            .map(|&port| (port.to_owned(), "a control port".to_owned()))
            .collect();
        let mut claim = |port: String, name: &str, span: Span| match owners
            .insert(port.clone(), format!("a port of `{name}`"))
        {
            None => Ok(port),
            Some(owner) => {
                let cause = format!("`{name}` needs the port `{port}`, which is already {owner}");
                Err(Diagnostic::error("port-clash", cause, format!("rename `{name}`")).at(span))
            }
        };
        let mut inputs = Vec::new();
        for input in &spec.inputs {
            let prefix = if input.is_param() { "par" } else { "sig" };
            // `cell[0]` is `sig_cell_0`: VHDL allows no `_` at the end of a name.
            inputs.push(claim(
                identifier(&format!("{prefix}_{}", input.name.replace(']', ""))),
                &input.name,
                input.span,
            )?);
        }
        let mut results = Vec::new();
        for monitor in &spec.monitors {
            let prefix = identifier(&monitor.name);
            for part in Part::ALL {
                claim(part.port(&prefix), &monitor.name, monitor.span)?;
            }
            if is_standalone {
                claim(Standalone::alarm_port(&prefix), &monitor.name, monitor.span)?;
            }
            results.push(prefix);
        }
        let is_taken = |name: &str| is_reserved(name) || owners.contains_key(name);
        let module = module_name(spec, options, is_taken)?;
        Ok(Self {
            module,
            reset: if options.reset.active_low { "rst_n" } else { "rst" },
            inputs,
            results,
        })
    }
}

/// A specification's name often comes from a file's, so it is made legal. An option must be legal.
fn module_name(
    spec: &Spec,
    options: &Options,
    is_taken: impl Fn(&str) -> bool,
) -> Result<String, Diagnostic> {
    let mut name = identifier(options.module.as_ref().unwrap_or(&spec.name));
    name.truncate(MODULE_NAME_LENGTH);
    while is_taken(&name) {
        name += "_monitor";
    }
    match &options.module {
        Some(wanted) if *wanted != name => Err(Diagnostic::error(
            "module-name",
            format!(
                "{:?} cannot name the Verilog module",
                wanted.chars().take(2 * MODULE_NAME_LENGTH).collect::<String>()
            ),
            format!(
                "use up to {MODULE_NAME_LENGTH} letters, digits and `_` that are no keyword and no port, such as `{name}`"
            ),
        )),
        _ => Ok(name),
    }
}
