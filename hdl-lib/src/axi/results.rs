//! A monitor's results, from the core's ports to its stream.

use super::cells::RAM;
use super::layout::FLAG_BITS;
use super::samples::{Gate, StreamPorts};
use super::{Monitor, Stream};
use crate::netlist::{Expr, Instance, Module, Update};
use crate::ports::{Part, Role, Socket};

/// The samples that can be taken between a queue's filling up and the gate's closing, beyond
/// those in the core: one each for `room`, the gate, the result register and the queue's level.
const SLACK: u64 = 4;
/// A queue that nothing stalls holds one result, and must not close the gate.
const LEAST_LEVEL: u64 = 2;

/// A monitor's latest result, a clock after the core gave it.
pub(super) struct Latest {
    /// It is new in this clock.
    pub fresh: Expr,
    /// The robustness that is about to be the latest.
    pub coming: Expr,
    pub robustness: Expr,
    pub ok: Expr,
    pub partial: Expr,
    /// It ends its trace.
    pub last: Expr,
    /// It is fresh, and a violation.
    pub violation: Expr,
    /// It is fresh, and would be a violation if it were not partial.
    pub undecided: Expr,
    /// Samples taken, less results given.
    pub due: Expr,
}

impl Latest {
    pub(super) fn new(
        module: &mut Module,
        (index, monitor): (usize, &Monitor),
        gate: &Gate,
        socket: &mut Socket,
    ) -> Self {
        assert!(monitor.latency >= 2, "a sample must be counted before its result comes");
        module.section(&format!("Monitor {}: the latest result.", monitor.name));
        let name = |ending: &str| format!("{}_{ending}", monitor.prefix);
        let [valid, ok, partial, rob] =
            [Part::Valid, Part::Ok, Part::Partial, Part::Rob].map(|part| {
                let role = Role::Result(index, part);
                let wire =
                    socket.ports.get(role).map(|port| module.declare(&port.name, port.width))?;
                socket.connect(role, &wire);
                Some(wire)
            });
        let [valid, ok, partial] = &[valid, ok, partial].map(|wire| wire.expect("always there"));
        let infinite = || Expr::concat([ok.not(), Expr::constant(true)]);
        let coming = rob.unwrap_or_else(infinite);

        let due = module.declare(&name("due"), (monitor.lag + monitor.latency + SLACK).ilog2() + 1);
        let change = Expr::concat([valid.repeat(due.width() - 1), Expr::constant(true)]);
        let is_last = gate.ending.and(&gate.taken.not()).and(&due.is(1));
        let is_last = module.wire(&name("is_last"), &is_last);
        let counts = if monitor.only_last_counts { valid.and(&is_last) } else { valid.clone() };
        let fails = module.wire(&name("fails"), &counts.and(&ok.not()));
        module.clock(&due, Update::when(&gate.taken.xor(valid), &due.add(&change)).reset_to(0));

        let mut flag = |ending, update: Update| module.register(&name(ending), update.reset_to(0));
        Self {
            last: flag("last", Update::when(valid, &is_last)),
            fresh: flag("fresh", Update::always(valid)),
            violation: flag("violation", Update::always(&fails.and(&partial.not()))),
            undecided: flag("doubt", Update::always(&fails.and(partial))),
            robustness: module.delayed(&name("latest"), &coming),
            ok: module.delayed(&name("latest_ok"), ok),
            partial: module.delayed(&name("latest_partial"), partial),
            coming,
            due,
        }
    }
}

fn queue_depth(monitor: &Monitor) -> u64 {
    (monitor.latency + SLACK + LEAST_LEVEL).next_power_of_two()
}

/// The size of a queue's memory. An entry has the robustness, the flags and `tlast`.
pub(super) fn queue_bits(monitor: &Monitor) -> u64 {
    queue_depth(monitor) * (u64::from(monitor.coding().width) + FLAG_BITS.len() as u64 + 1)
}

/// Queues the results for their stream, and gives whether there is room for more samples.
pub(super) fn queue(
    module: &mut Module,
    monitor: &Monitor,
    latest: &Latest,
    stream: &Stream,
    ports: &StreamPorts,
) -> Expr {
    let on_the_way = monitor.latency + SLACK;
    let depth = queue_depth(monitor);
    module.section(&format!(
        "Monitor {}: a queue of {depth} results, with {on_the_way} places kept for those on their way.",
        monitor.name
    ));
    let name = |ending: &str| format!("{}_{ending}", monitor.prefix);
    let address_bits = depth.ilog2();
    let [head, tail] = ["head", "tail"].map(|ending| module.declare(&name(ending), address_bits));
    let level = module.wire(&name("level"), &tail.sub(&head));
    let stalled = module.wire(&name("stalled"), &ports.valid.and(&ports.ready.not()));
    let fetch = module.wire(&name("fetch"), &head.equals(&tail).not().and(&stalled.not()));
    for (address, advance) in [(&tail, &latest.fresh), (&head, &fetch)] {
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

    let parts = [&latest.last, &latest.violation, &latest.partial, &latest.ok, &latest.robustness];
    let entry = Expr::concat(parts.map(Expr::clone));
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

    // RAM has no reset, and nothing unknown may reach a port.
    let offered = ports.valid.select(&fetched, &Expr::literal(entry.width(), 0));
    let offered = module.wire(&name("offered"), &offered);
    let (width, field_bits) = (latest.robustness.width(), 8 * stream.fields[0].bytes);
    let robustness = offered.slice(0, width).resize(field_bits, true);
    let flags = offered.slice(width, FLAG_BITS.len() as u32);
    let flags = flags.resize(ports.data.width() - field_bits, false);
    module.assign(&ports.data, &Expr::concat([flags, robustness]));
    module.assign(&ports.last, &offered.sign());
    room
}
