//! A hundred slow requirements, and the clocks that the engine takes for their samples.

use fastrand::Rng;
use rhomon_compiler::Design;
use rhomon_compiler::spec::{ParseOptions, Spec};
use rhomon_sim::engine::{Beat, Bench, Engine};
use rhomon_sim::harness::{Settings, Target};

use crate::support::Result;

const SIGNALS: u32 = 32;
const MONITORS: u32 = 100;
const RANDOM_SAMPLES: usize = 1000;
const RAMPS: usize = 8;
const LONGEST_RAMP: u64 = 2000;

/// Five common patterns in turn, on signals of 12 bits, with windows of 10 to 100 samples.
pub(super) fn text() -> String {
    let mut rng = Rng::with_seed(1);
    let inputs = (0..SIGNALS).map(|signal| format!("input int s{signal} in [0, 4095]\n"));
    let monitors = (0..MONITORS).map(|monitor| {
        let [p, q, r] = [(); 3].map(|()| {
            let relation = if rng.bool() { '<' } else { '>' };
            format!("(s{} {relation} {})", rng.u32(..SIGNALS), rng.u32(500..3500))
        });
        let [outer, inner] = [(); 2].map(|()| format!("[0,{}0ms]", rng.u32(10..=100)));
        let formula = match monitor % 5 {
            0 => format!("{p} -> eventually{outer} {q}"),
            1 => format!("historically{outer} {p} -> {q}"),
            2 => format!("{p} -> always{outer} {q}"),
            3 => format!("{p} -> {q} since{outer} {r}"),
            _ => format!("{p} -> eventually{outer} always{inner} {q}"),
        };
        format!("monitor r{monitor} = {formula}\n")
    });
    ["period 10ms\n".to_owned()].into_iter().chain(inputs).chain(monitors).collect()
}

/// The clocks of each sample, on ramps and on random data.
///
/// A ramp fills the queue of each window that it moves away from, and the jump back empties it.
/// The first two ramps move all signals the same way, and the others each signal its own way.
pub(super) fn clocks(text: &str, design: &Design) -> Result<[Vec<u64>; 2]> {
    let (spec, _) = Spec::parse(text, &ParseOptions::default())?;
    let program = design.program.as_ref().ok_or("the design has no program")?;
    let mut engine = Bench::build(&Target::new(&spec, design), Settings::default())?.start()?;
    let mut runs = Vec::new();
    if !engine.load(program.words(), &mut runs)? {
        return Err("the engine refused the program".into());
    }
    let formats = &design.plan.inputs;
    // Each input is given as a share of its port's range.
    let mut sample = |shares: Vec<f64>| -> Result<u64> {
        let before = engine.clocks().unwrap_or_default().total;
        for ((signal, format), share) in (0..).zip(formats).zip(shares) {
            let least = -(i128::from(format.signed) << (format.width - 1));
            let value = least + (share * ((1_u128 << format.width) - 1) as f64) as i128;
            let ticks = u32::from(signal as usize + 1 == formats.len());
            engine.send(Beat { signal, value, ticks, last: false }, &mut runs)?;
        }
        engine.settle(&mut runs)?;
        runs.clear();
        Ok(engine.clocks().unwrap_or_default().total - before)
    };

    let mut rng = Rng::with_seed(1);
    let reaches = design.manifest.monitors.iter().map(|monitor| monitor.horizon + monitor.history);
    let length = reaches.max().unwrap_or(0).min(LONGEST_RAMP) + 2;
    let mut ramps = Vec::new();
    for ramp in 0..RAMPS {
        let rises: Vec<_> =
            formats.iter().map(|_| if ramp < 2 { ramp == 0 } else { rng.bool() }).collect();
        for step in (1..=length).chain([0]) {
            let share = step as f64 / length as f64;
            ramps.push(sample(
                rises.iter().map(|&up| if up { share } else { 1.0 - share }).collect(),
            )?);
        }
    }
    let random = (0..RANDOM_SAMPLES).map(|_| sample(formats.iter().map(|_| rng.f64()).collect()));
    Ok([ramps, random.collect::<Result<_>>()?])
}
