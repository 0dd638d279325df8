//! A design inside a shared library, for a simulator that loads it and calls it step by step.

use rhomon_compiler::Mode;

use super::Target;
use super::pipes::{LAST, OFFERED, READY, RESET, words};
use super::simulation::busy_clocks;
use super::verilator::Recipe;
use super::wiring::Wiring;
use crate::Result;

/// Builds a library from a pipeline of one lane and the C++ in `source`, which drives it through
/// the class `Hardware` of `embedded.h`. Only the symbols that match `exports` are visible.
pub fn build(target: &Target, source: &str, exports: &str) -> Result<Vec<u8>> {
    let (manifest, wiring) = (&target.manifest, Wiring::new(target));
    let inputs: String = (wiring.inputs.iter().zip(&target.inputs))
        .map(|(word, port)| format!("{{{word}, {}}}, ", words(port.width)))
        .collect();
    let results: String = (wiring.results.iter().zip(&manifest.monitors))
        .map(|((word, width), monitor)| {
            let wait = if manifest.mode == Mode::Exact { monitor.horizon } else { 0 };
            format!("{{{word}, {width}, {}, {wait}}}, ", monitor.frac_bits)
        })
        .collect();
    let main = format!(
        "#define RHOMON_CONTROL RESET = {RESET}, OFFERED = {OFFERED}, LAST = {LAST}, READY = {READY}
#define RHOMON_INPUT_FIELDS {inputs}
#define RHOMON_RESULT_FIELDS {results}
#define RHOMON_BUSY_CLOCKS {busy_clocks}
{hardware}{source}",
        busy_clocks = busy_clocks(manifest),
        hardware = include_str!("embedded.h"),
    );
    let models = vec![wiring.wrapped().model("Design".to_owned())];
    Recipe { models, main, ..Recipe::default() }.build_library(exports)
}
