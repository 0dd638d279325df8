//! The hardware of the rows that remember earlier samples.

use rhomon_hdl::cells::{
    Clamp, Control, Delay, Extreme, Previous, Scan, Timer, Total, Weights, Window, WindowFold,
};
use rhomon_hdl::netlist::{Expr, Module, Update};

use super::Blueprint;
use super::row::{Datapath, Source};
use crate::logic::Direction;
use crate::rows::{Feed, Op, Work};
use crate::schedule::{Slot, Time};

impl<'a> Datapath<'a> {
    pub(super) fn previous(&mut self, index: usize, name: &str, d: &Source) -> Expr {
        let (work, &Slot { start, .. }) = self.row(index);
        let Self { module, timeline, .. } = self;
        let beat = d.beat(module, name);
        if work.lanes == 1 {
            let control = timeline.control(module, work.feed, start);
            return Previous::build(module, name, &control, &beat);
        }
        let valid = timeline.valid(module, work.feed, start.stage);
        let delay = work.laned(Delay { width: work.width, words: 1, clocks: 0 });
        let earlier = delay.build(module, &format!("{name}_earlier"), &beat, |_, _| valid.clone());
        let is_first = timeline.before_start(module, work.feed, start.lag + 1);
        let is_first = timeline.flag(module, "outside", &is_first, start.stage);
        module.map_lanes(name, work.lanes, |module, lane, name| {
            module.delayed(name, &lane.of(&is_first).select(&d.word(lane), &lane.of(&earlier)))
        })
    }

    pub(super) fn window(
        &mut self,
        index: usize,
        name: &str,
        direction: Direction,
        window: Window,
        sources: &[Source],
    ) -> Expr {
        let (work, _) = self.row(index);
        let (streams, from) = self.enter(index, name, direction, window.fold, sources);
        let Self { module, timeline, .. } = self;
        let strobes = |module: &mut Module, strobe| timeline.bit(module, work.feed, from, strobe);
        work.laned(window).build(module, name, &streams, strobes)
    }

    pub(super) fn timer(
        &mut self,
        index: usize,
        name: &str,
        direction: Direction,
        timer: Timer,
        sources: &[Source],
    ) -> Expr {
        let (work, _) = self.row(index);
        let fold = WindowFold::Extreme(timer.extreme);
        let (streams, from) = self.enter(index, name, direction, fold, sources);
        let control = self.timeline.control(&mut self.module, work.feed, from);
        work.laned(timer).build(&mut self.module, name, &control, &streams[0])
    }

    /// A replay does not reach back to sample 0, so an unbounded recurrence in one goes on from
    /// the paper's `Pre`: its own result one sample earlier, saved in the step before.
    pub(super) fn recurrence(&mut self, index: usize, name: &str, sources: &[Source]) -> Expr {
        let (work, slot) = self.row(index);
        let (extreme, fold) = match work.op {
            Op::Scan(extreme) => (extreme, WindowFold::Extreme(extreme)),
            _ => (Extreme::Max, WindowFold::Until),
        };
        let build =
            |module: &mut Module, control: &Control, init: &Expr, streams: &[Expr]| match streams {
                [a, b] => work.laned(Clamp).build(module, name, control, init, [a, b]),
                _ => work.laned(Scan(extreme)).build(module, name, control, init, &streams[0]),
            };
        let empty = extreme.identity(work.width);
        let is_bounded = matches!(work.op, Op::Since { length: Some(_) });
        let replay = self.blueprint.replay.filter(|_| work.feed == Feed::Replay && !is_bounded);
        let Some(replay) = replay else {
            let (streams, from) = self.enter(index, name, Direction::Past, fold, sources);
            let control = self.timeline.control(&mut self.module, work.feed, from);
            return build(&mut self.module, &control, &empty, &streams);
        };

        let Self { module, timeline, .. } = self;
        let resumption = replay.resumption(index, slot.start.lag);
        let (lane, stage) = ((resumption % u64::from(work.lanes)) as u32, entered(work, slot));
        let absent = timeline.before_start(module, work.feed, slot.start.lag);
        let waiting = absent.or(&timeline.before_step_sample(module, resumption));
        let saves = timeline.at_step_sample(module, resumption).and(&absent.bit(lane).not());
        let control = Control {
            valid: timeline.valid(module, work.feed, stage),
            clear: timeline.flag(module, &format!("{name}_waits"), &waiting.sign(), stage),
        };
        let saves = timeline.strobe(module, &format!("{name}_saves"), &saves, slot.ready.stage);
        let reset = timeline.reset(module);
        let pre = module.declare(&format!("{name}_pre"), work.width);
        let streams = self.streams(index, name, &waiting, fold, sources);
        let result = build(&mut self.module, &control, &pre, &streams);
        let saved = result.slice(lane * work.width, work.width);
        self.module.clock(&pre, Update::when(&reset, &empty).or_when(&saves, &saved));
        result
    }

