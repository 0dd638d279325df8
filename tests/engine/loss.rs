//! Queues that are too small: an overflow is never a wrong result.

use std::ops::Range;

use fastrand::Rng;
use rhomon_compiler::EngineConfig;
use rhomon_compiler::spec::{Formula, Spec};
use rhomon_sim::engine::{Beat, Demand};
use rhomon_sim::harness::Simulator;
use rhomon_sim::random::Numbers;
use rhomon_sim::trace::Block;

use super::case::Case;
use super::random::draw;

fn has_unbounded_operator(spec: &Spec) -> bool {
    spec.formulas.iter().any(|subformula| match subformula.formula {
        Formula::Temporal(_, interval, _) | Formula::TemporalPair(_, interval, ..) => {
            interval.high.is_none()
        }
        _ => false,
    })
}

/// The most samples from the first to the last that one result reads, with a few to spare.
fn reach(spec: &Spec) -> usize {
    let length = |formula: &Formula| match formula {
        Formula::Temporal(_, interval, _) | Formula::TemporalPair(_, interval, ..) => {
            interval.high.unwrap_or(interval.low)
        }
        _ => 0,
    };
    let mut reaches: Vec<u64> = Vec::new();
    for subformula in &spec.formulas {
        let inner = subformula.formula.operands().map(|operand| reaches[operand.0]).max();
        reaches.push(inner.unwrap_or(3) + length(&subformula.formula) + 1);
    }
    reaches.into_iter().max().unwrap() as usize
}

/// The trace with its last sample held for this many more.
fn held(case: &Case, trace: Block, samples: usize) -> Block {
    let (length, mut columns) = (trace.len() + samples, trace.values);
    columns.iter_mut().for_each(|column| column.resize(length, *column.last().unwrap()));
    case.trace_of(length, columns)
}

fn needed(case: &Case, beats: &[Beat]) -> u64 {
    let mut demand = Demand::new(case.design.program.as_ref().unwrap());
    beats.iter().for_each(|beat| demand.beat(beat.signal, beat.value, beat.ticks, beat.last));
    demand.capacity()
}

fn check(seeds: Range<u64>) {
    let bench = Case::new("true").bench(Simulator::Verilator).stalling(seeds.start as u16);
    let simulation = &mut bench.start().unwrap();
    let (mut lossy, mut recovered) = (0, 0);
    for seed in seeds.clone() {
        let (text, options) = draw(seed, &[Numbers::Flags, Numbers::Whole, Numbers::Fractional]);
        let rng = &mut Rng::with_seed(seed);
        let Ok(roomy) = Case::compile(&text, &options, EngineConfig::default()) else { continue };
        let (busy, reach) = (roomy.trace(rng), reach(&roomy.spec));
        let calm = busy.len() + 3 * reach;
        let trace = held(&roomy, busy, 4 * reach + 5);
        let beats = roomy.load(simulation).beats(&trace, rng);
        let enough = needed(&roomy, &beats);
        if enough == 1 {
            continue;
        }

        let capacity = if rng.bool() { 1 } else { rng.u64(1..enough) };
        let case = roomy.with_capacity(capacity);
        let mut player = case.load(simulation);
        let found = player.results(&beats);
        if case.judge(&trace, &found) == 0 {
            continue;
        }
        lossy += 1;
        assert!(!case.design.manifest.engine.as_ref().unwrap().lossless, "{case}");
        if !has_unbounded_operator(&case.spec) {
            // The drain makes changes of its own, so only results before it count here.
            let is_back =
                found.iter().all(|results| results[calm..calm + 5].iter().all(Option::is_some));
            assert!(is_back, "results are still lost at sample {calm}\n{case}\n{:?}", trace.codes);
            recovered += 1;
        }
        // The next trace remembers no loss. It starts with the inputs as they are.
        let rest = trace.slice(calm..calm + 5);
        let beat = Beat { signal: case.spec.inputs.len() as u32, value: 0, ticks: 5, last: true };
        let next = player.results(&[beat]);
        let mut fresh = case.load(simulation);
        let afresh = fresh.beats(&rest, rng);
        assert_eq!(next, fresh.results(&afresh), "{case}");
        case.judge(&rest, &next);

        assert_eq!(needed(&case, &beats), enough, "{case}");
        for (capacity, is_enough) in [(enough, true), (enough - 1, false)] {
            let case = case.with_capacity(capacity);
            let lost = case.judge(&trace, &case.load(simulation).results(&beats));
            assert!(!is_enough || lost == 0, "{lost} results are lost\n{case}\n{:?}", trace.codes);
        }
    }
    assert!(
        8 * lossy > seeds.count() && 3 * recovered > lossy,
        "{lossy} lost, {recovered} recovered"
    );
}

#[test]
fn tiny_queues_lose_results_and_spoil_none() {
    check(4000..4300);
}

/// A bounded since is built from a recurrence with no bound, which must not keep the loss.
#[test]
fn a_bounded_since_recovers_while_its_left_side_holds() {
    let text = "input int a in [0, 99]; input int b in [0, 99]
        monitor near = (once[0,9] a > 5) since[0,12] (once[3,3] b > 50)
        monitor far = (a > 5) since[4,12] (historically[2,9] b > 50)
        monitor dual = (a < 5) trigger[4,12] (once[6,6] b > 50)";
    let case = Case::new(text).with_capacity(1);
    let zigzag = |low: f64| (0..40).map(|sample| low + f64::from(sample * 7 % 40)).collect();
    let trace = held(&case, case.trace_of(40, vec![zigzag(50.0), zigzag(30.0)]), 60);
    let simulation = &mut case.bench(Simulator::Verilator).start().unwrap();
    let mut player = case.load(simulation);
    let beats = player.beats(&trace, &mut Rng::with_seed(0));
    let found = player.results(&beats);
    case.judge(&trace, &found);
    for results in found {
        assert!(
            results[..40].contains(&None) && !results[40 + 12 + 9 + 2..].contains(&None),
            "{results:?}"
        );
    }
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_engine_overflows() {
    (20_000..23_000).step_by(500).for_each(|first| check(first..first + 500));
}
