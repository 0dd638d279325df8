//! The control bits that travel down the pipeline beside the data.
//!
//! Each is worked out once, at stage 0, and only if some row asks for it. Nothing stalls, so a row
//! at a later stage simply takes a delayed copy. What says where a row is in the trace has a bit
//! for each lane. A valid bit and a clear are for the whole beat.

use std::collections::{BTreeMap, HashMap};

use rhomon_hdl::cells::{Control, Delay, Strobe};
use rhomon_hdl::netlist::{Expr, Module, Pipeline, Section};

use super::Blueprint;
use super::track::{Lazy, Track};
use crate::rows::Feed;
use crate::schedule::Time;

pub(super) struct Timeline {
    section: Section,
    /// No flag is asked for beyond this position.
    longest: u64,
    reset: Lazy,
    /// The real samples of a trace.
    stream: Track,
    /// In `exact` mode, whether a sample is padding after the trace, and the run of those.
    padding: Option<(Lazy, Option<Track>)>,
    /// The samples of a step that exist, and all of its samples.
    replay: Option<(Track, Track)>,
    pipelines: HashMap<String, Pipeline>,
    /// For each flag of several lanes, its copies by their stages.
    lane_flags: HashMap<String, BTreeMap<u32, Expr>>,
}

impl Timeline {
    pub(super) fn new(module: &mut Module, blueprint: Blueprint, stream: Track) -> Self {
        let slots = blueprint.schedule.slots.iter().zip(&blueprint.rows.rows);
        let lags = slots
            .flat_map(|(slot, row)| [slot.start.lag + row.work.start_distance(), slot.ready.lag]);
        let lags = lags.chain(blueprint.schedule.results.iter().map(|read| read.time.lag));
        // With several lanes, `prev` asks for the sample after its lag.
        let longest = lags.max().unwrap_or(0) + u64::from(blueprint.lanes > 1);
        Self {
            section: module.section("Control bits at stage 0; NAME_at[n] is NAME at stage n."),
            longest: blueprint.replay.map_or(longest, |replay| replay.present(longest) + 1),
            reset: Lazy::after_reset(),
            stream,
            padding: None,
            replay: None,
            pipelines: HashMap::new(),
            lane_flags: HashMap::new(),
        }
    }

    pub(super) fn end_with(&mut self, padding: Lazy) {
        self.padding = Some((padding, None));
    }

    /// As [`Self::end_with`], for a trace whose last beat has only the lanes in `keep`. `ended` is
    /// high from that beat on.
    pub(super) fn end_within_beat(&mut self, module: &mut Module, ended: &Expr, keep: Expr) {
        let clear =
            Lazy::Built(module.within(self.section, |module| self.stream.clear.net(module)));
        let track = Track::new("padding", self.stream.valid.and(ended), clear);
        self.padding = Some((Lazy::Built(ended.clone()), Some(track.starting(ended.not(), keep))));
    }

    pub(super) fn replay_with(&mut self, reset: Expr, existing: Track, step: Track) {
        self.reset = Lazy::Built(reset);
        self.replay = Some((existing, step));
    }

    /// High for one clock after a reset, before any new sample is at stage 0.
    pub(super) fn reset(&mut self, module: &mut Module) -> Expr {
        let only_resets_clear = self.padding.is_none() && self.replay.is_none();
        let reset = if only_resets_clear { &mut self.stream.clear } else { &mut self.reset };
        module.within(self.section, |module| reset.net(module))
    }

    pub(super) fn valid(&mut self, module: &mut Module, feed: Feed, stage: u32) -> Expr {
        let valid = self.track(feed).valid.clone();
        self.strobe(module, "valid", &valid, stage)
    }

    /// The control of a cell that starts when its row reaches sample 0.
    pub(super) fn control(&mut self, module: &mut Module, feed: Feed, time: Time) -> Control {
        let clear = self.clear(module, feed, time);
        Control { valid: self.valid(module, feed, time.stage), clear }
    }

    /// What a cell asks for, if it takes its input at this time.
    pub(super) fn bit(&mut self, module: &mut Module, feed: Feed, time: Time, bit: Strobe) -> Expr {
        match bit {
            Strobe::Reset => self.reset(module),
            Strobe::Valid(clocks) => self.valid(module, feed, time.stage + clocks),
            Strobe::Clear(clocks) => {
                self.clear(module, feed, Time { stage: time.stage + clocks, ..time })
            }
        }
    }

    /// High until some lane of a row reaches sample 0. The top lane is the first to do so.
    fn clear(&mut self, module: &mut Module, feed: Feed, time: Time) -> Expr {
        let before = self.before_start(module, feed, time.lag);
        self.flag(module, "clear", &before.sign(), time.stage)
    }

