//! The AXI wrapper, driven by cocotbext-axi under Icarus. The checks are in `axi/wrapper.py`.

use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use rhomon_compiler::spec::{ParseOptions, Spec};
use rhomon_compiler::{Config, Design, Interface, Mode, ModeConfig, Options, deliver};
use rhomon_hdl::netlist::ResetStyle;
use rhomon_sim::model::{Arithmetic, Forecast, Model};
use rhomon_sim::tool::Tool;
use rhomon_sim::trace::Block;
use serde_json::{Map, Value, json};

use crate::support::{Finished, Sandbox};

const COCOTB: Tool = Tool {
    name: "cocotb",
    programs: &["cocotb-config"],
    variable: "RHOMON_COCOTB_CONFIG",
    version_flag: None,
    needed_for: "the AXI tests",
    install: "`scripts/setup`",
};

/// Monitors of different horizons, widths and kinds of violation. `wrapper.py` knows their names.
const SPEC: &str = "
    specification dut
    input int x in [-2000, 2000]
    input float y in [0, 2] step 0.001
    input bool b
    input int big in [-1000000000000, 1000000000000]
    param int limit = 100 in [-2000, 2000]
    param int wide = 5000000000 in [-1000000000000, 1000000000000]
    monitor quick = x < limit or b
    monitor huge = next (big < wide)
    monitor ever = eventually (x > 1990)
    monitor slow = ";
const SIGNALS: usize = 4;

/// A random trace with the model's results, as `wrapper.py` reads it.
fn trace(spec: &Spec, design: &Design, rng: &mut Rng, length: usize, params: [f64; 2]) -> Value {
    let mut random = |length: usize| {
        let ranges = [(-2000.0, 1900.0), (0.5, 2.0), (0.0, 0.6), (-1e12, 1e12)];
        let column = |(low, high)| (0..length).map(|_| low + (high - low) * rng.f64()).collect();
        let mut columns: Vec<Vec<f64>> = ranges.map(column).into();
        columns.extend(params.map(|value| vec![value; length]));
        Block::from_values(spec, Some(&design.plan.inputs), length, columns)
    };
    let (samples, guesses) = (random(length), random(length + 6));
    let mode = design.manifest.mode_config();
    let step = |row| {
        let mut step = Forecast::of_row(&samples, row);
        let ahead = if mode.ports() == Mode::Predict { row * 5 % 7 } else { 0 };
        step.predict(0..SIGNALS, &guesses, row..row + ahead);
        step
    };
    let steps: Vec<_> = (0..length).map(step).collect();
    let results = Model::in_mode(spec, Arithmetic::Fixed(&design.plan), mode).run_steps(&steps);

    let beats = |step: &Forecast| -> Vec<Vec<i128>> {
        let beat = |row| step.codes[..SIGNALS].iter().map(|column| column[row]).collect();
        (0..=step.ahead).map(beat).collect()
    };
    let columns =
        design.manifest.monitors.iter().zip(&results.monitors).map(|(monitor, column)| {
            let row = |i: usize| json!([column.codes[i].as_i64(), column.ok[i], column.partial[i]]);
            (monitor.name.clone(), (0..length).map(row).collect())
        });
    json!({
        "params": { "limit": params[0] as i64, "wide": params[1] as i64 },
        "steps": steps.iter().map(beats).collect::<Vec<_>>(),
        "results": columns.collect::<Map<_, _>>(),
    })
}

fn drive(mode: impl Into<ModeConfig>, lanes: u32, slow: &str, length: usize, reset: ResetStyle) {
    let (mode, mut text) = (mode.into(), format!("{SPEC}{slow}"));
    if mode.is_early() {
        // It takes no monitor of which only the last result counts.
        text = text.replace("eventually (x > 1990)", "always (x < 1800)");
    }
    let options = Options { reset, interface: Interface::Axi, ..Options::default() };
    let (spec, _) = Spec::parse(&text, &ParseOptions::default()).unwrap();
    let design = Config::from(options).with_mode(mode).lanes(lanes).compile(&spec).unwrap();
    let sandbox = Sandbox::new();
    deliver::files(&design, None).write(&sandbox.path("")).unwrap();

    let seed = length as u64;
    let mut rng = Rng::with_seed(seed);
    let mut traces = vec![trace(&spec, &design, &mut rng, length, [100.0, 5e9])];
    traces.extend([14, 1, 2, 1, 9].map(|n| trace(&spec, &design, &mut rng, n, [-700.0, -3e11])));
    let outputs = design.ports.iter().filter(|port| port.is_output).map(|port| &port.name);
    let last = spec.monitors.iter().filter(|it| it.only_last_counts).map(|it| &it.name);
    let job = json!({
        "seed": seed,
        "traces": traces,
        "horizon": design.manifest.monitors[3].horizon,
        "only_last_counts": last.collect::<Vec<_>>(),
        "outputs": outputs.collect::<Vec<_>>(),
    });
    sandbox.write("job.json", job.to_string());

    let python = COCOTB.job().unwrap().arg("--python-bin").run().unwrap();
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/axi/wrapper.py");
    let mut command = Command::new(python.trim());
    command.arg(script).current_dir(sandbox.path("")).env("PYTHONDONTWRITEBYTECODE", "1");
    let Finished { status, stdout, stderr, .. } = Finished::from(&mut command);
    assert!(status == Some(0) && stdout.contains("10 of 10 tests passed"), "{stdout}\n{stderr}");
}

#[test]
fn exact_mode_with_a_drain_longer_than_the_queues() {
    drive(Mode::Exact, 1, "(y > 0.6) until[2,70] (x > 1500)", 180, ResetStyle::default());
}

#[test]
fn predict_mode_with_an_asynchronous_low_reset() {
    let reset = ResetStyle { active_low: true, asynchronous: true };
    drive(Mode::Predict, 1, "(y > 0.6) until[1,4] once[0,2] (x > 1000)", 45, reset);
}

#[test]
fn now_mode_at_a_sample_a_clock_with_a_low_reset() {
    let reset = ResetStyle { active_low: true, asynchronous: false };
    drive(Mode::Now, 1, "(y > 0.6) since[0,9] (x > 1000)", 120, reset);
}

#[test]
fn now_mode_that_replays_with_an_asynchronous_reset() {
    let reset = ResetStyle { active_low: false, asynchronous: true };
    drive(Mode::Now, 1, "eventually[1,2] once[2,3] (x > 1000 and y > 0.6)", 46, reset);
}

#[test]
fn early_mode_at_a_sample_a_clock() {
    drive(ModeConfig::EARLY, 1, "x > 0 -> always[1,6] (y > 0.6)", 47, ResetStyle::default());
}

#[test]
fn exact_mode_in_four_lanes_with_short_last_beats() {
    drive(Mode::Exact, 4, "(y > 0.6) until[2,21] (x > 1500)", 403, ResetStyle::default());
}

#[test]
fn predict_mode_in_two_lanes() {
    drive(Mode::Predict, 2, "(y > 0.6) until[1,4] (x > 1000)", 70, ResetStyle::default());
}

#[test]
fn now_mode_in_two_lanes_with_a_short_last_beat() {
    drive(Mode::Now, 2, "(y > 0.6) since[0,9] (x > 1000)", 161, ResetStyle::default());
}