    pub(super) fn weights(
        &mut self,
        index: usize,
        name: &str,
        weights: &Weights,
        sources: &[Source],
    ) -> Expr {
        let (work, _) = self.row(index);
        let (limits, from) = self.enter(index, name, Direction::Past, WindowFold::Until, sources);
        let control = self.timeline.control(&mut self.module, work.feed, from);
        weights.build(&mut self.module, name, &control, &limits)
    }

    /// Folds the `length` samples of a step that end where the row has the real one.
    pub(super) fn total(
        &mut self,
        index: usize,
        name: &str,
        fold: WindowFold,
        length: u64,
        sources: &[Source],
    ) -> Expr {
        let (work, slot) = self.row(index);
        let end =
            self.blueprint.replay.expect("only a step has totals").present(slot.ready.lag) + 1;
        let Self { module, timeline, .. } = self;
        let mut outside = (timeline.before_step_sample(module, end - length))
            .or(&timeline.before_step_sample(module, end).not());
        let looks_back = work.lead() + 1 < length.cast_signed();
        if looks_back {
            outside = outside.or(&timeline.before_start(module, work.feed, slot.start.lag));
        }
        let cell = work.laned(Total(fold));
        let stage = entered(work, slot) + cell.control_latency();
        let valid = timeline.valid(module, work.feed, stage);
        let first = timeline.at_step_sample(module, end - length);
        let first = timeline.strobe(module, &format!("step_{}", end - length), &first, stage);
        let streams = self.streams(index, name, &outside, fold, sources);
        cell.build(&mut self.module, name, [&valid, &first], &streams)
    }

    /// The operands of a cell that starts with the trace, and the time of its control.
    fn enter(
        &mut self,
        index: usize,
        name: &str,
        direction: Direction,
        fold: WindowFold,
        sources: &[Source],
    ) -> (Vec<Expr>, Time) {
        let (work, slot) = self.row(index);
        let lag = slot.start.lag;
        let early = if work.masks_lanes() && !self.timeline.starts_with_beat(work.feed, lag) {
            self.timeline.before_start(&mut self.module, work.feed, lag)
        } else {
            Expr::literal(work.lanes, 0)
        };
        // A future window's first results come a whole window late, so it can start at once.
        // But a counter then keeps a simulator's X, so only the modes with released logic do so.
        let waits =
            direction == Direction::Past || work.masks_lanes() || self.blueprint.mode.is_early();
        let lag = if waits { lag } else { 0 };
        (self.streams(index, name, &early, fold, sources), Time { lag, stage: entered(work, slot) })
    }

    /// The operands of a cell. If the row masks lanes, those that are `blank` at stage 0 count for nothing.
    fn streams(
        &mut self,
        index: usize,
        name: &str,
        blank: &Expr,
        fold: WindowFold,
        sources: &[Source],
    ) -> Vec<Expr> {
        let (work, slot) = self.row(index);
        let Self { module, timeline, .. } = self;
        if !work.masks_lanes() {
            return sources.iter().map(|source| source.beat(module, name)).collect();
        }
        let blank = timeline.flag(module, "outside", blank, slot.start.stage);
        let endings = if sources.len() == 1 { &["d"][..] } else { &["a", "b"] };
        let masked = |((source, identity), ending): ((&Source, Expr), _)| {
            source.masked(module, &format!("{name}_{ending}"), &blank, &identity)
        };
        sources.iter().zip(fold.identities(work.width)).zip(endings).map(masked).collect()
    }

    pub(super) fn row(&self, index: usize) -> (&'a Work, &'a Slot) {
        let Blueprint { rows, schedule, .. } = self.blueprint;
        (&rows.rows[index].work, &schedule.slots[index])
    }
}

/// The stage at which a row's cell takes its operands.
fn entered(work: &Work, slot: &Slot) -> u32 {
    slot.start.stage + u32::from(work.masks_lanes())
}
