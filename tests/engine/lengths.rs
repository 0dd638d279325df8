//! Windows of 2^31 samples, and traces that wrap the engine's counters many times.

use std::io::Cursor;
use std::ops::Range;

use fastrand::Rng;
use rhomon_compiler::{EngineConfig, Options};
use rhomon_sim::compare::compare_events;
use rhomon_sim::engine::{Beat, Loaded};
use rhomon_sim::harness::Simulator;
use rhomon_sim::random::{Generator, Numbers, Shape};
use rhomon_sim::run::Feed;
use rhomon_sim::trace::{Reader, TraceOptions};

use super::case::Case;

const LONGEST: u64 = 1 << 31;

#[test]
fn a_pulse_is_seen_from_the_far_end_of_the_longest_window() {
    let case = Case::new(&format!(
        "input bool p; monitor before = eventually[0,{LONGEST}] p; monitor after = once[0,{LONGEST}] p
         monitor late = once[{LONGEST},{LONGEST}] p"
    ));
    let simulation = &mut case.bench(Simulator::Verilator).start().unwrap();
    let quiet = Beat { signal: 0, value: 0, ticks: u32::MAX, last: false };
    let pulse = Beat { value: 1, ticks: 1, ..quiet };
    let beats = [quiet, quiet, quiet, pulse, quiet, quiet, Beat { last: true, ..quiet }];

    let mut found = vec![Vec::<(bool, bool, u64)>::new(); 3];
    for run in case.load(simulation).send(&beats) {
        let (runs, flags) = (&mut found[run.monitor], (run.reading.ok, run.reading.partial));
        assert!(!run.lost);
        match runs.last_mut().filter(|last| (last.0, last.1) == flags) {
            Some(last) => last.2 += u64::from(run.ticks),
            None => runs.push((flags.0, flags.1, run.ticks.into())),
        }
    }
    let quiet = 3 * u64::from(u32::MAX);
    let [no, yes] = [false, true].map(|ok| move |samples| (ok, false, samples));
    let before =
        [no(quiet - LONGEST), yes(LONGEST + 1), no(quiet - LONGEST), (false, true, LONGEST)];
    assert_eq!(found[0], before);
    assert_eq!(found[1], [no(quiet), yes(LONGEST + 1), no(quiet - LONGEST)]);
    assert_eq!(found[2], [no(quiet + LONGEST), yes(1), no(quiet - LONGEST)]);
}

/// Events with a period of one second, whose gaps often nearly meet a window or a counter's end.
fn events(case: &Case, windows: &[u64], rng: &mut Rng) -> String {
    let (spec, rows) = (&case.spec, 30);
    let shape = Shape { out_of_range: rng.u32(..4) == 0, ..Shape::default() };
    let trace = Generator::new(rng.u64(..), shape).trace(spec, None, 400);
    let signals = || spec.inputs.iter().zip(&trace.values).filter(|(input, _)| !input.is_param());
    let mut csv: String = signals().map(|(input, _)| format!(",{}", input.name)).collect();
    let mut time = 0;
    for _ in 0..rows {
        csv += &format!("\n{time}");
        csv.extend(signals().map(|(_, values)| format!(",{}", values[rng.usize(..400)])));
        time += match rng.u32(..6) {
            0 => rng.u64(1..=3),
            1 => (rng.u64(1..=3) << 32) + rng.u64(..5) - 2,
            2 => (1 << 32) - time % (1 << 32),
            3 => windows[rng.usize(..windows.len())] + rng.u64(..5) - 2,
            _ => rng.u64(1..LONGEST / 2),
        };
    }
    format!("time [s]{csv}\n")
}

/// The plain models would take days, so these are checked against the event models.
fn check(seeds: Range<u64>) {
    let simulation =
        &mut Case::new("true").bench(Simulator::Verilator).stalling(0).start().unwrap();
    let mut fitted = 0;
    for seed in seeds.clone() {
        let rng = &mut Rng::with_seed(seed);
        let windows = vec![LONGEST + 1, LONGEST - 3, LONGEST / 2, rng.u64(9..LONGEST / 4)];
        let numbers = vec![Numbers::Flags, Numbers::Whole];
        let shape =
            Shape { depth: rng.u32(1..=3), windows: windows.clone(), numbers, ..Shape::default() };
        let text = format!("period 1s\n{}", Generator::new(seed, shape).spec_text());
        let Ok(case) = Case::compile(&text, &Options::default(), EngineConfig::default()) else {
            continue;
        };
        let Case { spec, design, .. } = &case;

        let csv = events(&case, &windows, rng);
        let formats = Some(&design.plan.inputs[..]);
        let reader = Reader::new(
            "events",
            Cursor::new(csv.clone()),
            spec,
            formats,
            &TraceOptions::default(),
        );
        let feed = Feed::new(reader.unwrap(), None);
        simulation.expect(&design.manifest);
        let loaded = &mut case.expect(Loaded::new(spec, design, simulation));
        let summary = case.expect(compare_events(spec, design, feed, loaded, None));
        assert_eq!((&summary.first_mismatch, summary.loss()), (&None, None), "{case}\n{csv}");
        assert!(summary.samples > 1 << 33);
        fitted += 1;
    }
    assert!(3 * fitted > seeds.count(), "only {fitted} formulas fit");
}

#[test]
fn random_formulas_with_the_longest_windows_agree_with_the_event_models() {
    check(5000..5150);
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_engine_long_windows() {
    (30_000..33_000).step_by(500).for_each(|first| check(first..first + 500));
}
