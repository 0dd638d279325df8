//! The speed of the software models: `scripts/bench [PART]...`
//!
//! | Part | Measures |
//! |---|---|
//! | `eval` | `rhomon eval`, CSV to CSV, with its peak memory |
//! | `changes` | `rhomon eval --changes`, CSV to CSV, on an hour at 10 ns |
//! | `stream` | The streaming model, in memory |
//! | `online` | A step of `predict` mode: Algorithm 1, and the everyday model |
//! | `peers` | The Python package beside other monitors. It runs only when named; see `peers.py`. |
//!
//! Times are CPU time, user and system together, and the best of a few runs.

mod changes;
#[path = "../common/cpu.rs"]
mod cpu;
mod eval;
mod inputs;
mod models;
mod peers;
#[path = "../common/table3.rs"]
mod table3;
#[path = "../common/workload.rs"]
mod workload;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result {
    let (flags, named): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|word| word.starts_with('-'));
    // Without the flag, it is `cargo test --all-targets` that started this program.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let is_named = |part: &str| named.iter().any(|name| name.split(':').next() == Some(part));
    // A child's peak memory starts from its parent's, so `eval` goes while this process is small.
    let parts: [(_, fn() -> Result); 4] = [
        ("eval", eval::run),
        ("changes", changes::run),
        ("stream", models::stream),
        ("online", models::online),
    ];
    for (part, run) in parts {
        if named.is_empty() || is_named(part) {
            run()?;
        }
    }
    if is_named("peers") { peers::run() } else { Ok(()) }
}
