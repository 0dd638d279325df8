//! Runs a cell beside its contract from power-up, for long enough to fill it several times.
//!
//! There are 64 runs at once: bit n of each value belongs to run n.

use std::collections::{HashMap, VecDeque};
use std::iter;
use std::time::Instant;

use fastrand::Rng;

use super::circuit::{Circuit, Memory};
use super::formula::{Bit, word};
use super::kind::{Cell, Role};
use super::{Run, Stop};

/// A run that ends in a wrong `q`, if one of those that are tried does.
pub(super) fn find(circuit: &Circuit, cell: &Cell, deadline: Instant) -> Result<Option<Run>, Stop> {
    let mut clock = 0;
    let is_wrong = |values: &[u64]| {
        let wrong = circuit.wrong.of(values);
        clock += 1;
        (wrong != 0).then(|| {
            let own = |value: &u64| value >> wrong.trailing_zeros() & 1 == 1;
            Run::new(circuit, clock - 1, &values.iter().map(own).collect::<Vec<_>>())
        })
    };
    simulate(circuit, cell, deadline, is_wrong)
}

/// Shows `watch` the value of each node in each clock, until it finds something.
pub(super) fn simulate<T>(
    circuit: &Circuit,
    cell: &Cell,
    deadline: Instant,
    mut watch: impl FnMut(&[u64]) -> Option<T>,
) -> Result<Option<T>, Stop> {
    let mut rng = Rng::with_seed(1);
    let mut stimulus = Stimulus::new(circuit, cell, rng.fork());
    let nodes: Vec<_> = circuit.logic.nodes().collect();
    let mut stores: Vec<_> = circuit.memories.iter().map(Store::new).collect();
    let read_by: HashMap<Bit, usize> =
        circuit.memories.iter().enumerate().map(|(index, memory)| (memory.q[0], index)).collect();
    let read_by: Vec<_> = nodes.iter().map(|(node, _)| read_by.get(node).copied()).collect();

    // A variable that nothing gives a value is undefined, and so random.
    let mut given = vec![None; nodes.len() + 1];
    for register in &circuit.registers {
        given[register.q.index()] = register.initial.map(|value| if value { u64::MAX } else { 0 });
    }
    let mut values = vec![0; nodes.len() + 1];
    for _ in 0..1000 + 6 * stimulus.length {
        if Instant::now() >= deadline {
            return Err(Stop::TimedOut);
        }
        stimulus.drive(&mut given);
        for (&(node, gate), read_by) in nodes.iter().zip(&read_by) {
            if let Some(store) = *read_by {
                stores[store].read(&values, &mut given, &mut rng);
            }
            values[node.index()] = match gate {
                Some((a, b)) => a.of(&values) & b.of(&values),
                None => given[node.index()].unwrap_or_else(|| rng.u64(..)),
            };
        }
        if let Some(found) = watch(&values) {
            return Ok(Some(found));
        }
        stores.iter_mut().for_each(|store| store.write(&values, &mut rng));
        for register in &circuit.registers {
            given[register.q.index()] = Some(register.d.of(&values));
        }
    }
    Ok(None)
}

/// A memory's contents, which start at random.
struct Store<'a> {
    memory: &'a Memory,
    words: HashMap<u64, Vec<u64>>,
}

impl<'a> Store<'a> {
    fn new(memory: &'a Memory) -> Self {
        Self { memory, words: HashMap::new() }
    }

    fn word(&mut self, address: u64, rng: &mut Rng) -> &mut [u64] {
        let random = || self.memory.q.iter().map(|_| rng.u64(..)).collect();
        self.words.entry(address).or_insert_with(random)
    }

    fn read(&mut self, values: &[u64], given: &mut [Option<u64>], rng: &mut Rng) {
        let mut q = vec![0; self.memory.q.len()];
        for (address, runs) in addresses(word(&self.memory.read_at, values)) {
            q.iter_mut().zip(self.word(address, rng)).for_each(|(q, bit)| *q |= *bit & runs);
        }
        self.memory.q.iter().zip(q).for_each(|(bit, q)| given[bit.index()] = Some(q));
    }

