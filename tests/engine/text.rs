//! The engine's Verilog.

use rhomon_compiler::{EngineSize, Options};
use rhomon_hdl::netlist::ResetStyle;

use super::case::Case;
use super::random::{draw, small};
use crate::support::lint;

#[test]
fn the_verilog_is_the_same_for_every_specification() {
    let compile = |text: &str, options: &Options| Case::compile(text, options, small(200).into());
    let first = compile("true", &Options::default()).unwrap().design;
    let drawn = (0..20).map(|seed| draw(seed, &rhomon_sim::random::Numbers::ALL));
    let cases: Vec<Case> =
        drawn.filter_map(|(text, options)| compile(&text, &options).ok()).collect();
    assert!(cases.len() > 15);
    for case in cases
        .iter()
        .flat_map(|case| [&case.design, &case.with_capacity(1).design].map(Clone::clone))
    {
        assert!(case.verilog == first.verilog && case.manifest.files == first.manifest.files);
    }
}

#[test]
fn every_size_and_reset_lints_clean() {
    let size = |bits, words, rows| {
        EngineSize::default().with_word_bits(bits).with_program_words(words).with_rows(rows)
    };
    let sizes = [
        EngineSize::default(),
        size(8, *EngineSize::PROGRAM_WORDS.start(), *EngineSize::ROWS.start()),
        size(256, *EngineSize::PROGRAM_WORDS.end(), *EngineSize::ROWS.end()),
        size(33, 1000, 70_000),
        size(17, 4097, 300),
    ];
    for style in 0..4 {
        let reset = ResetStyle { active_low: style & 1 != 0, asynchronous: style & 2 != 0 };
        let options = Options { reset, ..Options::default() };
        let cases = sizes.map(|size| Case::compile("true", &options, size.into()).unwrap());
        lint(cases.iter().map(|case| &case.design));
    }
}
