//! How fast `rhomon sim` runs, and how soon it answers after an edit.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use rhomon_sim::tool::Scratch;

use crate::support::{Filter, RHOMON, Result, print_table, write_trace};
use crate::table3::{self, INPUTS};

const LONG_SAMPLES: u64 = 4_000_000;
const SHORT_SAMPLES: u64 = 1000;
/// Wall times on a shared machine scatter widely.
pub(crate) const RUNS: u32 = 9;

pub(crate) fn run(filter: &Filter) -> Result<()> {
    let folder = Scratch::new()?;
    let short = write_trace(&folder, "short.csv", SHORT_SAMPLES)?;
    let long = write_trace(&folder, "long.csv", LONG_SAMPLES)?;
    let edited = |threshold: u32| {
        simulate(&folder, &format!("{INPUTS}once[0,100] (x > {threshold})"), &short, &[])
    };
    let first = format!("{:.2}", edited(0)?);
    let mut rows = vec![
        ["Seconds for the first run, with an empty cache".to_owned(), first],
        ["Seconds from an edit to its result".to_owned(), spread(|run| edited(1 + run))?],
    ];
    let cases =
        table3::cases().into_iter().filter(|c| c.horizon == 1000 && matches!(c.depth, 1 | 9));
    for case in filter.select(cases) {
        simulate(&folder, &case.spec(), &short, &[])?;
        let rate = |_| Ok(LONG_SAMPLES as f64 / 1e6 / simulate(&folder, &case.spec(), &long, &[])?);
        rows.push([format!("{case}: million samples a second, once built"), spread(rate)?]);
    }
    print_table(
        "`rhomon sim`",
        &format!(
            "Wall time of the whole command in Verilator, CSV to CSV, as the median and range of \
             {RUNS} runs. An edit changes the threshold of `once[0,100] (x > 0)`, on \
             {SHORT_SAMPLES} samples. Rates are over {LONG_SAMPLES} samples."
        ),
        ["Run", "Result"],
        rows,
    );
    Ok(())
}

/// The median of some runs, and their range.
pub(crate) fn spread(run: impl FnMut(u32) -> Result<f64>) -> Result<String> {
    let mut all = (0..RUNS).map(run).collect::<Result<Vec<_>>>()?;
    all.sort_by(f64::total_cmp);
    Ok(format!("{:.2} ({:.2} to {:.2})", all[all.len() / 2], all[0], all[all.len() - 1]))
}

/// The seconds that a run takes, with a build cache that only this benchmark has used.
pub(crate) fn simulate(folder: &Scratch, spec: &str, trace: &Path, flags: &[&str]) -> Result<f64> {
    let spec = folder.write("bench.stl", spec)?;
    let mut command = Command::new(RHOMON);
    command.arg("sim").args([&spec, trace]).args(flags).env("RHOMON_CACHE_DIR", folder.path());
    let start = Instant::now();
    let output = command.stdout(Stdio::null()).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(start.elapsed().as_secs_f64())
}
