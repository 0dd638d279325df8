//! Ports that only Verilog can tell apart.

use std::collections::HashMap;

use super::warning;
use crate::Config;
use crate::diagnostic::Remarks;
use crate::emit::PortNames;
use crate::spec::Spec;

pub(super) fn warn_of_case(spec: &Spec, remarks: &mut Remarks) {
    // Ports of the very same name are an error, which compiling reports.
    let Ok(names) = PortNames::new(spec, &Config::default()) else { return };
    let inputs = spec.inputs.iter().map(|it| (&it.name, it.span)).zip(names.inputs);
    // A monitor's ports share their start, so one stands for all.
    let results = names.results.iter().map(|start| format!("{start}_valid"));
    let monitors = spec.monitors.iter().map(|it| (&it.name, it.span)).zip(results);

    let mut first_spellings = HashMap::from([("in_valid".to_owned(), "in_valid".to_owned())]);
    for ((name, span), port) in inputs.chain(monitors) {
        let first = first_spellings.entry(port.to_ascii_lowercase()).or_insert(port.clone());
        if *first != port {
            let message = format!("the ports `{first}` and `{port}` differ only in case");
            let help = format!("rename `{name}`: VHDL and some tools take them for one port");
            remarks.add(warning("port-case", message, help, span));
        }
    }
}
