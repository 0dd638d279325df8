//! Windows and delay lines of every length around the thresholds at which they are built otherwise.

use rhomon_compiler::{Mode, Options, WindowKind};
use rhomon_sim::harness::Simulator;

use super::case::{Case, check_all};

/// At these 16 bits, a line moves to RAM at 13 words, or 7 pairs; at one bit, at 193 or 97.
const SIGNALS: &str = "input int x in [-16000, 16000]\ninput int y in [-16000, 16000]\n";

pub(super) fn monitors(formulas: impl IntoIterator<Item = String>) -> String {
    let lines = formulas
        .into_iter()
        .enumerate()
        .map(|(index, formula)| format!("monitor m{index} = {formula}\n"));
    SIGNALS.to_owned() + &lines.collect::<String>()
}

pub(super) fn every_window(length: u64) -> [String; 4] {
    let reach = length - 1;
    [
        format!("historically[0,{reach}] x > 1"),
        format!("eventually[0,{reach}] x > 2"),
        format!("x > 3 since[0,{reach}] y < 4"),
        format!("x > 5 until[0,{reach}] y < 6"),
    ]
}

#[test]
fn windows_of_each_kind_and_length() {
    let words: [&[u64]; 3] = [&[2, 3, 4, 5, 6, 7, 8, 9], &[14, 15, 16, 17], &[28, 29, 32, 33]];
    let mut cases = Vec::new();
    for window in WindowKind::ALL.map(Some).into_iter().chain([None]) {
        let bits =
            (window != Some(WindowKind::Tree)).then_some((Some(1), &[224, 225, 448, 449, 513][..]));
        for (bits, lengths) in words.map(|lengths| (None, lengths)).into_iter().chain(bits) {
            let text = monitors(lengths.iter().copied().flat_map(every_window));
            cases.push(Case::new(
                &text,
                Options { window, bits, ..Options::default() },
                cases.len() as u64,
            ));
        }
    }
    check_all(&cases, Simulator::Verilator);
}

#[test]
fn delays_of_each_length_with_and_without_skew() {
    let mut cases = Vec::new();
    for mode in Mode::ALL {
        for lag in [1, 2, 3, 4, 11, 12, 13, 14] {
            let text = monitors([
                format!("once[{lag},{lag}] x > 0"),
                format!("y > 0 or eventually[0,{lag}] norm(x, 3) > 9"),
                format!("y > 7 and once[0,3] once[2,inf) always[{lag},{lag}] x * y > 0"),
            ]);
            cases.push(Case::new(
                &text,
                Options { mode, ..Options::default() },
                cases.len() as u64,
            ));
        }
    }
    check_all(&cases, Simulator::Verilator);
}

/// One operator at a time, so that no other row can hide a fault, in each mode that changes it.
pub(super) fn lone_operator_cases() -> Vec<Case> {
    let mut variants = Vec::new();
    for (window, lengths) in
        [(WindowKind::Tree, [3, 6]), (WindowKind::Doubling, [5, 30]), (WindowKind::Block, [9, 12])]
    {
        for formula in lengths.into_iter().flat_map(every_window) {
            variants.push((formula, Options { window: Some(window), ..Options::default() }));
        }
    }
    for formula in [2, 5].into_iter().flat_map(every_window) {
        variants.push((formula, Options { bits: Some(1), ..Options::default() }));
    }
    for mode in Mode::ALL {
        for formula in [
            "prev x > 0",
            "once[15,15] x > 0",
            "once next x > 0",
            // Between samples a delay line shows its next word, and an input register its last.
            "(once[15,15] x > 0) since y > 0",
            "next once[4,4] x > 0",
            "always[2,2] prev x > y",
        ] {
            variants.push((formula.to_owned(), Options { mode, ..Options::default() }));
        }
    }
    // These lines are a word over a power of two, and deep: the two ways that a RAM is cut.
    for lag in [258, 2060] {
        variants.insert(0, (format!("once[{lag},{lag}] x > 0"), Options::default()));
    }
    let case = |((formula, options), seed)| Case::new(&monitors([formula]), options, seed);
    variants.into_iter().zip(0..).map(case).collect()
}

#[test]
fn each_operator_alone() {
    check_all(&lone_operator_cases(), Simulator::Icarus);
}
