//! The `eval` command, from one CSV file to another.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Command;

use nix::sys::resource::UsageWho::RUSAGE_CHILDREN;

use crate::Result;
use crate::cpu::seconds;
use crate::inputs::{smallest, write_csv};

const ROWS: usize = 10_000_000;

pub(crate) fn run() -> Result {
    let folder = tempfile::tempdir()?;
    let [spec, trace, results] = ["spec.stl", "in.csv", "out.csv"].map(|n| folder.path().join(n));
    write_csv(&trace, ROWS)?;
    println!("\n`rhomon eval`, CSV to CSV, {ROWS} rows, in millions a second\n");
    println!("| Formula | Real | `--fixed` |\n|---|---|---|");
    for case in smallest() {
        fs::write(&spec, case.spec())?;
        let rate = |flags: &[&str]| -> Result<f64> {
            let time = eval_seconds(&spec, &trace, flags, &results)?;
            assert_eq!(BufReader::new(File::open(&results)?).lines().count(), 1 + ROWS);
            Ok(ROWS as f64 / time / 1e6)
        };
        println!("| {case} | {:.1} | {:.1} |", rate(&[])?, rate(&["--fixed"])?);
    }
    println!("\nPeak memory of any run: {:.1} MB", children_peak_megabytes()?);
    Ok(())
}

/// The CPU time of the command, whose output goes to the file `results`.
pub(crate) fn eval_seconds(
    spec: &Path,
    trace: &Path,
    flags: &[&str],
    results: &Path,
) -> Result<f64> {
    seconds(RUSAGE_CHILDREN, || {
        let mut eval = Command::new(env!("CARGO_BIN_EXE_rhomon"));
        eval.arg("eval").args([spec, trace]).args(flags).stdout(File::create(results)?);
        let ended = eval.output()?;
        let failure = || format!("eval: {}", String::from_utf8_lossy(&ended.stderr)).into();
        if ended.status.success() { Ok(()) } else { Err(failure()) }
    })
}

/// The most resident memory that any child has had, in megabytes.
fn children_peak_megabytes() -> Result<f64> {
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(nix::sys::resource::getrusage(RUSAGE_CHILDREN)?.max_rss() as f64 * unit / 1e6)
}
