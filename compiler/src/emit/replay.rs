//! The intake of a design that plays each step as a short trace.

use rhomon_hdl::cells::{Delay, Fill, Laned, Recall, SequencerOutputs};
use rhomon_hdl::netlist::{Expr, Update};

use super::Blueprint;
use super::intake::{Inputs, Intake};
use super::ports::Ports;
use super::timeline::Timeline;
use super::track::{Lazy, Track};
use crate::schedule::Replay;

impl Intake<'_> {
    pub(super) fn steps(mut self, replay: &Replay) -> (Inputs, Timeline) {
        let Ports { resetting, in_valid, in_ready, in_last, .. } = self.ports;
        let (sequencer, lanes) = (replay.sequencer, self.blueprint.lanes);
        let (unit, real) = if lanes == 1 {
            ("samples", "the real sample")
        } else {
            ("beats", "the real sample's beat")
        };
        self.module.section(&format!(
            "Intake. Each step is played as a short trace: {} {unit} of history, {real} and\n\
             {} more.",
            sequencer.history, sequencer.horizon
        ));
        let reset = Lazy::after_reset().net(self.module);
        let mut step = sequencer.build(self.module, &reset, in_valid, in_last);
        // The sequencer learns of a reset one clock late.
        let live = |bit: &Expr| bit.and(&reset.not());
        self.module.assign(in_ready, &live(&resetting.not().and(&step.ready)));
        let take = in_valid.and(&step.ready);
        let mut inputs = self.registers(&take, &in_valid.and(&step.awaiting));
        let (mut valid, mut real) = (live(&step.valid), live(&step.is_real));
        if lanes > 1 {
            self.fill(&take, &mut inputs);
            step =
                SequencerOutputs { valid, is_real: real, recalling: live(&step.recalling), ..step };
            step = (1..=Fill::LATENCY).fold(step, |step, clock| step.later(self.module, clock));
            (valid, real) = (step.valid.clone(), step.is_real.clone());
        }
        let mut rest = step.rest.clone();
        let (mut clear, mut missing_lanes) = (Lazy::Built(rest.clone()), None);

        if sequencer.history > 0 {
            self.module.section("History. Samples from before the reset are played under clear.");
            if lanes == 1 {
                let missing = self.recall_samples(replay, &reset, &step, &mut inputs);
                clear = Lazy::new("clear", Update::always(&rest.or(&missing)));
            } else {
                let missing = self.recall_beats(replay, &reset, &step, &mut inputs);
                clear = Lazy::Built(self.module.wire("clear", &missing.sign()));
                missing_lanes = Some(missing);
            }
            rest = self.module.delayed("rest", &rest);
            valid = self.module.register("valid", Update::always(&valid).reset_to(0));
            real = self.module.register("real_valid", Update::always(&real).reset_to(0));
        } else {
            valid = self.module.wire("valid", &valid);
            real = self.module.wire("real_valid", &real);
        }
        let stream = Track::new("real", real, Lazy::Built(reset.clone()));
        let mut timeline = Timeline::new(self.module, self.blueprint, stream);
        let mut existing = Track::new("sample", valid.clone(), clear).with_lanes(lanes);
        if let Some(missing) = missing_lanes {
            existing = existing.starting(missing.sign(), missing);
        }
        let whole = Track::new("step", valid, Lazy::Built(rest)).with_lanes(lanes);
        timeline.replay_with(reset, existing, whole);
        (inputs, timeline)
    }

    /// Repeats a step's last sample, through its beat and the beats that follow.
    fn fill(&mut self, take: &Expr, inputs: &mut Inputs) {
        let Blueprint { names, plan, lanes, .. } = self.blueprint;
        let Ports { in_last, in_keep, .. } = self.ports;
        self.module.section("The last sample of a step fills the lanes after it.");
        let kept = in_last.select(in_keep, &Expr::literal(lanes, -1));
        let keep = Update::when(take, &kept).otherwise(&Expr::literal(lanes, 0));
        let keep = self.module.register("keep", keep);
        for (input, net) in inputs {
            let name = format!("{}_filled", names.inputs[input.0]);
            *net = match net.width() > plan.inputs[input.0].width {
                true => Fill::build(self.module, &name, &keep, net),
                false => Delay::in_registers(self.module, &name, net, Fill::LATENCY),
            };
        }
    }

    /// Puts the history before each real sample, and gives whether a sample of it is missing.
    fn recall_samples(
        &mut self,
        replay: &Replay,
        reset: &Expr,
        step: &SequencerOutputs,
        inputs: &mut Inputs,
    ) -> Expr {
        let kept: Vec<Expr> = replay.recalled.iter().map(|input| inputs[input].clone()).collect();
        let word = if kept.is_empty() { Expr::constant(false) } else { Expr::concat(kept) };
        let recall = Recall { width: word.width(), length: replay.sequencer.history };
        let (history, missing) = recall.build(self.module, reset, step, &word);
        let recalled =
            (!replay.recalled.is_empty()).then(|| self.module.delayed("recalled", &step.recalling));
        let mut top = history.width();
        for (input, net) in inputs {
            let mut played = net.clone();
            if let Some(recalled) = recalled.as_ref().filter(|_| replay.recalled.contains(input)) {
                top -= net.width();
                played = recalled.select(&history.slice(top, net.width()), net);
            }
            *net = self
                .module
                .delayed(&format!("{}_played", self.blueprint.names.inputs[input.0]), &played);
        }
        missing
    }

    /// The same for beats, with a bit for each lane that is missing.
    fn recall_beats(
        &mut self,
        replay: &Replay,
        reset: &Expr,
        step: &SequencerOutputs,
        inputs: &mut Inputs,
    ) -> Expr {
        let Blueprint { names, plan, lanes, .. } = self.blueprint;
        let recall = |width| Laned::new(Recall { width, length: replay.sequencer.history }, lanes);
        for (input, net) in inputs {
            let name = format!("{}_played", names.inputs[input.0]);
            let width = plan.inputs[input.0].width;
            *net = if replay.recalled.contains(input) {
                let beat = net.repeat(width * lanes / net.width());
                recall(width).build(self.module, &name, reset, step, &beat)
            } else {
                self.module.delayed(&name, net)
            };
        }
        recall(1).missing(self.module, reset, step)
    }
}
