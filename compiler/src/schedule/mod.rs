//! Placing rows in time, and the delay lines that line their operands up.
//!
//! A row's place has two parts. Its *lag* is in samples: when sample t enters the pipeline, the row
//! works on sample t − lag. Its *stage* is in clocks, which pass whether or not samples come.

mod place;
mod replay;
mod taps;

pub(crate) use replay::Replay;
pub(crate) use taps::Tap;

use std::collections::BTreeSet;

use rhomon_hdl::cells::Cost;

use crate::fixed::Plan;
use crate::rows::{Op, Rows};
use crate::spec::Spec;
use crate::{Config, Interface, Mode, Pass};
use place::Placer;

/// Each input tried costs a pass over all rows, so only so many are tried one by one.
const INPUTS_TRIED_ALONE: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Time {
    pub(crate) lag: u64,
    pub(crate) stage: u32,
}

/// When everything happens.
#[derive(Debug)]
pub(crate) struct Schedule {
    /// One for each row.
    pub(crate) slots: Vec<Slot>,
    /// When each monitor reads its result.
    pub(crate) results: Vec<Read>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Slot {
    /// When the row takes its operands.
    pub(crate) start: Time,
    /// When its own stream is ready.
    pub(crate) ready: Time,
    /// Where it finds each operand.
    pub(crate) reads: Vec<Read>,
    /// The delayed copies of its stream, each after the one that it extends.
    pub(crate) taps: Vec<Tap>,
}

/// One reader's view of a row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Read {
    pub(crate) time: Time,
    /// The tap that it takes, unless it takes the row itself.
    pub(crate) tap: Option<usize>,
}

/// Rows run as early as they can, and their results wait in delay lines, except that rows over
/// *late* inputs run as late as they can and the inputs wait instead. This looks for the cheapest
/// set of late inputs.
pub(crate) fn build(spec: &Spec, plan: &Plan, rows: &Rows, config: &Config) -> Schedule {
    let options = &config.options;
    // The AXI wrapper needs result i in lane i mod N, even if it then comes a beat later.
    let multiple = if options.interface == Interface::Axi { config.lanes.into() } else { 1 };
    let horizons = spec.monitors.iter().map(|monitor| spec[monitor.formula].horizon);
    let due: Vec<_> = horizons
        .map(|horizon| (options.mode == Mode::Exact).then(|| horizon.next_multiple_of(multiple)))
        .collect();
    let placer = Placer::new(plan, rows, &due, options.runs(Pass::ShareDelays));
    let mut late = BTreeSet::new();
    let mut best = placer.place(&late);
    if !options.runs(Pass::DelaySignals) {
        return best;
    }
    let is_input = |row: &usize| matches!(rows.rows[*row].work.op, Op::Input(_));
    let inputs: BTreeSet<usize> = (0..rows.rows.len()).filter(is_input).collect();
    let alone = inputs.iter().take(INPUTS_TRIED_ALONE).map(|&input| BTreeSet::from([input]));
    for toggled in [inputs.clone()].into_iter().chain(alone) {
        let candidate = &late ^ &toggled;
        let schedule = placer.place(&candidate);
        if schedule.delay_cost().weight() < best.delay_cost().weight() {
            (late, best) = (candidate, schedule);
        }
    }
    best
}

impl Schedule {
    fn delay_cost(&self) -> Cost {
        self.slots.iter().flat_map(|slot| &slot.taps).map(|tap| tap.cell().cost()).sum()
    }
}
