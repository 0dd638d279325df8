//! How fast `rhomon sim` runs, and how soon it answers after an edit.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use rhomon_sim::tool::Scratch;

use crate::support::{Filter, RHOMON, Result, print_table, write_trace};
use crate::table3::{self, INPUTS};

const LONG_SAMPLES: u64 = 4_000_000;
const SHORT_SAMPLES: u64 = 1000;

pub(crate) fn run(filter: &Filter) -> Result<()> {
    let folder = Scratch::new()?;
    let short = write_trace(&folder, "short.csv", SHORT_SAMPLES)?;
    let long = write_trace(&folder, "long.csv", LONG_SAMPLES)?;
    let edited = |threshold: u32| {
        simulate(&folder, &format!("{INPUTS}once[0,100] (x > {threshold})"), &short)
    };
    let mut rows = vec![
        ["The first run, with an empty cache".to_owned(), format!("{:.2} s", edited(0)?)],
        [
            "From an edit to its result".to_owned(),
            format!("{:.2} s", median(|run| edited(1 + run))?),
        ],
    ];
    let cases =
        table3::cases().into_iter().filter(|c| c.horizon == 1000 && matches!(c.depth, 1 | 9));
    for case in filter.select(cases) {
        simulate(&folder, &case.spec(), &short)?;
        let rate = LONG_SAMPLES as f64 / median(|_| simulate(&folder, &case.spec(), &long))?;
        rows.push([
            format!("{case}, once built"),
            format!("{:.2} million samples a second", rate / 1e6),
        ]);
    }
    print_table(
        "`rhomon sim`",
        &format!(
            "Wall time of the whole command in Verilator, CSV to CSV, as the median of three runs. \
             An edit changes the threshold of `once[0,100] (x > 0)`, on {SHORT_SAMPLES} samples. \
             Rates are over {LONG_SAMPLES} samples."
        ),
        ["Run", "Result"],
        rows,
    );
    Ok(())
}

fn median(mut seconds: impl FnMut(u32) -> Result<f64>) -> Result<f64> {
    let mut times = [seconds(0)?, seconds(1)?, seconds(2)?];
    times.sort_by(f64::total_cmp);
    Ok(times[1])
}

/// The seconds that a run takes, with a build cache that only this benchmark has used.
fn simulate(folder: &Scratch, spec: &str, trace: &Path) -> Result<f64> {
    let spec = folder.write("bench.stl", spec)?;
    let mut command = Command::new(RHOMON);
    command.arg("sim").args([&spec, trace]).env("RHOMON_CACHE_DIR", folder.path());
    let start = Instant::now();
    let output = command.stdout(Stdio::null()).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(start.elapsed().as_secs_f64())
}