    fn write(&mut self, values: &[u64], rng: &mut Rng) {
        let (write, d) = (word(&self.memory.write, values), word(&self.memory.d, values));
        for (address, runs) in addresses(word(&self.memory.write_at, values)) {
            for ((bit, write), d) in self.word(address, rng).iter_mut().zip(&write).zip(&d) {
                *bit ^= (*bit ^ d) & write & runs;
            }
        }
    }
}

/// Each address that a port has, with the runs in which it has it.
fn addresses(bits: Vec<u64>) -> impl Iterator<Item = (u64, u64)> {
    let mut left = u64::MAX;
    iter::from_fn(move || {
        let run = left.trailing_zeros();
        let (mut address, mut runs) = (0, Some(left).filter(|&left| left != 0)?);
        for (place, &bit) in bits.iter().enumerate() {
            address |= (bit >> run & 1) << place;
            runs &= if bit >> run & 1 == 1 { bit } else { !bit };
        }
        left &= !runs;
        Some((address, runs))
    })
}

/// Inputs that show a fault at the edge of a long window. Random words would not, as their fold
/// is nearly always extreme. So most runs repeat one word, and change it only at times: above all
/// at the word that the contract follows, and at the one before.
struct Stimulus<'a> {
    rng: Rng,
    /// About how many words the cell holds.
    length: u64,
    /// Each input, with the value that it mostly has if it is a word.
    inputs: Vec<(Role, &'a [Bit], Vec<u64>)>,
    /// For each run, the words to come before the next that is followed. None before its clear.
    waits: [Option<u64>; 64],
    /// The `valid` of the last SKEW clocks.
    in_flight: VecDeque<u64>,
}

impl<'a> Stimulus<'a> {
    fn new(circuit: &'a Circuit, cell: &Cell, mut rng: Rng) -> Self {
        let input = |(name, role): (&str, Role)| {
            let bits = circuit.inputs[name].as_slice();
            (role, bits, bits.iter().map(|_| rng.u64(..)).collect())
        };
        let inputs = cell.kind.inputs().into_iter().map(input).collect();
        let skew = cell.parameter("SKEW");
        let length = cell.parameter("LENGTH") + skew + 1;
        Self { rng, length, inputs, waits: [None; 64], in_flight: (0..skew).map(|_| 0).collect() }
    }

    fn drive(&mut self, given: &mut [Option<u64>]) {
        let (rng, length) = (&mut self.rng, self.length);
        let [mut clears, mut valids, mut follows, mut changes] = [0u64; 4];
        for (run, wait) in self.waits.iter_mut().enumerate() {
            // Each run has its own mix of how often these happen.
            let mut one_in = |odds: [u64; 4], choice: usize| rng.u64(..odds[choice % 4]) == 0;
            let valid = !one_in([u64::MAX, u64::MAX, 8, 2], run);
            let clear = one_in([u64::MAX, 4 * length, 2 * length, 12], run / 4)
                || wait.is_none() && one_in([2; 4], 0);
            let is_near = matches!(wait, Some(0 | 1)) && one_in([2; 4], 0);
            let change = !valid || is_near || one_in([8 * length, length, 4, 1], run / 16);
            let follow = *wait == Some(0);
            if clear {
                *wait = Some(rng.u64(..2 * length));
            } else if valid {
                let next = || length + rng.u64(..length / 4 + 3);
                *wait = wait.map(|wait| wait.checked_sub(1).unwrap_or_else(next));
            }
            clears |= u64::from(clear) << run;
            valids |= u64::from(valid) << run;
            follows |= u64::from(follow) << run;
            changes |= u64::from(change) << run;
        }
        self.in_flight.push_back(valids);
        let takes = self.in_flight.pop_front().unwrap_or(0);
        self.in_flight.iter_mut().for_each(|valids| *valids &= !clears);

        for (role, bits, usual) in &self.inputs {
            for (bit, usual) in bits.iter().zip(usual) {
                given[bit.index()] = Some(match role {
                    Role::Clear => clears,
                    Role::Valid => valids,
                    Role::Take => takes,
                    Role::Follow => follows,
                    Role::Flag => rng.u64(..) & rng.u64(..) & rng.u64(..),
                    Role::Word => usual ^ rng.u64(..) & changes,
                });
            }
        }
    }
}
