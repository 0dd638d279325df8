//! The hardware of each row, and of the delay lines behind it.

use rhomon_hdl::cells::Pick;
use rhomon_hdl::netlist::{Expr, Lane, Module, Update};

use super::intake::Inputs;
use super::recode::{clipped, infinity, rescaled, widened};
use super::report::Report;
use super::timeline::Timeline;
use super::{Blueprint, arithmetic};
use crate::logic::Direction;
use crate::rows::{Feed, Op, Operand, Wiring};
use crate::schedule::{Read, Time};

/// The module as it is being built.
pub(super) struct Datapath<'a> {
    pub(super) blueprint: Blueprint<'a>,
    pub(super) module: Module,
    pub(super) timeline: Timeline,
    pub(super) report: Report<'a>,
    inputs: Inputs,
    /// For each row so far, its stream and then each of its taps.
    nets: Vec<Vec<Expr>>,
}

impl<'a> Datapath<'a> {
    pub(super) fn new(
        blueprint: Blueprint<'a>,
        module: Module,
        timeline: Timeline,
        inputs: Inputs,
    ) -> Self {
        Self {
            blueprint,
            module,
            timeline,
            report: Report::new(blueprint),
            inputs,
            nets: Vec::new(),
        }
    }

    pub(super) fn finish(self) -> (Module, Vec<crate::Row>) {
        (self.module, self.report.finish())
    }

    pub(super) fn add_row(&mut self, index: usize) {
        let work = &self.blueprint.rows.rows[index].work;
        let slot = &self.blueprint.schedule.slots[index];
        let net = match &work.op {
            Op::Const(value) => {
                self.report.add_constant();
                Expr::literal(work.width, value.clone()).repeat(work.lanes)
            }
            Op::Input(input) => {
                self.report.add_input(index, *input, &self.inputs[input].to_string());
                // A parameter has one word for all lanes, and a streamed row may need only lane 0.
                let (register, bits) = (&self.inputs[input], work.width * work.lanes);
                register.repeat(bits.div_ceil(register.width())).slice(0, bits)
            }
            _ => {
                let entry = self.report.add_row(index);
                self.module.section(&entry.comment());
                let name = entry.name.clone();
                let operands = work.operands.iter().zip(&slot.reads);
                let sources: Vec<Source> =
                    operands.map(|(operand, read)| self.source(*operand, *read)).collect();
                self.operator(index, &name, &sources)
            }
        };
        let mut nets = vec![net];
        for tap in &slot.taps {
            let entry = self.report.add_tap(index, tap);
            self.module.section(&entry.comment());
            let (module, timeline) = (&mut self.module, &mut self.timeline);
            let strobes =
                |module: &mut Module, strobe| timeline.bit(module, work.feed, tap.from, strobe);
            let source = &nets[tap.source.map_or(0, |source| source + 1)];
            nets.push(tap.cell().build(module, &entry.name, source, strobes));
        }
        self.nets.push(nets);
    }

    /// The stream that a reader takes, before any wiring.
    pub(super) fn source(&self, operand: Operand, read: Read) -> Source {
        let net = self.nets[operand.row][read.tap.map_or(0, |tap| tap + 1)].clone();
        Source { operand, net, lanes: self.blueprint.rows.rows[operand.row].work.result_lanes() }
    }

