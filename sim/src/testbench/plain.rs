//! The bench's connection to the plain ports.

use rhomon_hdl::ports::{Part, Role};

use super::text::Hookup;
use super::vector::{Table, Vector, bits, constant};
use super::{Beat, Script};

pub(super) fn hookup(script: &Script<'_>) -> Hookup {
    let manifest = &script.design.manifest;
    let mut hookup = Hookup::new(samples(script));
    let inputs = script.spec.inputs.iter().zip(&script.design.plan.inputs);
    let defaults: Vec<i128> = inputs
        .filter_map(|(input, format)| Some(format.quantise(input.default.as_ref()?).code))
        .collect();
    // The signals fill `sample`, and a monitor's ports its `resultN`, from the lowest bit up.
    let mut low = 0;
    for (role, port) in manifest.ports().iter() {
        let mut next_bits = |vector: &str| {
            low += port.width;
            bits(vector, low - port.width, port.width)
        };
        let net = match role {
            Role::InValid => "offered".to_owned(),
            Role::InReady => "ready".to_owned(),
            Role::InLast => bits("sample", hookup.samples.width() - 1, 1),
            Role::DrainReady => "1'b1".to_owned(),
            Role::Signal(_) => next_bits("sample"),
            Role::Param(index) => constant(port.width, defaults[index]),
            Role::Result(index, Part::Valid) => {
                low = 0;
                format!("valid{index}")
            }
            Role::Result(index, _) => next_bits(&format!("result{index}")),
            // The frame connects the clock and the reset.
            _ => continue,
        };
        hookup.connect(&port.name, net);
    }

    for (monitor, column) in manifest.monitors.iter().zip(&script.results.monitors) {
        let width = if monitor.width > 1 { monitor.width } else { 0 };
        let row = |i: usize| {
            Vector::default()
                .field(width, column.codes[i])
                .flag(column.ok[i])
                .flag(column.partial[i])
        };
        let legend = if width > 0 { "partial, ok, rob" } else { "partial, ok" }.to_owned();
        hookup.results.push(Table { legend, rows: (0..script.results.len()).map(row).collect() });
    }
    hookup
}

fn samples(script: &Script<'_>) -> Table {
    let ports = &script.design.manifest.inputs;
    let row = |beat: &Beat| {
        let fields = ports.iter().zip(&beat.codes);
        let data = fields.fold(Vector::default(), |row, (port, &code)| row.field(port.width, code));
        data.flag(script.last(beat))
    };
    let names = ["last"].into_iter().chain(ports.iter().rev().map(|port| port.port.as_str()));
    Table {
        legend: names.collect::<Vec<_>>().join(", "),
        rows: script.beats.iter().map(row).collect(),
    }
}
