//! The Python package beside other monitors, which `peers.py` runs on the same samples.

use std::process::{Command, Stdio};

use crate::Result;
use crate::inputs::{smallest, write_csv};
use crate::table3::INPUTS;
use crate::workload::stream_rates;

const SAMPLES: usize = 200_000;

pub(crate) fn run() -> Result {
    let trace = tempfile::NamedTempFile::new()?;
    write_csv(trace.path(), SAMPLES)?;
    println!("\nMonitors called from Python, in samples a second\n");
    println!("| Formula | Monitor | Rate | Method |\n|---|---|---|---|");
    for case in smallest() {
        let [ours, _] = stream_rates(&case.spec(), &Default::default())?;
        println!("| {case} | rhomon | {ours:.0} | The streaming model alone, in Rust |");
        let output = Command::new("python3")
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/software/peers.py"))
            .arg(INPUTS)
            .arg(case.spec().replace(INPUTS, "").trim())
            .arg(trace.path())
            .stderr(Stdio::inherit())
            .output()?;
        if !output.status.success() {
            return Err(format!("peers.py: {}", output.status).into());
        }
        let rows: Vec<(String, f64, String)> = serde_json::from_slice(&output.stdout)?;
        for (monitor, rate, method) in rows {
            println!("| {case} | {monitor} | {rate:.0} | {method} |");
        }
    }
    Ok(())
}
