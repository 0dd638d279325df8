//! A design, explained for people.

use rhomon_compiler::manifest::{Monitor, Port};
use rhomon_compiler::spec::{Spec, format_number};
use rhomon_compiler::text::count;
use rhomon_compiler::{Design, Mode, Rational, Row};

use super::engine;
use crate::cli::table::table;

pub(super) fn explain(spec: &Spec, design: &Design) -> String {
    let manifest = &design.manifest;
    let period = spec.period.as_ref().map(|period| format!(", period {} s", format_number(period)));
    let lanes = (manifest.lanes > 1).then(|| format!(", {} lanes", manifest.lanes));
    let (name, engine) = match design.program {
        Some(_) => (&spec.name, ", on the engine"),
        None => (&manifest.module, ""),
    };
    let mut parts = vec![format!(
        "{name}: {} mode{}{}{engine}\n",
        manifest.mode_config(),
        period.unwrap_or_default(),
        lanes.unwrap_or_default()
    )];
    if !spec.inputs.is_empty() {
        parts.push(inputs(spec, design));
    }
    for (index, (monitor, written)) in manifest.monitors.iter().zip(&spec.monitors).enumerate() {
        let heading = format!("monitor {} = {}\n", monitor.name, spec[written.formula].text);
        let cost = match &design.program {
            Some(program) => engine::share(program, index),
            None => {
                let is_replayed = manifest.early && monitor.result_clocks > Some(monitor.latency);
                let replay = ("replay", "at each step, as it has no form that streams".to_owned());
                let latency = ("latency", latency(manifest.mode, monitor));
                [latency].into_iter().chain(is_replayed.then_some(replay)).collect()
            }
        };
        let alarm = alarm(spec, design, index);
        parts.push(heading + &facts(spec, monitor, cost.into_iter().chain(alarm)));
    }
    let (listing, totals) = match &design.program {
        Some(program) => (engine::listing(spec, program), engine::totals(program)),
        None => (rows(&design.rows), totals(design)),
    };
    parts.extend([listing, fact_table("", totals)]);
    parts.join("\n")
}

