//! Building a wrapped design for Icarus, which is quick enough to need no cache.

use super::Wrapped;
use crate::Result;
use crate::tool::{IVERILOG, Scratch};

/// The compiled bench's name in its folder.
pub(super) const PROGRAM: &str = "bench.vvp";

pub(super) fn build(design: &Wrapped) -> Result<Scratch> {
    let folder = Scratch::new()?;
    let top = format!("{}_driver", design.prefix);
    let mut job = IVERILOG.job()?;
    // It puts the path of its temporary files in a shell command, without escaping it.
    job.env("TMP", ".");
    job.dir(folder.path()).args(["-g2005", "-o", PROGRAM, "-s", &top]).args([
        format!("-DRHOMON_DRIVER={top}"),
        format!("-DRHOMON_WRAPPER={}", design.top()),
        format!("-DRHOMON_STIMULUS_WORDS={}", design.stimulus_words),
        format!("-DRHOMON_RESPONSE_WORDS={}", design.response_words),
    ]);
    let sources = design.sources.iter().map(String::as_str);
    for (index, text) in
        [include_str!("driver.v"), &design.wrapper].into_iter().chain(sources).enumerate()
    {
        let name = format!("source{index}.v");
        folder.write(&name, text)?;
        job.arg(name);
    }
    job.run()?;
    Ok(folder)
}
