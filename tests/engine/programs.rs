//! Loading: only a whole program for this engine ever runs. And what the input ports accept.

use fastrand::Rng;
use rhomon_compiler::Options;
use rhomon_sim::engine::{Beat, Engine, Simulation};
use rhomon_sim::harness::Simulator;

use super::case::Case;

const TEXT: &str = "input int x in [-20, 100]; input int u in [0, 15]; input bool p
    param int limit = 7 in [0, 50]
    monitor soon = x > limit -> eventually[1,4] p
    monitor plain = x + u > limit";

/// Offers a program that must be refused. The simulation then sees to it that no beat is taken.
#[track_caller]
fn assert_refused(simulation: &mut Simulation, words: &[u32], why: &str) {
    assert!(!simulation.load(words, &mut Vec::new()).expect(why), "{why} was accepted");
}

fn assert_runs(case: &Case, simulation: &mut Simulation, rng: &mut Rng) {
    case.load(simulation).check(&case.trace(rng), rng);
}

#[test]
fn a_damaged_program_never_runs() {
    let (case, rng) = (Case::new(TEXT), &mut Rng::with_seed(1));
    let simulation = &mut case.bench(Simulator::Verilator).stalling(1).start().unwrap();
    let good = case.words();
    for at in 0..good.len() {
        // Each bit of the words at both ends, which hold the version, the size and the checksum.
        let is_outer = at < 5 || at + 2 >= good.len();
        for bit in if is_outer { (0..32).collect() } else { vec![rng.u32(..32)] } {
            let mut words = good.to_vec();
            words[at] ^= 1 << bit;
            assert_refused(simulation, &words, &format!("bit {bit} of word {at} flipped"));
        }
        if at > 0 {
            assert_refused(simulation, &good[..at], &format!("the first {at} words"));
            assert_refused(simulation, &good[at..], &format!("the words from {at} on"));
        }
        assert_refused(simulation, &[&good[..at], &good[at + 1..]].concat(), "a word left out");
        assert_refused(simulation, &[&good[..=at], &good[at..]].concat(), "a word sent twice");
        if at > 0 && good[at - 1] != good[at] {
            let mut words = good.to_vec();
            words.swap(at - 1, at);
            assert_refused(simulation, &words, "two words exchanged");
        }
        assert_runs(&case, simulation, rng);
    }
}

#[test]
fn an_extended_program_never_runs() {
    let (case, rng) = (Case::new(TEXT), &mut Rng::with_seed(2));
    let simulation = &mut case.bench(Simulator::Verilator).start().unwrap();
    let (good, room) = (case.words(), case.size().program_words() as usize);
    // Zeros leave a checksum of zero as it is, and a count of words could wrap.
    for extra in [1, 2, room - good.len(), room, 2 * room, 4 * room] {
        let zeros = vec![0; extra];
        assert_refused(simulation, &[good, &zeros].concat(), &format!("{extra} zeros after it"));
        assert_refused(simulation, &[&zeros, good].concat(), &format!("{extra} zeros before it"));
        assert_refused(simulation, &zeros, "zeros alone");
        assert_runs(&case, simulation, rng);
    }
    assert_refused(simulation, &[good, good].concat(), "the program twice");
}

#[test]
fn a_program_for_another_size_never_runs() {
    let (case, rng) = (Case::new(TEXT), &mut Rng::with_seed(3));
    let simulation = &mut case.bench(Simulator::Verilator).start().unwrap();
    let size = case.size();
    for other in [
        size.with_word_bits(31),
        size.with_word_bits(33),
        size.with_word_bits(160),
        size.with_program_words(2047),
        size.with_program_words(4096),
        size.with_rows(16_383),
        size.with_rows(16_384 + 65_536),
    ] {
        let foreign = Case::compile(TEXT, &Options::default(), other.into()).unwrap();
        assert_refused(simulation, foreign.words(), &format!("{other:?}"));
        assert_runs(&case, simulation, rng);
    }
}

#[test]
fn a_program_of_another_version_never_runs() {
    let case = Case::new(TEXT);
    let simulation = &mut case.bench(Simulator::Verilator).start().unwrap();
    for step in [0, 1, -1, 0x80] {
        // The version is the first word's low byte, and the checksum is the last word.
        let mut words = case.words().to_vec();
        words.pop();
        words[0] = words[0].wrapping_add_signed(step);
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        words.push(crc32fast::hash(&bytes));
        assert_eq!(simulation.load(&words, &mut Vec::new()).unwrap(), step == 0, "{step}");
    }
}

#[test]
fn reset_and_a_first_word_end_the_program() {
    let (case, rng) = (Case::new(TEXT), &mut Rng::with_seed(4));
    for simulator in Simulator::ALL {
        let simulation = &mut case.bench(simulator).start().unwrap();
        let send = |simulation: &mut Simulation, words: &[u32], ends| {
            simulation.send_words(words, ends, &mut Vec::new()).unwrap()
        };
        assert!(!send(simulation, &[], false), "there is none at first");
        case.load(simulation).abandon(&case.trace(rng), rng);
        simulation.reset();
        assert!(!send(simulation, &[], false), "reset forgets it");
        assert!(simulation.send(Beat::default(), &mut Vec::new()).is_err());

        let (start, rest) = case.words().split_at(1);
        assert_runs(&case, simulation, rng);
        assert!(!send(simulation, start, false), "a new one has begun");
        assert!(send(simulation, rest, true), "a pause does no harm");
        assert!(!send(simulation, case.words(), false), "its last word needs prog_last");
        simulation.reset();
        assert!(!send(simulation, start, false));
        simulation.reset();
        assert!(!send(simulation, rest, true), "reset forgets its start");
        assert_runs(&case, simulation, rng);
    }
}

#[test]
fn a_value_beyond_its_format_saturates() {
    let case = Case::new(TEXT);
    let simulation = &mut case.bench(Simulator::Verilator).start().unwrap();
    let mut player = case.load(simulation);
    for signal in 0..case.spec.inputs.len() {
        for value in [i32::MIN, -129, -128, -1, 2, 16, 64, 127, 128, 256, i32::MAX] {
            let mut columns = vec![vec![50.0; 3], vec![0.0; 3], vec![0.0; 3], vec![3.0; 3]];
            let set = |(signal, column): (u32, &Vec<f64>)| Beat {
                signal,
                value: column[0] as i128,
                ..Beat::default()
            };
            let mut beats: Vec<Beat> = (0..).zip(&columns).map(set).collect();
            beats.push(Beat { signal: signal as u32, value: value.into(), ticks: 3, last: true });
            columns[signal].fill(value.into());
            assert_eq!(case.judge(&case.trace_of(3, columns), &player.results(&beats)), 0);
        }
    }
}

#[test]
fn inputs_start_at_their_defaults_and_other_signals_change_nothing() {
    let case = Case::new(TEXT);
    let simulation = &mut case.bench(Simulator::Verilator).start().unwrap();
    let signals = case.spec.inputs.len() as u32..1 << case.size().signal_bits();
    let trace = case.trace_of(signals.len(), Vec::new());
    let mut beats: Vec<Beat> =
        signals.map(|signal| Beat { signal, value: 33, ticks: 1, last: false }).collect();
    beats.last_mut().unwrap().last = true;
    // What the program before it left in the inputs is gone.
    case.load(simulation).send(&[0, 1, 2, 3].map(|signal| Beat {
        signal,
        value: 1,
        ..Beat::default()
    }));
    assert_eq!(case.judge(&trace, &case.load(simulation).results(&beats)), 0);
}
