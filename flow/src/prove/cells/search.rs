//! Tries every short run from power-up. This finds a fault that needs one rare word.

use std::time::Instant;

use super::circuit::Circuit;
use super::formula::{Bit, Formula, word};
use super::{Run, Stop, solver};

/// A run of up to `length` clocks that ends in a wrong `q`. The memories start as zeros.
pub(super) fn find(circuit: &Circuit, length: u64, deadline: Instant) -> Result<Option<Run>, Stop> {
    let formula = &mut Formula::default();
    let (mut clocks, mut failures) = (Vec::<Vec<Bit>>::new(), Vec::new());
    let (mut state, mut is_real) = (circuit.at_power_up(), Bit::TRUE);
    for _ in 0..length {
        if Instant::now() >= deadline {
            return Err(Stop::TimedOut);
        }
        let clock = formula.copy(&circuit.logic, &state);
        for memory in &circuit.memories {
            let (at, mut stored) =
                (word(&memory.read_at, &clock), vec![Bit::FALSE; memory.q.len()]);
            for earlier in &clocks {
                let is_addressed = formula.equal(&at, &word(&memory.write_at, earlier));
                memory.written(formula, earlier, is_addressed, &mut stored);
            }
            let is_read = formula.equal(&stored, &word(&memory.q, &clock));
            is_real = formula.and(is_real, is_read);
        }
        failures.push(formula.and(is_real, circuit.wrong.of(&clock)));
        state = circuit.after(&clock);
        clocks.push(clock);
    }
    Ok(solver::solve(formula, &failures, deadline)?.and_then(|values| {
        let last = failures.iter().position(|failure| failure.of(&values))?;
        Some(Run::new(circuit, last as u64, &word(&clocks[last], &values)))
    }))
}
