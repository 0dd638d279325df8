//! The bench's connection to the plain ports.

use rhomon_compiler::Mode;

use super::text::Hookup;
use super::vector::{Table, Vector, bits, constant};
use super::{Beat, Script};

pub(super) fn hookup(script: &Script<'_>) -> Hookup {
    let manifest = &script.design.manifest;
    let mut hookup = Hookup::new(samples(script));
    hookup.connect("in_valid", "offered");
    hookup.connect("in_ready", "ready");
    if manifest.mode != Mode::Now {
        hookup.connect("in_last", bits("sample", hookup.samples.width() - 1, 1));
    }
    if script.design.ports.iter().any(|port| port.name == "drain_ready") {
        hookup.connect("drain_ready", "1'b1");
    }
    let mut low = 0;
    for port in &manifest.inputs {
        hookup.connect(&port.port, bits("sample", low, port.width));
        low += port.width;
    }
    let inputs = script.spec.inputs.iter().zip(&script.design.plan.inputs);
    let codes =
        inputs.filter_map(|(input, format)| Some(format.quantise(input.default.as_ref()?).code));
    for (param, code) in manifest.params.iter().zip(codes) {
        hookup.connect(&param.port.port, constant(param.port.width, code));
    }

    for (index, (monitor, column)) in
        manifest.monitors.iter().zip(&script.results.monitors).enumerate()
    {
        let (prefix, result) = (&monitor.port_prefix, format!("result{index}"));
        let width = if monitor.width > 1 { monitor.width } else { 0 };
        hookup.connect(format!("{prefix}_valid"), format!("valid{index}"));
        if width > 0 {
            hookup.connect(format!("{prefix}_rob"), bits(&result, 0, width));
        }
        hookup.connect(format!("{prefix}_ok"), bits(&result, width, 1));
        hookup.connect(format!("{prefix}_partial"), bits(&result, width + 1, 1));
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