/// A name and its value.
pub(super) type Fact = (&'static str, String);

fn fact_table(indent: &str, facts: impl IntoIterator<Item = Fact>) -> String {
    table(indent, facts.into_iter().map(|(name, value)| [name.to_owned(), value]))
}

fn totals(design: &Design) -> Vec<Fact> {
    let manifest = &design.manifest;
    let rate = match (manifest.step_clocks, manifest.result_lanes()) {
        (1, 1) => "one sample a clock".to_owned(),
        (1, lanes) => format!("{lanes} samples a clock"),
        (clocks, _) => format!("at most {clocks} clocks a step"),
    };
    let logic: u64 = design.rows.iter().map(|row| row.logic).sum();
    let mut totals = vec![
        ("rate", rate),
        ("memory", format!("{} bits of RAM", manifest.ram_bits)),
        ("logic", format!("about {logic} four-input cells; `rhomon synth` measures it")),
    ];
    if let blocks @ 1.. = design.rows.iter().map(|row| row.dsp_blocks).sum() {
        totals.push(("DSP", format!("about {} of 18 by 18 bits", count(blocks, "block"))));
    }
    totals
}

fn inputs(spec: &Spec, design: &Design) -> String {
    let manifest = &design.manifest;
    let ports = manifest.inputs.iter().chain(manifest.params.iter().map(|param| &param.port));
    let (params, signals): (Vec<_>, Vec<_>) =
        spec.inputs.iter().partition(|input| input.is_param());
    let lines = ports.zip(signals.into_iter().chain(params)).map(|(port, input)| {
        let Port { name, port, width, signed, frac_bits, index, .. } = port;
        let range = input.range.as_ref().map_or("-".to_owned(), |(low, high)| {
            format!("[{}, {}]", format_number(low), format_number(high))
        });
        let name = match &input.default {
            Some(value) => format!("{name} = {}", format_number(value)),
            None => name.clone(),
        };
        let port = index.map_or_else(|| port.clone(), |index| index.to_string());
        [name, port, range, number_format(*width, *signed, *frac_bits)]
    });
    let port = if design.program.is_some() { "index" } else { "port" };
    table("", [["input", port, "range", "format"].map(str::to_owned)].into_iter().chain(lines))
}

fn span(spec: &Spec, samples: u64) -> String {
    match spec.period.as_ref().filter(|_| samples > 0) {
        Some(period) => {
            let seconds = format_number(&(period * Rational::from_integer(samples.into())));
            format!("{} ({seconds} s)", count(samples, "sample"))
        }
        None => count(samples, "sample"),
    }
}

fn facts(spec: &Spec, monitor: &Monitor, further: impl Iterator<Item = Fact>) -> String {
    let robustness = match monitor.width {
        1 => "none, the verdict alone".to_owned(),
        width => number_format(width, true, monitor.frac_bits),
    };
    let facts = [
        ("horizon", span(spec, monitor.horizon)),
        ("history", span(spec, monitor.history)),
        ("robustness", robustness),
        ("error bound", monitor.error_bound.to_string()),
    ];
    fact_table("  ", facts.into_iter().chain(further))
}

/// When a monitor's first violation is known.
fn alarm(spec: &Spec, design: &Design, monitor: usize) -> Option<Fact> {
    if spec.monitors[monitor].only_last_counts {
        return Some(("verdict", "only the last result counts".to_owned()));
    }
    let mode = design.manifest.mode_config();
    let sooner = span(spec, design.sooner[monitor]);
    let alarm = match design.sooner[monitor] {
        _ if !mode.is_early() && mode.ports() != Mode::Exact => return None,
        0 if mode.is_early() => "no sooner than in exact mode".to_owned(),
        0 => "no sooner with `--mode early`".to_owned(),
        _ if mode.is_early() => format!("up to {sooner} sooner than in exact mode"),
        _ if design.program.is_some() => {
            format!("up to {sooner} sooner with `--mode early`, in place of `--engine`")
        }
        _ => format!("up to {sooner} sooner with `--mode early`"),
    };
    Some(("alarm", alarm))
}

fn latency(mode: Mode, monitor: &Monitor) -> String {
    match (mode, monitor.horizon) {
        (Mode::Exact, 0) => format!("{} after its sample", count(monitor.latency, "clock")),
        (Mode::Exact, _) => {
            format!("{} after the last sample of its horizon", count(monitor.latency, "clock"))
        }
        _ => {
            let clocks = monitor.result_clocks.unwrap_or(monitor.latency);
            format!("at most {} after its sample", count(clocks, "clock"))
        }
    }
}

fn rows(rows: &[Row]) -> String {
    let heading =
        ["row", "built as", "bits", "lag", "stage", "RAM bits", "computes"].map(str::to_owned);
    let lines = rows.iter().map(|row| {
        let Row { name, text, kind, width, lanes, lag, stage, ram_bits, .. } = row;
        let width = if *lanes == 1 { width.to_string() } else { format!("{lanes} x {width}") };
        let [lag, stage, ram_bits] = [*lag, (*stage).into(), *ram_bits].map(|n| n.to_string());
        let kind = match row.dsp_blocks {
            0 => kind.to_string(),
            blocks => format!("{kind}, {}", count(blocks, "DSP block")),
        };
        [name.clone(), kind, width, lag, stage, ram_bits, text.clone()]
    });
    table("", [heading].into_iter().chain(lines))
}

fn number_format(width: u32, signed: bool, frac_bits: i32) -> String {
    let sign = if signed { "signed" } else { "unsigned" };
    let step = if frac_bits == 0 { "1".to_owned() } else { format!("2^{}", -frac_bits) };
    format!("{}, {sign}, step {step}", count(width.into(), "bit"))
}
