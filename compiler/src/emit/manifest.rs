//! The manifest of what was emitted.

use num_traits::ToPrimitive;
use rhomon_hdl::cells::Recall;

use super::Blueprint;
use crate::fixed::Format;
use crate::manifest::{self, Manifest};
use crate::schedule::Replay;
use crate::spec::Input;
use crate::{Mode, Rational};

/// All but the rows' share of `ram_bits`, which is known once they are built.
pub(super) fn manifest(blueprint: Blueprint) -> Manifest {
    let Blueprint { spec, options, names, plan, schedule, replay, lanes, .. } = blueprint;
    let beats = |samples: u64| samples / u64::from(lanes);
    let (mut inputs, mut params) = (Vec::new(), Vec::new());
    for ((input, format), name) in spec.inputs.iter().zip(&plan.inputs).zip(&names.inputs) {
        let port = port(input, *format, name);
        match &input.default {
            Some(default) => params.push(manifest::Param { port, default: number(default) }),
            None => inputs.push(port),
        }
    }
    let monitors =
        spec.monitors.iter().zip(&plan.monitors).enumerate().map(|(index, (monitor, format))| {
            let latency = blueprint.latency(index);
            manifest::Monitor {
                name: monitor.name.clone(),
                port_prefix: names.results[index].clone(),
                width: format.width,
                frac_bits: format.frac_bits,
                horizon: spec[monitor.formula].horizon,
                history: spec[monitor.formula].history,
                latency,
                result_clocks: (options.mode != Mode::Exact)
                    .then(|| beats(schedule.results[index].time.lag) + latency),
                error_bound: format.error_bound,
            }
        });
    let predictions = if options.mode == Mode::Predict { beats(spec.horizon()) } else { 0 };
    Manifest {
        format: manifest::FORMAT,
        module: names.module.clone(),
        files: vec![format!("{}.v", names.module)],
        mode: options.mode,
        period: spec.period.as_ref().and_then(Rational::to_f64),
        lanes,
        reset: manifest::Reset {
            port: names.reset.to_owned(),
            active_low: options.reset.active_low,
            asynchronous: options.reset.asynchronous,
        },
        step_clocks: replay.map_or(1 + predictions, |replay| replay.sequencer.period(predictions)),
        ram_bits: replay.filter(|_| lanes == 1).map_or(0, placeholder_bits),
        inputs,
        params,
        monitors: monitors.collect(),
        pausable_drain: options.pausable_drain && options.mode == Mode::Exact,
        timescale: blueprint.timescale.map(|timescale| timescale.to_string()),
        axi: None,
    }
}

fn port(input: &Input, format: Format, name: &str) -> manifest::Port {
    let Format { width, signed, frac_bits } = format;
    manifest::Port { name: input.name.clone(), port: name.to_owned(), width, signed, frac_bits }
}

/// A history of no input at all, as for `next prev true`, still has a one-bit word.
fn placeholder_bits(replay: &Replay) -> u64 {
    let width = u32::from(replay.recalled.is_empty());
    Recall { width, length: replay.sequencer.history }.cost().ram_bits
}

fn number(value: &Rational) -> serde_json::Number {
    let whole = value
        .is_integer()
        .then(|| value.to_i128())
        .flatten()
        .and_then(serde_json::Number::from_i128);
    let nearest = || value.to_f64().and_then(serde_json::Number::from_f64);
    whole.or_else(nearest).expect("a value that a port carries is a finite number")
}
