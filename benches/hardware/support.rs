//! What the parts share: choosing cases, running them, and printing tables.

use std::fmt::{Display, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;
use std::time::Instant;

use rhomon_compiler::spec::{ParseOptions, Spec};
use rhomon_compiler::{Config, Design, Options};
use rhomon_sim::tool::{Job, Scratch};

pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const JOBS: usize = 2;

/// Words that the name of a case must have, between its commas.
pub(crate) struct Filter(Vec<String>);

impl Filter {
    pub(crate) fn new(text: &str) -> Self {
        let words = text.split(',').map(|word| word.replace(' ', ""));
        Self(words.filter(|word| !word.is_empty()).collect())
    }

    pub(crate) fn keeps_all(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn select<T: Display>(&self, cases: impl IntoIterator<Item = T>) -> Vec<T> {
        let keeps = |case: &T| {
            let name = Self::new(&case.to_string());
            self.0.iter().all(|word| name.0.contains(word))
        };
        cases.into_iter().filter(keeps).collect()
    }
}

/// Runs a job for each case, two at once, and gives the results in order.
pub(crate) fn in_parallel<T: Display + Sync, R: Send>(
    cases: &[T],
    job: impl Fn(&T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let mut results: Vec<Option<Result<R>>> = cases.iter().map(|_| None).collect();
    let queue = Mutex::new(cases.iter().zip(&mut results).enumerate());
    let next = || queue.lock().expect("no job runs under the lock").next();
    thread::scope(|scope| {
        for _ in 0..JOBS {
            scope.spawn(|| {
                while let Some((index, (case, result))) = next() {
                    let start = Instant::now();
                    *result = Some(job(case).map_err(|cause| format!("{case}: {cause:?}").into()));
                    eprintln!("[{}/{}] {case}: {:.0?}", index + 1, cases.len(), start.elapsed());
                }
            });
        }
    });
    results.into_iter().flatten().collect()
}

/// Prints a heading, a sentence on the method, and a table.
pub(crate) fn print_table<const N: usize>(
    title: &str,
    method: &str,
    columns: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) {
    println!("\n## {title}\n\n{method}\n\n| {} |", columns.join(" | "));
    println!("|---|{}", "---:|".repeat(N - 1));
    rows.into_iter().for_each(|row| println!("| {} |", row.join(" | ")));
}

pub(crate) fn compile(text: &str, options: &Options) -> Result<Design> {
    compile_with(text, &options.clone().into())
}

pub(crate) fn compile_with(text: &str, config: &Config) -> Result<Design> {
    let (spec, _) = Spec::parse(text, &ParseOptions::default())?;
    Ok(config.compile(&spec)?)
}

/// The `rhomon` command.
pub(crate) const RHOMON: &str = env!("CARGO_BIN_EXE_rhomon");

/// Prepares a run of `rhomon` in a folder.
pub(crate) fn rhomon(folder: &Scratch) -> Job {
    let mut job = Job::new("rhomon", Path::new(RHOMON));
    job.dir(folder.path());
    job
}

/// The signals `x` and `y` on a seeded random walk, with jumps, that crosses every threshold.
fn walk(samples: u64) -> impl Iterator<Item = [i32; 2]> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut levels = [0; 2];
    (0..samples).map(move |_| {
        levels = levels.map(|level: i32| match random.u32(..500) {
            0 => random.i32(-16_000..=16_000),
            _ => (level + random.i32(-200..=200)).clamp(-16_000, 16_000),
        });
        levels
    })
}

/// Writes a [`walk`] as a trace.
pub(crate) fn write_trace(folder: &Scratch, name: &str, samples: u64) -> Result<PathBuf> {
    let mut csv = "x,y\n".to_owned();
    walk(samples).try_for_each(|[x, y]| writeln!(csv, "{x},{y}"))?;
    Ok(folder.write(name, csv)?)
}
