//! Takes the resets after the first out of a miter, without changing whether it has a fault.
//!
//! If every register may start with any value, then what follows a later reset can also follow the
//! first. So a run may as well end at its second reset, and only that clock's checks need to see it.

use super::aiger::{Literal, Node};

/// The circuit with its input `restart` held low, and its `faults` for either level of that input.
/// Every latch but `started` loses its initial value.
pub(super) fn end_runs(
    nodes: &[Node],
    restart: usize,
    started: usize,
    faults: &[Literal],
) -> (Vec<Node>, Vec<Literal>) {
    let mut circuit = nodes.to_vec();
    // For each node, the one that has its value if the input is free.
    let mut twins: Vec<usize> = (0..nodes.len()).collect();
    let twin = |twins: &[usize], of: Literal| Literal { node: twins[of.node], ..of };
    for (index, &node) in nodes.iter().enumerate() {
        let copy = match node {
            Node::Input if index == restart => {
                circuit[index] = Node::False;
                Node::Input
            }
            Node::And(a, b) if twins[a.node] != a.node || twins[b.node] != b.node => {
                Node::And(twin(&twins, a), twin(&twins, b))
            }
            Node::Latch { next, .. } if index != started => {
                circuit[index] = Node::Latch { next, initial: None };
                continue;
            }
            _ => continue,
        };
        twins[index] = circuit.len();
        circuit.push(copy);
    }
    (circuit, faults.iter().map(|&fault| twin(&twins, fault)).collect())
}