    fn operator(&mut self, index: usize, name: &str, sources: &[Source]) -> Expr {
        let Blueprint { plan, rows, schedule, .. } = self.blueprint;
        let (work, start) = (&rows.rows[index].work, schedule.slots[index].start);
        let Self { module, timeline, .. } = self;
        let d = &sources[0];
        let mut registered = |word: &dyn Fn(&Lane) -> Expr| {
            module
                .map_lanes(name, work.lanes, |module, lane, name| module.delayed(name, &word(lane)))
        };
        match work.op {
            Op::Input(_) | Op::Const(_) => unreachable!("these have no hardware of their own"),
            Op::Arithmetic(node) => module.map_lanes(name, work.lanes, |module, lane, name| {
                let words: Vec<Expr> = sources.iter().map(|source| source.word(lane)).collect();
                arithmetic::build(module, plan, node, name, &words)
            }),
            Op::Clip => registered(&|lane| clipped(&d.word(lane), work.width)),
            Op::Widen { extra_frac_bits } => {
                registered(&|lane| widened(&d.word(lane), extra_frac_bits, work.width))
            }
            Op::Pick(extreme) => module.map_lanes(name, work.lanes, |module, lane, name| {
                Pick(extreme).build(module, name, &d.word(lane), &sources[1].word(lane))
            }),
            Op::Shift { outside: None, .. } => {
                let beat = d.beat(module, name);
                module.wire(name, &beat)
            }
            Op::Shift { direction, outside: Some(extreme), .. } => {
                let outside = match direction {
                    Direction::Past => timeline.before_start(module, work.feed, start.lag),
                    Direction::Future => timeline.past_end(module, start.lag),
                };
                let outside = timeline.flag(module, "outside", &outside, start.stage);
                d.masked(module, name, &outside, &extreme.identity(work.width))
            }
            Op::Known { ahead, unknown } => {
                let replay = self.blueprint.replay.expect("only a step has later samples");
                let first_unknown = (replay.present(start.lag) + 1).saturating_sub(ahead);
                let is_later = timeline.before_step_sample(module, first_unknown).not();
                let is_later = timeline.flag(module, "later", &is_later, start.stage);
                d.masked(module, name, &is_later, &unknown.identity(work.width))
            }
            Op::Ordered(cell) => {
                let control = timeline.control(module, work.feed, start);
                let [a, b] = [0, 1].map(|operand| sources[operand].beat(module, name));
                cell.build(module, name, &control, [&a, &b])
            }
            Op::Hold => {
                let feed = rows.rows[work.operands[0].row].work.feed;
                let present = self.present(feed, start);
                self.module.register(name, Update::when(&present, &d.present_word(start.lag)))
            }
            Op::Previous => self.previous(index, name, d),
            Op::Window(direction, window) => self.window(index, name, direction, window, sources),
            Op::Timer(direction, timer) => self.timer(index, name, direction, timer, sources),
            Op::Scan(_) | Op::Since { .. } => self.recurrence(index, name, sources),
            Op::Held(direction) => self.held(index, name, direction, d),
            Op::SwitchAt(sample) => self.switch_at(index, name, sample, sources),
            Op::Sum => self.sum(index, name, sources),
            Op::Weights(ref weights) => self.weights(index, name, weights, sources),
            Op::Total { fold, length, .. } => self.total(index, name, fold, length, sources),
        }
    }

    /// High when a row at this time has a step's real sample.
    pub(super) fn present(&mut self, feed: Feed, time: Time) -> Expr {
        let Self { module, timeline, .. } = self;
        match self.blueprint.replay.filter(|_| feed == Feed::Replay) {
            None => timeline.valid(module, feed, time.stage),
            Some(replay) => {
                let position = replay.present(time.lag);
                let present = timeline.at_step_sample(module, position);
                timeline.strobe(module, &format!("step_{position}"), &present, time.stage)
            }
        }
    }
}

/// An operand, as the net that carries it and the wiring on the way.
pub(super) struct Source {
    operand: Operand,
    net: Expr,
    lanes: u32,
}

impl Source {
    /// Its word in the lane that a loop is at.
    pub(super) fn word(&self, lane: &Lane) -> Expr {
        self.wired(&lane.of(&self.net))
    }

    /// Its word in the lane where a row of this lag has a step's real sample.
    pub(super) fn present_word(&self, lag: u64) -> Expr {
        let (lane, width) = ((lag % u64::from(self.lanes)) as u32, self.net.width() / self.lanes);
        self.wired(&self.net.slice(lane * width, width))
    }

    /// All of its lanes, for the row `name`.
    pub(super) fn beat(&self, module: &mut Module, name: &str) -> Expr {
        match self.operand.wiring {
            Wiring::Straight => self.wired(&self.net),
            _ => {
                module.map_lanes(&format!("{name}_wired"), self.lanes, |_, lane, _| self.word(lane))
            }
        }
    }

    /// A register with its lanes, but with `blank` in those that `mask` marks.
    pub(super) fn masked(
        &self,
        module: &mut Module,
        name: &str,
        mask: &Expr,
        blank: &Expr,
    ) -> Expr {
        module.map_lanes(name, self.lanes, |module, lane, name| {
            module.delayed(name, &lane.of(mask).select(blank, &self.word(lane)))
        })
    }

    fn wired(&self, word: &Expr) -> Expr {
        let value = match self.operand.wiring {
            Wiring::Straight => word.clone(),
            Wiring::Infinite { width } => infinity(&word.sign(), width),
            Wiring::Rescaled { extra_frac_bits, width } => rescaled(word, extra_frac_bits, width),
            Wiring::Resized { width, signed } => word.resize(width, signed),
        };
        if self.operand.inverted { value.not() } else { value }
    }
}
