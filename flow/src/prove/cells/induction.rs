//! Proves a contract by induction over clocks.
//!
//! The claim is that the invariants hold and `q` is not wrong, for every address of each probe. No
//! memory is spelt out. The step assumes the claim at the addresses that are read and at one
//! arbitrary address, and shows it for that address one clock later.

use std::collections::HashMap;
use std::time::Instant;

use super::circuit::{Circuit, Memory};
use super::formula::{Bit, Formula, word};
use super::{Stop, solver};

/// Proves the claim for the first `depth` clocks, and for each clock after `depth` that keep it.
pub(super) fn prove(circuit: &Circuit, depth: usize, deadline: Instant) -> Result<(), Stop> {
    let probes = Probe::all(circuit)?;
    let claims: Vec<Bit> = circuit.invariants.values().copied().chain([!circuit.wrong]).collect();
    let formula = &mut Formula::default();

    let first = clocks(formula, circuit, circuit.at_power_up(), depth);
    let mut failures = vec![!formula.all(first.iter().flat_map(|clock| word(&claims, clock)))];

    let before = clocks(formula, circuit, HashMap::new(), depth);
    let last = &before[depth - 1];
    let mut assumed = word(&claims, last);
    for clock in &before {
        for reading in at_reads(formula, circuit, &probes, clock)? {
            assumed.extend(word(&claims, &reading));
        }
    }
    assumed.sort();
    assumed.dedup();
    let assumed = formula.all(assumed);

    let mut state = circuit.after(last);
    state.extend(probes.iter().flat_map(|probe| probe.after(formula, last)));
    let next = formula.copy(&circuit.logic, &state);
    failures.extend(claims.iter().map(|claim| formula.and(assumed, !claim.of(&next))));
    let is_due = formula.and(assumed, circuit.due.of(&next));

    if solver::solve(formula, &failures, deadline)?.is_some() {
        return Err(Stop::Stuck("the induction fails".into()));
    }
    if solver::solve(formula, &[is_due], deadline)?.is_none() {
        return Err(Stop::Stuck("its contract never asks for a value".into()));
    }
    Ok(())
}

/// Clocks in a row, in which the memories and the probes give anything.
fn clocks(
    formula: &mut Formula,
    circuit: &Circuit,
    mut state: HashMap<Bit, Bit>,
    count: usize,
) -> Vec<Vec<Bit>> {
    let step = |_| {
        let clock = formula.copy(&circuit.logic, &state);
        state = circuit.after(&clock);
        clock
    };
    (0..count).map(step).collect()
}

/// The clock again with its probes on the words that are read, once for each memory of a RAM.
fn at_reads(
    formula: &mut Formula,
    circuit: &Circuit,
    probes: &[Probe],
    clock: &[Bit],
) -> Result<Vec<Vec<Bit>>, Stop> {
    let ports =
        circuit.memories.iter().flat_map(|it| [&it.read_at, &it.write_at, &it.write, &it.d]);
    let registers = circuit.registers.iter().map(|register| register.d);
    let stored: Vec<Bit> = registers.chain(ports.flatten().copied()).collect();
    let mut readings = Vec::new();
    for part in 0..probes.iter().map(|probe| probe.parts.len()).max().unwrap_or(1) {
        let mut variables = circuit.during(clock);
        for probe in probes {
            let (start, memory) = probe.parts[part.min(probe.parts.len() - 1)];
            let at = probe.address(start, word(&memory.read_at, clock));
            variables.extend(probe.set(at, word(&memory.q, clock)));
        }
        let reading = formula.copy(&circuit.logic, &variables);
        // Otherwise the claim at one address would be about another run than that at the next.
        if word(&stored, &reading) != word(&stored, clock) {
            return Err(Stop::Stuck("its invariants store a probe".into()));
        }
        readings.push(reading);
    }
    Ok(readings)
}

/// The inputs `RAM.any_at` and `RAM.any_word`: any address, and the word that is there.
struct Probe<'a> {
    at: &'a [Bit],
    word: &'a [Bit],
    /// The memories in the instance `RAM`, laid end to end, each with the address where it starts.
    parts: Vec<(u64, &'a Memory)>,
}

impl<'a> Probe<'a> {
    fn all(circuit: &'a Circuit) -> Result<Vec<Self>, Stop> {
        let probe = |(name, at): (&'a String, &'a Vec<Bit>)| {
            let ram = name.strip_suffix("any_at")?;
            Some(Self::new(circuit, ram, at).ok_or_else(|| {
                let ram = ram.trim_start_matches("u_cell.").trim_end_matches('.');
                Stop::Stuck(format!("`{ram}` is not the RAM that its invariants describe"))
            }))
        };
        circuit.probes.iter().filter_map(probe).collect()
    }

    fn new(circuit: &'a Circuit, ram: &str, at: &'a [Bit]) -> Option<Self> {
        let word = circuit.probes.get(&format!("{ram}any_word"))?;
        let (mut parts, mut end) = (Vec::new(), 0u64);
        for memory in circuit.memories.iter().filter(|memory| memory.name.starts_with(ram)) {
            let size = 1 << memory.read_at.len();
            parts.push((end.next_multiple_of(size), memory));
            end = end.next_multiple_of(size) + size;
        }
        let is_as_wide = parts.iter().all(|(_, memory)| memory.q.len() == word.len());
        (is_as_wide && (1..=1 << at.len()).contains(&end)).then_some(Self { at, word, parts })
    }

    /// The same address after this clock, and its word with any write made.
    fn after(&self, formula: &mut Formula, clock: &[Bit]) -> Vec<(Bit, Bit)> {
        let (at, mut kept) = (word(self.at, clock), word(self.word, clock));
        for &(start, memory) in &self.parts {
            let is_addressed =
                formula.equal(&at, &self.address(start, word(&memory.write_at, clock)));
            memory.written(formula, clock, is_addressed, &mut kept);
        }
        self.set(at, kept)
    }

    fn set(&self, at: Vec<Bit>, word: Vec<Bit>) -> Vec<(Bit, Bit)> {
        self.at.iter().chain(self.word).copied().zip(at.into_iter().chain(word)).collect()
    }

    /// An address in the memory that starts at `start`, as an address of the probe.
    fn address(&self, start: u64, mut bits: Vec<Bit>) -> Vec<Bit> {
        bits.extend((bits.len()..self.at.len()).map(|bit| Bit::constant(start >> bit & 1 == 1)));
        bits
    }
}
