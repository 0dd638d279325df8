//! `rhomon board`, and `rhomon compare --port` against what it builds.

mod build;
mod desk;
mod engine;
mod serial;
mod simulated;

/// Monitors with different horizons and latencies, a parameter, and one whose last result counts.
const ENGINE: &str = "
specification engine
input int x in [-200, 200]
param int limit = 100 in [0, 300]
input bool b
input float y in [0, 2] step 0.01
monitor settles = x > limit -> eventually[0,25] (x * y < limit or b)
monitor peaks = eventually (x > 150)
monitor below = historically[0,3] (x <= limit + 100) until[0,4] x <= limit + 100
";

/// Frames longer than the board's FIFO, with ports wider than 64 bits.
fn wide() -> String {
    let signal = |n| format!("input int s{n} in [-1e37, 1e37]\n");
    let monitor = |n| format!("monitor m{n} = eventually[0,{}] (s{n} > s{})\n", n % 3, 35 - n);
    (0..36).map(signal).chain((0..9).map(monitor)).collect()
}
