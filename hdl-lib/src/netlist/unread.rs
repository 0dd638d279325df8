//! Finding the bits that nothing reads, so that the printer can say that it meant to drop them.

use std::collections::HashMap;

use super::expr::{Kind, Net};
use super::module::Item;
use super::{Expr, Module};

/// Runs of bits that no expression reads: in the input ports and the nets outside all loops, and
/// in the nets of each loop's paragraph.
pub(super) struct Unread {
    pub(super) outside: Vec<Expr>,
    pub(super) in_loops: HashMap<usize, Vec<Expr>>,
}

type Read<'a> = HashMap<&'a str, Vec<bool>>;

pub(super) fn unread_bits(module: &Module) -> Unread {
    let mut read = Read::new();
    let mut pending = read_expressions(module);
    while let Some(expr) = pending.pop() {
        pending.extend(expr.operands());
        let (net, low, stride) = match expr.kind() {
            Kind::Bits { net, low } => (net, low, net.width),
            Kind::Lane { net, low, stride, .. } => (net, low, *stride),
            _ => continue,
        };
        let bits = read.entry(&net.name).or_insert_with(|| vec![false; net.width as usize]);
        for word in bits.chunks_mut(stride as usize) {
            word[*low as usize..(low + expr.width()) as usize].fill(true);
        }
    }

    let inputs = module.ports.iter().filter(|port| !port.is_output).map(|port| {
        Expr::of_net(Net { name: port.name.as_str().into(), width: port.width, signed: false })
    });
    let mut unread = Unread { outside: unread_runs(&read, inputs), in_loops: HashMap::new() };
    for (index, paragraph) in module.paragraphs.iter().enumerate() {
        let nets = paragraph.items.iter().filter_map(|item| match item {
            Item::Declare(net) | Item::Wire(net, _) => Some(net.clone()),
            _ => None,
        });
        let runs = unread_runs(&read, nets);
        if paragraph.is_in_loop {
            unread.in_loops.insert(index, runs);
        } else {
            unread.outside.extend(runs);
        }
    }
    unread
}

fn unread_runs(read: &Read, nets: impl Iterator<Item = Expr>) -> Vec<Expr> {
    let mut unread = Vec::new();
    for net in nets {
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
            Item::Declare(_) | Item::Loop { .. } => {}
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
            Item::Rom(rom) => {
                clocked(false);
                read.extend([&rom.read, &rom.address]);
            }
            Item::Instance(_, instance) => {
                let inputs = instance.connections.iter().filter(|connection| !connection.is_output);
                read.extend(inputs.map(|connection| &connection.value));
            }
        }
    }
    read
}
