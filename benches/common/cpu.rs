//! CPU time, which a busy machine disturbs less than the clock on the wall.

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use crate::Result;

const RUNS: usize = 3;

/// The least CPU seconds that this process, or its children, spend on a job.
pub(crate) fn seconds(who: UsageWho, mut job: impl FnMut() -> Result<()>) -> Result<f64> {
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

/// The time of one step, which gives its number of results.
pub(crate) fn milliseconds_each(steps: usize, mut step: impl FnMut() -> usize) -> Result<f64> {
    let time = seconds(UsageWho::RUSAGE_SELF, || {
        assert_eq!((0..steps).map(|_| step()).sum::<usize>(), steps);
        Ok(())
    })?;
    Ok(time * 1e3 / steps as f64)
}
