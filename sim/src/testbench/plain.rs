//! The bench's connection to the plain ports.

use ethnum::I256;
use rhomon_compiler::Mode;
use rhomon_hdl::ports::{Part, Role};

use super::text::Hookup;
use super::vector::{Table, Vector, bits, constant};
use super::{Played, Script};
use crate::harness::Reading;

pub(super) fn hookup(script: &Script<'_>) -> Hookup {
    let manifest = &script.design.manifest;
    let mut hookup = Hookup::new(samples(script));
    let inputs = script.spec.inputs.iter().zip(&script.design.plan.inputs);
    let defaults: Vec<i128> = inputs
        .filter_map(|(input, format)| Some(format.quantise(input.default.as_ref()?).code))
        .collect();
    hookup.valid_lanes = Some(manifest.result_lanes()).filter(|&lanes| lanes > 1);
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
            Role::InKeep => bits("sample", hookup.samples.width() - 1 - port.width, port.width),
            Role::DrainReady => "1'b1".to_owned(),
            Role::Signal(_) => next_bits("sample"),
            Role::Param(index) => constant(port.width, defaults[index]),
            Role::Result(index, Part::Valid) if port.width == 1 => {
                low = 0;
                format!("valid{index}")
            }
            Role::Result(index, Part::Valid) => {
                low = port.width;
                bits(&format!("result{index}"), 0, port.width)
            }
            Role::Result(index, _) => next_bits(&format!("result{index}")),
            // The frame connects the clock and the reset.
            _ => continue,
        };
        hookup.connect(&port.name, net);
    }

    hookup.results = (0..manifest.monitors.len()).map(|monitor| results(script, monitor)).collect();
    hookup
}

fn samples(script: &Script<'_>) -> Table {
    let manifest = &script.design.manifest;
    let has_keep = manifest.ports().get(Role::InKeep).is_some();
    let row = |beat: &[Played]| {
        let mut row = Vector::default();
        for (signal, port) in manifest.inputs.iter().enumerate() {
            for lane in 0..manifest.lanes as usize {
                row = row.field(port.width, beat.get(lane).map_or(0, |it| it.codes[signal]));
            }
        }
        if has_keep {
            row = row.ones(manifest.lanes, beat.len() as u32);
        }
        row.flag(script.last(beat))
    };
    let ports = manifest.inputs.iter().rev().map(|port| port.port.as_str());
    let names = ["last"].into_iter().chain(has_keep.then_some("keep")).chain(ports);
    Table { legend: names.collect::<Vec<_>>().join(", "), rows: script.beats().map(row).collect() }
}

/// What a monitor's ports hold at each clock that has a result. A lane without one keeps its last.
fn results(script: &Script<'_>, index: usize) -> Table {
    let manifest = &script.design.manifest;
    let (monitor, column) = (&manifest.monitors[index], &script.results.monitors[index]);
    let width = if monitor.width > 1 { monitor.width } else { 0 };
    let lanes = manifest.result_lanes() as usize;
    let first_lane =
        if manifest.mode == Mode::Exact { monitor.horizon as usize % lanes } else { 0 };
    let mut held = vec![(Reading::infinity(monitor.width), true, false); lanes];
    let row = |beat: usize| {
        let mut row = Vector::default();
        for (lane, held) in held.iter_mut().enumerate() {
            let sample = (beat * lanes + lane).checked_sub(first_lane);
            let sample = sample.filter(|&sample| sample < script.results.len());
            if let Some(i) = sample {
                *held = (column.codes[i], column.ok[i], column.partial[i]);
            }
            row = row.field(u32::from(lanes > 1), I256::from(sample.is_some()));
        }
        let row = held.iter().fold(row, |row, &(rob, ..)| row.field(width, rob));
        let row = held.iter().fold(row, |row, &(_, ok, _)| row.flag(ok));
        held.iter().fold(row, |row, &(.., partial)| row.flag(partial))
    };
    let names = ["partial", "ok"].into_iter().chain((width > 0).then_some("rob"));
    Table {
        legend: names.chain((lanes > 1).then_some("valid")).collect::<Vec<_>>().join(", "),
        rows: (0..(first_lane + script.results.len()).div_ceil(lanes)).map(row).collect(),
    }
}
