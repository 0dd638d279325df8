//! The hardware of each row, and of the delay lines behind it.

use rhomon_hdl::cells::{Clamp, Control, DelayControl, Extreme, Pick, Previous, Scan};
use rhomon_hdl::netlist::{Expr, Module, Update};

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
                Expr::literal(work.width, value.clone())
            }
            Op::Input(input) => {
                self.report.add_input(index, *input, &self.inputs[input].to_string());
                self.inputs[input].clone()
            }
            _ => {
                let entry = self.report.add_row(index);
                self.module.section(&entry.comment());
                let name = entry.name.clone();
                let operands = work.operands.iter().zip(&slot.reads);
                let operands: Vec<Expr> =
                    operands.map(|(operand, read)| self.read(*operand, *read)).collect();
                self.operator(index, &name, &operands)
            }
        };
        let mut nets = vec![net];
        for tap in &slot.taps {
            let entry = self.report.add_tap(index, tap);
            self.module.section(&entry.comment());
            let (module, timeline) = (&mut self.module, &mut self.timeline);
            let strobes = |module: &mut Module, which| match which {
                DelayControl::Reset => timeline.reset(module),
                DelayControl::Put => timeline.valid(module, work.feed, tap.from.stage),
                DelayControl::Take => timeline.valid(module, work.feed, tap.time.stage),
            };
            let source = &nets[tap.source.map_or(0, |source| source + 1)];
            nets.push(tap.delay.build(module, &entry.name, source, strobes));
        }
        self.nets.push(nets);
    }

    pub(super) fn read(&self, operand: Operand, read: Read) -> Expr {
        let net = &self.nets[operand.row][read.tap.map_or(0, |tap| tap + 1)];
        let value = match operand.wiring {
            Wiring::Straight => net.clone(),
            Wiring::Infinite { width } => infinity(&net.sign(), width),
            Wiring::Rescaled { extra_frac_bits, width } => rescaled(net, extra_frac_bits, width),
        };
        if operand.inverted { value.not() } else { value }
    }

    fn operator(&mut self, index: usize, name: &str, operands: &[Expr]) -> Expr {
        let Blueprint { plan, rows, schedule, .. } = self.blueprint;
        let (work, start) = (&rows.rows[index].work, schedule.slots[index].start);
        let Self { module, timeline, .. } = self;
        let d = &operands[0];
        // A future window's first results come a whole window late, so it can start at once.
        let from =
            |direction| if direction == Direction::Past { start } else { Time { lag: 0, ..start } };
        match work.op {
            Op::Input(_) | Op::Const(_) => unreachable!("these have no hardware of their own"),
            Op::Arithmetic(node) => arithmetic::build(module, plan, node, name, operands),
            Op::Clip => module.delayed(name, &clipped(d, work.width)),
            Op::Widen { extra_frac_bits } => {
                module.delayed(name, &widened(d, extra_frac_bits, work.width))
            }
            Op::Pick(extreme) => Pick(extreme).build(module, name, d, &operands[1]),
            Op::Shift { outside: None, .. } => module.wire(name, d),
            Op::Shift { direction, outside: Some(extreme), .. } => {
                let outside = match direction {
                    Direction::Past => timeline.before_start(module, work.feed, start.lag),
                    Direction::Future => timeline.past_end(module, start.lag),
                };
                let outside = timeline.flag(module, "outside", &outside, start.stage);
                module.delayed(name, &outside.select(&extreme.identity(work.width), d))
            }
            Op::Previous => {
                let control = timeline.control(module, work.feed, start);
                Previous::build(module, name, &control, d)
            }
            Op::Window(direction, window) => {
                let control = timeline.control(module, work.feed, from(direction));
                window.build(module, name, &control, operands)
            }
            Op::Timer(direction, timer) => {
                let control = timeline.control(module, work.feed, from(direction));
                timer.build(module, name, &control, d)
            }
            Op::Scan(extreme) => self.recurrence(index, name, extreme, |module, control, init| {
                Scan(extreme).build(module, name, control, init, d)
            }),
            Op::Since { .. } => {
                self.recurrence(index, name, Extreme::Max, |module, control, init| {
                    Clamp::build(module, name, control, init, d, &operands[1])
                })
            }
            Op::Hold => {
                let feed = rows.rows[work.operands[0].row].work.feed;
                let present = self.present(feed, start);
                self.module.register(name, Update::when(&present, d))
            }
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

    /// A replay does not reach back to sample 0, so an unbounded recurrence in one goes on from
    /// the paper's `Pre`: its own result one sample earlier, saved in the step before.
    fn recurrence(
        &mut self,
        index: usize,
        name: &str,
        extreme: Extreme,
        build: impl FnOnce(&mut Module, &Control, &Expr) -> Expr,
    ) -> Expr {
        let Blueprint { rows, schedule, replay, .. } = self.blueprint;
        let (work, slot) = (&rows.rows[index].work, &schedule.slots[index]);
        let Self { module, timeline, .. } = self;
        let empty = extreme.identity(work.width);
        let is_bounded = matches!(work.op, Op::Since { length: Some(_) });
        let Some(replay) = replay.filter(|_| work.feed == Feed::Replay && !is_bounded) else {
            let control = timeline.control(module, work.feed, slot.start);
            return build(module, &control, &empty);
        };
        let resumption = replay.resumption(index, slot.start.lag);
        let absent = timeline.before_start(module, work.feed, slot.start.lag);
        let waiting = absent.or(&timeline.before_step_sample(module, resumption));
        let saves = timeline.at_step_sample(module, resumption).and(&absent.not());
        let control = Control {
            valid: timeline.valid(module, work.feed, slot.start.stage),
            clear: timeline.flag(module, &format!("{name}_waits"), &waiting, slot.start.stage),
        };
        let saves = timeline.strobe(module, &format!("{name}_saves"), &saves, slot.ready.stage);
        let reset = timeline.reset(module);
        let pre = module.declare(&format!("{name}_pre"), work.width);
        let result = build(module, &control, &pre);
        module.clock(&pre, Update::when(&reset, &empty).or_when(&saves, &result));
        result
    }
}
