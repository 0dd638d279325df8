//! Asks ABC whether a bit of a formula can be true.

use std::time::Instant;

use rhomon_sim::tool::{ABC, Ending, Scratch};

use super::formula::{Bit, Formula};
use super::{Stop, left};
use crate::yosys;

/// Takes the outputs in turn with one solver, which keeps what it learns. That solver is Glucose:
/// ABC's default one is over thirty times slower on an `until`.
const SCRIPT: &str = "read formula.aig; strash; bmc3 -g -F 1; write_cex -a witness";
const IMPOSSIBLE: &str = "No output asserted in 1 frames";
const FOUND: &str = "was asserted in frame";

/// The value of each node in a case where one of `bits` is true, if there is such a case.
pub(super) fn solve(
    formula: &Formula,
    bits: &[Bit],
    deadline: Instant,
) -> Result<Option<Vec<bool>>, Stop> {
    let folder = Scratch::new()?;
    folder.write("formula.aig", formula.aiger(bits))?;
    let mut job = ABC.job()?;
    job.dir(folder.path()).args(["-s", "-c", SCRIPT]).timeout(left(deadline));
    let outcome = job.watch(|_| ())?;
    if matches!(outcome.ending, Ending::TimedOut(_)) {
        return Err(Stop::TimedOut);
    }
    // Its exit status is 0 even if it could not run the script.
    let log = outcome.into_log()?;
    match (log.contains(IMPOSSIBLE), log.contains(FOUND)) {
        (true, false) => return Ok(None),
        (false, true) => {}
        _ => return Err(yosys::unreadable("answer", log.trim()).into()),
    }
    // The first line is the idle register's.
    let witness = folder.read("witness")?;
    let digits = witness.split(|&byte| byte == b'\n').nth(1).unwrap_or_default();
    let values = formula.evaluate(digits.iter().map(|&digit| digit == b'1'));
    let values = values.filter(|values| bits.iter().any(|bit| bit.of(values)));
    Ok(Some(values.ok_or_else(|| yosys::unreadable("witness", "it does not fit the formula"))?))
}
