//! The manifest of what was emitted.

use num_traits::ToPrimitive;
use rhomon_hdl::cells::Recall;

use super::{Blueprint, PortNames};
use crate::fixed::{Format, Plan};
use crate::manifest::{self, Manifest};
use crate::schedule::Replay;
use crate::spec::{Input, Spec};
use crate::{Config, Mode, Rational};

/// All but the rows' share of `ram_bits`, which is known once they are built.
pub(super) fn manifest(blueprint: Blueprint, config: &Config) -> Manifest {
    let Blueprint { spec, options, names, plan, schedule, replay, lanes, .. } = blueprint;
    let beats = |samples: u64| samples / u64::from(lanes);
    let mut manifest = common(spec, config, names, plan);
    for (index, monitor) in manifest.monitors.iter_mut().enumerate() {
        monitor.latency = blueprint.latency(index);
        monitor.result_clocks = (options.mode != Mode::Exact)
            .then(|| beats(schedule.results[index].time.lag) + monitor.latency);
    }
    let predictions = if options.mode == Mode::Predict { beats(spec.horizon()) } else { 0 };
    Manifest {
        step_clocks: replay.map_or(1 + predictions, |replay| replay.sequencer.period(predictions)),
        ram_bits: replay.filter(|_| lanes == 1).map_or(0, placeholder_bits),
        pausable_drain: options.pausable_drain && options.mode == Mode::Exact,
        ..manifest
    }
}

/// What is known before a back end runs. Clocks and memory are still 0.
pub(crate) fn common(spec: &Spec, config: &Config, names: &PortNames, plan: &Plan) -> Manifest {
    let (mut inputs, mut params) = (Vec::new(), Vec::new());
    for ((input, format), name) in spec.inputs.iter().zip(&plan.inputs).zip(&names.inputs) {
        let port = port(input, *format, name);
        match &input.default {
            Some(default) => params.push(manifest::Param { port, default: number(default) }),
            None => inputs.push(port),
        }
    }
    let monitors = spec.monitors.iter().zip(&plan.monitors).zip(&names.results);
    let monitors = monitors.map(|((monitor, format), prefix)| manifest::Monitor {
        name: monitor.name.clone(),
        port_prefix: prefix.clone(),
        width: format.width,
        frac_bits: format.frac_bits,
        horizon: spec[monitor.formula].horizon,
        history: spec[monitor.formula].history,
        latency: 0,
        result_clocks: None,
        error_bound: format.error_bound,
    });
    Manifest {
        format: manifest::FORMAT,
        module: names.module.clone(),
        files: vec![format!("{}.v", names.module)],
        mode: config.options.mode,
        early: config.is_early(),
        period: spec.period.as_ref().and_then(Rational::to_f64),
        lanes: config.lanes,
        reset: manifest::Reset {
            port: names.reset.to_owned(),
            active_low: config.options.reset.active_low,
            asynchronous: config.options.reset.asynchronous,
        },
        step_clocks: 0,
        ram_bits: 0,
        inputs,
        params,
        monitors: monitors.collect(),
        pausable_drain: false,
        timescale: config.timescale.map(|timescale| timescale.to_string()),
        axi: None,
        engine: None,
        standalone: None,
    }
}

fn port(input: &Input, format: Format, name: &str) -> manifest::Port {
    let Format { width, signed, frac_bits } = format;
    let (name, port) = (input.name.clone(), name.to_owned());
    manifest::Port { name, port, width, signed, frac_bits, index: None }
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