    /// Whether a row of this lag always has sample 0 in lane 0.
    pub(super) fn starts_with_beat(&mut self, feed: Feed, lag: u64) -> bool {
        let track = self.track(feed);
        track.start.is_none() && lag.is_multiple_of(track.lanes.into())
    }

    /// At stage 0: a row of this lag has not reached sample 0. At lag 0, this is the clear.
    pub(super) fn before_start(&mut self, module: &mut Module, feed: Feed, lag: u64) -> Expr {
        let (section, longest) = (self.section, self.longest);
        module.within(section, |module| self.track(feed).before(module, lag, longest))
    }

    /// At stage 0: a row of this lag is past the end of the trace.
    pub(super) fn past_end(&mut self, module: &mut Module, lag: u64) -> Expr {
        let (padding, track) = self.padding.as_mut().expect("only a trace has an end");
        module.within(self.section, |module| {
            let padding = padding.net(module);
            if lag == 0 && self.stream.lanes == 1 {
                return padding;
            }
            let track = track.get_or_insert_with(|| {
                let clear = Lazy::Built(self.stream.clear.net(module));
                Track::new("padding", self.stream.valid.and(&padding), clear)
            });
            track.before(module, lag, self.longest).not()
        })
    }

    /// At stage 0: the step has not reached this sample.
    pub(super) fn before_step_sample(&mut self, module: &mut Module, position: u64) -> Expr {
        let (_, step) = self.replay.as_mut().expect("only a replay has steps");
        match position {
            0 => Expr::literal(step.lanes, 0),
            _ => module.within(self.section, |module| step.before(module, position, self.longest)),
        }
    }

    /// At stage 0: the beat with this sample of the step is being played.
    pub(super) fn at_step_sample(&mut self, module: &mut Module, position: u64) -> Expr {
        let lanes = u64::from(self.track(Feed::Replay).lanes);
        let first = position - position % lanes;
        let reached = self.before_step_sample(module, first).sign().not();
        let not_passed = self.before_step_sample(module, first + lanes).sign();
        self.track(Feed::Replay).valid.and(&reached).and(&not_passed)
    }

    /// A bit of stage 0, or one for each lane, at a later stage. `name` is used if it has none.
    pub(super) fn flag(&mut self, module: &mut Module, name: &str, bit: &Expr, stage: u32) -> Expr {
        match bit.not() {
            _ if bit.width() > 1 => self.lane_flag(module, name, bit, stage),
            opposite if opposite.name().is_some() => {
                self.delayed(module, name, &opposite, stage, false).not()
            }
            _ => self.delayed(module, name, bit, stage, false),
        }
    }

    /// Like a flag, but a reset clears every stage, so that nothing in flight takes effect.
    pub(super) fn strobe(
        &mut self,
        module: &mut Module,
        name: &str,
        bit: &Expr,
        stage: u32,
    ) -> Expr {
        self.delayed(module, name, bit, stage, true)
    }

    fn lane_flag(&mut self, module: &mut Module, name: &str, bits: &Expr, stage: u32) -> Expr {
        let top = bits.sign();
        if bits.as_literal().is_some_and(|bits| bits.bits() == 0) {
            return bits.clone();
        }
        if *bits == top.repeat(bits.width()) {
            return self.flag(module, name, &top, stage).repeat(bits.width());
        }
        module.within(self.section, |module| {
            let copies = self.lane_flags.entry(bits.to_string());
            let copies = copies.or_insert_with(|| BTreeMap::from([(0, module.wire(name, bits))]));
            let (&from, source) = copies.range(..=stage).next_back().expect("stage 0 is there");
            let (name, source) = (format!("{}_at{stage}", copies[&0]), source.clone());
            let copy = || Delay::in_registers(module, &name, &source, stage - from);
            copies.entry(stage).or_insert_with(copy).clone()
        })
    }

    fn delayed(
        &mut self,
        module: &mut Module,
        name: &str,
        bit: &Expr,
        stage: u32,
        flushed: bool,
    ) -> Expr {
        let pipeline = self.pipelines.entry(bit.to_string()).or_insert_with(|| {
            let name = format!("{}_at", bit.name().unwrap_or(name));
            module.within(self.section, |module| module.pipeline(&name, bit, flushed))
        });
        module.stage(*pipeline, stage)
    }

    fn track(&mut self, feed: Feed) -> &mut Track {
        match (feed, &mut self.replay) {
            (Feed::Replay, Some((existing, _))) => existing,
            _ => &mut self.stream,
        }
    }
}
