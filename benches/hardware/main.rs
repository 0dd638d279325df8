//! The hardware benchmarks. `scripts/bench` runs them, and they print Markdown.
//!
//! An argument is a part, such as `table3`, or a part and words from the names of the cases to
//! keep, such as `table3:U,n=1`. Without arguments, every part runs.

mod area;
#[path = "../common/cpu.rs"]
mod cpu;
mod early;
mod engine;
mod lanes;
mod paper;
mod place;
mod plot;
mod simulation;
mod support;
#[path = "../common/table3.rs"]
mod table3;
mod targets;
#[path = "../common/workload.rs"]
mod workload;

use std::env;

use rhomon_sim::tool::{self, NEXTPNR_ECP5, NEXTPNR_ICE40, VERILATOR, YOSYS};

use support::{Filter, Result};

type Part = fn(&Filter) -> Result<()>;

const PARTS: [(&str, Part); 10] = [
    ("sim", simulation::run),
    ("targets", targets::targets),
    ("area", area::run),
    ("table3", paper::exact),
    ("predict", paper::predict),
    ("lanes", lanes::targets),
    ("scaling", lanes::scaling),
    ("early", early::run),
    ("engine", engine::run),
    ("baseline", targets::baseline),
];

fn main() -> Result<()> {
    // `cargo test --all-targets` starts this program too, without the flag.
    let (flags, asked): (Vec<_>, Vec<_>) =
        env::args().skip(1).partition(|arg| arg.starts_with('-'));
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    tool::clean_up_on_signals()?;
    let asked =
        if asked.is_empty() { PARTS.map(|(name, _)| name.to_owned()).into() } else { asked };
    let mut ran = false;
    for argument in &asked {
        let (name, words) = argument.split_once(':').unwrap_or((argument, ""));
        // Other names belong to the software benchmarks.
        if let Some((_, part)) = PARTS.iter().find(|(known, _)| *known == name) {
            part(&Filter::new(words))?;
            ran = true;
        }
    }
    if ran {
        println!("\n## Tools\n");
        for tool in [VERILATOR, YOSYS, NEXTPNR_ICE40, NEXTPNR_ECP5] {
            if let Ok(Some(version)) = tool.version() {
                println!("- {version}");
            }
        }
    }
    Ok(())
}
