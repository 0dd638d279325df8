//! Programs with random damage, on engines of several sizes.

use std::ops::Range;

use fastrand::Rng;
use rhomon_compiler::{EngineSize, Options};
use rhomon_sim::engine::Engine;
use rhomon_sim::harness::Simulator;

use super::case::Case;

const TEXT: &str = "input int x in [-20, 100]; input bool p; x > 7 -> eventually[1,4] p";
/// The format and the three sizes. The length follows them.
const FIXED_WORDS: usize = 4;

/// Changes, cuts or extends the words, most often at the header and the checksum.
fn damage(words: &mut Vec<u32>, room: usize, rng: &mut Rng) {
    let last = words.len() - 1;
    let at = [rng.usize(..=FIXED_WORDS).min(last), rng.usize(..=last), last][rng.usize(..3)];
    let other = rng.usize(..=last);
    let word = [0, u32::MAX, words[other], words[at].wrapping_add(1), rng.u32(..)][rng.usize(..5)];
    match rng.u32(..8) {
        0 => words[at] ^= 1 << rng.u32(..32),
        1 => words[at] = word,
        2 => words.swap(at, other),
        3 => words.insert(at, word),
        4 => words.truncate(at + 1),
        5 => drop(words.drain(at.min(other)..at.max(other))),
        6 => words.extend_from_within(..=at),
        // Around the end of the memory, and where the loader's count wraps.
        _ => {
            let ends = [room, room.next_power_of_two(), room.next_power_of_two() + last];
            words.resize(ends[rng.usize(..3)] + rng.usize(..4) - 1, word);
        }
    }
}

/// Makes the checksum right, and perhaps the length, so that only the other checks are left.
fn seal(words: &mut [u32], rng: &mut Rng) {
    if words.len() > FIXED_WORDS && rng.bool() {
        words[FIXED_WORDS] = words.len() as u32;
    }
    let (checksum, rest) = words.split_last_mut().unwrap();
    *checksum = crc32fast::hash(&Vec::from_iter(rest.iter().flat_map(|word| word.to_le_bytes())));
}

/// Whether only a checksum could tell it from a program. The loader reads as many bits of the
/// length as an address has.
fn is_plausible(words: &[u32], good: &[u32], room: usize) -> bool {
    let wrap = room.next_power_of_two();
    (FIXED_WORDS + 2..=room).contains(&words.len())
        && words[..FIXED_WORDS] == good[..FIXED_WORDS]
        && words[FIXED_WORDS] as usize % wrap == words.len() % wrap
}

fn check(size: EngineSize, seeds: Range<u64>) {
    let case = Case::compile(TEXT, &Options::default(), size.into()).unwrap();
    let (good, room) = (case.words(), size.program_words() as usize);
    let simulation = &mut case.bench(Simulator::Verilator).stalling(1).start().unwrap();
    for seed in seeds {
        let (mut words, rng) = (good.to_vec(), &mut Rng::with_seed(seed));
        while words == good || rng.bool() {
            damage(&mut words, room, rng);
        }
        let mut sealed = words.clone();
        seal(&mut sealed, rng);
        let offered = if rng.bool() || is_plausible(&sealed, good, room) { words } else { sealed };
        let accepted = simulation.load(&offered, &mut Vec::new());
        assert!(matches!(accepted, Ok(false)), "seed {seed}, {size:?}: {accepted:?}");
        if rng.u32(..50) == 0 {
            case.load(simulation).check(&case.trace(rng), rng);
        }
    }
}

#[test]
#[ignore = "takes minutes; `scripts/soak` runs it"]
fn soak_loader() {
    let size = EngineSize::default();
    let full = Case::new(TEXT).words().len() as u32;
    check(size, 0..10_000);
    check(size.with_program_words(full.max(*EngineSize::PROGRAM_WORDS.start())), 10_000..40_000);
    check(size.with_program_words(100).with_word_bits(9).with_rows(50), 40_000..100_000);
    eprintln!("100000 damaged programs were refused");
}
