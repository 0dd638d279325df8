//! The control bits that travel down the pipeline beside the data.
//!
//! Each is worked out once, at stage 0, and only if some row asks for it. Nothing stalls, so a row
//! at a later stage simply takes a delayed copy.

use std::collections::{BTreeMap, HashMap};

use rhomon_hdl::cells::Control;
use rhomon_hdl::netlist::{Expr, Module, Pipeline, Section, Update};

use super::Blueprint;
use crate::rows::Feed;
use crate::schedule::Time;

/// A register that is added to the module when it is first read.
pub(super) enum Lazy {
    Planned(&'static str, Update),
    Built(Expr),
}

impl Lazy {
    pub(super) fn new(name: &'static str, update: Update) -> Self {
        Self::Planned(name, update)
    }

    /// High for the clock after a reset. Cells obey this and never the port, so only the top
    /// module handles the reset's style, and the first sample can be taken while they obey it.
    pub(super) fn after_reset() -> Self {
        Self::new("was_reset", Update::always(&Expr::constant(false)).reset_to(1))
    }

    pub(super) fn net(&mut self, module: &mut Module) -> Expr {
        let net = match self {
            Self::Planned(name, update) => module.register(name, update.clone()),
            Self::Built(net) => net.clone(),
        };
        *self = Self::Built(net.clone());
        net
    }
}

/// A run of samples from one clear to the next, with flags for positions in it.
pub(super) struct Track {
    name: &'static str,
    valid: Expr,
    clear: Lazy,
    count: Option<Expr>,
    flags: BTreeMap<u64, Expr>,
}

impl Track {
    pub(super) fn new(name: &'static str, valid: Expr, clear: Lazy) -> Self {
        Self { name, valid, clear, count: None, flags: BTreeMap::new() }
    }

    /// High from the clear until sample `position` comes. The flag is sticky, so the counter
    /// behind it may wrap; it needs to count only to `longest`.
    fn before(&mut self, module: &mut Module, position: u64, longest: u64) -> Expr {
        let clear = self.clear.net(module);
        if position == 0 {
            return clear;
        }
        let Self { name, valid, count, flags, .. } = self;
        let flag = flags.entry(position).or_insert_with(|| {
            let last = if position == 1 {
                valid.clone()
            } else {
                let count = count.get_or_insert_with(|| {
                    let width = longest.next_power_of_two().ilog2();
                    let count = module.declare(&format!("{name}_count"), width);
                    let next = count.add(&Expr::literal(width, 1));
                    module.clock(
                        &count,
                        Update::when(&clear, &Expr::literal(width, 0)).or_when(valid, &next),
                    );
                    count
                });
                valid.and(&count.is(position - 1))
            };
            let update =
                Update::when(&clear, &Expr::constant(true)).or_when(&last, &Expr::constant(false));
            module.register(&format!("before_{name}_{position}"), update)
        });
        flag.clone()
    }
}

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
}

impl Timeline {
    pub(super) fn new(module: &mut Module, blueprint: Blueprint, stream: Track) -> Self {
        let lags =
            blueprint.schedule.slots.iter().flat_map(|slot| [slot.start.lag, slot.ready.lag]);
        let lags = lags.chain(blueprint.schedule.results.iter().map(|read| read.time.lag));
        let longest = lags.max().unwrap_or(0);
        Self {
            section: module.section("Control bits at stage 0; NAME_at[n] is NAME at stage n."),
            longest: blueprint.replay.map_or(longest, |replay| replay.present(longest) + 1),
            reset: Lazy::after_reset(),
            stream,
            padding: None,
            replay: None,
            pipelines: HashMap::new(),
        }
    }

    pub(super) fn end_with(&mut self, padding: Lazy) {
        self.padding = Some((padding, None));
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
        let before = self.before_start(module, feed, time.lag);
        let clear = self.flag(module, "clear", &before, time.stage);
        Control { valid: self.valid(module, feed, time.stage), clear }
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
            if lag == 0 {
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
            0 => Expr::constant(false),
            _ => module.within(self.section, |module| step.before(module, position, self.longest)),
        }
    }

    /// At stage 0: this sample of the step is being played.
    pub(super) fn at_step_sample(&mut self, module: &mut Module, position: u64) -> Expr {
        let reached = self.before_step_sample(module, position).not();
        let not_passed = self.before_step_sample(module, position + 1);
        self.track(Feed::Replay).valid.and(&reached).and(&not_passed)
    }

    /// A bit of stage 0 at a later stage. `name` is used if the bit has none.
    pub(super) fn flag(&mut self, module: &mut Module, name: &str, bit: &Expr, stage: u32) -> Expr {
        match bit.not() {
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
