//! The hardware of the rows that keep numbers at the ends of a trace, or add them up.

use rhomon_hdl::cells::{Fill, Sum};
use rhomon_hdl::netlist::{Expr, Update};

use super::row::{Datapath, Source};
use crate::logic::Direction;
use crate::schedule::{Slot, Time};

impl Datapath<'_> {
    pub(super) fn held(
        &mut self,
        index: usize,
        name: &str,
        direction: Direction,
        d: &Source,
    ) -> Expr {
        let (work, &Slot { start, .. }) = self.row(index);
        let Self { module, timeline, .. } = self;
        let takes = match direction {
            Direction::Past => timeline.before_start(module, work.feed, start.lag + 1),
            Direction::Future => timeline.past_end(module, start.lag).not(),
        };
        let valid = timeline.valid(module, work.feed, start.stage).repeat(work.lanes);
        let takes = timeline.flag(module, "takes", &takes, start.stage).and(&valid);
        let beat = d.beat(module, name);
        match work.lanes {
            1 => module.register(name, Update::when(&takes, &beat)),
            _ => Fill::build(module, name, &takes, &beat),
        }
    }

    pub(super) fn switch_at(
        &mut self,
        index: usize,
        name: &str,
        sample: u64,
        sources: &[Source],
    ) -> Expr {
        let (work, &Slot { start, .. }) = self.row(index);
        let Self { module, timeline, .. } = self;
        let is_before = timeline.before_start(module, work.feed, start.lag + sample);
        let is_before = timeline.flag(module, "outside", &is_before, start.stage);
        module.map_lanes(name, work.lanes, |module, lane, name| {
            let [then, before] = [0, 1].map(|operand| sources[operand].word(lane));
            module.delayed(name, &lane.of(&is_before).select(&before, &then))
        })
    }

    pub(super) fn sum(&mut self, index: usize, name: &str, sources: &[Source]) -> Expr {
        let (work, &Slot { start, .. }) = self.row(index);
        let Self { module, timeline, .. } = self;
        let cell = work.laned(Sum);
        // With one lane, the clear covers all that is before the trace.
        let mut blank = Expr::literal(work.lanes, 0);
        if work.lanes > 1 {
            let is_before = timeline.before_start(module, work.feed, start.lag);
            blank = timeline.flag(module, "outside", &is_before, start.stage);
        }
        let stage = start.stage + cell.control_latency();
        let control = timeline.control(module, work.feed, Time { stage, ..start });
        let [added, removed] = [0, 1].map(|operand| sources[operand].beat(module, name));
        cell.build(module, name, &control, &blank, [&added, &removed])
    }
}
