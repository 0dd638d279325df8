//! The queue between a monitor's results and its stream.

use super::cells::RAM;
use super::digest::{self, Digest};
use super::layout::FLAG_BITS;
use super::results::Latest;
use super::samples::StreamPorts;
use super::{Monitor, Stream};
use crate::netlist::{Expr, Instance, Module, Update};

/// The samples that can be taken between a queue's filling up and the gate's closing, beyond
/// those in the core: one each for `room`, the gate, the result register and the queue's level.
pub(super) const SLACK: u64 = 4;
/// A queue that nothing stalls holds one result, and must not close the gate.
const LEAST_LEVEL: u64 = 2;

fn depth(monitor: &Monitor, lanes: u32) -> u64 {
    (monitor.latency + SLACK + LEAST_LEVEL + u64::from(digest::latency(lanes))).next_power_of_two()
}

/// The size of a queue's memory. An entry has `tlast`, and for each lane the robustness, the flags
/// and, if there are several, whether it is kept.
pub(super) fn bits(monitor: &Monitor, lanes: u32) -> u64 {
    let lane = monitor.coding().width + FLAG_BITS.len() as u32 + u32::from(lanes > 1);
    depth(monitor, lanes) * u64::from(lanes * lane + 1)
}

/// Queues the results for their stream, and gives whether there is room for more samples.
pub(super) fn build(
    module: &mut Module,
    monitor: &Monitor,
    (latest, digest): (&Latest, &Digest),
    stream: &Stream,
    ports: &StreamPorts,
) -> Expr {
    let on_the_way = monitor.latency + SLACK;
    let depth = depth(monitor, stream.lanes);
    module.section(&format!(
        "Monitor {}: a queue of {depth} results, with {on_the_way} places kept for those on their way.",
        monitor.name
    ));
    let name = |ending: &str| format!("{}_{ending}", monitor.prefix);
    let address_bits = depth.ilog2();
    let [head, tail] = ["head", "tail"].map(|ending| module.declare(&name(ending), address_bits));
    let level = module.wire(&name("level"), &tail.sub(&head));
    let stalled = module.wire(&name("stalled"), &ports.valid.and(&ports.ready.not()));
    // A result leaves only when the registers have it, so that they are complete at a tlast.
    let counted = (stream.lanes > 1).then(|| module.declare(&name("counted"), address_bits));
    let is_empty = head.equals(counted.as_ref().unwrap_or(&tail));
    let fetch = module.wire(&name("fetch"), &is_empty.not().and(&stalled.not()));
    let counted = counted.iter().map(|counted| (counted, &digest.latest.fresh));
    for (address, advance) in [(&tail, &latest.fresh), (&head, &fetch)].into_iter().chain(counted) {
        let next = address.add(&Expr::literal(address_bits, 1));
        module.clock(address, Update::when(advance, &next).reset_to(0));
    }
    module.clock(&ports.valid, Update::always(&fetch.or(&stalled)).reset_to(0));

    let below = |count: &Expr, limit| count.less_than(&Expr::literal(count.width(), limit), false);
    let mut room = below(&level, depth - on_the_way);
    // Without a lag every result that is due is on its way, however long the core takes over it.
    if monitor.lag == 0 {
        room = room.and(&below(&latest.due, monitor.latency));
    }
    let room = module.register(&name("room"), Update::always(&room).reset_to(0));

    let parts = [&latest.violation, &latest.partial, &latest.ok, &latest.robustness];
    let parts = (stream.lanes > 1).then_some(&latest.kept).into_iter().chain(parts);
    let results = module.map_lanes(&name("entry"), stream.lanes, |_, lane, _| {
        Expr::concat(parts.map(|part| lane.of(part)))
    });
    let entry = Expr::concat([latest.last.clone(), results]);
    let fetched = module.declare(&name("fetched"), entry.width());
    let ram = Instance::of_cell(&RAM)
        .parameter("WIDTH", entry.width())
        .parameter("ADDRESS_BITS", address_bits)
        .input("clk", &module.clock_input())
        .input("write", &latest.fresh)
        .input("write_address", &tail)
        .input("write_data", &entry)
        .input("read", &fetch)
        .input("read_address", &head)
        .output("read_data", &fetched);
    module.instance(&name("queue"), ram);

    offer(module, monitor, &fetched, stream, ports);
    room
}

/// Drives the stream from an entry. RAM has no reset, and nothing unknown may reach a port.
fn offer(
    module: &mut Module,
    monitor: &Monitor,
    fetched: &Expr,
    stream: &Stream,
    ports: &StreamPorts,
) {
    let name = |ending: &str| format!("{}_{ending}", monitor.prefix);
    let (width, field_bits) = (monitor.coding().width, 8 * stream.fields[0].bytes);
    let data = |result: &Expr| {
        let flags = result.slice(width, FLAG_BITS.len() as u32);
        let flags = flags.resize(8 * stream.lane_bytes() - field_bits, false);
        Expr::concat([flags, result.slice(0, width).resize(field_bits, true)])
    };
    let Some(keep) = &ports.keep else {
        let offered = ports.valid.select(fetched, &Expr::literal(fetched.width(), 0));
        let offered = module.wire(&name("offered"), &offered);
        module.assign(&ports.data, &data(&offered));
        return module.assign(&ports.last, &offered.sign());
    };
    let results = module.wire(&name("results"), &fetched.slice(0, fetched.width() - 1));
    module.each_lane(&name("offered"), stream.lanes, |module, lane| {
        let result = lane.of(&results);
        let offered =
            ports.valid.and(&result.sign()).select(&result, &Expr::literal(result.width(), 0));
        let offered = module.wire(&name("offered"), &offered);
        module.assign(&lane.of(&ports.data), &data(&offered));
        module.assign(&lane.of(keep), &offered.sign().repeat(stream.lane_bytes()));
    });
    module.assign(&ports.last, &ports.valid.and(&fetched.sign()));
}
