//! Takes the pipeline registers out of a miter, without changing what it can do.
//!
//! Each stage of a pipeline has seen a different number of samples, so an invariant that ties them
//! together has a case for every pattern of gaps. Here each node is given a lead: in clock t, the new
//! circuit computes the value that the node had in clock t + lead. With its stage as its lead, every
//! node works on the same sample at once, and only the real state still needs registers.
//!
//! The clocks that a node skips are computed by an unrolled copy of the circuit, which gives the
//! new registers their initial values. Any leads give an equivalent circuit, as long as no node
//! needs a value from its operand's future, so the choice of leads need not be trusted.

use std::collections::VecDeque;
use std::fmt::{self, Write};

use super::aiger::{Literal, Node};

/// Every lead is at least this, so that no register starts with a value from before the reset.
const SETTLING_CLOCKS: u32 = 2;

/// For each node, the fewest registers on a path from `source`. A node with no such path leads by
/// as little as its readers allow.
pub(super) fn leads(nodes: &[Node], source: usize) -> Vec<u32> {
    let mut readers = vec![Vec::new(); nodes.len()];
    for (reader, node) in nodes.iter().enumerate() {
        for (operand, clocks) in node.operands() {
            readers[operand.node].push((reader, clocks));
        }
    }
    let mut distances = vec![None; nodes.len()];
    let mut queue = VecDeque::from([(source, SETTLING_CLOCKS)]);
    while let Some((node, distance)) = queue.pop_front() {
        if distances[node].is_none() {
            distances[node] = Some(distance);
            for &(reader, clocks) in &readers[node] {
                let add = if clocks == 0 { VecDeque::push_front } else { VecDeque::push_back };
                add(&mut queue, (reader, distance + clocks));
            }
        }
    }

    let mut leads: Vec<u32> =
        distances.iter().map(|found| found.unwrap_or(SETTLING_CLOCKS)).collect();
    let mut changed: Vec<usize> = (0..leads.len()).collect();
    while let Some(reader) = changed.pop() {
        for (operand, clocks) in nodes[reader].operands() {
            if leads[operand.node] + clocks < leads[reader] {
                leads[operand.node] = leads[reader] - clocks;
                changed.push(operand.node);
            }
        }
    }
    leads
}

/// The circuit with these leads, in BLIF. Its one output can rise exactly if one of `faults` can. With no
/// leads it is the circuit as it was, and takes the stimulus of `Graph::run`.
pub(super) fn blif(nodes: &[Node], leads: &[u32], faults: &[Literal]) -> String {
    let mut blif = Blif { leads, text: String::new(), inputs: Vec::new() };
    blif.write(nodes, faults).expect("a string takes any text");
    let Blif { text, inputs, .. } = blif;
    format!(".model miter\n.inputs {}\n.outputs fault\n{text}.end\n", inputs.join(" "))
}

/// The net `early{node}_{clock}` is a node in a clock that it skips, and `node{node}_{age}` is its
/// value in the new circuit, that many clocks ago.
struct Blif<'a> {
    leads: &'a [u32],
    text: String,
    inputs: Vec<String>,
}

impl Blif<'_> {
    fn write(&mut self, nodes: &[Node], faults: &[Literal]) -> fmt::Result {
        let leads = self.leads;
        writeln!(self.text, ".names high\n1\n.latch high started 0")?;
        let mut oldest = vec![0; leads.len()];
        for (index, &node) in nodes.iter().enumerate() {
            for clock in 0..leads[index] {
                let name = format!("early{index}_{clock}");
                match node {
                    Node::Latch { initial, .. } if clock == 0 => self.initial(name, initial)?,
                    _ => self.gate(name, node, |operand, ago| {
                        format!("early{operand}_{}", clock - ago)
                    })?,
                }
            }
            let mut read = |operand: usize, ago: u32| {
                let age = (leads[operand] + ago).checked_sub(leads[index]);
                let age = age.expect("no node reads its operand's future");
                oldest[operand] = age.max(oldest[operand]);
                format!("node{operand}_{age}")
            };
            let name = format!("node{index}_0");
            match node {
                Node::Latch { next, initial } if leads[index] == 0 => {
                    self.gate(format!("next{index}"), Node::And(next, next), &mut read)?;
                    self.initial(format!("early{index}"), initial)?;
                    self.register(&name, &format!("next{index}"), &format!("early{index}"))?;
                }
                _ => self.gate(name, node, read)?,
            }
        }
        for (index, &oldest) in oldest.iter().enumerate() {
            for age in 1..=oldest {
                let [name, newer] = [age, age - 1].map(|age| format!("node{index}_{age}"));
                self.register(&name, &newer, &format!("early{index}_{}", leads[index] - age))?;
            }
        }

        // In the first clock, the faults of all skipped clocks count too.
        let mut so_far = "high".to_owned();
        for (index, &Literal { node, inverted }) in faults.iter().enumerate() {
            let good = u8::from(inverted);
            for clock in 0..leads[node] {
                let clear = format!("clear{index}_{clock}");
                writeln!(self.text, ".names {so_far} started early{node}_{clock} {clear}")?;
                writeln!(self.text, "11- 1\n1-{good} 1")?;
                so_far = clear;
            }
            writeln!(self.text, ".names {so_far} node{node}_0 clear{index}\n1{good} 1")?;
            so_far = format!("clear{index}");
        }
        writeln!(self.text, ".names {so_far} fault\n0 1")
    }

    /// Defines a net as a node's function of the nets that `read` names.
    fn gate(
        &mut self,
        name: String,
        node: Node,
        mut read: impl FnMut(usize, u32) -> String,
    ) -> fmt::Result {
        let (mut nets, mut levels) = (String::new(), String::new());
        for (operand, ago) in node.operands() {
            nets += &(read(operand.node, ago) + " ");
            levels.push(if operand.inverted { '0' } else { '1' });
        }
        match node {
            Node::False => self.initial(name, Some(false)),
            Node::Input => self.initial(name, None),
            Node::Latch { .. } | Node::And(..) => {
                writeln!(self.text, ".names {nets}{name}\n{levels} 1")
            }
        }
    }

    /// Defines a net as a constant, or else as a free input.
    fn initial(&mut self, name: String, value: Option<bool>) -> fmt::Result {
        match value {
            Some(value) => writeln!(self.text, ".names {name}\n{}", u8::from(value))?,
            None => self.inputs.push(name),
        }
        Ok(())
    }

    /// Defines a net as `initial` in the first clock, and then as `next` a clock late.
    fn register(&mut self, name: &str, next: &str, initial: &str) -> fmt::Result {
        writeln!(self.text, ".latch {next} {name}_q 0")?;
        writeln!(self.text, ".names started {name}_q {initial} {name}\n11- 1\n0-1 1")
    }
}
