//! The wrapper module that packs an engine's ports into words, and our end of those words.
//!
//! | Vector | Word 0 | Then |
//! |---|---|---|
//! | `stimulus` | [`RESET`], `OFFERED`, [`LAST`], and [`WORD`] or [`WAIT`] | `in_signal`, `in_ticks`, `in_value` |
//! | `response` | The handshakes, and a run's flags | `in_ticks`, `out_monitor`, `out_ticks`, `out_rob` |
//!
//! Word 1 of `stimulus` also carries a program's word, and in reset the seed of the stalls.
//! The wrapper depends on the engine's size and reset style alone, so all programs share a build.

use ethnum::I256;
use rhomon_compiler::manifest::{self, Manifest};

use super::{Beat, Run};
use crate::harness::pipes::{LAST, RESET, signed, word, words};
use crate::harness::{Reading, Wrapped};

/// The offer is a program's word.
pub(super) const WORD: u32 = 1 << 5;
/// Nothing is offered, and the offer counts as taken once the engine is idle.
pub(super) const WAIT: u32 = 1 << 6;

const BEAT: u32 = 1 << 1;
const PROG_READY: u32 = 1 << 7;
const PROG_OK: u32 = 1 << 8;
const IN_READY: u32 = 1 << 9;
const OUT_VALID: u32 = 1 << 10;
const OUT_READY: u32 = 1 << 11;
const OUT_OK: u32 = 1 << 12;
const OUT_PARTIAL: u32 = 1 << 13;
const OUT_LOST: u32 = 1 << 14;

/// The first words of `in_value` in `stimulus`, and of `out_rob` in `response`.
const VALUE: usize = 3;
const ROB: usize = 4;

/// The wrapper never stalls a run for longer than this.
pub(super) const LONGEST_STALL: u64 = 256 + 32;

/// What a rising clock edge sees.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edge {
    pub(super) number: u64,
    pub(super) reset: bool,
    /// `prog_last`, while a word is offered.
    pub(super) word: Option<bool>,
    pub(super) prog_ready: bool,
    pub(super) prog_ok: bool,
    /// `in_ticks` and `in_last`, while a beat is offered.
    pub(super) beat: Option<(u32, bool)>,
    pub(super) in_ready: bool,
    pub(super) run: Option<Run>,
    pub(super) out_ready: bool,
    /// Whether a [`WAIT`] ends here.
    pub(super) has_waited: bool,
}

/// Where an engine's ports lie in the two vectors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wiring {
    value_words: usize,
    rob_words: usize,
}

impl Wiring {
    pub(super) fn new(engine: &manifest::Engine) -> Self {
        Self { value_words: words(engine.value_bits), rob_words: words(engine.rob_bits) }
    }

    pub(super) fn wrap<'a>(
        self,
        manifest: &Manifest,
        engine: &manifest::Engine,
        sources: &'a [String],
    ) -> Wrapped<'a> {
        let (stimulus_words, response_words) = (VALUE + self.value_words, ROB + self.rob_words);
        let parameters = [
            ("SIGNAL_BITS", engine.signal_bits),
            ("VALUE_BITS", engine.value_bits),
            ("MONITOR_BITS", engine.monitor_bits),
            ("ROB_BITS", engine.rob_bits),
            ("STIMULUS_BITS", 32 * stimulus_words as u32),
            ("RESPONSE_BITS", 32 * response_words as u32),
            ("ACTIVE_LOW", manifest.reset.active_low.into()),
        ];
        let parameters = parameters.map(|(name, value)| format!("{name} = {value}")).join(", ");
        let wrapper = include_str!("wrapper.v")
            .replace("PARAMETERS", &parameters)
            .replace("RESET_PORT", &manifest.reset.port)
            .replace("ENGINE", &manifest.module);
        Wrapped { prefix: "the", wrapper, sources, stimulus_words, response_words }
    }

    /// The words of `stimulus` after the first. What is beyond the vector's end is cut off there.
    pub(super) fn pack(beat: Beat) -> [u8; 4 * (VALUE - 1) + 32] {
        let mut bytes = [0; _];
        bytes[..4].copy_from_slice(&beat.signal.to_le_bytes());
        bytes[4..8].copy_from_slice(&beat.ticks.to_le_bytes());
        bytes[8..].copy_from_slice(&I256::from(beat.value).to_le_bytes());
        bytes
    }

    pub(super) fn unpack(self, number: u64, response: &[u8]) -> Edge {
        let has = |bit| word(response, 0) & bit != 0;
        let run = || Run {
            monitor: word(response, 2) as usize,
            ticks: word(response, 3),
            reading: Reading {
                rob: signed(response, ROB..ROB + self.rob_words),
                ok: has(OUT_OK),
                partial: has(OUT_PARTIAL),
            },
            lost: has(OUT_LOST),
        };
        Edge {
            number,
            reset: has(RESET),
            word: has(WORD).then(|| has(LAST)),
            prog_ready: has(PROG_READY),
            prog_ok: has(PROG_OK),
            beat: has(BEAT).then(|| (word(response, 1), has(LAST))),
            in_ready: has(IN_READY),
            run: has(OUT_VALID).then(run),
            out_ready: has(OUT_READY),
            has_waited: has(WAIT),
        }
    }

    /// The names of the outputs that have a bit set in a vector laid out as `response`.
    pub(super) fn outputs_in(self, mask: &[u8]) -> Vec<&'static str> {
        let has = |bit| word(mask, 0) & bit != 0;
        let handshakes = [
            ("prog_ready", has(PROG_READY)),
            ("prog_ok", has(PROG_OK)),
            ("in_ready", has(IN_READY)),
            ("out_valid", has(OUT_VALID)),
        ];
        let run = [
            ("out_monitor", word(mask, 2) != 0),
            ("out_ticks", word(mask, 3) != 0),
            ("out_rob", signed(mask, ROB..ROB + self.rob_words) != 0),
            ("out_ok", has(OUT_OK)),
            ("out_partial", has(OUT_PARTIAL)),
            ("out_lost", has(OUT_LOST)),
        ];
        // The wrapper passes a run on only with `out_valid`, so an X there spreads.
        let outputs = handshakes.into_iter().chain(run.into_iter().filter(|_| !has(OUT_VALID)));
        outputs.filter_map(|(name, is_set)| is_set.then_some(name)).collect()
    }
}
