//! Finding the bits that nothing reads, so that the printer can say that it meant to drop them.

use std::collections::HashMap;

use super::expr::{Kind, Net};
use super::module::Item;
use super::{Expr, Module};

/// Runs of bits, in nets and input ports, that no expression reads.
pub(super) fn unread_bits(module: &Module) -> Vec<Expr> {
    let mut read: HashMap<&str, Vec<bool>> = HashMap::new();
    let mut pending = read_expressions(module);
    while let Some(expr) = pending.pop() {
        if let Kind::Bits { net, low } = expr.kind() {
            let bits = read.entry(&net.name).or_insert_with(|| vec![false; net.width as usize]);
            bits[*low as usize..(low + expr.width()) as usize].fill(true);
        }
        pending.extend(expr.operands());
    }

    let inputs = module.ports.iter().filter(|port| !port.is_output).map(|port| {
        Expr::of_net(Net { name: port.name.as_str().into(), width: port.width, signed: false })
    });
    let nets = module.items().filter_map(|item| match item {
        Item::Declare(net) | Item::Wire(net, _) => Some(net.clone()),
        _ => None,
    });
    let mut unread = Vec::new();
    for net in inputs.chain(nets) {
        let Some(bits) = net.name().and_then(|name| read.get(name)) else {
            unread.push(net);
            continue;
        };
        let mut low = 0;
        for run in bits.chunk_by(|a, b| a == b) {
            if !run[0] {
                unread.push(net.slice(low, run.len() as u32));
            }
            low += run.len() as u32;
        }
    }
    unread
}

fn read_expressions(module: &Module) -> Vec<&Expr> {
    let mut read = Vec::new();
    for item in module.items() {
        let mut clocked = |resets: bool| {
            let reset = module.reset.as_ref().filter(|_| resets).map(|(port, _)| port);
            read.extend([&module.clock].into_iter().chain(reset));
        };
        match item {
            Item::Declare(_) => {}
            Item::Wire(_, value) | Item::Assign(_, value) => read.push(value),
            Item::Clock(_, update) => {
                clocked(update.reset.is_some());
                read.extend(update.cases.iter().flat_map(|(condition, value)| [condition, value]));
            }
            Item::Shift(index) => {
                let shift = &module.shifts[*index];
                if shift.stages > 0 {
                    clocked(shift.flushed_by_reset);
                    read.push(&shift.source);
                }
            }
            Item::Instance(_, instance) => {
                let inputs = instance.connections.iter().filter(|connection| !connection.is_output);
                read.extend(inputs.map(|connection| &connection.value));
            }
        }
    }
    read
}
