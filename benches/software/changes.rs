//! `eval --changes` on an hour at a period of 10 ns, from one CSV file to another.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::Result;
use crate::eval::eval_seconds;

const DECLARATIONS: &str = "period 10ns\ninput bool trig\ninput int v in [0, 4095]\n";
const FORMULAS: [&str; 2] = [
    "trig -> eventually[0,10ms] v > 3000",
    // This window holds hundreds of events, and ten times as many in the longer file.
    "trig -> v > 10 until[1ms,20s] v > 4000",
];
const EVENTS: [usize; 2] = [100_000, 1_000_000];
const SAMPLES_A_SECOND: u64 = 100_000_000;
const SAMPLES: u64 = 3600 * SAMPLES_A_SECOND;

pub(crate) fn run() -> Result {
    let folder = tempfile::tempdir()?;
    let [spec, trace, results] = ["spec.stl", "in.csv", "out.csv"].map(|n| folder.path().join(n));
    println!("\n`rhomon eval --changes`, CSV to CSV, an hour at 10 ns, in seconds\n");
    println!("| Formula | Events | Rows out | Real | `--fixed` |\n|---|---|---|---|---|");
    for events in EVENTS {
        write_events(&trace, events)?;
        for formula in FORMULAS {
            fs::write(&spec, format!("{DECLARATIONS}{formula}\n"))?;
            let real = eval_seconds(&spec, &trace, &["--changes"], &results)?;
            let fixed = eval_seconds(&spec, &trace, &["--changes", "--fixed"], &results)?;
            let printed = fs::read_to_string(&results)?;
            assert!(printed.lines().last().is_some_and(|row| row.starts_with("3600,")));
            let rows = printed.lines().count() - 1;
            println!("| `{formula}` | {events} | {rows} | {real:.3} | {fixed:.3} |");
        }
    }
    Ok(())
}

/// Seeded values at seeded times, from 0 s to the end of the hour.
fn write_events(path: &Path, events: usize) -> Result {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut samples: Vec<_> =
        (2..events).map(|_| rng.u64(1..SAMPLES)).chain([0, SAMPLES]).collect();
    samples.sort_unstable();
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "time [s],trig,v")?;
    for sample in samples {
        let (seconds, fraction) = (sample / SAMPLES_A_SECOND, sample % SAMPLES_A_SECOND);
        writeln!(file, "{seconds}.{fraction:08},{},{}", rng.u8(0..2), rng.u16(0..4096))?;
    }
    Ok(file.flush()?)
}
