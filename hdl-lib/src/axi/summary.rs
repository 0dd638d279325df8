//! A monitor's registers: what has happened since the last clear.

use super::bus::Bus;
use super::cells::{COUNTER, MINIMUM, SUM};
use super::digest::Digest;
use super::layout::COUNT_BITS;
use super::{Monitor, RegisterKind};
use crate::netlist::{Expr, Instance, Module, Update};

/// Builds the registers, and gives whether the monitor asks for an interrupt.
pub(super) fn build<'a>(
    module: &mut Module,
    bus: &mut Bus<'a>,
    monitor: &'a Monitor,
    digest: &Digest,
    clear_all: &Expr,
) -> Expr {
    let latest = &digest.latest;
    module.section(&format!(
        "Monitor {}: registers. A result at the edge of a clear counts after it. Reset\n\
         leaves a clear and a restart pending, which set up the wide registers.",
        monitor.name
    ));
    let name = |ending: &str| format!("{}_{ending}", monitor.prefix);
    let of = Some(monitor.name.as_str());
    let [(clear_written, clear_data), (enable_written, enable_data)] =
        [RegisterKind::Clear, RegisterKind::IrqEnable]
            .map(|kind| bus.bytes(module, bus.register(kind, of)).swap_remove(0));
    let clear = clear_all.or(&clear_written.and(&clear_data.bit(0)));
    let clear = module.register(&name("clear"), Update::always(&clear).reset_to(1));
    let mut sticky = |ending, event: &Expr| {
        let flag = module.declare(&name(ending), 1);
        module.clock(&flag, Update::always(&event.or(&flag.and(&clear.not()))).reset_to(0));
        flag
    };
    let violated = sticky("violated", &latest.violation);
    let undecided = sticky("undecided", &latest.undecided);
    let seen = sticky("seen", &latest.fresh);

    // A trace's first result comes several clocks after the last of the one before.
    let ended = Update::always(&latest.fresh.and(&latest.last)).reset_to(1);
    let restart = module.register(&name("restart"), ended);
    let enable = Update::when(&enable_written, &enable_data.bit(0)).reset_to(1);
    let enable = module.register(&name("irq_enable"), enable);
    let lane = digest.tally.as_ref().map(|[_, lane]| lane.clone());
    let beat_bits = COUNT_BITS - lane.as_ref().map_or(0, Expr::width);
    let beat = counter(module, &name("index"), beat_bits, &restart, &latest.fresh);
    let index = Expr::concat([beat].into_iter().chain(lane));
    let violations = match &digest.tally {
        None => counter(module, &name("violations"), COUNT_BITS, &clear, &latest.violation),
        Some([amount, _]) => sum(module, &name("violations"), &clear, amount),
    };
    let is_first = latest.violation.and(&clear.or(&violated.not()));
    let first = Update::when(&is_first, &index).or_when(&clear, &Expr::literal(COUNT_BITS, -1));
    let first = module.register(&name("first"), first);
    let minimum = minimum(module, &name("minimum"), digest, &clear);

    let status = [&latest.last, &latest.partial, &latest.ok, &seen, &undecided, &violated];
    let status = module.wire(&name("status"), &Expr::concat(status.map(Expr::clone)));
    for (kind, value) in [
        (RegisterKind::Status, &status),
        (RegisterKind::IrqEnable, &enable),
        (RegisterKind::Latest, &latest.robustness),
        (RegisterKind::Minimum, &minimum),
        (RegisterKind::Violations, &violations),
        (RegisterKind::First, &first),
    ] {
        bus.show(bus.register(kind, of), value);
    }
    violated.and(&enable)
}

fn counter(module: &mut Module, name: &str, width: u32, restart: &Expr, step: &Expr) -> Expr {
    let count = module.declare(name, width);
    let counter = Instance::of_cell(&COUNTER)
        .parameter("WIDTH", width)
        .input("clk", &module.clock_input())
        .input("restart", restart)
        .input("step", step)
        .output("count", &count);
    module.instance(&format!("{name}_counter"), counter);
    count
}

fn sum(module: &mut Module, name: &str, restart: &Expr, amount: &Expr) -> Expr {
    let sum = module.declare(name, COUNT_BITS);
    let adder = Instance::of_cell(&SUM)
        .parameter("WIDTH", COUNT_BITS)
        .parameter("LOW", amount.width() - 1)
        .input("clk", &module.clock_input())
        .input("restart", restart)
        .input("amount", amount)
        .output("sum", &sum);
    module.instance(&format!("{name}_counter"), adder);
    sum
}

fn minimum(module: &mut Module, name: &str, digest: &Digest, clear: &Expr) -> Expr {
    let latest = &digest.latest;
    let minimum = module.declare(name, latest.robustness.width());
    let tracker = Instance::of_cell(&MINIMUM)
        .parameter("WIDTH", minimum.width())
        .input("clk", &module.clock_input())
        .input("clear", clear)
        .input("coming", &latest.coming)
        .input("valid", &latest.fresh)
        .input("value", &digest.least)
        .output("minimum", &minimum);
    module.instance(&format!("{name}_tracker"), tracker);
    minimum
}
