//! A beat of results, brought down to what a monitor's registers need.

use num_bigint::BigInt;

use super::Monitor;
use super::cells::TALLY;
use super::results::Latest;
use crate::cells::{Delay, Extreme, Fill, WindowFold, folds};
use crate::netlist::{Expr, Instance, Module, Update};

/// Clocks from a beat of results to its digest.
pub(super) fn latency(lanes: u32) -> u32 {
    if lanes == 1 { 0 } else { lanes.ilog2() + 2 }
}

/// A beat of results as one.
pub(super) struct Digest {
    /// The beat's last result, with whether any is a violation or undecided. `coming` is the beat's
    /// least robustness.
    pub latest: Latest,
    /// What `coming` was a clock ago.
    pub least: Expr,
    /// With several lanes, how many are violations, and the first of those.
    pub tally: Option<[Expr; 2]>,
}

impl Digest {
    pub(super) fn new(module: &mut Module, monitor: &Monitor, beat: &Latest) -> Self {
        let lanes = beat.kept.width();
        if lanes == 1 {
            return Self { latest: beat.clone(), least: beat.robustness.clone(), tally: None };
        }
        let clocks = latency(lanes);
        module.section(&format!(
            "Monitor {}: a beat as one result, {clocks} clocks later.",
            monitor.name
        ));
        let name = |ending: &str| format!("{}_beat_{ending}", monitor.prefix);
        // Each gives the bit a clock before the digest, and with it.
        let [fresh, last, violation, undecided] = [
            ("fresh", beat.fresh.clone()),
            ("last", beat.last.clone()),
            ("violation", beat.violation.any()),
            ("doubt", beat.undecided.any()),
        ]
        .map(|(ending, bit)| {
            let pipeline = module.pipeline(&name(ending), &bit, true);
            [clocks - 1, clocks].map(|stage| module.stage(pipeline, stage))
        });

        let width = monitor.coding().width;
        let kept = module.map_lanes(&name("kept"), lanes, |module, lane, name| {
            let robustness = lane.of(&beat.robustness);
            module.delayed(
                name,
                &lane.of(&beat.kept).select(&robustness, &Extreme::Min.identity(width)),
            )
        });
        let minimum = WindowFold::Extreme(Extreme::Min);
        let coming = folds(module, &name("least"), minimum, lanes, &kept)[1].slice(0, width);
        let least = module.delayed(&name("least"), &coming);

        let results = module.map_lanes(&name("results"), lanes, |_, lane, _| {
            Expr::concat([&beat.partial, &beat.ok, &beat.robustness].map(|part| lane.of(part)))
        });
        let filled = Fill::build(module, &name("filled"), &beat.kept, &results);
        let mut top = filled.slice(filled.width() - width - 2, width + 2);
        if let wait @ 1.. = clocks - 1 - Fill::LATENCY {
            top = Delay::in_registers(module, &name("top"), &top, wait);
        }
        let satisfied = (BigInt::from(3) << (width - 1)) - 1;
        let top =
            module.register(&name("latest"), Update::when(&fresh[0], &top).reset_to(satisfied));

        let bits = lanes.ilog2();
        let [count, lowest] = [("count", bits + 1), ("lowest", bits)]
            .map(|(ending, width)| module.declare(&name(ending), width));
        let tally = Instance::of_cell(&TALLY)
            .parameter("LANES", lanes)
            .parameter("BITS", bits)
            .input("clk", &module.clock_input())
            .input("bits", &beat.violation)
            .output("count", &count)
            .output("lowest", &lowest);
        module.instance(&name("tally"), tally);
        // The tree has no reset, so the count is taken only with a violation.
        let count = module.delayed(&name("count_q"), &count);
        let amount = Update::always(&violation[0].select(&count, &Expr::literal(bits + 1, 0)));
        let amount = module.register(&name("violations"), amount.reset_to(0));
        let lowest = Delay::in_registers(module, &name("first"), &lowest, 2);

        let [fresh, last, violation, undecided] =
            [fresh, last, violation, undecided].map(|[_, bit]| bit);
        let latest = Latest {
            kept: fresh.clone(),
            fresh,
            coming,
            robustness: top.slice(0, width),
            ok: top.bit(width),
            partial: top.sign(),
            last,
            violation,
            undecided,
            due: beat.due.clone(),
        };
        Self { latest, least, tally: Some([amount, lowest]) }
    }
}
