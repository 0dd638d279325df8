//! CPU time and peak memory, which a busy machine disturbs less than the clock on the wall.

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use crate::Result;

const RUNS: usize = 3;

/// The least CPU seconds that this process, or its children, spend on a job.
pub(crate) fn seconds(who: UsageWho, mut job: impl FnMut() -> Result) -> Result<f64> {
    let used = || {
        let usage = getrusage(who)?;
        nix::Result::Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
    };
    let mut best = f64::INFINITY;
    for _ in 0..RUNS {
        let before = used()?;
        job()?;
        best = best.min(used()? - before);
    }
    Ok(best)
}

/// The most resident memory that any child has had, in megabytes.
pub(crate) fn children_peak_megabytes() -> Result<f64> {
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() as f64 * unit / 1e6)
}
